"""Webhooks, against a receiver of our own on loopback."""

import json
import os
import socket
import subprocess

import pytest

from harness import ROOT, Centre, e164, fresh_number, from_now, wait_until
from tenancy import Receiver, Tenant

VERIFY = """
const { Webhook } = require("standardwebhooks");
const { secret, body, headers } = JSON.parse(require("fs").readFileSync(0, "utf8"));
try { console.log(new Webhook(secret).verify(body, headers).type); } catch (e) { console.log(e.message); }
"""


@pytest.fixture(scope="module")
def demo():
    with Centre({"webhook.retries": "0s, 0s", "webhook.timeout": "80s"}) as centre:
        yield centre


@pytest.fixture
def receiver():
    with Receiver() as server:
        yield server


def listen(centre, url, **options):
    tenant = Tenant(centre)
    return tenant, tenant.rest("POST", "/v1/webhooks", {"url": url, **options}).expect(201)


def verify(secret, post, body=None):
    given = json.dumps({"secret": secret, "body": body or post.body, "headers": post.headers})
    return subprocess.run(["node", "-e", VERIFY], input=given, cwd=ROOT / "tests/system/peers",
                          capture_output=True, encoding="utf-8", check=True).stdout.strip()


def wait_deliveries(tenant, status, count=1):
    def listed():
        found = tenant.get(f"/v1/webhook-deliveries?status={status}")["deliveries"]
        return found if len(found) >= count else None

    return wait_until(listed, f"{count} {status} deliveries")


def test_the_standard_library_verifies_our_signature(demo, receiver):
    tenant, hook = listen(demo, receiver.url())
    message = tenant.deliver(fresh_number(), text="Prêt 你好 <script>", reference="r1")
    post, = receiver.wait()
    assert post.event == {"type": "message.delivered", "timestamp": message["finished_at"], "data": message}
    assert verify(hook["secret"], post) == "message.delivered"
    assert verify(hook["secret"], post, post.body.replace("r1", "r2")) == "No matching signature found"

    new = tenant.rest("POST", "/v1/webhook-secret").expect(200)["secret"]
    assert verify(new, post) == "No matching signature found"
    tenant.deliver(fresh_number())
    assert [verify(s, receiver.wait(2)[1]) for s in (hook["secret"], new)] == ["message.delivered"] * 2
    assert new not in demo.log + demo.admin("GET", "/admin/v1/audit").text


def test_only_the_chosen_events_are_sent(demo, receiver):
    tenant, hook = listen(demo, receiver.url(), events=["message.received"])
    line = fresh_number()
    tenant.deliver(line)
    demo.phone_send(line, tenant.take_number(), "o" * 200)
    data = receiver.wait()[0].event["data"]
    assert (data["from"], data["text"], data["status"]) == (e164(line), "o" * 200, "received")
    assert len(tenant.get("/v1/webhook-deliveries")["deliveries"]) == 1
    tenant.rest("DELETE", f"/v1/webhooks/{hook['id']}").expect(204)
    tenant.deliver(tenant.number)
    assert len(tenant.get("/v1/webhook-deliveries")["deliveries"]) == 1


def test_the_history_keeps_the_address_and_outlives_the_webhook(demo, receiver):
    tenant, hook = listen(demo, receiver.url("/old"))
    path = f"/v1/webhooks/{hook['id']}"
    tenant.deliver(fresh_number())
    [past] = wait_deliveries(tenant, "delivered")
    with socket.create_server(("127.0.0.1", 0)) as silent:
        new_url = "http://127.0.0.1:%d/new" % silent.getsockname()[1]
        tenant.rest("PATCH", path, {"url": new_url}).expect(200)
        tenant.deliver(fresh_number())
        with silent.accept()[0]:
            tenant.rest("DELETE", path).expect(204)
    listed = tenant.get("/v1/webhook-deliveries")["deliveries"]
    assert [(row["url"], row["status"], row["error"], row["replayable"]) for row in listed] == [
        (new_url, "failed", "the webhook was deleted", False), (past["url"], "delivered", None, False)]
    tenant.rest("POST", f"/v1/webhook-deliveries/{past['id']}/replay").expect(409)


def test_a_callback_url_hears_of_each_status(demo, receiver):
    tenant, line = Tenant(demo), fresh_number()
    demo.admin("PATCH", f"/admin/v1/subscribers/{line}", {"transfer": {"to": fresh_number()}}).expect(200)
    message = tenant.deliver(line, callback_url=receiver.url("/cb?order=7"))
    posts = receiver.wait(2, "/cb?order=7")
    assert {post.event["type"] for post in posts} == {"message.sent", "message.delivered"}
    assert verify(tenant.get("/v1/webhook-secret")["secret"], posts[0]) == posts[0].event["type"]
    query = f"/v1/webhook-deliveries?message_id={message['id']}&limit=1"
    first = tenant.get(query)
    pages = first["deliveries"] + tenant.get(f"{query}&cursor={first['next']}")["deliveries"]
    assert [delivery["event"] for delivery in pages] == ["message.delivered", "message.sent"]


