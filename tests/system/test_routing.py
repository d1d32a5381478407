"""Routes with several ways, failover, the list of peers, and steering the queue."""

import os
import pty
import re

import pytest

import smpp_wire as w
from harness import Centre, e164, free_port, fresh_number, from_now, run, wait_until
from provider_mocks import Twilio
from smpp_wire import bind, make_peer
from tenancy import Tenant


@pytest.fixture(scope="module")
def centre():
    with Centre({"delivery.retries": "1h", "delivery.probe_every": "1h", "smpp.throttle_pause": "1m"}) as running:
        wait_until(lambda: any(row["name"] == "default" and row["up"]
                               for row in running.admin("GET", "/admin/v1/peers").json["peers"]))
        yield running


def cli(centre, *arguments, **options):
    return run(*arguments, "--dir", centre.dir, **options)


def peer_row(centre, name):
    return next(row for row in centre.admin("GET", "/admin/v1/peers").expect(200)["peers"]
                if row["name"] == name)


def bound(centre, account):
    wire = bind(centre, account)
    wait_until(lambda: peer_row(centre, account.name)["up"], "the bind to be known")
    return wire


def two_ways(centre):
    first, second = make_peer(centre, role="carrier"), make_peer(centre, routed=False)
    cli(centre, "route", "set", first.mobile, f"via=smpp:{first.name},smpp:{second.name}")
    return first, second


def waiting(centre, message, words):
    def says():
        shown = centre.rest("GET", f"/v1/messages/{message['id']}").expect(200)
        return words in shown.get("waiting_for", "") and shown

    return wait_until(says, f"{words!r} as what it waits for")


def steer(centre, action, **body):
    return centre.admin("POST", f"/admin/v1/queue/{action}", body).expect(200)["changed"]


def test_a_failing_way_is_passed_over_in_order_and_taken_again_after_a_probe(centre):
    first, second = two_ways(centre)
    with bound(centre, first) as failing, bound(centre, second) as spare:
        sent = [centre.send(first.mobile, f"text {i}") for i in range(6)]
        for i in range(6):
            if i < 3:
                failing.answer(failing.take(), status=w.RSYSERR)
            assert spare.accept().text == f"text {i}".encode()
        assert [centre.wait_status(m["id"], "delivered")["attempts"] for m in sent] == [2] * 3 + [1] * 3

        row = peer_row(centre, first.name)
        assert (row["up"], row["state"], row["last_error"]) == (False, "failing", "ESME_RSYSERR")
        assert f'smcgw_peer_failing{{kind="smpp",peer="{first.name}"}} 1' in centre.rest("GET", "/metrics").text
        explained = cli(centre, "route", "test", first.mobile).stdout
        assert f'It would go through the SMPP peer "{second.name}".' in explained
        assert "it keeps failing: ESME_RSYSERR" in explained

        centre.sql("UPDATE peer_failure SET probe_at = now()")
        for text in ("the probe", "after it"):
            message = centre.send(first.mobile, text)
            assert failing.accept().text == text.encode()
            centre.wait_status(message["id"], "delivered")
        assert peer_row(centre, first.name)["state"] == "up"


def test_a_way_that_asks_for_a_long_pause_is_passed_over(centre):
    first, second = two_ways(centre)
    with bound(centre, first) as throttling, bound(centre, second) as spare:
        centre.send(first.mobile, "One")
        throttling.answer(throttling.take(), status=w.RTHROTTLED)
        centre.send(first.mobile, "Two")
        assert [spare.accept().text for _ in range(2)] == [b"One", b"Two"]
        assert peer_row(centre, first.name)["last_error"] == "it asks us to slow down: ESME_RTHROTTLED"


def test_a_verdict_on_the_recipient_does_not_move_the_message(centre):
    first, second = two_ways(centre)
    with bound(centre, first) as wire, bound(centre, second):
        message = centre.send(first.mobile, "Nobody")
        wire.answer(wire.take(), status=w.RINVDSTADR)
        assert centre.wait_status(message["id"], "failed")["attempts"] == 1
        assert peer_row(centre, first.name)["last_error"] is None


