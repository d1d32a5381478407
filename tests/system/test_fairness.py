"""No tenant can hurt another: turns, priority, and what one tenant's acts cost the rest.
The rates and times are in `make bench`; these tests count places instead."""

import os
import signal
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest

import smpp_wire as w
from harness import Centre, e164, fresh_number, from_now, wait_until
from smpp_wire import bind, make_peer, route
from tenancy import Receiver, Tenant

NO_ROUTE = "+33639970000"


@pytest.fixture(scope="module")
def centre():
    with Centre({"loop.real_time": "yes", "loop.channels": 4, "loop.held_back": 1, "p1.t10": "300ms",
                 "speech.hours": "any", "speech.share_percent": 100, "webhook.connections": 2,
                 "delivery.retries": "2s", "process.stop_within": "100ms"}) as running:
        yield running


def batch(sender, messages):
    assert sender.rest("POST", "/v1/batches", {"messages": messages}).expect(202)["accepted"] == len(messages)


def all_dispatched(centre):
    wait_until(lambda: centre.sql("SELECT count(*) FROM message WHERE stage = 'waiting'") == "0")


def test_more_tenants_than_a_window_holds_take_turns(centre):
    account = make_peer(centre, window=2)
    tenants = [Tenant(centre) for _ in range(5)]
    for number, tenant in enumerate(tenants):
        batch(tenant, [{"to": account.mobile, "text": str(number)}] * (1 if number == 4 else 6))
    all_dispatched(centre)
    with bind(centre, account) as wire:
        order = b"".join(wire.accept().text for _ in range(25))
    assert order == b"01234" + b"0123" * 5


def test_priority_overtakes_but_keeps_a_senders_order(centre):
    account, other = make_peer(centre, window=1), "+33639989999"
    route(centre, other, account.name)
    os.kill(centre.pid("scheduler"), signal.SIGSTOP)  # so that they are dispatched together
    batch(centre, [{"to": other, "text": "bulk"}] * 300 + [{"to": account.mobile, "text": "before"}])
    centre.send(account.mobile, "urgent", urgent=True)
    centre.send(account.mobile, "after")
    os.kill(centre.pid("scheduler"), signal.SIGCONT)
    all_dispatched(centre)
    with bind(centre, account, w.BIND_TRANSMITTER) as wire:
        flagged = wire.submit(account.mobile, b"flagged", priority=1)
    all_dispatched(centre)
    assert centre.sql(f"SELECT urgent FROM message WHERE id = '{flagged}'") == "f"  # It keeps quiet hours.
    with bind(centre, account) as wire:
        assert [wire.accept().text for _ in range(5)] == [b"before", b"urgent", b"after", b"flagged", b"bulk"]
    centre.admin("POST", "/admin/v1/queue/cancel", {"to": other}).expect(200)


def test_tenants_take_turns_for_webhooks(centre):
    tenants = [Tenant(centre) for _ in range(4)]
    with Receiver() as receiver:
        for number, tenant in enumerate(tenants):
            tenant.rest("POST", "/v1/webhooks", {"url": receiver.url(f"/slow/{number}")}).expect(201)
            batch(tenant, [{"to": NO_ROUTE, "text": "no route"}] * (1 if number == 3 else 10))
        wait_until(lambda: centre.sql("SELECT count(*) FROM webhook_delivery") == "31")
        receiver.release.set()
        assert "/slow/3" in [post.path for post in receiver.wait(31)[:10]]


def test_speech_leaves_a_channel_and_an_urgent_text_gets_it(centre):
    def calls(channel):
        return int(centre.sql(f"SELECT count(*) FROM lease WHERE queue LIKE '%:{channel}:%'"))

    ringing = [fresh_number("0199006") for _ in range(4)]
    for number in ringing:
        centre.sim("PUT", f"/phones/{number}", {"state": "no-answer"})
    batch(centre, [{"to": number, "text": "Oui"} for number in ringing])
    wait_until(lambda: calls("voice") == 2)
    lines = [fresh_number() for _ in range(12)]
    batch(centre, [{"to": number, "text": "bulk"} for number in lines[:-1]] + [
        {"to": lines[-1], "text": "before"}, {"to": lines[-1], "text": "urgent", "urgent": True}])
    assert [item["text"] for item in centre.wait_inbox(lines[-1], 2)] == ["before", "urgent"]
    assert calls("voice") <= 2
    started = wait_until(lambda: centre.sql(f"SELECT min(started_at) FROM attempt WHERE target = '{e164(lines[-1])}'"))
    # The channels that were idle, or not yet speaking, may have been taken a round before it.
    assert int(centre.sql(f"SELECT count(*) FROM attempt WHERE channel = 'text' AND started_at < '{started}'")) <= 3
    centre.admin("POST", "/admin/v1/queue/cancel", {"all": True}).expect(200)


