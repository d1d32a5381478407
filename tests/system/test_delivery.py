"""A text's whole way: REST or a telephone, the scheduler, a worker, modem audio, and back."""

import re
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, timezone

import pytest

from harness import Centre, e164, fresh_number, from_now, wait_until

TEXTS = {
    "400 characters": ("é€{@ abcde" * 40, "gsm7"),
    "Chinese": ("你好，这是一条固定电话短信。" * 8, "ucs2"),
    "emoji across parts": ("a" * 66 + "😀🎉" * 30, "ucs2"),
}


def inbound_from(centre, number):
    listed = centre.rest("GET", "/v1/messages?direction=in&limit=1000").expect(200)["messages"]
    return [message for message in listed if message["from"] == e164(number)]


def attempts(centre, message):
    return centre.rest("GET", f"/v1/messages/{message['id']}/attempts").expect(200)["attempts"]


def in_seconds(seconds):
    return datetime.fromtimestamp(time.time() + seconds, timezone.utc).isoformat()


def set_state(centre, number, state):
    assert centre.sim("PUT", f"/phones/{number}", {"state": state}).status < 300


def submit_tpdu(text, mr, first_octet=0x01, header=b""):
    """An SMS-SUBMIT in UCS-2 to 3600."""
    data = (bytes([len(header)]) + header if header else b"") + text.encode("utf-16-be")
    first_octet |= 0x40 if header else 0
    return (bytes([first_octet, mr]) + bytes.fromhex("048163000008") + bytes([len(data)]) + data).hex()


@pytest.mark.parametrize("text, encoding", TEXTS.values(), ids=TEXTS)
def test_text_arrives_intact_both_ways(demo, text, encoding):
    number = fresh_number()
    message = demo.wait_status(demo.send(number, text)["id"], "delivered")
    assert (message["code"], message["channel"], message["encoding"]) == (0, "text", encoding)
    assert [(item["from"], item["text"]) for item in demo.inbox(number)] == [("3600", text)]

    assert demo.phone_send(number, "3600", text)["accepted"]
    [reply] = inbound_from(demo, number)
    assert (reply["text"], reply["status"], reply["to"]) == (text, "received", "3600")


def test_telephone_to_telephone_with_boxes_is_hidden_from_tenants(demo):
    sender, recipient = fresh_number(), fresh_number()
    assert demo.phone_send(sender, recipient + "3", "Pour la boite 3", box=2)["accepted"]
    [item] = demo.wait_inbox(recipient)
    assert (item["from"], item["box"], item["text"]) == (sender + "2", 3, "Pour la boite 3")
    assert demo.rest("GET", f"/v1/messages?to={recipient}").expect(200)["messages"] == []


def test_failures_are_retried_and_end_with_their_code(demo):
    codes = {"busy": 0x61, "no-answer": 0x62, "memory-full": 0x60, "out-of-order": 0x43,
             "congested": 0x70, "no-modem": 0x76, "refuses": 0x41}
    sent = {}
    for state in codes:
        number = fresh_number()
        demo.sql(f"UPDATE subscriber SET protected = true WHERE number = '{e164(number)}'")
        set_state(demo, number, state)
        sent[state] = demo.send(number, "x")
    ended = {state: demo.wait_status(sent[state]["id"], "failed") for state in codes}
    assert {state: message["code"] for state, message in ended.items()} == codes
    assert {message["attempts"] for message in ended.values()} == {3}


def test_busy_telephone_ends_as_0x61(demo):
    number = fresh_number()
    set_state(demo, number, "busy")
    message = demo.wait_status(demo.send(number, "x")["id"], "failed")
    assert message["code"] == 0x61 and message["attempts"] >= 3


def test_seven_bit_telephone_gets_a_transliteration_until_it_sends_ucs2(demo):
    number = fresh_number("01990049")
    message = demo.wait_status(demo.send(number, "C’est la fête…")["id"], "delivered")
    assert message["text"] == "C’est la fête…"
    assert demo.inbox(number)[0]["text"] == "C'est la fete..."
    assert attempts(demo, message)[0]["transliterated"]

    assert demo.phone_send(number, tpdu=submit_tpdu("你好", 1))["accepted"]
    assert demo.sql(f"SELECT alphabet FROM subscriber WHERE number = '{e164(number)}'") == "ucs2"


def test_order_is_kept_and_a_waiting_message_holds_up_no_other(demo):
    number = fresh_number()
    later = demo.send(number, "later", send_at=in_seconds(3600))
    texts = [f"n{i}" for i in range(90)]
    for text in texts:
        demo.send(number, text)
    assert [item["text"] for item in demo.wait_inbox(number, len(texts))] == texts

    assert later["status"] == "scheduled"
    assert demo.rest("DELETE", f"/v1/messages/{later['id']}").expect(200)["status"] == "cancelled"


def test_message_awaiting_a_retry_goes_first_in_the_next_call():
    with Centre({"delivery.retries": "1h"}) as centre:
        number = fresh_number()
        set_state(centre, number, "busy")
        first = centre.send(number, "first")
        wait_until(lambda: attempts(centre, first))
        set_state(centre, number, "idle")
        centre.send(number, "second")
        assert [item["text"] for item in centre.wait_inbox(number, 2)] == ["first", "second"]


def test_send_at_and_validity(demo):
    number, busy = fresh_number(), fresh_number()
    set_state(demo, busy, "busy")
    scheduled = demo.send(number, "soon", send_at=in_seconds(1))
    short_lived = demo.send(busy, "x", valid_for=1)
    delivered = demo.wait_status(scheduled["id"], "delivered")
    assert delivered["finished_at"] >= delivered["send_at"]
    assert demo.wait_status(short_lived["id"], "expired")["code"] == 0x46
    assert demo.rest("DELETE", f"/v1/messages/{scheduled['id']}").status == 409