def test_when_every_way_fails_the_message_waits_and_can_be_retried_now(centre):
    first, second = two_ways(centre)
    with bound(centre, first) as one, bound(centre, second) as other:
        message, later = centre.send(first.mobile, "First"), centre.send(first.mobile, "Second")
        for wire in (one, other):
            wire.answer(wire.take(), status=w.RSYSERR)
        shown = waiting(centre, message, f'a retry on the SMPP peer "{second.name}"')
        assert from_now(minutes=55) < shown["next_attempt_at"] < from_now(minutes=61)
        waiting(centre, later, "behind an earlier message")
        assert steer(centre, "retry", cause="network", to=first.mobile) == 1
        assert [one.accept().text for _ in range(2)] == [b"First", b"Second"]


def test_a_tenants_own_route_comes_first(centre):
    common, own = make_peer(centre), make_peer(centre, routed=False)
    tenant = Tenant(centre)
    cli(centre, "route", "add-own", tenant.name, "+336*", f"via=smpp:{own.name}")
    assert f"smpp:{own.name}" in cli(centre, "route", "list-own", tenant.name).stdout
    assert own.name not in cli(centre, "route", "list").stdout
    with bind(centre, common) as for_all, bind(centre, own) as for_one:
        centre.send(common.mobile, "Own", key=tenant.key)
        centre.send(common.mobile, "Common")
        assert (for_one.accept().text, for_all.accept().text) == (b"Own", b"Common")
    tested = centre.admin("GET", f"/admin/v1/route-tests/{common.mobile}?tenant={tenant.name}").expect(200)
    assert (tested["route"]["pattern"], tested["route"]["tenant"]) == ("+336*", tenant.name)
    cli(centre, "route", "remove-own", tenant.name, "+336*")


@pytest.mark.parametrize("number, outcome, words", [
    ("0199000001", "send", 'It would go through the group of lines "default".'),
    ("0199009999", "send", "It would be spoken through"),
    ("3600", "inbox", 'the inbox of the tenant "demo"'),
    ("+12025550123", "fail", "No route matches. It would fail: no route leads to this number.")])
def test_the_choice_is_explained(centre, number, outcome, words):
    tested = centre.admin("GET", f"/admin/v1/route-tests/{number}").expect(200)
    assert tested["outcome"] == outcome and words in tested["explanation"]


def test_a_mistyped_group_is_named_and_its_messages_go_once_it_is_corrected(centre):
    number = fresh_number()
    cli(centre, "route", "add", number, "kind=lines", "target=pariss")
    message = centre.send(number, "Stranded")
    shown = waiting(centre, message, f'the line {e164(number)}, in the group of lines "pariss", which is down.')
    assert shown["next_attempt_at"]
    for command in ("status", "check"):
        done = cli(centre, command, check=False)
        assert done.returncode == 1
        assert re.search(r"pariss.* down.* 1 .*no running worker has a span or trunk", done.stdout, re.S)
    assert 'smcgw_peer_waiting_messages{kind="lines",peer="pariss"} 1' in centre.rest("GET", "/metrics").text
    cli(centre, "route", "set", number, "target=default")
    wait_until(lambda: centre.inbox(number), "the text, well before the next look at it", timeout=25)
    assert centre.sql("SELECT count(*) FROM call_request WHERE line_group = 'pariss'") == "0"
    assert "pariss" not in cli(centre, "status", check=False).stdout


def test_a_dead_link_says_why(centre):
    link = make_peer(centre, "links", host="127.0.0.1", port=free_port())
    wait_until(lambda: "Connection refused" in peer_row(centre, link.name)["last_error"])
    assert peer_row(centre, link.name)["trouble"]
    message = centre.send(link.mobile, "Waits")
    assert "refused" not in waiting(centre, message, f'"{link.name}", which is down')["waiting_for"]
    assert "refused" in centre.admin("GET", f"/v1/messages/{message['id']}").expect(200)["waiting_for"]
    centre.admin("PATCH", link.path, {"enabled": False}).expect(200)
    row = peer_row(centre, link.name)
    assert (row["trouble"], row["last_error"], row["waiting"]) == (False, "it is disabled", 1)
    spare = make_peer(centre, routed=False)
    with bound(centre, spare) as wire:
        cli(centre, "route", "set", link.mobile, "second_kind=smpp", f"second_target={spare.name}")
        assert wire.accept().text == b"Waits"


def test_rerouting_leaves_out_what_the_way_cannot_carry(centre):
    account = make_peer(centre)
    with bind(centre, make_peer(centre, routed=False), w.BIND_TRANSMITTER) as wire:
        binary = wire.submit(account.mobile, b"\x00\x01", coding=4)
    plain = centre.send(account.mobile, "plain")["id"]
    wait_until(lambda: peer_row(centre, account.name)["waiting"] == 2)
    with Twilio() as mock:
        centre.admin("PUT", "/admin/v1/providers/spare", mock.settings).expect(201)
        assert [steer(centre, "reroute", id=each, via="provider:spare") for each in (binary, plain)] == [0, 1]
        centre.wait_status(plain, "sent", "delivered")
        centre.admin("DELETE", "/admin/v1/providers/spare").expect(204)


