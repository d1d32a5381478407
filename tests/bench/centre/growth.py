"""The same work on 100,000 rows and on 1,000,000, queued or in history.

The rows are copies, made in SQL, of a message that went through the centre. Their numbers are
unknown to the virtual exchange, so that a call costs its statements and no audio."""

import time
from contextlib import ExitStack, contextmanager

from harness import Centre

import load
from figure import rate_beside
from probes import TEXT, Database, telephone

SIZES = (100_000, 1_000_000)
ROUNDS = 3
DISPATCHED = 10_000
CALLED = 3_000

NUMBER = "'+331' || 10000000 + n::bigint * 7919 % 1000003"
COPIES = f"""
INSERT INTO message (id, created_at, expires_at, tenant_id, pid, mr, urgent, kind, direction,
    origin, sender, recipient, medium, body, {{columns}})
SELECT (lpad(to_hex((extract(epoch FROM now()) * 1000)::bigint - {{age_ms}}), 12, '0')
        || left(md5(n::text), 20))::uuid, now(), expires_at, tenant_id, pid, mr, urgent, kind,
    direction, origin, sender, number, 'text', body, {{values}}
FROM model, generate_series({{first}}, {{last}}) n, LATERAL (SELECT {NUMBER} AS number) line"""
SEEDS = {
    "queued": COPIES.format(
        columns="status, stage, due_at, channel, target, queue", age_ms="5000000 - n",
        values="'queued', 'ready', expires_at, channel, number, replace(queue, target, number)",
        first="{first}", last="{last}") + """;
        INSERT INTO call_request (tenant_id, line_group, line, queue)
        SELECT tenant_id, 'default', target, queue FROM message WHERE seq > {seq} ORDER BY seq""",
    "in history": COPIES.format(
        columns="status, stage, finished_at, channel, target, cause, attempts",
        age_ms="5000000 - n", values="'delivered', 'done', now(), channel, number, 'delivered', 1",
        first="{first}", last="{last}") + """;
        INSERT INTO attempt (message_id, number, started_at, ended_at, channel, cause,
            transliterated, confirmed)
        SELECT id, 1, now(), now(), channel, cause, false, true FROM message WHERE seq > {seq}""",
}
NEWLY_DUE = COPIES.format(columns="status, stage, due_at", values="'queued', 'waiting', now()",
                          age_ms=0, first=2_000_001, last=2_000_000 + DISPATCHED)


class Subject:
    """A centre with no worker, and its rows."""

    def __init__(self, centre, database, seed, size):
        self.centre, self.database = centre, database
        centre.send(telephone(0), TEXT)
        database.wait_for_none("stage = 'waiting'")
        database.lines(f"""
            CREATE TEMPORARY TABLE model AS SELECT * FROM message; ANALYZE model;
            INSERT INTO subscriber (number, tenant_id)
            SELECT {NUMBER}, 1 FROM generate_series(2000001, {2_000_000 + DISPATCHED}) n;
            {seed.format(first=1, last=size, seq=1)}; VACUUM ANALYZE; CHECKPOINT""")
        self.ids = database.lines("SELECT id FROM message ORDER BY random() LIMIT 50000")

    def _get(self, paths):
        return load.for_seconds(self.centre.http_port, [f"GET {path} " for path in paths], 1,
                                self.centre.credentials["api_key"], connections=8)[1]

    def lookup(self):
        return self._get(f"/v1/messages/{message_id}" for message_id in self.ids)

    def listing(self):
        return self._get(["/v1/messages", "/v1/messages?status=failed",
                          f"/v1/messages?to={telephone(0)}"])

    def dispatch(self):
        [newest] = self.database.lines(f"WITH added AS ({NEWLY_DUE} RETURNING id, seq)"
                                       " SELECT id FROM added ORDER BY seq DESC LIMIT 1; NOTIFY smcgw_due")
        start = time.monotonic()
        # By its id, since any other look would itself take longer in the larger table.
        while self.database.lines(f"SELECT 1 FROM message WHERE id = '{newest}' AND stage = 'waiting'"):
            assert time.monotonic() < start + 120, "the messages were not dispatched"
            time.sleep(0.005)
        return DISPATCHED / (time.monotonic() - start)

    def calls(self):
        def leases():
            return self.database.number("SELECT last_value FROM lease_id_seq"), time.monotonic()

        with Centre({"database.url": self.centre.database_url, "process.roles": "channel, sim"}):
            first, start = count, now = leases()
            while count < first + CALLED and now < start + 10:
                time.sleep(0.02)
                count, now = leases()
        return (count - first) / (now - start)


@contextmanager
def _subject(seed, size):
    with Centre({"process.roles": "north, scheduler"}) as centre, Database(centre) as database:
        yield Subject(centre, database, seed, size)


def measure():
    for state, seed in SEEDS.items():
        with ExitStack() as stack:
            subjects = [stack.enter_context(_subject(seed, size)) for size in SIZES]
            for name, work in (("lookups", Subject.lookup), ("listings", Subject.listing),
                               ("dispatch", Subject.dispatch), ("calls placed", Subject.calls)):
                # In turn, so that whatever else the machine does falls on both.
                rounds = [[work(subject) for subject in subjects] for _ in range(ROUNDS)]
                small, large = map(max, zip(*rounds))
                yield rate_beside(f"{SIZES[1]:,} {state}: {name}", large, f"at {SIZES[0]:,}", small,
                                  0.8)
