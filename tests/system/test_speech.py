"""Each way into speech, each way of being kept from it, and what the listener hears."""

import os
import signal
from datetime import datetime, timedelta, timezone

import pytest

from harness import Centre, e164, fresh_number, is_running, run, wait_until
from hearing import heard, level_dbm0, times_of
from sip import end, hosts, sip_centre
from subscriber import submit_tpdu

QUICK = {"delivery.retries": "100ms"}


@pytest.fixture(scope="module")
def centre():
    with Centre(QUICK) as running:
        yield running


@pytest.fixture
def settings(centre):
    """Changes the [speech] section for one test."""
    yield lambda text: centre.reload("[speech]\n" + text)
    centre.reload("")


def ordinary_number():
    return fresh_number("01990060")


def set_line(centre, number, **setting):
    centre.sim("PUT", f"/phones/{number}", setting).expect(200)
    return number


def provision(centre, number, **fields):
    path = f"/admin/v1/subscribers/{number}"
    known = centre.admin("GET", path).status == 200
    reply = centre.admin("PATCH" if known else "PUT", path, {"subscribed": known, **fields})
    assert reply.status < 300, reply.text
    return number


def attempts(centre, message):
    return centre.rest("GET", f"/v1/messages/{message['id']}/attempts").expect(200)["attempts"]


def history(centre, message):
    return [(attempt["channel"], attempt["outcome"]) for attempt in attempts(centre, message)]


def deliver(centre, number, text, **fields):
    message = centre.wait_status(centre.send(number, text, **fields)["id"], "delivered")
    assert (message["channel"], message["code"]) == ("voice", 0)
    return message


def fail(centre, number, text="Bonjour", **fields):
    return centre.wait_status(centre.send(number, text, **fields)["id"], "failed")


def call_to(centre, number):
    [item] = centre.wait_inbox(number, kind="voice")
    return heard(centre, item)


def script_engine(tmp_path, body):
    engine = tmp_path / "engine"
    engine.write_text(f"#!/bin/sh\n{body}\n")
    engine.chmod(0o755)
    return f"engine = {engine} {{voice}}\n"


def test_listener_hears_who_when_and_the_text_twice_after_the_greeting(centre):
    number = set_line(centre, ordinary_number(), greeting=6)
    provision(centre, number, timezone="Asia/Shanghai")
    message = deliver(centre, number, "Bjr, RDV demain à 14h30. Prévoir 12,50 € svp", from_="3600")
    [attempt] = attempts(centre, message)
    [item] = centre.wait_inbox(number)
    assert attempt["confirmed"] and (item["from"], item["keys"]) == ("0809101010", "1")

    sound = heard(centre, item)
    [hello] = times_of("Bonjour. Vous avez reçu un message écrit. Je vais vous le lire.", sound)
    [sender] = times_of("Message du 36, 0 0,", sound)
    text = "bonjour, rendez-vous demain à 14 heures 30. Prévoir 12 euros 50 s'il vous plaît"
    first, second = times_of(text, sound)
    assert 6.3 < hello < 8 and hello < sender < first < second
    assert times_of(text.replace("demain", "mardi"), sound) == []
    assert -20 < level_dbm0(sound[int(first * 8000):int(second * 8000)]) < -15


@pytest.mark.parametrize("language, voice, text, words", [
    ("en", "en", "Your code is 4071, thx", "Your code is 4, 0, 7, 1, thanks"),
    ("zh", "cmn-latn-pinyin", "您的验证码是4071", "您的验证码是四零七一"),
    ("fr", "cmn-latn-pinyin", "明天见，不要迟到", "明天见，不要迟到"),
])
def test_languages(centre, language, voice, text, words):
    number = provision(centre, ordinary_number(), language=language)
    deliver(centre, number, text)
    assert len(times_of(words, call_to(centre, number), voice)) == 2


def test_long_text_is_read_whole_and_others_follow_in_the_same_call(centre):
    number, at = ordinary_number(), datetime.now(timezone.utc) + timedelta(seconds=1)
    texts = ["Le colis est arrivé au bureau de poste. " * 4 + "Pensez à votre carte", "Bonne soirée"]
    batch = [{"to": number, "text": text, "send_at": at.isoformat()} for text in texts]
    for message in centre.rest("POST", "/v1/batches", {"messages": batch}).json["messages"]:
        centre.wait_status(message["id"], "delivered")
    sound = call_to(centre, number)
    first, second = (times_of(text, sound) for text in texts)
    assert len(first) == len(second) == 2 and first[1] < second[0]