def test_a_tenants_own_changes_do_not_reload_the_routes(centre):
    tenant = Tenant(centre)
    version, whole = centre.sql("SELECT version, whole_version FROM directory").split("|")
    key = tenant.rest("POST", "/v1/keys", {}).expect(201)
    centre.rest("GET", "/v1/me", key=key["api_key"]).expect(200)
    tenant.rest("DELETE", f"/v1/keys/{key['id']}")
    centre.rest("GET", "/v1/me", key=key["api_key"]).expect(401)
    assert centre.sql("SELECT version FROM directory") == version
    tenant.rest("POST", "/v1/webhooks", {"url": "http://127.0.0.1/unused"}).expect(201)
    assert centre.sql(f"SELECT version > {version}, whole_version FROM directory") == f"t|{whole}"


def test_a_tenants_own_changes_do_not_reload_the_peers(centre):
    tenant, account = Tenant(centre), make_peer(centre)
    with bind(centre, account) as wire:
        def deliver():
            centre.send(account.mobile, "Through")
            assert wire.accept().text == b"Through"

        deliver()
        with centre.holding("LOCK TABLE smpp_peer, provider"):
            tenant.rest("POST", "/v1/webhooks", {"url": "http://127.0.0.1/unused"}).expect(201)
            tenant.rest("PATCH", "/v1/me", {"help_text": "Call us"}).expect(200)
            deliver()
            assert centre.sql("SELECT relation::regclass FROM pg_locks WHERE NOT granted") == ""


def test_waits_are_bounded_after_the_clock_steps_back(centre):
    """What the database holds is moved an hour ahead, which is how it looks after such a step."""
    account = make_peer(centre)
    resting = e164(fresh_number())
    with bind(centre, account) as wire:
        message = centre.send(account.mobile, "Again")
        wire.answer(wire.take(), status=w.RSYSERR)
        wait_until(lambda: centre.sql(
            "UPDATE message SET due_at = due_at + '1h', created_at = created_at + '1h'"
            f" WHERE id = '{message['id']}' AND tries = 1 RETURNING 1"))
        centre.sql(f"INSERT INTO lease (until, line) VALUES (now() + '1h', '{resting}')")
        centre.kill("scheduler")
        assert wire.accept().text == b"Again"
    wait_until(lambda: not centre.sql(f"SELECT 1 FROM lease WHERE line = '{resting}'"))
    assert "the database's clock has stepped back" in centre.log


def test_next_looks_and_polls_are_bounded_too_but_send_times_stay(centre):
    """The second text of a conversation with a choice of ways waits behind the first."""
    down, spare = make_peer(centre), make_peer(centre)
    centre.admin("PUT", f"/admin/v1/routes/{down.mobile}",
                 {"via": [{"kind": "smpp", "target": each.name} for each in (down, spare)]}).expect(200)
    later = centre.send(down.mobile, "Later", send_at=from_now(minutes=30))["id"]
    for text in "First", "Second":
        centre.send(down.mobile, text)
    mine = f"recipient = '{down.mobile}' AND send_at IS NULL"
    wait_until(lambda: centre.sql(f"SELECT stage FROM message WHERE {mine} AND channel = 'smpp' ORDER BY seq")
               == "ready\nwaiting")
    scheduled = f"SELECT due_at = send_at, xmin FROM message WHERE id = '{later}'"
    before = centre.sql(scheduled)
    centre.sql(f"UPDATE message SET due_at = now() + '1h', created_at = now() + '1h' WHERE {mine};"
               "INSERT INTO smpp_awaited (message_id, part, peer, remote_id, recipient, until, ask_at)"
               f" VALUES ('{later}', 1, 'provider:p', '1', '1', now() + '2h', now() + '1h')")
    centre.kill("scheduler")
    wait_until(lambda: centre.sql("SELECT 1 FROM smpp_awaited WHERE ask_at <= now()"))
    assert centre.sql(f"SELECT count(*) FROM message WHERE {mine} AND due_at < now() + '1 min'") == "2"
    with bind(centre, spare) as wire:
        assert [wire.accept().text for _ in range(2)] == [b"First", b"Second"]
    assert centre.sql(scheduled) == before


