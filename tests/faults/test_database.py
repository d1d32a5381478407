"""The database is stopped, frozen, full, or held by a session that has gone silent."""

import contextlib
import os
import shutil
import signal
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

import smpp_wire as w
from harness import Centre, fresh_number, is_running, run, wait_until
from rig import Exchange, Node, needs_root, paused, sql_session
from senders import RSYSERR
from traffic import Traffic

PROMPTLY_S = 15  # database.timeout is 4 s; the rest allows for a busy machine
SYSTEM_FAILURE = 0xC2
ELSEWHERE = "0199003000"  # a line that the ledger does not look at


@contextlib.contextmanager
def stopped(node):
    server = node.pid("postgres")
    with paused(node.pid("up")):
        os.kill(server, signal.SIGINT)
        wait_until(lambda: not is_running(server))
        yield


@contextlib.contextmanager
def disk_full(node):
    filler = node.dir / "filler"
    with open(filler, "wb", buffering=0) as file, contextlib.suppress(OSError):
        while file.write(bytes(1 << 20)):
            pass
    with contextlib.suppress(AssertionError):  # the server may not survive this
        node.sql("SELECT pg_switch_wal()")
    yield
    filler.unlink()


def assert_refuses_promptly(node, exchange, wire):
    """A full disk still has room in some pages, so each asks until it is refused."""
    def until_refused(ask, accepted):
        def once():
            started = time.monotonic()
            answer = ask()
            assert time.monotonic() - started < PROMPTLY_S
            return answer != accepted and [answer]

        return wait_until(once, "a refusal")[0]

    text = {"to": ELSEWHERE, "text": "x" * 150}
    with ThreadPoolExecutor() as pool:
        answers = [pool.submit(until_refused, *each) for each in (
            (lambda: node.rest_once("POST", "/v1/messages", text).status, 202),
            (lambda: wire.call(w.SUBMIT_SM, w.message(ELSEWHERE, b"x" * 150)).status, 0),
            (lambda: exchange.call("POST", "/phones/0199003001/send", text).json["fcs"], None))]
    assert [answer.result() for answer in answers] == [503, RSYSERR, SYSTEM_FAILURE]


def ride_out(exchange, node, outage):
    with node, Traffic(exchange, [node]) as traffic, \
            node.bind(node.add_account("probe")) as wire:
        traffic.allow(600)
        traffic.wait_acknowledged(200)
        with outage(node):
            assert_refuses_promptly(node, exchange, wire)
        traffic.allow(200)
        traffic.audit().assert_clean()
        wait_until(lambda: wire.call(w.SUBMIT_SM, w.message(ELSEWHERE, b"same bind")).status == 0)
        assert node.deaths() == []


@pytest.mark.parametrize("outage", [stopped, Node.database_frozen])
def test_an_outage_is_refused_promptly_and_needs_no_restart(outage):
    with Exchange() as exchange:
        ride_out(exchange, Node(exchange), outage)


@needs_root
def test_a_full_disk_is_refused_promptly_and_needs_no_restart(tmp_path):
    subprocess.run(["mount", "-t", "tmpfs", "-o", "size=128m", "smcgw-test", tmp_path], check=True)
    try:
        with Exchange() as exchange:
            node = Node(exchange)
            subprocess.run(["cp", "-a", node.dir, tmp_path], check=True)
            shutil.rmtree(node.dir)
            node.dir = tmp_path / node.dir.name
            ride_out(exchange, node, disk_full)
    finally:
        subprocess.run(["umount", "--lazy", tmp_path], check=True)


def test_a_scheduler_that_stalls_inside_a_copy_is_put_out():
    stall = ("CREATE TEMP TABLE t (n int); BEGIN;"
             "SELECT pg_advisory_xact_lock(hashtextextended('schedule', 0)); COPY t FROM STDIN;")
    with Exchange() as exchange, Node(exchange) as centre, \
            sql_session(f"{centre.database_url} application_name=smcgw-scheduler", stall):
        wait_until(lambda: centre.sql("SELECT 1 FROM pg_stat_activity WHERE query LIKE 'COPY t%'"))
        centre.wait_status(centre.send(fresh_number(), "behind the lock")["id"], "delivered")
        assert not centre.sql("SELECT 1 FROM pg_stat_activity WHERE query LIKE 'COPY t%'")


def test_an_older_program_refuses_a_newer_schema_by_name():
    with Centre({"database.timeout": "60s"}) as centre:
        centre.send(fresh_number(), "so that it is connected")
        centre.sql("INSERT INTO migration VALUES ('999_future.sql');"
                   "UPDATE directory SET version = version + 1")
        centre.rest("POST", "/v1/messages", {"to": fresh_number(), "text": "x"}).expect(503)
        centre.wait_log("999_future.sql is in the database")
        centre.stop()
        for command in (centre.arguments(), ["migrate", "--dir", centre.dir]):
            refusal = run(*command, check=False)
            assert refusal.returncode == 1
            assert "999_future.sql is in the database, whose schema is newer" in refusal.stderr