def test_subscriber_without_caller_id_is_spoken_to(centre):
    number = provision(centre, fresh_number(), clip=False)
    assert history(centre, deliver(centre, number, "Bonjour")) == [("voice", "delivered")]
    assert [item["kind"] for item in centre.wait_inbox(number)] == ["voice"]


@pytest.mark.parametrize("state, cause", [("memory-full", "memory_full"), ("no-modem", "not_sms_phone")])
def test_failed_text_falls_back_to_speech(centre, state, cause):
    number = set_line(centre, fresh_number(), state=state)
    message = deliver(centre, number, "Bonjour")
    assert history(centre, message) == [("text", cause)] * 2 + [("voice", "delivered")]


def test_latin1_from_a_telephone_is_spoken(centre):
    head = bytes.fromhex(submit_tpdu(number := ordinary_number(), ""))[:-2]
    tpdu = head + bytes([0xF5, 10]) + "Bonne fête".encode("latin-1")
    assert centre.phone_send(fresh_number(), tpdu=tpdu.hex())["accepted"]
    assert len(times_of("Bonne fête", call_to(centre, number))) == 2


def test_sender_chooses_the_channel(centre):
    deliver(centre, fresh_number(), "Bonjour", channel="voice")
    assert fail(centre, ordinary_number(), channel="text")["code"] == 0x50
    transferring = provision(centre, fresh_number(), transfer={"to": ordinary_number()})
    assert fail(centre, transferring, channel="text")["code"] == 0x50
    refusal = centre.rest("POST", "/v1/messages", {"to": "3600", "text": "x", "channel": "mail"})
    assert refusal.status in (400, 422) and "text, voice, fax" in refusal.json["detail"]


def test_speech_has_retries_of_its_own_unless_the_line_stays_busy_or_is_unassigned(centre):
    busy = fail(centre, set_line(centre, fresh_number(), state="busy"))
    assert busy["code"] == 0x61
    assert history(centre, busy) == [("text", "busy")] * 2 + [("voice", "busy")]
    away = fail(centre, set_line(centre, fresh_number(), state="no-answer"))
    assert history(centre, away) == [("text", "no_answer")] * 2 + [("voice", "no_answer")] * 2
    assert history(centre, fail(centre, fresh_number("0199009"))) == [("voice", "unassigned")]


def assert_real_causes_are_reported(centre, ordinary, full):
    sender = fresh_number()
    assert centre.phone_send(sender, ordinary, "Bonjour", report=True)["accepted"]
    [report] = centre.wait_inbox(sender)
    assert report["code"] == 0x50 and "ne peut" in report["text"]
    message = fail(centre, set_line(centre, full, state="memory-full"))
    assert (message["code"], message["channel"], message["attempts"]) == (0x60, "text", 2)
    assert centre.inbox(ordinary) == centre.inbox(full) == []


def test_protected_numbers_are_not_spoken_to(centre):
    assert_real_causes_are_reported(centre, provision(centre, ordinary_number(), protected=True),
                                    provision(centre, fresh_number(), protected=True))


def test_global_switch(centre, settings):
    settings("enabled = no")
    assert_real_causes_are_reported(centre, ordinary_number(), fresh_number())


def test_data_and_reports_are_not_spoken(centre):
    sender, number = provision(centre, fresh_number(), clip=False), ordinary_number()
    swapped = "".join(number[i + 1] + number[i] for i in range(0, 10, 2))
    assert centre.phone_send(sender, tpdu=f"21010a81{swapped}000403000102")["accepted"]
    query = (f"SELECT kind, cause, attempts FROM message WHERE '{e164(sender)}'"
             " IN (sender, recipient) ORDER BY seq")
    wait_until(lambda: centre.sql(query) == "text|not_subscribed|0\nreport|not_subscribed|0")


def test_hours_are_the_recipients_and_urgent_ignores_them(centre, settings):
    now = datetime.now(timezone.utc)
    settings(f"hours = {now - timedelta(hours=1):%H:%M}-{now + timedelta(hours=1):%H:%M}")
    awake = provision(centre, ordinary_number(), timezone="UTC")
    asleep = provision(centre, ordinary_number(), timezone="Asia/Tokyo")
    waiting = centre.send(asleep, "Dormez")
    deliver(centre, awake, "Bonjour")
    deliver(centre, asleep, "Au feu", urgent=True)
    waits = f"SELECT stage, attempts, due_at > now() FROM message WHERE id = '{waiting['id']}'"
    assert centre.sql(waits) == "waiting|0|t"

    settings("hours = any")
    centre.sql(f"UPDATE message SET due_at = now() WHERE id = '{waiting['id']}'; NOTIFY smcgw_due")
    centre.wait_status(waiting["id"], "delivered")