def test_another_tenants_rows_do_not_hide_my_traffic(centre):
    mine = Tenant(centre)
    batch(mine, [{"to": NO_ROUTE, "text": "mine"}] * 10)
    centre.sql("""
        INSERT INTO message (id, created_at, expires_at, tenant_id, pid, mr, urgent, kind, direction,
            origin, recipient, status, stage, body)
        SELECT ('ffff' || lpad(to_hex(n), 28, '0'))::uuid, now(), now(), 1, 0, 0, false, 'part', 'out',
            'rest', '1', 'failed', 'done', '' FROM generate_series(1, 50000) n""")
    assert sum(minute["accepted"] for minute in mine.get("/v1/traffic")["minutes"]) == 10


@contextmanager
def locked(centre, statement):
    with subprocess.Popen(["psql", "-qAt", centre.database_url], stdin=subprocess.PIPE,
                          stdout=subprocess.PIPE, text=True) as holder:
        print(f"BEGIN; {statement}; SELECT 'held';", file=holder.stdin, flush=True)
        while holder.stdout.readline().strip() != "held":
            assert holder.poll() is None
        yield


def wait_for_blocked(centre, count):
    wait_until(lambda: centre.sql("SELECT count(*) FROM pg_locks WHERE NOT granted") == str(count),
               f"{count} statements to wait for a lock")


def test_a_tenants_reads_and_batches_have_a_share():
    with Centre({"process.roles": "north", "database.timeout": "60s"}) as centre, ThreadPoolExecutor(16) as pool:
        greedy, other = Tenant(centre), Tenant(centre)
        rows = {"messages": [{"to": fresh_number(), "text": "x"}]}
        with locked(centre, "LOCK TABLE batch"):
            stuck = [pool.submit(greedy.rest, "GET", "/v1/batches") for _ in range(8)]
            stuck += [pool.submit(greedy.rest, "POST", "/v1/batches", rows) for _ in range(8)]
            wait_for_blocked(centre, 2 + 1)
            assert other.get("/v1/messages")["messages"] == []
            other.rest("POST", "/v1/batches?dry_run", rows).expect(200)
            assert not any(request.done() for request in stuck)
        assert [request.result().status for request in stuck] == [200] * 8 + [202] * 8


def test_a_read_that_times_out_fails_no_other():
    with Centre({"process.roles": "north", "database.timeout": "2s"}) as centre, ThreadPoolExecutor(4) as pool:
        other, *slow = (Tenant(centre) for _ in range(5))
        with locked(centre, "LOCK TABLE batch"):
            stuck = [pool.submit(tenant.rest, "GET", "/v1/batches") for tenant in slow]
            wait_until(lambda: centre.sql("SELECT count(*) FROM pg_locks WHERE NOT granted") == "4"
                       or stuck[0].done())
            assert other.get("/v1/messages")["messages"] == []
            assert [request.result().status for request in stuck] == [503] * 4


def test_a_pause_commits_as_it_goes():
    with Centre({"process.roles": "north", "database.timeout": "60s"}) as centre, ThreadPoolExecutor(1) as pool:
        rows = [{"to": fresh_number(), "text": "x", "send_at": from_now(days=1)}] * 450
        sent = centre.rest("POST", "/v1/batches", {"messages": rows}).expect(202)
        with locked(centre, f"SELECT 1 FROM message WHERE id = '{sent['messages'][-1]['id']}' FOR UPDATE"):
            pause = pool.submit(centre.admin, "POST", f"/v1/batches/{sent['id']}/pause")
            wait_for_blocked(centre, 1)
            assert centre.sql("SELECT count(*) FROM message WHERE stage = 'held'") == "400"
        assert pause.result().expect(200)["state"] == "paused"
        assert centre.sql("SELECT count(*) FROM message WHERE stage = 'held'") == "450"
        entries = centre.admin("GET", "/admin/v1/audit").expect(200)["entries"]
        assert sum(entry["path"].endswith("/pause") for entry in entries) == 1


def test_the_scheduler_finishes_a_cancellation_that_was_cut_short():
    with Centre({"process.roles": "north"}) as centre, ThreadPoolExecutor(1) as pool:
        rows = [{"to": fresh_number(), "text": "x", "send_at": from_now(days=1)}] * 450
        sent = centre.rest("POST", "/v1/batches", {"messages": rows}).expect(202)
        with locked(centre, f"SELECT 1 FROM message WHERE id = '{sent['messages'][-1]['id']}' FOR UPDATE"):
            cancel = pool.submit(centre.rest, "DELETE", f"/v1/batches/{sent['id']}")
            wait_for_blocked(centre, 1)
            centre.kill("north")
            assert isinstance(cancel.exception(), OSError)
        waiting = "SELECT count(*) FROM message WHERE status = 'scheduled'"
        assert centre.sql(waiting) == "50"
        with Centre({"database.url": centre.database_url, "process.roles": "scheduler"}):
            wait_until(lambda: centre.sql(waiting) == "0")