@pytest.mark.parametrize("status, attempts", [(500, 3), (307, 3), (410, 1)])
def test_a_failure_is_retried_shown_and_replayed(demo, receiver, status, attempts):
    tenant, hook = listen(demo, receiver.url("/old"))
    receiver.status = status
    tenant.deliver(fresh_number())
    failed, = wait_deliveries(tenant, "failed")
    assert (failed["attempts"], failed["response_status"]) == (attempts, status)
    assert str(status) in failed["error"]
    wait_until(lambda: 'smcgw_webhook_attempts_total{outcome="failed"' in demo.rest("GET", "/metrics", key="").text)

    receiver.status = 204
    tenant.rest("PATCH", f"/v1/webhooks/{hook['id']}", {"url": receiver.url("/new")}).expect(200)
    shown = tenant.rest("POST", f"/v1/webhook-deliveries/{failed['id']}/replay").expect(202)
    assert wait_deliveries(tenant, "delivered")[0]["error"] is None
    assert [post.path for post in receiver.posts] == ["/old"] * attempts + ["/new"]
    assert all((p.headers["webhook-id"], p.event) == (failed["id"], shown["payload"]) for p in receiver.posts)


def test_a_slow_receiver_delays_nobody_else(demo, receiver):
    tenant, _ = listen(demo, receiver.url("/slow"), events=["message.received"])
    tenant.rest("POST", "/v1/webhooks", {"url": receiver.url("/own"), "events": ["message.received"]})
    other, _ = listen(demo, receiver.url("/other"))
    rows = [{"to": tenant.take_number(), "text": "x"}] * 40
    tenant.rest("POST", "/v1/batches", {"messages": rows}).expect(202)
    receiver.wait(8, "/slow")
    other.deliver(fresh_number())
    receiver.wait(1, "/other")
    receiver.wait(40, "/own")
    assert len(receiver.at("/slow")) == 8
    receiver.release.set()
    assert len({post.headers["webhook-id"] for post in receiver.wait(40, "/slow")}) == 40


def test_many_slow_receivers_leave_room_for_a_quick_one(receiver):
    with Centre({"process.roles": "north", "webhook.allow": "loopback", "webhook.timeout": "5m",
                 "webhook.connections": 12, "webhook.per_tenant": 8}, demo=False) as centre:
        for slow, held in (("/slow/a", 4), ("/slow/b", 2), ("/slow/c", 1)):
            tenant, _ = listen(centre, receiver.url(slow))
            for _ in range(8):
                cancel_one(tenant)
            receiver.wait(held, slow)
        tenant.rest("POST", "/v1/webhooks", {"url": receiver.url("/quick")}).expect(201)
        for _ in range(3):
            cancel_one(tenant)
        receiver.wait(3, "/quick")
        assert len(receiver.at("/slow")) == 7
        receiver.release.set()
        receiver.wait(27, "/slow")


@pytest.mark.parametrize("body, field", [
    ({}, "url"), ({"url": "mailto:jo@example.org"}, "url"), ({"url": "http://"}, "url"),
    ({"url": "http://127.0.0.1/ x"}, "url"), ({"url": "http://127.0.0.1/", "events": ["read"]}, "events"),
])
def test_a_bad_webhook_names_its_field(demo, body, field):
    assert demo.rest("POST", "/v1/webhooks", body).expect(422)["field"] == field


def cancel_one(tenant):
    message = tenant.offer(fresh_number(), send_at=from_now(days=1)).expect(202)
    tenant.rest("DELETE", f"/v1/messages/{message['id']}").expect(200)


def test_loopback_is_refused_until_allowed_and_a_crash_loses_nothing(receiver):
    settings = {"process.roles": "north", "delivery.lease": "1s", "webhook.timeout": "3s"}
    proxied = {**os.environ, "http_proxy": receiver.url(), "no_proxy": ""}
    with Centre(settings, config="[webhook]\nretries = 0s\n", demo=False, env=proxied) as centre:
        tenant, _ = listen(centre, receiver.url("/slow"))
        tenant.rest("POST", "/v1/webhooks", {"url": receiver.url(host="localhost")}).expect(201)
        cancel_one(tenant)
        refused = wait_deliveries(tenant, "failed", 2)
        assert all("webhook.allow" in delivery["error"] for delivery in refused)
        assert receiver.posts == []

        centre.reload("[webhook]\nallow = 127.0.0.1\n")
        cancel_one(tenant)
        receiver.wait(1, "/slow")
        centre.kill("north")
        receiver.release.set()
        wait_deliveries(tenant, "delivered", 2)
        first, again = receiver.at("/slow")[:2]
        assert (again.headers["webhook-id"], again.body) == (first.headers["webhook-id"], first.body)


def test_a_reload_reaches_an_open_connection_and_a_stop_fails_no_delivery(receiver):
    allowed = "[webhook]\nretries =\ntimeout = 5m\nallow = 127.0.0.1\n"
    with Centre({"process.roles": "north"}, config=allowed, demo=False) as centre:
        tenant, hook = listen(centre, receiver.url())
        for count in 1, 2:
            cancel_one(tenant)
            wait_deliveries(tenant, "delivered", count)
        assert len({post.client for post in receiver.posts}) == 1
        centre.reload("[webhook]\nretries =\n")
        cancel_one(tenant)
        assert "webhook.allow" in wait_deliveries(tenant, "failed")[0]["error"]
        assert len(receiver.posts) == 2

        centre.reload(allowed)
        tenant.rest("PATCH", f"/v1/webhooks/{hook['id']}", {"url": receiver.url("/slow")}).expect(200)
        cancel_one(tenant)
        receiver.wait(1, "/slow")
        centre.stop()
        receiver.release.set()
        centre.start()
        wait_deliveries(tenant, "delivered", 3)
