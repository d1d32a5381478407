"""What a tenant may send, how much, what it is counted for, and what it can see of others."""

import csv
import io
import json
import re
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, timezone

import pytest

from harness import Centre, e164, fresh_number, from_now, request, wait_until
from tenancy import Receiver, Tenant

PREMIUM, ABROAD = "0899123456", "+493023125000"
LATER = from_now(days=1)


def subscriber_of(tenant):
    number = fresh_number()
    path = f"/admin/v1/subscribers/{number}"
    tenant.centre.admin("PATCH", path, {"tenant": tenant.name}).expect(200)
    return number


def counts(tenant):
    return {(row["direction"], row["channel"], row["outcome"]): (row["messages"], row["parts"])
            for row in tenant.get("/v1/usage")["usage"]}


def test_allowed_senders(demo):
    tenant, other = Tenant(demo), Tenant(demo)
    own, foreign = tenant.take_number(), other.take_number()

    def allowed():
        senders = (own, foreign, "Acme", "Bank", "0199006001", "0199007001")
        replies = {s: tenant.offer(fresh_number(), from_=s, send_at=LATER) for s in senders}
        assert all(r.status == 202 or r.expect(403)["field"] == "from" for r in replies.values())
        return {sender for sender, reply in replies.items() if reply.status == 202}

    assert allowed() == {own, "Acme", "Bank"}
    tenant.change(senders=["Acme", "+331990060*"])
    assert allowed() == {own, "Acme", "0199006001"}
    tenant.change(senders=["*"])
    assert allowed() == {own, "Acme", "Bank", "0199006001", "0199007001"}


def test_premium_and_international_are_closed_until_opened(demo):
    tenant = Tenant(demo)
    for to in (PREMIUM, ABROAD):
        assert tenant.offer(to).expect(403)["field"] == "to"
    tenant.change(destinations=["+4930*", "premium"])
    assert [tenant.offer(to, send_at=LATER).status for to in (PREMIUM, ABROAD)] == [202, 202]
    assert [tenant.offer(to).status for to in ("+442079460000", fresh_number())] == [403, 403]


def test_telephones_transfers_and_lists_obey_the_destinations(demo):
    tenant, friend = Tenant(demo, destinations=["fixed", "premium"]), fresh_number()
    line = subscriber_of(tenant)
    path = f"/admin/v1/subscribers/{line}"
    lists = [{"name": "amis", "contacts": [{"to": PREMIUM}, {"to": friend}]}]
    demo.admin("PATCH", path, {"lists": lists, "transfer": {"to": PREMIUM}}).expect(200)
    tenant.change(destinations=["fixed"])

    assert demo.phone_send(line, PREMIUM, "Allo")["fcs"] == 0xC3
    transferred = demo.wait_status(demo.send(line, "Allo")["id"], "failed")
    assert (transferred["code"], transferred["reason"]) == (0x43, "the recipient's transfer was refused")
    demo.admin("PATCH", path, {"transfer": None}).expect(200)
    assert demo.admin("PATCH", path, {"transfer": {"to": PREMIUM}}).expect(403)["field"] == "transfer"

    assert demo.phone_send(line, "8888", "liste*amis#Coucou")["accepted"]
    assert demo.wait_inbox(friend)[0]["text"] == "Coucou"
    causes = f"SELECT cause FROM message WHERE recipient = '{e164(PREMIUM)}' AND origin = 'centre'"
    wait_until(lambda: demo.sql(causes + " AND status = 'failed'") == "barred\nbarred")


def test_a_suspended_tenant_reads_but_does_not_send(demo):
    tenant = Tenant(demo, suspended=True)
    assert "suspended" in tenant.offer(fresh_number()).expect(403)["detail"]
    assert tenant.get("/v1/messages")["messages"] == []


def test_the_rate_limit_says_when_to_come_back(demo):
    tenant, to = Tenant(demo, rate_limit=1, burst=3), fresh_number()
    rows = [{"to": to, "text": "x", "send_at": LATER}] * 5
    batch = tenant.rest("POST", "/v1/batches", {"messages": rows}).expect(202)
    assert [row.get("cause") for row in batch["messages"]] == [None] * 3 + ["throttled"] * 2
    refusal = wait_until(lambda: (r := tenant.offer(to, send_at=LATER)).status == 429 and r)
    assert refusal.headers["Retry-After"] in ("1", "2")
    wait_until(lambda: tenant.offer(to, send_at=LATER).status == 202)


