"""`make test-memory`: the processes' memory stays flat while MESSAGES are accepted, and as many
delivered as the virtual telephones take meanwhile."""

import os
import re
from pathlib import Path

from harness import Centre, fresh_number, request

MESSAGES = int(os.environ["MESSAGES"])
BATCHES, WARMING_UP = 200, 50
PROCESSES = ("north", "scheduler", "channel")
GROWTH_MAX_KIB = 8 << 10  # a million leaks of the smallest block are three times this


def heap_kib(pid):
    return int(re.search(r"RssAnon:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())[1])


def test_memory_is_flat():
    rows = MESSAGES // BATCHES
    table = "to,text\n" + "".join(f"{fresh_number()},Bonjour {n}\n" for n in range(rows))
    with Centre({"sim.inbox_size": 10}) as centre:
        pids = {name: centre.pid(name) for name in PROCESSES}
        samples = {name: [] for name in PROCESSES}
        for _ in range(BATCHES):
            reply = request(centre.http_port, "POST", "/v1/batches", table,
                            {"Content-Type": "text/csv"}, centre.credentials["api_key"])
            assert reply.expect(202)["accepted"] == rows
            for name, pid in pids.items():
                samples[name].append(heap_kib(pid))
        delivered = int(centre.sql("SELECT count(*) FROM message WHERE status = 'delivered'"))

    print(f"\n{rows * BATCHES} accepted, {delivered} delivered")
    spans = {name: (max(kib[:WARMING_UP]), max(kib[WARMING_UP:])) for name, kib in samples.items()}
    for name, (early, late) in spans.items():
        print(f"{name:10} at most {early} KiB in the first quarter, {late} KiB afterwards")
    assert delivered > 0
    assert all(late - early < GROWTH_MAX_KIB for early, late in spans.values())
