"""`smcgw test-line`, against virtual telephones with one fault each."""

import json
import re
import struct
import wave

import pytest

from harness import Centre, run, wait_until
from subscriber import Line

RECORDED = ["0199000701", "0199000702"]


@pytest.fixture(scope="module")
def centre():
    with Centre({"delivery.retries": "1h", "recording.folder": "calls",
                 "recording.lines": ", ".join(RECORDED)}) as running:
        yield running


def examine(centre, number, *options):
    done = run("test-line", "--dir", centre.dir, *options, number, check=False)
    assert not done.stderr
    assert done.returncode == (0 if "Texts reach" in done.stdout else 1)
    return done.stdout


@pytest.mark.parametrize("prefix", ["0199001", "01990050", "01990051", "01990052"])
def test_a_sound_line_of_each_family(centre, prefix):
    line = Line(centre, prefix)
    said = examine(centre, line.number)
    assert re.fullmatch(r"(ok .*\n)+Texts reach this telephone.\n", said), said
    assert line.read()["text"] == "smcgw test"


@pytest.mark.parametrize("behaviour, words", [
    ({"state": "no-answer"}, "rang, but the telephone's modem did not answer.*\n.*caller ID"),
    ({"state": "no-modem"}, "answered, but no modem was heard"),
    ({"state": "busy"}, "the line is busy"),
    ({"state": "memory-full"}, "memory is full\n.*Delete"),
    ({"state": "refuses"}, "refused the text"),
    ({"state": "out-of-order"}, "turned the call down"),
    ({"state": "congested"}, "failed before the telephone was heard")])
def test_a_fault_is_named_and_the_text_is_not_tried_again(centre, behaviour, words):
    line = Line(centre).behave(**behaviour)
    assert re.search(f"problem .*{words}", examine(centre, line.number))
    [message] = centre.admin("GET", f"/v1/messages?to={line.number}").expect(200)["messages"]
    assert (message["status"], message["attempts"]) == ("cancelled", 1)


def test_noise_is_a_warning_while_texts_still_pass(centre):
    line = Line(centre).behave(snr_db=12)
    assert re.search("warning +signal +the line is noisy", examine(centre, line.number))


@pytest.mark.parametrize("record", [{"subscribed": False}, {"clip": False}, {"suspended": True},
                                    {"transfer": {"to": "0199000000"}}])
def test_the_command_that_it_advises_mends_the_record(centre, record):
    line = Line(centre, **record)
    advised = re.search("Run: smcgw (.*)", examine(centre, line.number))[1]
    run(*advised.replace("'", "").split(), "--dir", centre.dir)
    assert "Texts reach" in examine(centre, line.number)


def test_a_line_that_refuses_anonymous_texts_is_sound(centre):
    assert "Texts reach" in examine(centre, Line(centre, refuse_anonymous=True).number)


def test_a_device_that_has_not_registered(centre):
    line = Line(centre)
    user = centre.admin("POST", f"{line.path}/sip-credentials").expect(201)["user"]
    done = run("test-line", "--json", "--dir", centre.dir, line.number, check=False)
    said = json.loads(done.stdout)
    assert (done.returncode, said["delivered"]) == (1, False)
    assert said["findings"][-1]["found"] == "not registered"
    assert user in said["findings"][-1]["advice"]


def test_a_line_that_no_port_serves(centre):
    line = Line(centre)
    route = {"kind": "lines", "target": "pariss"}
    centre.admin("PUT", f"/admin/v1/routes/{line.number}", route).expect(200)
    assert "none was made" in examine(centre, line.number, "--timeout", "1")


def test_a_line_whose_number_is_an_inbox(centre):
    line = Line(centre)
    centre.admin("PUT", f"/admin/v1/numbers/{line.number}", {"tenant": "demo"}).expect(200)
    assert "to a tenant's inbox" in examine(centre, line.number)


def test_a_lines_gain_is_heard_on_the_line(centre):
    centre.admin("PATCH", f"/admin/v1/subscribers/{RECORDED[1]}", {"tx_gain_db": 6}).expect(200)
    peaks = []
    for number in RECORDED:
        message = centre.wait_status(centre.send(number, "Allo")["id"], "delivered")
        [attempt] = centre.rest("GET", f"/v1/messages/{message['id']}/attempts").json["attempts"]
        path = centre.dir / "calls" / attempt["trace"]["recording"]
        wait_until(path.exists, "the recording")
        with wave.open(str(path)) as sound:
            peaks.append(max(ours for _, ours in struct.iter_unpack("<hh", sound.readframes(10**6))))
    assert peaks[1] / peaks[0] == pytest.approx(2, rel=0.05)
