"""From REST to the telephone's ACK, with a call for each message and modem audio at both ends."""

import time

from harness import Centre

import load
from figure import Figure
from probes import Database, cpu_each, cpu_seconds, largest_process, telephone

TELEPHONES, ROUNDS = 4900, 2
SETTINGS = {"loop.channels": 240, "loop.held_back": 0}


def measure():
    requests = load.submissions(map(telephone, range(TELEPHONES)))
    count = TELEPHONES * ROUNDS
    with Centre(SETTINGS) as centre, Database(centre) as database:
        before, start = cpu_seconds(centre.process.pid), time.monotonic()
        for _ in range(ROUNDS):
            load.once_each(centre.http_port, requests, centre.credentials["api_key"])
            database.wait_until_drained()
        rate = count / (time.monotonic() - start)
        used = cpu_seconds(centre.process.pid) - before
        assert database.number("SELECT count(*) FROM message WHERE status = 'delivered'") == count
        assert centre.sim("GET", "/stats").expect(200)["messages"] == count
        stored = database.number(
            "SELECT pg_total_relation_size('message') + pg_total_relation_size('attempt')")
        megabytes, name = largest_process(centre, ["north", "scheduler", "channel", "sim"])
    yield Figure("From REST to the telephone's ACK, a call each", f"{rate:,.0f}/s", "", "500/s",
                 rate >= 500)
    yield Figure("CPU for each", cpu_each(used, count),
                 f"and the virtual telephone {used['smcgw-sim'] / count * 1e6:,.0f}", "600 µs",
                 sum(used.values()) / count <= 600e-6)
    yield Figure("Disk for each, before any vacuum", f"{stored / count / 1024:.1f} KB")
    yield Figure("Peak memory of the largest process", f"{megabytes:.0f} MB (`smcgw-{name}`)", "",
                 "64 MB", megabytes <= 64)
