"""How fast messages are taken in and committed, first with nothing delivering them."""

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


def _kannel(set_up):
    """A new one each time, because it slows down as its queue grows."""
    with kannel_peer.running(set_up) as (port, pids):
        count, rate = load.for_seconds(port, kannel_peer.sendsms(NUMBERS), SECONDS)
        return rate, cpu_each(cpu_seconds(*pids), count)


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
    pairs = [[_batch(centre, database, bodies["text/csv"], "text/csv", keyed)[1]
              for keyed in (True, False)] for _ in range(ROUNDS)]
    keyed, plain = sorted(pairs, key=lambda pair: pair[0] / pair[1])[ROUNDS // 2]
    yield rate_beside("CSV under an `Idempotency-Key`", keyed, "without", plain, 0.8)


def _import(centre):
    table = "number,protocol,alphabet\n" + "".join(f"01{n:08},p1,ucs2\n"
                                                   for n in range(40_000_000, 40_000_000 + BATCH_ROWS))
    start = time.monotonic()
    centre.admin("POST", "/admin/v1/subscribers", table, {"Content-Type": "text/csv"}).expect(200)
    rate = BATCH_ROWS / (time.monotonic() - start)
    return Figure(f"Importing {BATCH_ROWS:,} subscribers", f"{rate:,.0f}/s", "", "20,000/s",
                  rate >= 20_000)


def measure():
    with Centre({"process.roles": "north"}) as centre, Database(centre) as database:
        def ours(attempt):
            database.lines("TRUNCATE message CASCADE")
            return _best(lambda: attempt(centre), [centre.process.pid], rounds=1)

        # In turn, and the best of each.
        rounds = [[ours(_rest), ours(_smpp), *map(_kannel, kannel_peer.SET_UPS)]
                  for _ in range(ROUNDS)]
        rest, smpp, *kannels = map(max, zip(*rounds))
        for set_up, (rate, cpu) in zip(kannel_peer.SET_UPS, kannels):
            yield Figure(f"Kannel with {set_up}", "", f"{rate:,.0f}/s, {cpu} of CPU each")
        for name, (rate, cpu), least in (("`POST /v1/messages`, `wrk -c64`", rest, 2),
                                         ("SMPP `submit_sm`, window of 64", smpp, 3)):
            yield rate_beside(name, rate, "the faster Kannel", max(kannels)[0], least)
            yield Figure("CPU for each", cpu)
        yield from _batches(centre, database)
        megabytes, _ = largest_process(centre, ["north"])
        yield Figure("Peak memory of `smcgw-north` in all this", f"{megabytes:.0f} MB", "",
                     "64 MB", megabytes <= 64)
        yield _import(centre)
    for real_time, lines in (("yes", "in real time"), ("no", "as fast as the CPU allows")):
        with Centre({"loop.real_time": real_time}) as centre:
            rate, _ = _best(lambda: _rest(centre), [centre.process.pid])
        yield rate_beside(f"REST with the whole service running, calls {lines}", rate,
                          "the faster Kannel", max(kannels)[0], 2)