def test_keys_repeat_and_none_is_needed(centre):
    number = set_line(centre, ordinary_number(), keys="21")
    assert attempts(centre, deliver(centre, number, "Il fait beau"))[0]["confirmed"]
    assert len(times_of("Il fait beau", call_to(centre, number))) == 3

    number = set_line(centre, ordinary_number(), keys="", greeting=0, snr_db=25)
    assert not attempts(centre, deliver(centre, number, "Il fait beau"))[0]["confirmed"]


def test_listener_refuses_for_good(centre):
    number = set_line(centre, ordinary_number(), keys="9")
    at = (datetime.now(timezone.utc) + timedelta(seconds=1)).isoformat()
    batch = [{"to": number, "text": text, "send_at": at} for text in ("Un", "Deux")]
    first, second = centre.rest("POST", "/v1/batches", {"messages": batch}).json["messages"]
    centre.wait_status(first["id"], "delivered")
    assert centre.wait_status(second["id"], "failed")["code"] == 0x50
    record = centre.admin("GET", f"/admin/v1/subscribers/{number}").expect(200)
    assert record["protected"] and not record["subscribed"]
    assert fail(centre, number)["attempts"] == 0
    assert [item["keys"] for item in centre.wait_inbox(number)] == ["99"]


def test_hang_up_before_the_end_is_retried_and_a_fax_is_no_listener(centre):
    early = fail(centre, set_line(centre, ordinary_number(), hang_up_after=8))
    assert (early["code"], history(centre, early)) == (0x62, [("voice", "hung_up")] * 2)
    fax = fail(centre, fresh_number("01990070"))
    assert (fax["code"], history(centre, fax)) == (0x41, [("voice", "fax_answered")] * 2)


def test_failed_enrolment_is_told_once(centre):
    number = fresh_number()
    assert centre.admin("DELETE", f"/admin/v1/subscribers/{number}").status < 300
    centre.reload("[centre]\nenrol = no")
    try:
        assert centre.phone_send(number, "3600", "x")["fcs"] == 0xC1
        words = ("Votre ligne n'a pas pu être inscrite au service de messages écrits, et votre "
                 "message n'est pas parti. Merci de contacter votre opérateur.")
        assert len(times_of(words, call_to(centre, number))) == 2
        for _ in range(2):
            assert centre.phone_send(number, "3600", "x")["fcs"] == 0xC1
        assert centre.sql(f"SELECT count(*) FROM message WHERE recipient = '{e164(number)}'") == "1"
    finally:
        centre.reload("")


def test_text_is_only_data_to_the_engine(centre, settings, tmp_path):
    settings(script_engine(tmp_path, f'echo "$*" >>{tmp_path}/arguments\n'
                           f'tee -a {tmp_path}/input | espeak-ng -s 150 -v "$1" --stdin --stdout'))
    number = ordinary_number()
    deliver(centre, number, f"-w {tmp_path}/a $(touch {tmp_path}/b) [[h@loU]] <audio src='x'/> \x0150S",
            from_="[[a]]-q")
    assert set((tmp_path / "arguments").read_text().split()) == {"fr"}
    given = (tmp_path / "input").read_text()
    assert "touch" in given and not set(given) & set("[]<>\x01")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["arguments", "engine", "input"]


@pytest.mark.parametrize("body, detail", [
    ("ulimit -c 0; kill -SEGV $$", "engine died of signal 11"),
    ("exit 3", "engine exited with status 3"),
    ("echo hello", "the speech engine wrote no sound file"),
    ("sox -n -r 8000 -b 16 -D -t wav - trim 0 1", "the speech engine wrote only silence"),
    ("exec sleep 600", "engine did not finish within 0.5 s"),
])
def test_broken_engine_is_a_temporary_failure(centre, settings, tmp_path, body, detail):
    settings(script_engine(tmp_path, body) + ("engine_limit = 500ms" if "sleep" in body else ""))
    message = fail(centre, ordinary_number())
    assert message["code"] == 0x70
    assert [attempt["detail"] for attempt in attempts(centre, message)] == [detail] * 2


