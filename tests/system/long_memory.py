"""`make test-memory`: the processes' memory stays flat while MESSAGES are accepted and delivered,
with up to a fifth of them waiting."""

import os
import re
import time
from pathlib import Path

from harness import DEADLINE_S, Centre, fresh_number, request

MESSAGES = int(os.environ["MESSAGES"])
BATCHES, BACKLOG, WARMING_UP = 200, 40, 50  # in batches
PROCESSES = ("north", "scheduler", "channel")
GROWTH_MAX_KIB = 8 << 10  # a million leaks of the smallest block are three times this


def heap_kib(pid):
    return int(re.search(r"RssAnon:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())[1])


def wait_for_arrivals(centre, count):
    last, since = 0, time.monotonic()
    while (arrived := request(centre.sim_port, "GET", "/stats").json["messages"]) < count:
        if arrived > last:
            last, since = arrived, time.monotonic()
        assert time.monotonic() - since < DEADLINE_S, f"deliveries stopped at {arrived}"
        time.sleep(0.2)


def test_memory_is_flat():
    rows = MESSAGES // BATCHES
    table = "to,text\n" + "".join(f"{fresh_number()},Bonjour {n}\n" for n in range(rows))
    with Centre({"sim.inbox_size": 10}) as centre:
        pids = {name: centre.pid(name) for name in PROCESSES}
        samples = {name: [] for name in PROCESSES}
        for turn in range(BATCHES + BACKLOG):
            if turn < BATCHES:
                reply = request(centre.http_port, "POST", "/v1/batches", table,
                                {"Content-Type": "text/csv"}, centre.credentials["api_key"])
                assert reply.expect(202)["accepted"] == rows
            wait_for_arrivals(centre, (turn + 1 - BACKLOG) * rows)
            for name, pid in pids.items():
                samples[name].append(heap_kib(pid))

    print(f"\n{rows * BATCHES} accepted and delivered")
    spans = {name: (max(kib[:WARMING_UP]), max(kib[WARMING_UP:])) for name, kib in samples.items()}
    for name, (early, late) in spans.items():
        print(f"{name:10} at most {early} KiB up to the {WARMING_UP}th batch, {late} KiB afterwards")
    assert all(late - early < GROWTH_MAX_KIB for early, late in spans.values())
