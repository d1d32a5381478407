"""Lines that damage frames, and texts that a line's protocol cannot carry."""

import pytest

from harness import Centre, wait_until
from subscriber import Line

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