def test_a_call_whose_group_goes_while_it_is_prepared_waits(tmp_path):
    engine = "[speech]\n" + script_engine(tmp_path, f"touch {tmp_path}/begun\n"
                                          f"until [ -e {tmp_path}/go ]; do sleep 0.05; done\n"
                                          'espeak-ng -v "$1" --stdin --stdout')
    ours, theirs = [*hosts()][:2]
    trunks = {**end("centre", ours, theirs), **end("phones", theirs, ours, far_end="yes")}
    with sip_centre(trunks, engine) as centre:
        message = centre.send(ordinary_number(), "Bonjour")
        wait_until((tmp_path / "begun").exists)
        centre.reload(engine + "\n[trunk centre]\ngroup = other")
        (tmp_path / "go").touch()
        wait_until(lambda: centre.sql("SELECT count(lease_id) FROM message") == "0")
        assert centre.sql(f"SELECT status, attempts FROM message WHERE id = '{message['id']}'") == "queued|0"


def test_stalled_or_crashing_engine_disturbs_no_text_call_and_no_stop(tmp_path):
    engine = script_engine(tmp_path, f"ulimit -c 0; echo $$ >>{tmp_path}/pids; exec sleep 600")
    (tmp_path / "pids").touch()

    def engines():
        return [int(pid) for pid in (tmp_path / "pids").read_text().split()]

    settings = {"loop.channels": 2, "loop.held_back": 0, "loop.real_time": "yes",
                "speech.engine_limit": "5m"}
    with Centre(settings, config="[speech]\n" + engine) as centre:
        spoken = [centre.send(ordinary_number(), "Bonjour") for _ in range(6)]
        [stalled] = wait_until(engines)
        texts = [centre.send(fresh_number(), "x" * 160) for _ in range(2)]
        wait_until(lambda: centre.sim("GET", "/stats").json["in_use"] == 2, "both channels in use")
        os.kill(stalled, signal.SIGSEGV)
        for text in texts:
            assert centre.wait_status(text["id"], "delivered")["attempts"] == 1
        wait_until(lambda: len(engines()) == 2, "the next engine")

        centre.stop()
        assert not any(map(is_running, engines()))
        centre.configure("")
        centre.settings["loop.real_time"] = "no"
        centre.start()
        tries = [centre.wait_status(message["id"], "delivered")["attempts"] for message in spoken]
        assert sorted(tries) == [1] * 5 + [2]


def test_hung_engine_and_its_children_end_with_a_killed_worker(centre, settings, tmp_path):
    settings(script_engine(tmp_path, f"sleep 600 & echo $$ $! >{tmp_path}/new\n"
                           f"mv {tmp_path}/new {tmp_path}/pids; wait") + "engine_limit = 5m")
    centre.send(ordinary_number(), "Bonjour", valid_for=10)
    wait_until((tmp_path / "pids").exists)
    pids = [int(pid) for pid in (tmp_path / "pids").read_text().split()]
    centre.kill("channel")
    wait_until(lambda: not any(map(is_running, pids)), "the engine's end")


def test_calling_number_that_a_modem_would_answer_is_pointed_out():
    with Centre({"speech.calling_number": "+33809101003"}) as centre:
        centre.wait_log("modem would answer.*speech.calling_number")
        said = run("check", "--dir", centre.dir, "--set", "fax.calling_number=0809101000", check=False)
        assert "fax.calling_number" in said.stdout


def test_lease_lost_during_synthesis_costs_no_retry(tmp_path):
    engine = script_engine(tmp_path, f"mkdir {tmp_path}/first && exec sleep 600\n"
                           'exec espeak-ng -v "$1" --stdin --stdout')
    with Centre({"delivery.lease": "3s", "speech.engine_limit": "5m"}, "[speech]\n" + engine) as centre:
        message = centre.send(ordinary_number(), "Bonjour")
        wait_until((tmp_path / "first").exists)
        centre.sql("UPDATE lease SET until = now(), holder = NULL")
        centre.wait_log("a lease ran out")
        assert history(centre, centre.wait_status(message["id"], "delivered")) == [("voice", "delivered")]


def test_speech_fax_and_text_take_turns_on_one_channel():
    with Centre({"loop.channels": 1}) as centre:
        batch = [{"to": fresh_number(prefix), "text": "Bonjour", "channel": channel}
                 for prefix, channel in [("01990060", "voice"), ("01990070", "fax")]
                 + [("0199001", "text")] * 30 + [("01990060", "voice")]]
        for message in centre.rest("POST", "/v1/batches", {"messages": batch}).json["messages"]:
            assert centre.wait_status(message["id"], "delivered")["attempts"] == 1
