"""`make test-upgrade`: the last release is killed with a message in every stage, this version starts
on its folder, and each message ends as it should."""

import os
import signal
from pathlib import Path

import smpp_wire as w
from harness import BIN, Centre, e164, from_now, wait_until
from rig import Exchange
from subscriber import Relay
from tenancy import Receiver

SETTINGS = {"process.roles": "north, scheduler, channel", "delivery.lease": "4s",
            "delivery.retries": "15s", "smpp.respond_within": "10m", "webhook.retries": "15s"}
BATCH = {"messages": [{"to": f"01990001{n:02}", "text": f"Row {n}"} for n in range(3)]}


def stage_of(centre, message):
    return centre.sql(f"SELECT stage, lease_id IS NOT NULL FROM message WHERE id = '{message['id']}'")


def reach(centre, stage, message):
    wait_until(lambda: stage_of(centre, message) == stage, f"{message['text']} to be {stage}")
    return message


def test_every_message_ends_rightly():
    with Exchange() as exchange, Receiver() as receiver, Relay() as relay:
        centre = Centre({**SETTINGS, **exchange.settings, **relay.settings}, folder=exchange.dir / "state")
        centre.program = Path(os.environ["SMCGW_RELEASE"])

        def phone(number, state):
            exchange.call("PUT", f"/phones/{number}", {"state": state}).expect(200)

        def phone_send(number, to, text):
            body = {"to": to, "text": text, "report": True}
            assert exchange.call("POST", f"/phones/{number}/send", body).expect(200)["accepted"]

        with centre:
            receiver.status = 500
            secret = centre.rest("POST", "/v1/webhooks", {"url": receiver.url()}).expect(201)["secret"]
            batch = centre.rest("POST", "/v1/batches", BATCH, {"Idempotency-Key": "k"}).expect(202)
            done = [centre.wait_status(each["id"], "delivered") for each in batch["messages"]]
            peer = w.make_peer(centre, await_receipts=True, window=1)
            centre.admin("PATCH", "/admin/v1/subscribers/0199000003",
                         {"transfer": {"to": "0199000004"}}).expect(200)
            for number in ("0199000002", "0199000004", "0199000011"):
                phone(number, "busy")
            relay.may_answer.clear()
            phone_send("0199000010", "0199000011", "From a telephone")
            phone_send("0199000012", "8888", "mail*jo@example.org#By mail")
            wait_until(lambda: relay.held)
            texts = [reach(centre, "retry|f", centre.send("0199000002", "Retry")),
                     reach(centre, "following|f", centre.send("0199000003", "Following")),
                     centre.send("0199000005", "Scheduled", send_at=from_now(seconds=15))]
            with w.bind(centre, peer) as wire:
                awaiting = centre.send(peer.mobile, "Awaiting")
                wire.accept("a1")
                reach(centre, "awaiting|f", awaiting)
                leased = reach(centre, "ready|t", centre.send(peer.mobile, "Leased"))
                wire.take()
                wire.submit("0199000006", b"\x05\x00\x03\x07\x02\x01Half ", esm=0x40)

                os.kill(centre.pid("channel"), signal.SIGSTOP)
                texts.append(reach(centre, "ready|f", centre.send("0199000007", "Ready")))
                spoken = reach(centre, "ready|f", centre.send("0199006000", "Spoken"))
                os.kill(centre.pid("scheduler"), signal.SIGSTOP)
                texts.append(reach(centre, "waiting|f", centre.send("0199000008", "Waiting")))
                centre.crash()

            for number in ("0199000002", "0199000004", "0199000011"):
                phone(number, "idle")
            receiver.status = 200
            receiver.posts.clear()
            relay.may_answer.set()
            centre.program = BIN / "smcgw"
            del centre.contract
            centre.start()
            with w.bind(centre, peer) as wire:
                wire.submit("0199000006", b"\x05\x00\x03\x07\x02\x02and half", esm=0x40)
                wire.accept("a2")
                for remote_id in ("a1", "a2"):
                    assert wire.call(w.SUBMIT_SM, w.receipt(peer.mobile, remote_id)).status == 0
                for message in (*texts, awaiting, leased, spoken):
                    centre.wait_status(message["id"], "delivered")
            wait_until(lambda: not centre.sql("SELECT 1 FROM message WHERE stage <> 'done'"))

            wanted = {"02": "Retry", "04": "Following", "05": "Scheduled", "06": "Half and half",
                      "07": "Ready", "08": "Waiting", "11": "From a telephone"}
            assert {end: [item["text"] for item in exchange.inbox(f"01990000{end}")]
                    for end in wanted} == {end: [text] for end, text in wanted.items()}
            assert [item["kind"] for item in exchange.inbox("0199006000")] == ["voice"]
            assert [item["code"] for item in exchange.inbox("0199000010")] == [0]
            assert "By mail" in relay.wait_mail("jo@example.org").get_content()

            again = centre.rest("POST", "/v1/batches", BATCH, {"Idempotency-Key": "k"}).expect(202)
            assert [row["id"] for row in again["messages"]] == [row["id"] for row in done]
            assert centre.rest("GET", "/v1/webhook-secret").expect(200)["secret"] == secret
            wait_until(lambda: {e164(row["to"]) for row in BATCH["messages"]} <= {
                post.event["data"]["to"] for post in receiver.posts}, "the events that had failed")