def test_the_quota_holds_across_nodes_and_starts_again_each_month(demo):
    tenant, to = Tenant(demo, monthly_quota=25), fresh_number()
    body = {"to": to, "text": "x", "send_at": LATER}
    with Centre({"database.url": demo.database_url, "process.roles": "north"}, demo=False) as node:
        with ThreadPoolExecutor(8) as pool:
            replies = list(pool.map(
                lambda centre: centre.rest("POST", "/v1/messages", body, key=tenant.key),
                [demo, node] * 20))
    assert sorted(reply.status for reply in replies) == [202] * 25 + [429] * 15
    refusal = tenant.offer(to)
    assert refusal.json["cause"] == "full" and 0 < int(refusal.headers["Retry-After"]) <= 31 * 86400
    assert tenant.get("/v1/me")["tenant"]["quota_used"] == 25
    demo.sql("UPDATE meter SET month = month - interval '1 month'")
    tenant.offer(to, send_at=LATER).expect(202)
    assert tenant.get("/v1/me")["tenant"]["quota_used"] == 1


def test_a_repeat_costs_nothing_and_a_refusal_keeps_no_key(demo):
    tenant, to = Tenant(demo), fresh_number()
    tenant.deliver(to)
    tenant.change(monthly_quota=2)
    first = tenant.offer(to, {"Idempotency-Key": "a"}).expect(202)
    assert tenant.offer(to, {"Idempotency-Key": "a"}).expect(202)["id"] == first["id"]
    tenant.offer(to, {"Idempotency-Key": "b"}).expect(429)
    assert tenant.change(monthly_quota=3)["quota_used"] == 2
    assert "Idempotent-Replayed" not in tenant.offer(to, {"Idempotency-Key": "b"}).headers


def test_a_telephones_long_text_counts_once(demo):
    tenant, friend = Tenant(demo, monthly_quota=1), fresh_number()
    line = subscriber_of(tenant)
    assert demo.phone_send(line, friend, "a" * 400, report=True)["accepted"]
    assert not demo.phone_send(line, friend, "more")["accepted"]
    demo.wait_inbox(line, kind="report")
    assert counts(tenant) == {("internal", "text", "delivered"): (1, 3)}
    assert tenant.get("/v1/messages")["messages"] == []


def test_the_queue_cap_frees_as_messages_end(demo):
    tenant, to = Tenant(demo, queue_cap=2), fresh_number()
    waiting = [tenant.offer(to, send_at=LATER).expect(202) for _ in range(2)]
    assert tenant.offer(to).expect(429)["cause"] == "full"
    tenant.rest("DELETE", f"/v1/messages/{waiting[0]['id']}").expect(200)
    tenant.deliver(to)
    tenant.offer(to, send_at=LATER).expect(202)
    tenant.offer(to).expect(429)


def test_usage_by_day_channel_and_outcome(demo):
    tenant = Tenant(demo)
    tenant.deliver(fresh_number(), text="a" * 200)
    tenant.deliver(tenant.take_number())
    later = tenant.offer(fresh_number(), send_at=LATER).expect(202)
    tenant.rest("DELETE", f"/v1/messages/{later['id']}").expect(200)
    expected = {("out", "text", "delivered"): (2, 3), ("in", "text", "received"): (1, 1),
                ("out", None, "cancelled"): (1, 1)}
    assert counts(tenant) == expected
    wait_until(lambda: demo.sql("SELECT count(*) FROM usage_entry") == "0", "upkeep to fold it")
    assert counts(tenant) == expected

    table = demo.admin("GET", f"/admin/v1/usage?format=csv&tenant={tenant.name}").text
    assert list(csv.DictReader(io.StringIO(table)))[0] == {
        "day": f"{datetime.now(timezone.utc):%F}", "tenant": tenant.name, "direction": "in",
        "channel": "text", "outcome": "received", "messages": "1", "parts": "1"}
    assert tenant.get("/v1/usage?from=2020-01-01&to=2020-12-31")["usage"] == []
    assert tenant.rest("GET", "/v1/usage?from=31/01/2030").expect(422)["field"] == "from"


def test_a_long_usage_report_is_whole_and_in_order(demo):
    tenant = Tenant(demo)
    demo.sql(f"""
        INSERT INTO usage_day SELECT date '2021-01-01' + n, id, d, c, o, n, 1
        FROM tenant, generate_series(-1, 400) n, unnest('{{in,out}}'::text[]) d,
            unnest('{{fax,mail,smpp,text}}'::text[]) c, unnest('{{delivered,expired,failed}}'::text[]) o
        WHERE name = '{tenant.name}'""")
    path = "/v1/usage?from=2021-01-01&to=2022-02-04"
    reply = request(demo.http_port, "GET", path, token=tenant.key)
    assert reply.headers["Content-Type"] == "application/json" and len(reply.body) > 1 << 20  # from a file
    rows = reply.json["usage"]
    assert [row["messages"] for row in rows] == [n for n in range(400) for _ in range(24)]
    assert list(csv.DictReader(io.StringIO(tenant.rest("GET", path + "&format=csv").text))) == [
        {name: str(value) for name, value in row.items()} for row in rows]


