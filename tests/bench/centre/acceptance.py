"""How fast messages are taken in and committed, with nothing delivering them."""

import json
import subprocess
import time
import uuid

from harness import BIN, Centre, request

import kannel_peer
import load
from figure import Figure, rate_beside
from probes import TEXT, Database, cpu_each, cpu_seconds, largest_process, telephone

ROUNDS, SECONDS = 3, 3
SMPP_MESSAGES = 100_000
BATCH_ROWS, BATCH_PAIRS = 50_000, 7
NUMBERS = [telephone(i * 2003 % 4900) for i in range(4900)]


def _best(attempt, pids, rounds=ROUNDS):
    """The best rate of a few attempts, each giving (count, rate), and the CPU for a message."""
    before = cpu_seconds(*pids)
    counts, rates = zip(*(attempt() for _ in range(rounds)))
    return max(rates), cpu_each(cpu_seconds(*pids) - before, sum(counts))


def _kannel():
    """A new one each time, because it slows down as its queue grows."""
    results = []
    for _ in range(ROUNDS):
        with kannel_peer.running() as (port, pids):
            count, rate = load.for_seconds(port, kannel_peer.sendsms(NUMBERS), SECONDS)
            results.append((rate, cpu_each(cpu_seconds(*pids), count)))
    return max(results)


def _rest(centre):
    return load.for_seconds(centre.http_port, load.submissions(NUMBERS), SECONDS,
                            centre.credentials["api_key"])


def _smpp(centre):
    login = [centre.credentials[name] for name in ("smpp_system_id", "smpp_password")]
    seconds = subprocess.run(
        [BIN.parent / "tests/bench/centre/smpp-load", str(centre.smpp_port), *login,
         str(SMPP_MESSAGES), TEXT], check=True, stdout=subprocess.PIPE, timeout=120).stdout
    return SMPP_MESSAGES, SMPP_MESSAGES / float(seconds)


def _batch(centre, database, body, content_type, keyed=False):
    headers = {"Content-Type": content_type}
    if keyed:
        headers["Idempotency-Key"] = str(uuid.uuid4())
    database.lines("TRUNCATE message CASCADE")
    start = time.monotonic()
    reply = request(centre.http_port, "POST", "/v1/batches", body, headers,
                    centre.credentials["api_key"])
    seconds = time.monotonic() - start
    assert reply.expect(202)["accepted"] == BATCH_ROWS
    return BATCH_ROWS, BATCH_ROWS / seconds


def _copy(centre, database):
    """The rows of the last batch again, in one binary COPY."""
    rows = centre.scratch / "rows"
    database.lines(f"\\copy message TO '{rows}' BINARY")
    database.lines("TRUNCATE message CASCADE")
    return BATCH_ROWS / database.seconds_for(f"\\copy message FROM '{rows}' BINARY")


def _batches(centre, database):
    numbers = [NUMBERS[i % len(NUMBERS)] for i in range(BATCH_ROWS)]
    bodies = {
        "text/csv": "to,text\n" + "".join(f"{to},{TEXT}\n" for to in numbers),
        "application/json": json.dumps({"messages": [{"to": to, "text": TEXT} for to in numbers]}),
    }
    pids = [centre.process.pid]
    for content_type, body in bodies.items():
        # In turn, since a shared machine's speed can halve from one moment to the next.
        pairs = [(*_best(lambda: _batch(centre, database, body, content_type), pids, rounds=1),
                  _copy(centre, database)) for _ in range(BATCH_PAIRS)]
        rate, cpu, copy_rate = sorted(pairs, key=lambda pair: pair[0] / pair[2])[BATCH_PAIRS // 2]
        name = f"`/v1/batches`, {BATCH_ROWS:,} rows of {content_type.partition('/')[2].upper()}"
        yield rate_beside(name, rate, "`COPY`", copy_rate, 0.7)
        yield Figure("CPU for each", cpu)
    rate, _ = _best(lambda: _batch(centre, database, bodies["text/csv"], "text/csv", True), pids)
    yield Figure("CSV under an `Idempotency-Key`, which stores a second row for each",
                 f"{rate:,.0f}/s")


def measure():
    kannel_rate, kannel_cpu = _kannel()
    with Centre({"process.roles": "north"}) as centre, Database(centre) as database:
        for name, attempt in (("`POST /v1/messages`, `wrk -c64`", _rest),
                              ("SMPP `submit_sm`, window of 64", _smpp)):
            database.lines("TRUNCATE message CASCADE")
            rate, cpu = _best(lambda: attempt(centre), [centre.process.pid])
            yield rate_beside(name, rate, "Kannel", kannel_rate, 1.5)
            yield Figure("CPU for each", cpu, f"Kannel: {kannel_cpu}")
        yield from _batches(centre, database)
        megabytes, _ = largest_process(centre, ["north"])
        yield Figure("Peak memory of `smcgw-north` in all this", f"{megabytes:.0f} MB", "",
                     "64 MB", megabytes <= 64)
