"""What one tenant's load costs another.

A round is one message of each tenant that waits, beside what is already leased. Backlogs are copies,
made in SQL, of a message that went through the centre. SCALE=0.1 tries this at a tenth of the size."""

import os
import statistics
import threading
import time

from harness import Centre, request, wait_until
from smpp_wire import bind, make_peer
from subscriber import Relay
from tenancy import Tenant

from figure import Figure, rate_beside
from probes import TEXT, Database, send_batch, telephone

SCALE = float(os.environ.get("SCALE", 1))
DISPATCHED, NUMBERS, OTHERS_ROWS = int(300_000 * SCALE), 10_000, 50_000
WINDOW, MAIL_CONNECTIONS = 10, 4
FIRST_CROWD_ID = 1001
NO_LINES = {"process.roles": "north, scheduler"}


def _model(centre, database, tenants):
    """Keeps a message to copy, and adds the tenants from FIRST_CROWD_ID on."""
    made = centre.send(telephone(0), TEXT)
    database.lines(f"""
        CREATE TEMPORARY TABLE model AS SELECT * FROM message WHERE id = '{made["id"]}'; ANALYZE model;
        INSERT INTO tenant (id, name) OVERRIDING SYSTEM VALUE
        SELECT n, 'crowd-' || n FROM generate_series({FIRST_CROWD_ID}, {FIRST_CROWD_ID + tenants - 1}) n""")


def _copies(count, tenants, first_id=FIRST_CROWD_ID, **columns):
    """Each tenant's rows lie together, as those of a batch do."""
    columns = {"recipient": "recipient", "status": "'queued'", "medium": "medium", **columns}
    return f"""
        INSERT INTO message (id, created_at, expires_at, tenant_id, pid, mr, urgent, kind, direction,
            origin, sender, body, {", ".join(columns)})
        SELECT (lpad(to_hex((extract(epoch FROM clock_timestamp()) * 1000)::bigint), 12, '0')
                || left(md5(random()::text), 20))::uuid, now(), now() + '1 day',
            {first_id} + n::bigint * {tenants} / {count}, pid, mr, urgent, kind, direction, origin, sender,
            body, {", ".join(columns.values())}
        FROM model, generate_series(0, {count - 1}) n; NOTIFY smcgw_due; NOTIFY smcgw_handoff"""


def _within_a_round(name, others, seconds, round_size):
    return Figure(name, f"after {others:,} others, {seconds * 1000:,.0f} ms", "",
                  f"one round: {round_size:,}", others <= round_size)


def behind_a_crowd(tenants, each):
    with Centre(NO_LINES) as centre, Database(centre) as database:
        account = make_peer(centre, window=WINDOW)
        _model(centre, database, tenants)
        database.lines(_copies(tenants * each, tenants, recipient=f"'{account.mobile}'",
                               stage="'waiting'", due_at="to_timestamp(0.001)"))
        with bind(centre, account) as wire:
            wire.accept()
            start = time.monotonic()
            centre.send(account.mobile, "mine")
            database.wait_for_none("stage = 'waiting' AND recipient = '%s'" % account.mobile, 0.002)
            others = 0
            while wire.accept().text != b"mine":
                others += 1
            return _within_a_round(f"One text behind {tenants:,} tenants on a window of {WINDOW}", others,
                                   time.monotonic() - start, tenants + 2 * WINDOW)


def behind_mails():
    def mails(count, address, first_id):
        return _copies(count, 1, first_id, recipient=f"'{address}'", medium="'mail'", stage="'ready'",
                       channel="'mail'", target=f"'{address}'", queue="'mail:'", due_at="now() + '1 day'")

    with Relay() as relay, Centre(NO_LINES | relay.settings) as centre, Database(centre) as database:
        _model(centre, database, 2)
        database.lines(mails(500, "bulk@example.org", FIRST_CROWD_ID))
        relay.wait_mail("bulk@example.org")
        database.lines(mails(1, "mine@example.org", FIRST_CROWD_ID + 1))
        start, before = time.monotonic(), len(relay.mails)
        relay.wait_mail("mine@example.org")
        seconds = time.monotonic() - start
        place = [recipients for recipients, _ in relay.mails].index(["mine@example.org"])
        return _within_a_round("One mail behind another tenant's 500", max(place - before, 0), seconds,
                               2 * MAIL_CONNECTIONS)


