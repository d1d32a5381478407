"""Our own processes are paused, stopped, reloaded, or have their clock stepped."""

import glob
import os
import re
import time

from harness import from_now, wait_until
from rig import Exchange, Node, paused
from traffic import Traffic

CALM = {"delivery.lease": "60s", "database.timeout": "30s", "centre.store_within": "30s"}
LINE = "0199003000"
HOLD_BACK_OUTCOMES = """
CREATE TABLE hold_back AS SELECT 1;
CREATE FUNCTION hold_back() RETURNS trigger LANGUAGE plpgsql AS
    'BEGIN IF EXISTS (SELECT FROM hold_back) THEN RAISE cannot_connect_now; END IF; RETURN NEW; END';
CREATE TRIGGER hold_back BEFORE INSERT ON attempt FOR EACH ROW EXECUTE FUNCTION hold_back()"""


def outcomes(node):
    return re.findall(r"channel: attempt .* outcome=(\w+)", node.whole_log)


def test_a_worker_paused_past_its_lease_cannot_overwrite_the_newer_outcome():
    with Exchange() as exchange, Node(exchange) as first:
        first.sql(HOLD_BACK_OUTCOMES)
        exchange.call("PUT", f"/phones/{LINE}", {"state": "refuses"}).expect(200)
        message = first.send(LINE, "refused, then taken")
        first.wait_log("outcome=refused")
        wait_until(lambda: not exchange.stats()["in_use"])
        with paused(first.pid("channel")):
            first.sql("DELETE FROM hold_back")
            exchange.call("PUT", f"/phones/{LINE}", {}).expect(200)
            with Node(exchange, {"database.url": first.database_url, "process.roles": "channel"}):
                first.wait_status(message["id"], "delivered")
        first.stop()  # which waits until the worker has written all that it held
        first.start()
        assert first.sql("SELECT status, attempt.cause FROM message JOIN attempt"
                         " ON id = message_id") == "delivered|delivered"
        first.assert_no_crash()


def test_pausing_each_process_under_load_loses_nothing():
    with Exchange() as exchange, Node(exchange) as node, Traffic(exchange, [node]) as traffic:
        for turn, name in enumerate(("channel", "north", "scheduler")):
            traffic.allow(300)
            traffic.wait_acknowledged(300 * turn + 200)
            with paused(node.pid(name)):
                time.sleep(4)  # past the lease
        traffic.audit().assert_clean()


def test_a_clock_step_breaks_no_timer(tmp_path):
    """libfaketime moves the wall clock of our processes; PostgreSQL does not inherit it."""
    offset = tmp_path / "offset"
    offset.write_text("+0")
    environment = {**os.environ, "FAKETIME_TIMESTAMP_FILE": str(offset), "FAKETIME_NO_CACHE": "1",
                   "FAKETIME_DONT_FAKE_MONOTONIC": "1",
                   "LD_PRELOAD": glob.glob("/usr/lib/*/faketime/libfaketimeMT.so.1")[0]}
    settings = {**CALM, "speech.hours": "any"}
    with Exchange() as exchange, Node(exchange, settings, env=environment) as node, \
            Traffic(exchange, [node]) as traffic, \
            node.bind(node.add_account("probe")) as wire:
        for days in (10, -10):
            traffic.allow(100)
            later = node.send(LINE, "in two seconds", send_at=from_now(seconds=2))
            held = node.send(LINE, "tomorrow", send_at=from_now(days=1))
            (tmp_path / "next").write_text(f"{days:+}d")
            (tmp_path / "next").replace(offset)
            spoken = node.send("0199006000", "Oui")
            valid_an_hour = wire.submit(LINE, b"relative", validity="000000010000000R")
            for message_id in (later["id"], spoken["id"], valid_an_hour):
                node.wait_status(message_id, "delivered")
            node.rest("DELETE", f"/v1/messages/{held['id']}").expect(200)
            stamped = re.findall(r"(\S+) info channel", node.log)[-1]
            assert from_now(days=days - 1) < stamped < from_now(days=days + 1)
        traffic.audit().assert_clean(repeats=False)
        assert [peer.binds for peer in traffic.peers] == [1] * len(traffic.peers)


def test_sigterm_under_load_repeats_nothing():
    settings = {**CALM, "process.stop_within": "60s"}
    with Exchange() as exchange, Node(exchange, settings) as node, \
            Traffic(exchange, [node]) as traffic:
        for turn in range(3):
            traffic.allow(300)
            traffic.wait_acknowledged(300 * turn + 200)
            node.stop()
            node.start()
        traffic.audit().assert_clean(repeats=False)
        assert "taking back a lease" not in node.whole_log


def test_sigterm_lets_a_call_finish_but_waits_for_nobody_beyond_its_bound():
    bound_s = 8
    with Exchange(real_time=True) as exchange, \
            Node(exchange, {**CALM, "process.stop_within": f"{bound_s}s"}) as node, \
            node.bind(node.add_account("deaf")), node.connect(node.http_port) as trickler:
        trickler.sendall(b"POST /v1/messages HTTP/1.1\r\nHost: x\r\nContent-Length: 99\r\n\r\n{")
        node.send("0199003001", "endless " * 500)
        short = node.send(LINE, "under way " * 15)
        wait_until(lambda: exchange.stats()["calls_in"] >= 2)
        started = time.monotonic()
        node.stop()
        assert time.monotonic() - started < bound_s + 15  # the supervisor's margin, and PostgreSQL
        assert len(exchange.inbox(LINE)) == 1
        node.start()
        assert node.rest("GET", f"/v1/messages/{short['id']}").json["status"] == "delivered"
        assert node.deaths() == []


def test_a_reload_drops_no_bind_and_no_call():
    with Exchange(real_time=True) as exchange, Node(exchange, CALM) as node, \
            Traffic(exchange, [node], lines=20) as traffic:
        for hours in range(1, 5):
            traffic.allow(12)
            wait_until(lambda: exchange.stats()["in_use"])
            node.reload(f"[delivery]\nidempotency = {hours}h\n")
        traffic.audit().assert_clean(repeats=False)
        assert node.log.count("settings reloaded") == 4 * 4
        assert [peer.binds for peer in traffic.peers] == [1] * len(traffic.peers)
        # A telephone is busy with its own call.
        assert {"delivered"} <= set(outcomes(node)) <= {"delivered", "busy", "postponed"}
