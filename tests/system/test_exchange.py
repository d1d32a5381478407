"""The virtual exchange's routes, against the running demo."""

import io
import signal
import wave
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import quote

import pytest

from harness import Centre, e164, free_port, fresh_number, run, wait_until


def set_line(centre, number, **setting):
    return centre.sim("PUT", f"/phones/{number}", setting).expect(200)


def test_a_text_between_boxes_as_the_telephone_shows_it(demo):
    sender, recipient = fresh_number(), fresh_number()
    text = "<b>é€{@</b> " * 20
    answer = demo.phone_send(sender, recipient + "3", text, box=2)
    assert (answer["accepted"], answer["fcs"], answer["parts"]) == (True, None, 2)

    [item] = demo.wait_inbox(recipient)
    assert (item["kind"], item["text"], item["box"], item["parts"]) == ("message", text, 3, 2)
    assert item["from"] == sender + "2"


def test_a_raw_tpdu_with_binary_data(demo):
    # SUBMIT to 0199000042, DCS 04, four octets.
    assert demo.phone_send(fresh_number(), tpdu="01000a8110990000240004040001feff")["accepted"]
    [item] = demo.wait_inbox("0199000042")
    assert (item["data"], item["text"], item["dcs"]) == ("0001feff", None, 4)


@pytest.mark.parametrize("fields, fcs", [
    ({"tpdu": "01000a81"}, 0xB0),
    ({"to": "01 99", "text": "x"}, 0xC3),
    ({"to": "3600", "text": "x", "anonymous": True}, 0xC1),
])
def test_the_centres_refusal_is_passed_on(demo, fields, fcs):
    answer = demo.phone_send(fresh_number(), **fields)
    assert (answer["accepted"], answer["fcs"], answer["calls"]) == (False, fcs, 1)


def test_each_state_of_a_line_gives_its_own_code(demo):
    codes = {"busy": 0x61, "no-answer": 0x62, "memory-full": 0x60, "out-of-order": 0x43}
    sent = {}
    for state in codes:
        number = fresh_number()
        assert set_line(demo, number, state=state)["state"] == state
        sent[state] = demo.send(number, "x", channel="text")["id"]
    assert {state: demo.wait_status(sent[state], "failed")["code"] for state in codes} == codes


def test_a_7_bit_telephone_keeps_no_ucs2(demo):
    number = fresh_number("01990049")
    chinese, plain = demo.send(number, "你好", channel="text"), demo.send(number, "plain")
    demo.wait_status(plain["id"], "delivered")
    demo.wait_status(chinese["id"], "failed", "delivered")
    assert {item["encoding"] for item in demo.inbox(number)} == {"gsm7"}


def test_noise_goes_both_ways(demo):
    number = fresh_number()
    set_line(demo, number, snr_db=-15)
    answer = demo.phone_send(number, "3600", "lost")
    assert (answer["accepted"], answer["fcs"], answer["calls"]) == (False, None, 3)
    assert answer["reason"]

    set_line(demo, number, snr_db=20)
    assert demo.phone_send(number, "3600", "heard")["accepted"]
    demo.send(number, "heard too")
    assert demo.wait_inbox(number)[0]["text"] == "heard too"
    assert set_line(demo, number)["snr_db"] is None


def test_texts_wait_for_their_telephone_and_for_a_line(demo):
    senders = [fresh_number() for _ in range(35)] + [fresh_number()] * 5
    before = demo.sim("GET", "/stats").expect(200)["accepted"]
    with ThreadPoolExecutor(len(senders)) as pool:
        answers = list(pool.map(lambda sender: demo.phone_send(sender, "3600", "x"), senders))
    assert [answer["accepted"] for answer in answers] == [True] * 40
    assert demo.sim("GET", "/stats").json["accepted"] == before + 40


def test_only_a_watched_telephone_is_recorded(demo):
    number = fresh_number()
    demo.phone_send(number, "3600", "unheard")
    demo.sim("GET", f"/phones/{number}/call.wav").expect(404)

    demo.sim("POST", f"/phones/{number}/watch").expect(200)
    demo.phone_send(number, "3600", "overheard")
    call = demo.sim("GET", f"/phones/{number}").expect(200)["last_call"]
    assert [(frame["sender"], frame["type"]) for frame in call["frames"]] == [
        ("centre", "EST"), ("phone", "DATA"), ("centre", "ACK"), ("phone", "REL")]
    with wave.open(io.BytesIO(demo.sim("GET", call["url"]).body)) as sound:
        assert sound.getnframes() == round(call["seconds"] * sound.getframerate())
        assert any(sound.readframes(sound.getnframes()))


