"""YD/T and Protocol 2 telephones on the running demo, and texts between the families."""

import itertools

import pytest

from harness import e164, fresh_number, wait_until
import smpp_wire
from tenancy import Tenant

PREFIXES = {"p1": "0199001", "ydt-fsk": "01990050", "ydt-dtmf": "01990051", "p2": "01990052"}
YDT = ["ydt-fsk", "ydt-dtmf"]
PLAIN = YDT + ["p2"]
CHINESE = "你好，明天下午三点开会。"


def telephone(kind):
    return fresh_number(PREFIXES[kind])


def text_for(kind):
    return "¿Mañana a las tres?" if kind == "p2" else CHINESE


def record(demo, number):
    return demo.admin("GET", f"/admin/v1/subscribers/{number}").expect(200)


def change_record(demo, number, **fields):
    demo.admin("PATCH", f"/admin/v1/subscribers/{number}", fields).expect(200)


def protected(demo, kind):
    """A telephone whose failed texts are not read aloud."""
    number = telephone(kind)
    change_record(demo, number, protected=True)
    return number


def attempts(demo, message):
    return demo.rest("GET", f"/v1/messages/{message['id']}/attempts").expect(200)["attempts"]


def shown(items, *fields):
    return [tuple(item[field] for field in fields) for item in items]


@pytest.mark.parametrize("kind", PLAIN)
def test_rest_reaches_the_telephone_and_its_box(demo, kind):
    number = telephone(kind)
    for box in None, 2:
        demo.wait_status(demo.send(number, text_for(kind), box=box)["id"], "delivered")
    assert shown(demo.inbox(number), "kind", "from", "text", "box") == [
        ("message", "3600", text_for(kind), box) for box in (0, 2)]


def test_smpp_reaches_every_family(demo):
    text, numbers = "Un café ?", [telephone(kind) for kind in PREFIXES]
    with smpp_wire.bind(demo, smpp_wire.make_peer(demo), smpp_wire.BIND_TRANSMITTER) as wire:
        for number in numbers:
            wire.submit(number, text.encode("utf-16-be"), coding=8)
    for number in numbers:
        assert shown(demo.wait_inbox(number), "from", "text") == [("3600", text)]


@pytest.mark.parametrize("source, target", itertools.product(PREFIXES, PREFIXES))
def test_every_family_texts_every_other(demo, source, target):
    sender, recipient = telephone(source), telephone(target)
    text = "Un café à 15 h ?" if "p2" in (source, target) else CHINESE
    assert demo.phone_send(sender, recipient + "3", text, box=2)["accepted"]
    assert shown(demo.wait_inbox(recipient), "from", "text", "box") == [(sender + "2", text, 3)]


@pytest.mark.parametrize("kind", YDT)
def test_a_long_text_goes_as_whole_characters_both_ways(demo, kind):
    number, other, text = telephone(kind), telephone("p1"), "a" + "短消息" * 30
    pieces = [text[:70], text[70:]]  # 139 bytes, since the next character takes two
    demo.wait_status(demo.send(number, text, urgent=True)["id"], "delivered")
    assert shown(demo.inbox(number), "text", "urgent") == [(piece, True) for piece in pieces]
    assert demo.phone_send(number, other, text)["accepted"]
    assert [item["text"] for item in demo.wait_inbox(other, 2)] == pieces


@pytest.mark.parametrize("kind, text, character", [("ydt-fsk", "好😀", "U+1F600"),
                                                   ("p2", "你好", "U+4F60")])
def test_a_missing_character_has_a_stand_in_or_is_named(demo, kind, text, character):
    number = protected(demo, kind)
    message = demo.wait_status(demo.send(number, text)["id"], "failed")
    assert message["code"] == 0x41 and character in attempts(demo, message)[0]["detail"]
    message = demo.wait_status(demo.send(number, "5 €")["id"], "delivered")
    assert attempts(demo, message)[0]["transliterated"]
    assert [item["text"] for item in demo.inbox(number)] == ["5 EUR"]