def dispatch_rate(tenants):
    with Centre(NO_LINES | {"database.timeout": "5m"}) as centre, Database(centre) as database:
        _model(centre, database, tenants)
        database.lines("SELECT pg_advisory_lock(hashtextextended('schedule', 0))")
        database.lines(_copies(DISPATCHED, tenants, recipient="'+336399800' || lpad((n % 100)::text, 2, '0')",
                               stage="'waiting'", due_at="to_timestamp(0.001)") + "; VACUUM ANALYZE; CHECKPOINT")
        database.lines("SELECT pg_advisory_unlock_all()")
        start = time.monotonic()
        while database.lines("SELECT 1 FROM tenant t, LATERAL (SELECT FROM message WHERE tenant_id = t.id"
                             " AND due_at <= to_timestamp(1) AND lease_id IS NULL"
                             " ORDER BY due_at DESC, seq DESC LIMIT 1) m LIMIT 1"):
            time.sleep(0.1)
        return DISPATCHED / (time.monotonic() - start)


def on_busy_lines():
    """In real time, on 8 channels of which 6 may dial."""
    def wait_to_be_dialled(number, **fields):
        start = time.monotonic()
        centre.send(number, TEXT, **fields)
        before = database.number("SELECT last_value FROM lease_id_seq")
        lease = wait_until(lambda: database.lines(f"SELECT id FROM lease WHERE line = '+33{number[1:]}'"))
        return max(int(lease[0]) - int(before) - 1, 0), time.monotonic() - start

    settings = {"loop.real_time": "yes", "loop.channels": 8, "loop.held_back": 2, "speech.hours": "any",
                "process.stop_within": "100ms"}
    with Centre(settings) as centre, Database(centre) as database:
        send_batch(centre, [{"to": f"01990060{i:02}", "text": TEXT} for i in range(50)])
        wait_until(lambda: database.number("SELECT count(*) FROM lease") >= 5)
        time.sleep(3)
        _, seconds = wait_to_be_dialled(telephone(0))
        yield Figure("A text behind 50 spoken calls on 8 channels", f"dialled after {seconds * 1000:,.0f} ms",
                     "", "1 s", seconds <= 1)
        send_batch(centre, [{"to": telephone(i), "text": TEXT} for i in range(1, 2001)])
        others, seconds = wait_to_be_dialled(telephone(4000), urgent=True)
        yield Figure("An urgent text behind its own tenant's 2,000",
                     f"dialled after {others} others, {seconds:.1f} s", "", "the next free channel", others == 0)


def beside_a_restless_tenant():
    def median_ms():
        times = []
        for _ in range(300):
            start = time.monotonic()
            request(centre.http_port, "POST", "/v1/messages", {"to": telephone(0), "text": TEXT},
                    token=key).expect(202)
            times.append(time.monotonic() - start)
            time.sleep(0.003)
        return statistics.median(times) * 1000

    def make_and_remove(path, body):
        while not done.wait(0.005):
            made = request(centre.http_port, "POST", path, body, token=restless.key).expect(201)
            request(centre.http_port, "DELETE", f"{path}/{made['id']}", token=restless.key)

    with Centre(NO_LINES) as centre, Database(centre) as database:
        key, restless = centre.credentials["api_key"], Tenant(centre)
        database.lines("INSERT INTO route (prefix, exact, kind, tenant_id)"
                       f" SELECT '+3397' || 1000000 + n, true, 'inbox', 1 FROM generate_series(1, {NUMBERS}) n")
        for name, body in (("keys", {}), ("webhooks", {"url": "http://127.0.0.1/unused"})):
            alone, done = median_ms(), threading.Event()
            thread = threading.Thread(target=make_and_remove, args=(f"/v1/{name}", body))
            thread.start()
            beside = median_ms()
            done.set()
            thread.join()
            yield Figure(f"A submission while another tenant makes and removes {name}, with {NUMBERS:,} numbers",
                         f"{beside:.1f} ms, {beside / alone:.2f} times", f"alone: {alone:.1f} ms", "1.5 times",
                         beside <= 1.5 * alone)

        mine = Tenant(centre)
        mine.rest("POST", "/v1/batches", {"messages": [{"to": telephone(0), "text": TEXT}] * 10}).expect(202)
        send_batch(centre, [{"to": telephone(0), "text": TEXT}] * OTHERS_ROWS)
        shown = sum(minute["accepted"] for minute in mine.get("/v1/traffic")["minutes"])
        yield Figure(f"`/v1/traffic` after another tenant's {OTHERS_ROWS:,} rows", f"{shown} of my 10", "", "10",
                     shown == 10)


def measure():
    yield behind_mails()
    yield behind_a_crowd(10, 1000)
    yield behind_a_crowd(500, 100)
    yield rate_beside(f"Dispatch of {DISPATCHED:,} texts over 1,000 tenants", dispatch_rate(1000), "over one",
                      dispatch_rate(1), 0.8)
    yield from on_busy_lines()
    yield from beside_a_restless_tenant()