def test_an_inbox_is_read_under_any_form_of_its_number_and_emptied(demo):
    number = fresh_number()
    for text in ("one", "two"):
        demo.send(number, text)
    first, second = demo.wait_inbox(number, 2)
    for form in (e164(number), f"+33 (0){number[1:]}", f"0033.{number[1:]}"):
        assert demo.inbox(quote(form)) == [first, second]
    assert demo.sim("GET", f"/phones/{number}/inbox?after={first['id']}").json["items"] == [second]
    demo.sim("DELETE", f"/phones/{number}/inbox").expect(204)
    assert demo.inbox(number) == []


@pytest.mark.parametrize("method, path, body, status, field", [
    ("GET", "/phones/0199009000/inbox", None, 404, "number"),
    ("GET", "/phones/01990/inbox", None, 422, "number"),
    ("PUT", "/phones/0199000001", {"state": "asleep"}, 422, "state"),
    ("PUT", "/phones/0199000001", {"snr_db": "loud"}, 422, "snr_db"),
    ("POST", "/phones/0199000001/send", {"text": "x"}, 422, "to"),
    ("POST", "/phones/0199000001/send", {"to": "Paul", "text": "x"}, 422, "to"),
    ("POST", "/phones/0199000001/send", {"to": "1" * 21, "text": "x"}, 422, "to"),
    ("POST", "/phones/0199000001/send", {"to": "3600", "text": "x" * 40000}, 422, "text"),
    ("POST", "/phones/0199000001/send", {"tpdu": "0g"}, 422, "tpdu"),
    ("POST", "/phones/0199000001/send", {"tpdu": "00" * 256}, 422, "tpdu"),
    ("POST", "/phones/0199000001/send", "{", 400, None),
    ("POST", "/phones/0199007000/send", {"to": "3600", "text": "x"}, 409, "number"),
], ids=lambda value: str(value)[:30])
def test_mistakes_are_named(demo, method, path, body, status, field):
    response = demo.sim(method, path, body)
    assert response.expect(status).get("field") == field
    assert response.headers["Content-Type"].startswith("application/problem+json")


def test_other_sites_are_refused(demo):
    number = fresh_number()
    for headers in ({"Origin": "http://example.test"}, {"Host": "example.test"}):
        demo.sim("PUT", f"/phones/{number}", {"state": "busy"}, headers).expect(403)
    assert demo.sim("GET", f"/phones/{number}").json["state"] == "idle"
    assert "default-src 'none'" in demo.sim("GET", "/").headers["Content-Security-Policy"]


def test_it_listens_only_on_loopback(tmp_path):
    done = run("--dir", tmp_path, "--demo", "--set", f"sim.listen=0.0.0.0:{free_port()}",
               program="smcgw-sim", check=False)
    assert done.returncode == 1 and "loopback" in done.stderr


def test_either_side_comes_back_after_a_crash(demo):
    number = fresh_number()
    demo.wait_status(demo.send(number, "before")["id"], "delivered")
    demo.kill("channel", wait=False)
    assert demo.phone_send(number, "3600", "meanwhile")["accepted"]
    assert [item["text"] for item in demo.inbox(number)] == ["before"]

    demo.kill("sim")
    demo.send(number, "after")
    assert [item["text"] for item in demo.wait_inbox(number)] == ["after"]


def test_without_a_worker_nothing_is_sent():
    with Centre({"process.roles": "sim", "sim.send_wait": "200ms"}) as centre:
        centre.sim("GET", "/healthz").expect(503)
        problem = centre.sim("POST", "/phones/0199000001/send", {"tpdu": "01"}).expect(503)
        assert "no worker" in problem["detail"]


def test_stopping_answers_the_texts_that_wait():
    with Centre({"process.roles": "sim"}) as centre, ThreadPoolExecutor(1) as pool:
        waiting = pool.submit(centre.sim, "POST", "/phones/0199000001/send", {"tpdu": "01"})
        wait_until(lambda: centre.sim("GET", "/phones/0199000001").json["sending"])
        centre.stop(signal.SIGINT)
        assert "stopping" in waiting.result().expect(503)["detail"]