@pytest.mark.parametrize("kind", YDT)
def test_five_recipients_each_with_a_receipt(demo, kind):
    sender = telephone(kind)
    recipients = [telephone(each) for each in [*PREFIXES, "p1"]]
    to = [f"{number}{box or ''}" for number, box in zip(recipients, (0, 1, 2, 3, 0))]
    assert demo.phone_send(sender, to, "OK", report=True)["accepted"]
    assert [demo.wait_inbox(number)[0]["box"] for number in recipients] == [0, 1, 2, 3, 0]
    receipts = demo.wait_inbox(sender, 5, "message")
    assert all(sum(number in item["text"] for item in receipts) == 1 for number in recipients)


def test_an_upload_is_stored_whole_or_not_at_all(demo):
    sender, first = telephone("ydt-fsk"), telephone("p1")
    change_record(demo, sender, tenant=Tenant(demo, destinations=["fixed"]).name)
    for impossible_or_barred in "01", "0639980001":
        answer = demo.phone_send(sender, [first, impossible_or_barred], "OK")
        assert not answer["accepted"] and answer["text"]
    assert demo.sql(f"SELECT count(*) FROM message WHERE sender = '{e164(sender)}'") == "0"
    problem = demo.sim("POST", f"/phones/{sender}/send", {"to": [first] * 6, "text": "OK"})
    assert problem.expect(422)["field"] == "to"


def test_a_full_store_is_retried_and_then_reported(demo):
    calls = []
    for kind in PLAIN:
        number, sender = protected(demo, kind), telephone(kind)
        demo.sim("PUT", f"/phones/{number}", {"state": "memory-full"}).expect(200)
        calls.append((number, sender, demo.send(number, "OK")))
        assert demo.phone_send(sender, number, "OK", report=True)["accepted"]
    for number, sender, message in calls:
        assert demo.wait_status(message["id"], "failed")["code"] == 0x60
        outcomes = [attempt["outcome"] for attempt in attempts(demo, message)]
        assert len(outcomes) >= 3 and set(outcomes) == {"memory_full"}
        report, = demo.wait_inbox(sender)
        assert number in report["text"] and "pleine" in report["text"]
        assert demo.inbox(number) == []


@pytest.mark.parametrize("kind", PLAIN)
def test_noise_loses_nothing_and_doubles_nothing(demo, kind):
    number, other = protected(demo, kind), telephone("p1")
    texts = [f"{text_for(kind)} {serial}" for serial in range(3)]
    demo.sim("PUT", f"/phones/{number}", {"snr_db": 12}).expect(200)
    for text in texts:
        demo.wait_status(demo.send(number, text)["id"], "delivered")
        assert demo.phone_send(number, other, text)["accepted"]
    for items in demo.inbox(number), demo.wait_inbox(other, len(texts)):
        assert [item["text"] for item in items] == texts


@pytest.mark.parametrize("kind", PLAIN)
def test_a_line_enrols_with_what_it_spoke(demo, kind):
    number = telephone(kind)
    demo.admin("DELETE", f"/admin/v1/subscribers/{number}").expect(204)
    assert demo.phone_send(number, "3600", "OK")["accepted"]
    assert record(demo, number)["protocol"] == kind
    assert demo.wait_status(demo.send(number, "OK")["id"], "delivered")["channel"] == "text"


@pytest.mark.parametrize("centre", ["080910100", "019900810"])
def test_the_wrong_access_number_changes_nothing(demo, centre):
    number = telephone("ydt-dtmf")
    before = record(demo, number)
    answer = demo.phone_send(number, "3600", CHINESE, centre=centre)
    assert not answer["accepted"] and answer["reason"]
    assert record(demo, number) == before


def test_a_second_telephone_of_another_family_leaves_the_record_alone(demo):
    number = telephone("ydt-fsk")
    change_record(demo, number, protocol="p1", alphabet="gsm")
    before = record(demo, number)
    assert demo.phone_send(number, "3600", CHINESE)["accepted"]
    assert record(demo, number) == before
    wait_until(lambda: (e164(number), CHINESE) in shown(
        demo.rest("GET", "/v1/messages?direction=in").expect(200)["messages"], "from", "text"))