def test_very_long_text_resumes_over_several_calls(demo):
    number, text = fresh_number(), "".join(f"{i:05} " for i in range(800))
    message = demo.wait_status(demo.send(number, text)["id"], "delivered")
    assert [item["text"] for item in demo.inbox(number)] == [text]
    outcomes = [attempt["outcome"] for attempt in attempts(demo, message)]
    assert len(outcomes) > 1 and set(outcomes[:-1]) == {"postponed"}


def test_long_texts_with_one_reference_do_not_share_a_call(demo):
    number = fresh_number()
    texts = [f"{name} " * 40 for name in ("first", "other", "alike")]
    rows = [{"to": number, "text": text} for text in texts]
    # Each row takes the next reference, which has eight bits.
    rows[2:2] = [{"to": fresh_number(), "text": "x", "send_at": from_now(days=1)}] * 254
    sent = demo.rest("POST", "/v1/batches", {"messages": rows}).expect(202)["messages"]
    assert [item["text"] for item in demo.wait_inbox(number, 3)] == texts
    first, other, alike = (attempts(demo, demo.wait_status(sent[at]["id"], "delivered"))[0]["started_at"]
                           for at in (0, 1, -1))
    assert first == other != alike


def test_a_long_text_starts_again_after_a_lost_call():
    with Centre({"process.roles": "north, scheduler"}) as centre:
        centre.send(fresh_number(), "long " * 70)
        wait_until(lambda: centre.sql("SELECT 1 FROM message WHERE stage = 'ready'"))
        centre.sql("WITH lost AS (INSERT INTO lease (until, holder, line, line_group, queue, message_ids)"
                   " SELECT now(), 'dead', target, 'default', queue, ARRAY[id] FROM message RETURNING id)"
                   " UPDATE message SET units_done = 1, lease_id = lost.id FROM lost; NOTIFY smcgw_due")
        assert wait_until(lambda: centre.sql("SELECT units_done FROM message WHERE lease_id IS NULL")) == "0"


def test_tp_rd_repeat_is_not_stored_twice(demo):
    number = fresh_number()
    assert demo.phone_send(number, tpdu=submit_tpdu("once", 7))["accepted"]
    assert demo.phone_send(number, tpdu=submit_tpdu("once", 7, 0x05))["fcs"] == 0xC5
    assert demo.phone_send(number, tpdu=submit_tpdu("other", 7, 0x05))["accepted"]
    assert [message["text"] for message in inbound_from(demo, number)] == ["other", "once"]


def test_refusals(demo):
    number = fresh_number()
    assert demo.phone_send(number, tpdu="0101ff")["fcs"] == 0xB0
    assert demo.phone_send(number, tpdu="01010881109900100000016f")["fcs"] == 0xC3
    assert demo.phone_send(number, "3600", "x", anonymous=True)["fcs"] == 0xC1


def test_parts_join_in_any_order_and_a_gap_is_shown():
    def part(text, reference, index):
        return submit_tpdu(text, index, header=bytes([8, 4, 1, reference, 3, index]))

    with Centre({"delivery.join_within": "1h"}) as centre:
        number = fresh_number()
        for text, index in ("c", 3), ("a", 1), ("a", 1), ("b", 2):
            assert centre.phone_send(number, tpdu=part(text, 1, index))["accepted"]
        assert [message["text"] for message in inbound_from(centre, number)] == ["abc"]

        for text, index in ("x", 1), ("z", 3):
            assert centre.phone_send(number, tpdu=part(text, 2, index))["accepted"]
        centre.sql("UPDATE message SET due_at = now() WHERE stage = 'joining'; NOTIFY smcgw_due")
        newest = wait_until(lambda: inbound_from(centre, number)[:-1])[0]
        assert (newest["text"], newest["incomplete"]) == ("x[…]z", True)
        unfinished = "SELECT count(*) FROM message WHERE stage <> 'done' AND kind <> 'forward'"
        assert centre.sql(unfinished) == "0"


def test_nothing_is_lost_when_the_worker_dies_in_mid_traffic():
    with Centre({"delivery.lease": "3s"}) as centre:
        numbers = [fresh_number() for _ in range(60)]
        with ThreadPoolExecutor(8) as pool:
            sent = list(pool.map(lambda number: centre.send(number, "y" * 600), numbers))
        centre.kill("channel")
        for message in sent:
            centre.wait_status(message["id"], "delivered")
        assert all(centre.inbox(number)[0]["text"] == "y" * 600 for number in numbers)


def test_rows_that_the_database_refuses_hold_up_no_other_and_are_tried_again(demo):
    numbers = [fresh_number() for _ in range(4)]
    demo.sql("ALTER TABLE call_request ADD CONSTRAINT trap"
             f" CHECK (line NOT IN ('{e164(numbers[1])}', '{e164(numbers[2])}'))")
    rows = [{"to": number, "text": "Bonjour"} for number in numbers]
    before, *refused, after = demo.rest("POST", "/v1/batches", {"messages": rows}).json["messages"]
    for message in (before, after):
        demo.wait_status(message["id"], "delivered")
    demo.sql("ALTER TABLE call_request DROP CONSTRAINT trap")
    set_aside = re.findall(r"cannot be dispatched\W+message_id\W+([-\w]+)", demo.log)
    assert set(set_aside) == {message["id"] for message in refused}
    for message in refused:
        demo.sql(f"UPDATE message SET due_at = now() WHERE id = '{message['id']}'; NOTIFY smcgw_due")
        demo.wait_status(message["id"], "delivered")