def test_no_route_shows_or_changes_another_tenants_things(demo):
    """Every route is called with the victim's ids, which must work no better than made-up ones."""
    victim, stranger, to = Tenant(demo), Tenant(demo), fresh_number()
    with Receiver() as receiver:
        hook = victim.rest("POST", "/v1/webhooks", {"url": receiver.url("/hush")}).expect(201)
        victim.deliver(to, text="hush", reference="hush")
        victim.deliver(victim.take_number(), text="hush")
        wait_until(lambda: len(victim.get("/v1/webhook-deliveries?status=delivered")["deliveries"]) == 3)
    message = victim.offer(to, text="hush", send_at=LATER).expect(202)
    delivery = victim.get("/v1/webhook-deliveries")["deliveries"][0]
    menu = {"title": "hush", "number": victim.number, "steps": [{"kind": "notice", "text": "hush"}]}
    victim.rest("PUT", "/v1/menus/4321", menu).expect(200)
    victim.rest("PUT", f"/v1/opt-outs/{to}").expect(200)
    demo.admin("POST", f"{victim.path}/credit", {"amount": "1", "reference": "hush"}).expect(200)
    views = ("menus", "me", "messages", "keys", "webhooks", "webhook-secret", "webhook-deliveries", "usage",
             "opt-outs", "ledger")
    before = [victim.get(f"/v1/{view}") for view in views]
    secrets = ("hush", victim.name, victim.key[:10], hook["secret"], to[1:], message["id"], delivery["id"])
    nobody = "00000000-0000-7000-8000-000000000000"
    pairs = [(message["id"], nobody), (delivery["id"], nobody), (hook["id"], 99999),
             (victim.key_id, 99999), (victim.name, "nobody"), (to, "0199008888")]
    queries = {"tenant": victim.name, "to": to, "message_id": delivery["message_id"]}

    def call(method, template, value, key, query=""):
        path = re.sub(r"\{\w+\}", str(value), template) + query
        reply = demo.rest(method, path, None if method == "GET" else {}, key=key)
        assert not [secret for secret in secrets if secret in reply.text], (method, path, reply.text)
        return reply

    operations = demo.contract.operations()
    assert len(operations) > 50
    for method, template, operation in operations:
        is_public = operation.get("security") == []
        assert is_public == (not template.startswith(("/v1/", "/admin/"))), template
        assert is_public or call(method, template, message["id"], "").status == 401, template
        tried = [(4321, 4322)] if "{code}" in template else pairs if "{" in template else pairs[:1]
        if template == "/v1/opt-outs/{number}":  # anybody may put any number on a list of their own
            tried = pairs[-1:] if method != "PUT" else []
        for real, made_up in tried:
            reply = call(method, template, real, stranger.key)
            assert reply.status == 403 or not template.startswith("/admin/"), template
            if "{" in template:
                creates = (method, template) == ("PUT", "/v1/menus/{code}")  # from an empty body
                assert reply.status in ((422,) if creates else (403, 404)), template
                assert reply.body == call(method, template, made_up, stranger.key).body
        if method == "GET" and "{" not in template:
            for name, value in queries.items():
                call(method, template, "", stranger.key, f"?{name}={value}")
    assert json.dumps([victim.get(f"/v1/{view}") for view in views]) == json.dumps(before)


@pytest.mark.parametrize("same_line", [False, True])
def test_a_backlog_does_not_hold_up_another_tenant(same_line):
    with Centre() as centre:
        bulk, single = Tenant(centre), Tenant(centre)
        numbers = ["0199000000" if same_line else f"019900{n:04}" for n in range(3000)]
        table = "to,text\n" + "".join(f"{number},Offre\n" for number in numbers)
        assert bulk.rest("POST", "/v1/batches", table, {"Content-Type": "text/csv"}).json["accepted"] == 3000
        message = single.deliver("0199000000" if same_line else "0199004000")
        overtaking = centre.sql(
            "SELECT count(*) FROM message WHERE finished_at"
            f" BETWEEN '{message['created_at']}' AND '{message['finished_at']}'")
        assert bulk.get("/v1/messages?status=queued&limit=1")["messages"]
        assert int(overtaking) < 500
