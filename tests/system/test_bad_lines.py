"""Lines that damage frames, and texts that a line's protocol cannot carry."""

import pytest

from harness import Centre, wait_until
from subscriber import Line

PREFIXES = {"p1": "0199001", "ydt-fsk": "01990050", "ydt-dtmf": "01990051", "p2": "01990052"}
TEXT = "The quick brown fox jumps over the lazy dog. " * 3 + "And then it went to sleep"


@pytest.fixture(scope="module")
def centre():
    settings = {"delivery.retries": "10ms", "delivery.line_rest": "0s", "sim.combine": "no",
                "speech.enabled": "no"}
    with Centre(settings) as running:
        yield running


def attempts(centre, message):
    return centre.rest("GET", f"/v1/messages/{message['id']}/attempts").expect(200)["attempts"]


def sent_data(attempt):
    return [frame["tpdu"] for frame in (attempt["trace"] or {}).get("frames", [])
            if (frame["from"], frame["type"]) == ("centre", "DATA")]


def test_a_line_that_keeps_failing_long_frames_gets_short_parts(centre):
    line = Line(centre).behave(snr_db=0)

    def second_call_was_cut():
        message = centre.wait_status(centre.send(line.number, TEXT)["id"], "delivered", "failed")
        return any(tpdu.get("parts") for attempt in attempts(centre, message)
                   for tpdu in sent_data(attempt))

    wait_until(second_call_was_cut, "a text in short parts")
    line.behave()
    for whole_texts, parts in (False, [1, 2, 3, 4]), (True, [None]):
        line.change(whole_texts=whole_texts)
        text = TEXT.replace("sleep", f"{whole_texts}")
        message = centre.wait_status(centre.send(line.number, text)["id"], "delivered")
        attempt = attempts(centre, message)[-1]
        assert [tpdu.get("part") for tpdu in sent_data(attempt)] == parts
        assert (line.inbox[-1]["text"], message["parts"]) == (text, 1)


def test_the_trace_shows_a_combined_frame(centre):
    def combined_frames():
        message = centre.send(Line(centre).behave(snr_db=-2).number, "a")
        centre.wait_status(message["id"], "delivered", "failed")
        return [frame for attempt in attempts(centre, message)
                for frame in (attempt["trace"] or {}).get("frames", []) if "combined" in frame]

    frame = wait_until(combined_frames, "a combined frame")[0]
    assert (frame["from"], frame["ok"], frame["combined"] >= 2) == ("telephone", True, True)


@pytest.mark.parametrize("snr_db", [-8, -20])
@pytest.mark.parametrize("family", PREFIXES)
def test_a_hopelessly_noisy_line_is_a_transmission_fault(centre, family, snr_db):
    line = Line(centre, PREFIXES[family]).behave(snr_db=snr_db)
    message = centre.wait_status(centre.send(line.number, TEXT)["id"], "failed")
    assert message["code"] == 0x70
    assert attempts(centre, message)[-1]["outcome"] == "network"


def test_a_person_on_a_quiet_line_is_not(centre):
    line = Line(centre).behave(state="no-modem", snr_db=25)
    assert centre.wait_status(centre.send(line.number, TEXT)["id"], "failed")["code"] == 0x76


@pytest.mark.parametrize("family, text", [("p2", "你好"), ("ydt-fsk", "שלום")])
def test_no_telephone_rings_for_a_text_that_its_protocol_cannot_carry(centre, family, text):
    line = Line(centre, PREFIXES[family]).behave(state="no-answer")
    message = centre.wait_status(centre.send(line.number, text)["id"], "failed")
    [attempt] = attempts(centre, message)
    assert (message["code"], attempt["outcome"], attempt["port"]) == (0x41, "incompatible", None)
    assert "has nothing for U+" in attempt["detail"]
    line.behave()
    centre.wait_status(centre.send(line.number, "Hola")["id"], "delivered")
