"""Three nodes and a replicated database, each on a host of its own."""

import contextlib
import re
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest

import smpp_wire as w
from harness import ROOT, run_sql, wait_until
from network import Network, Server
from rig import Exchange, Node, needs_root, sql_session
from traffic import Traffic

pytestmark = needs_root


def start_together(nodes, primary, pool):
    """All are made to reach the migration at once."""
    def locks(granted):
        return run_sql(primary.url, "SELECT count(*) FROM pg_locks WHERE locktype = 'advisory'"
                                    f" AND granted = {granted}")

    with sql_session(primary.url, "SELECT pg_advisory_lock(hashtextextended('migrate', 0));"):
        wait_until(lambda: locks(True) == "1")
        starts = [pool.submit(node.start) for node in nodes]
        wait_until(lambda: locks(False) == str(len(nodes)))
    for start in starts:
        start.result()


@contextlib.contextmanager
def cluster(node_count):
    # The pool's threads stay, because a node ends with the thread that started it.
    with Exchange(real_time=True) as exchange, ThreadPoolExecutor() as pool, Network() as network:
        primary = Server(network)
        standby = Server(network, primary)
        wait_until(lambda: run_sql(primary.url, "SELECT sync_state FROM pg_stat_replication")
                   == "sync")
        settings = {"database.url": f"postgresql://smcgw@{primary.host.address},"
                                    f"{standby.host.address}/postgres",
                    "delivery.lease": "12s", "delivery.line_rest": "1s", "loop.channels": 12}
        hosts = [network.add_host() for _ in range(node_count)]
        nodes = [Node(exchange, settings, host) for host in hosts]
        for node in nodes:
            network.callback(node.close, check=False)
        start_together(nodes, primary, pool)
        yield SimpleNamespace(exchange=exchange, primary=primary, standby=standby, hosts=hosts,
                              nodes=nodes, pool=pool)


def assert_one_call_a_line(site, sql):
    """The exchange says busy to a second call, and these lines make none of their own."""
    def attempted(node, outcome):
        return set(re.findall(rf"attempt message_id=(\S+) .* outcome={outcome}", node.whole_log))

    busy = set().union(*(attempted(node, "busy") for node in site.nodes))
    to_those_lines = set(sql("SELECT id FROM message WHERE recipient LIKE '+33199001%'").split())
    assert to_those_lines and not busy & to_those_lines
    assert all(attempted(node, "delivered") for node in site.nodes)


def fill_every_node(site, traffic):
    """Until each has calls under way."""
    def all_calling():
        traffic.allow(10)
        traffic.wait_acknowledged()
        return run_sql(site.primary.url, "SELECT count(DISTINCT holder) FROM lease"
                       " WHERE line IS NOT NULL AND queue IS NOT NULL") == str(len(site.nodes))

    traffic.allow(100)
    wait_until(all_calling)


def test_a_node_is_cut_off_and_returns():
    with cluster(3) as site:
        def sql(statement):
            return run_sql(site.primary.url, statement)

        assert sql("SELECT count(*), count(DISTINCT applied_at) FROM migration") == \
            f"{len(list(ROOT.glob('schema/*.sql')))}|1"
        with Traffic(site.exchange, site.nodes, sql, lines=30) as traffic:
            fill_every_node(site, traffic)
            site.hosts[1].cut_off()
            traffic.allow(40)
            wait_until(lambda: any("taking back a lease" in node.log for node in site.nodes))
            site.nodes[1].rest_once("GET", "/healthz").expect(503)
            site.nodes[2].wait_status(site.nodes[0].send("0199003000", "meanwhile")["id"],
                                      "delivered")
            site.hosts[1].reconnect()
            wait_until(lambda: site.nodes[1].rest_once("GET", "/healthz").status == 200)
            traffic.audit().assert_clean()
            assert_one_call_a_line(site, sql)


def test_the_standby_is_promoted_in_mid_traffic():
    with cluster(3) as site:
        server = site.primary

        def sql(statement):
            return run_sql(server.url, statement)

        with Traffic(site.exchange, site.nodes, sql, lines=30) as traffic:
            fill_every_node(site, traffic)
            before = traffic.ledger.acknowledged
            traffic.allow(100)
            traffic.wait_acknowledged(before + 20)
            site.primary.host.cut_off()
            server = site.standby
            assert sql("SELECT pg_promote()") == "t"
            traffic.allow(40)
            traffic.audit().assert_clean()
            assert_one_call_a_line(site, sql)
            assert [node.deaths() for node in site.nodes] == [[]] * 3


@pytest.fixture(scope="module")
def pair():
    with cluster(2) as site:
        yield site


def test_a_receipt_finds_its_peer_on_another_node(pair):
    account = pair.nodes[0].add_account("roamer")
    text = w.message("0199003000", b"from one node", receipt=1)
    with pair.nodes[0].bind(account, w.BIND_TRANSMITTER) as sender, \
            pair.nodes[1].bind(account, w.BIND_RECEIVER) as receiver:
        message_id = wait_until(lambda: sender.call(w.SUBMIT_SM, text).id)
        wait_until(lambda: re.match(f"id:{message_id} .* stat:DELIVRD",
                                    receiver.accept().text.decode()))


def test_a_commit_that_no_standby_confirmed_is_not_acknowledged(pair):
    """An operator who cancels the hanging commits has PostgreSQL report them as done."""
    def cancel_until_answered():
        run_sql(pair.primary.url, "SELECT pg_cancel_backend(pid) FROM pg_stat_activity"
                                  " WHERE wait_event = 'SyncRep'")
        return reply.done()

    pair.standby.host.cut_off()
    try:
        reply = pair.pool.submit(pair.nodes[0].rest_once, "POST", "/v1/messages",
                                 {"to": "0199003001", "text": "on one disk only"})
        wait_until(cancel_until_answered)
    finally:
        pair.standby.host.reconnect()
    reply.result().expect(503)