def test_holding_rerouting_and_releasing_more_than_one_request_takes(centre):
    absent, present = make_peer(centre), make_peer(centre, routed=False, window=100)
    centre.rest("POST", "/v1/batches", {"messages": [{"to": absent.mobile, "text": str(i)} for i in range(1010)]})
    wait_until(lambda: peer_row(centre, absent.name)["waiting"] == 1010)
    which = f"peer={absent.name}"
    unasked = cli(centre, "queue", "hold", which, check=False, stdin=open(os.devnull))
    assert unasked.returncode and "1010 messages match" in unasked.stderr and "--yes" in unasked.stderr
    assert cli(centre, "queue", "hold", which, "--yes").stdout.split() == ["changed", "1010"]
    assert re.search(rf"1010 +smpp +{absent.name} +demo +held", cli(centre, "queue", "show", which).stdout)

    page = centre.admin("GET", f"/admin/v1/queued-messages?{which}&limit=1000").expect(200)
    rest = centre.admin("GET", f"/admin/v1/queued-messages?{which}&cursor={page['next']}").expect(200)
    assert [(m["waiting_for"], m["next_attempt_at"]) for m in rest["messages"]] == [("The operator holds it.", None)] * 10
    kept = [message["id"] for message in page["messages"][:2]]
    with bind(centre, present) as wire:
        for message_id in kept:
            assert steer(centre, "reroute", id=message_id, via=f"smpp:{present.name}") == 1
            cli(centre, "queue", "release", f"id={message_id}")
        assert [wire.accept().text for _ in kept] == [b"0", b"1"]

    master, terminal = pty.openpty()
    os.write(master, b"y\n")
    assert "Cancel them? [y/N]" in cli(centre, "queue", "cancel", which, stdin=terminal).stderr
    os.close(master), os.close(terminal)
    ended = centre.wait_status(rest["messages"][-1]["id"], "cancelled")
    assert (ended["code"], ended["reason"]) == (0x48, "cancelled by the operator")
    entries = centre.admin("GET", "/admin/v1/audit?limit=2").expect(200)["entries"]
    assert [(e["path"], e["fields"]["peer"], e["fields"]["changed"]) for e in entries] == [
        ("/admin/v1/queue/cancel", absent.name, changed) for changed in (8, 1000)]


def test_a_busy_line_is_retried_now(centre):
    number = fresh_number()
    centre.sim("PUT", f"/phones/{number}", {"state": "busy"})
    message = centre.send(number, "Again")
    waiting(centre, message, "The last attempt ended with: the line is busy.")
    centre.sim("PUT", f"/phones/{number}", {"state": "idle"})
    assert steer(centre, "retry", id=message["id"]) == 1
    centre.wait_status(message["id"], "delivered")


def test_a_held_message_keeps_its_send_time_and_still_expires(centre):
    later = centre.send(fresh_number(), "Later", send_at=from_now(hours=1))
    assert steer(centre, "retry", id=later["id"]) == 0
    assert steer(centre, "hold", id=later["id"]) == steer(centre, "release", id=later["id"]) == 1
    wait_until(lambda: waiting(centre, later, "its send time")["next_attempt_at"] == later["send_at"])
    assert steer(centre, "hold", id=later["id"]) == 1
    centre.sql(f"UPDATE message SET expires_at = now(), due_at = now() WHERE id = '{later['id']}';"
               " NOTIFY smcgw_due")
    centre.wait_status(later["id"], "expired")


@pytest.mark.parametrize("action, body, field", [
    ("cancel", {}, "all"), ("cancel", {"id": "nonsense"}, "id"), ("cancel", {"peer": ""}, "peer"),
    ("cancel", {"cause": ""}, "cause"), ("hold", {"tenant": "nobody"}, "tenant"),
    ("reroute", {"all": True}, "via"), ("reroute", {"all": True, "via": "smpp:nobody"}, "via")])
def test_a_mistake_in_a_filter_never_widens_it(centre, action, body, field):
    reply = centre.admin("POST", f"/admin/v1/queue/{action}", body)
    assert reply.status in (400, 422) and reply.json["field"] == field
