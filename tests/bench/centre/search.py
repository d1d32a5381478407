"""Searches in a history of 100,000 messages and of 1,000,000, and the memory that long texts take.

The history is the worst for a search that sifts: nearly all of it is delivered, and has one sender,
one recipient and one reference. What is searched for is either that, or one of its oldest rows."""

import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager

from harness import Centre, from_now, request
from tenancy import Tenant

import load
from figure import Figure, rate_beside
from probes import TEXT, Database, largest_process, send_batch, telephone

SIZES = (100_000, 1_000_000)
ROUNDS = 3
READERS = 16
BUSY, RARE = telephone(0), telephone(1)
HISTORY = """
INSERT INTO message (id, created_at, expires_at, finished_at, tenant_id, pid, mr, urgent, kind,
    direction, origin, sender, recipient, body, extra, status, stage, cause)
SELECT gen_random_uuid(), at, at, at, tenant_id, pid, mr, urgent, kind, direction, origin,
    CASE WHEN n > 50 THEN 'Busy' ELSE 'Rare' END,
    CASE WHEN n > 50 THEN '+33{busy}' ELSE '+33{rare}' END, body,
    jsonb_build_object('reference', CASE WHEN n > 50 THEN 'busy' ELSE 'rare' END),
    CASE WHEN n BETWEEN 51 AND 100 THEN 'failed' ELSE 'delivered' END, 'done', 'delivered'
FROM (SELECT * FROM message LIMIT 1) model, generate_series(1, {size}) n,
    LATERAL (SELECT timestamptz '2020-01-01Z' + n * interval '1 s' AS at) moment;
VACUUM ANALYZE; CHECKPOINT"""
SEARCHES = {
    "by recipient and status": [f"to={BUSY}&status=failed", f"to={BUSY}", f"to={RARE}"],
    "by sender": ["from=Busy&status=failed", "from=Busy", "from=Rare"],
    "by either number": [f"number={BUSY}&status=failed", f"number={BUSY}", f"number={RARE}"],
    "by reference": ["reference=busy&status=failed", "reference=busy", "reference=rare"],
    "by batch": ["batch={batch}", "batch={batch}&status=delivered"],
    "by dates": ["until=2020-01-01T00:01:00Z", f"to={BUSY}&since=2020-01-01&until=2020-01-01"],
    "as CSV": ["from=Rare&format=csv"],
}


@contextmanager
def _history(size):
    """A centre, and the id of a batch that is older than the history's last row."""
    with Centre({"process.roles": "north"}) as centre, Database(centre) as database:
        send_batch(centre, [{"to": telephone(n), "text": TEXT} for n in range(2, 52)])
        database.lines("UPDATE message SET created_at = '2020-01-01Z';"
                       " UPDATE batch SET first_at = '2020-01-01Z', last_at = '2020-01-01Z';"
                       + HISTORY.format(size=size, busy=BUSY[1:], rare=RARE[1:]))
        yield centre, database.lines("SELECT id FROM batch")[0]


def _rate(centre, batch, queries):
    paths = [f"GET /v1/messages?{query.format(batch=batch)} " for query in queries]
    return load.for_seconds(centre.http_port, paths, 1, centre.credentials["api_key"], 8)[1]


def _searches():
    with ExitStack() as stack:
        subjects = [stack.enter_context(_history(size)) for size in SIZES]
        for name, queries in SEARCHES.items():
            rounds = [[_rate(*subject, queries) for subject in subjects] for _ in range(ROUNDS)]
            small, large = map(max, zip(*rounds))
            yield rate_beside(f"{SIZES[1]:,} in history: search {name}", large, f"at {SIZES[0]:,}",
                              small, 0.8)


def _beside_exports():
    with _history(SIZES[0]) as (centre, _), ThreadPoolExecutor(READERS) as readers:
        other = Tenant(centre)

        def seconds_for(path, key):
            start = time.monotonic()
            assert request(centre.http_port, "GET", path, token=key).status == 200
            return time.monotonic() - start

        export = ("/v1/messages?format=csv", centre.credentials["api_key"])
        alone = seconds_for(*export)
        exports, waits = [readers.submit(seconds_for, *export) for _ in range(READERS)], []
        while not all(each.done() for each in exports):
            waits.append(seconds_for("/v1/messages", other.key))
            time.sleep(0.02)
        for each in exports:
            each.result()
    return Figure(f"A tenant's slowest listing while another runs {READERS} exports",
                  f"{max(waits) * 1000:,.0f} ms", f"one export: {alone * 1000:,.0f} ms", "a fifth of that",
                  max(waits) < alone / 5)


def _long_texts():
    with Centre({"process.roles": "north"}) as centre:
        longest = {"to": BUSY, "text": "é" * 39_000, "send_at": from_now(days=1)}
        for _ in range(20):
            send_batch(centre, [longest] * 50)

        def read_all(_):
            page = {"next": ""}
            while page["next"] is not None:
                page = request(centre.http_port, "GET", f"/v1/messages?limit=1000&cursor={page['next']}",
                               token=centre.credentials["api_key"]).expect(200)

        with ThreadPoolExecutor(READERS) as readers:
            list(readers.map(read_all, range(READERS)))
        peak_mb, _ = largest_process(centre, ["north"])
    return Figure(f"Peak memory while {READERS} clients list 1,000 texts of 255 parts",
                  f"{peak_mb:.0f} MB", target="128 MB", met=peak_mb < 128)


def measure():
    yield from _searches()
    yield _beside_exports()
    yield _long_texts()
