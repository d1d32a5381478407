"""The routes for tenants, keys, numbers, routes and protected numbers, and the audit log."""

import json

import pytest

from harness import e164, fresh_number
from tenancy import Tenant


def test_a_new_tenant_can_send_at_once(demo):
    tenant, number = Tenant(demo), fresh_number()
    assert tenant.deliver(number)["from"] is None
    assert demo.wait_inbox(number)[0]["text"] == "Bonjour"
    me = tenant.get("/v1/me")
    assert (me["admin"], me["scopes"]) == (False, ["send", "read", "manage"])
    assert me["tenant"] in demo.admin("GET", "/admin/v1/tenants").expect(200)["tenants"]
    assert demo.admin("GET", "/v1/me").expect(200)["tenant"] is None


def test_a_name_is_text_and_is_taken_once(demo):
    name = "<b>Mairie d'Évry"
    demo.admin("POST", "/admin/v1/tenants", {"name": name}).expect(201)
    demo.admin("POST", "/admin/v1/tenants", {"name": name}).expect(409)
    path = "/admin/v1/tenants/%3Cb%3EMairie%20d'%C3%89vry"
    assert demo.admin("GET", path).expect(200)["name"] == name
    demo.admin("DELETE", path).expect(204)
    demo.admin("GET", path).expect(404)


@pytest.mark.parametrize("field, value", [
    ("name", ""), ("name", "a/b"), ("name", "x" * 65), ("rate_limit", 0), ("senders", [7]),
    ("senders", ["06*"]), ("destinations", ["abroad"]), ("default_sender", "Far too long a name"),
    ("quota", 5),
])
def test_a_bad_tenant_is_refused_whole(demo, field, value):
    problem = demo.admin("POST", "/admin/v1/tenants", {"name": "bad", field: value}).expect(422)
    assert problem["field"] == field
    demo.admin("GET", "/admin/v1/tenants/bad").expect(404)


def test_patch_changes_only_what_it_names(demo):
    tenant = Tenant(demo, rate_limit=5, queue_cap=9, senders=["01 99 00 60 01", "Acme"])
    now = tenant.change(rate_limit=None, default_sender="Acme")
    assert (now["rate_limit"], now["queue_cap"]) == (None, 9)
    assert (now["senders"], now["default_sender"]) == (["+33199006001", "Acme"], "Acme")


def test_a_tenant_in_use_is_not_deleted(demo):
    tenant = Tenant(demo)
    demo.admin("DELETE", tenant.path).expect(409)
    tenant.deliver(fresh_number())
    tenant.rest("DELETE", f"/v1/keys/{tenant.key_id}").expect(200)
    demo.admin("DELETE", tenant.path).expect(409)
    demo.admin("DELETE", "/admin/v1/tenants/operator").expect(409)


def test_keys_are_scoped_hashed_and_revocable(demo):
    tenant = Tenant(demo)
    made = tenant.rest("POST", "/v1/keys", {"label": "till", "scopes": ["manage"]}).expect(201)
    key = made.pop("api_key")
    assert made in tenant.get("/v1/keys")["keys"]
    assert key[10:] not in demo.sql("SELECT k::text FROM api_key k")
    demo.rest("GET", "/v1/messages", key=key).expect(403)
    demo.rest("POST", "/v1/keys", {"scopes": ["send"]}, key=key).expect(403)
    assert demo.rest("POST", "/v1/keys", key=key).expect(201)["scopes"] == ["manage"]
    for scopes in ([], ["send", "root"], "send"):
        assert tenant.rest("POST", "/v1/keys", {"scopes": scopes}).expect(422)["field"] == "scopes"
    assert demo.admin("DELETE", f"{tenant.path}/keys/{made['id']}").expect(200)["revoked_at"]
    demo.rest("GET", "/v1/me", key=key).expect(401)


def test_a_number_receives_from_the_moment_it_is_given(demo):
    tenant = Tenant(demo)
    number = tenant.take_number()
    assert demo.phone_send(fresh_number(), number, "Oui")["accepted"]
    assert [m["text"] for m in tenant.get("/v1/messages?direction=in")["messages"]] == ["Oui"]
    assert tenant.get("/v1/me")["tenant"]["numbers"] == [number]
    listed = demo.admin("GET", "/admin/v1/numbers").expect(200)["numbers"]
    assert {"number": number, "tenant": tenant.name} in listed
    demo.admin("PUT", f"/admin/v1/numbers/{number}", {"tenant": "demo"}).expect(409)
    demo.admin("DELETE", f"/admin/v1/numbers/{number}").expect(204)
    demo.admin("DELETE", f"/admin/v1/numbers/{number}").expect(404)


def test_a_route_applies_without_a_restart(demo):
    tenant, path = Tenant(demo), "/admin/v1/routes/+331990042*"
    route = demo.admin("PUT", path, {"kind": "inbox", "tenant": tenant.name}).expect(200)
    assert route in demo.admin("GET", "/admin/v1/routes").expect(200)["routes"]
    demo.wait_status(demo.send("0199004201", "Caught")["id"], "delivered")
    assert tenant.get("/v1/messages")["messages"][0]["text"] == "Caught"
    demo.admin("DELETE", path).expect(204)
    demo.send("0199004201", "Through")
    assert [item["text"] for item in demo.wait_inbox("0199004201")] == ["Through"]


def test_a_second_route_is_kept(demo):
    body = {"kind": "smpp", "target": "demo", "second_kind": "lines", "second_target": "gsm"}
    demo.admin("PUT", "/admin/v1/routes/+3375*", body).expect(200)
    routes = demo.admin("GET", "/admin/v1/routes").expect(200)["routes"]
    via = [{"kind": "smpp", "target": "demo"}, {"kind": "lines", "target": "gsm"}]
    assert {"pattern": "+3375*", "tenant": None, "via": via, **body} in routes


@pytest.mark.parametrize("pattern, body, field", [
    ("06*", {"kind": "lines"}, "pattern"), ("*", {}, "kind"), ("37*", {"kind": "inbox"}, "tenant"),
    ("37*", {"kind": "smpp", "target": "nobody"}, "target"),
    ("37*", {"kind": "lines", "second_kind": "inbox"}, "second_kind"),
])
def test_a_bad_route_names_its_field(demo, pattern, body, field):
    assert demo.admin("PUT", f"/admin/v1/routes/{pattern}", body).expect(422)["field"] == field


def test_protected_numbers_are_subscriber_records(demo):
    base, subscriber = "/admin/v1/protected-numbers", fresh_number()
    assert not demo.admin("PUT", f"{base}/0199006050").expect(200)["subscribed"]
    assert demo.admin("PUT", f"{base}/{subscriber}").expect(200)["subscribed"]
    assert demo.admin("GET", "/admin/v1/subscribers/0199006050").expect(200)["protected"]
    first = demo.admin("GET", f"{base}?limit=1").expect(200)
    second = demo.admin("GET", f"{base}?limit=1&cursor={first['next']}").expect(200)
    numbers = [line["number"] for line in first["numbers"] + second["numbers"]]
    assert (numbers, second["next"]) == ([e164(subscriber), "+33199006050"], None)
    demo.admin("DELETE", f"{base}/{subscriber}").expect(204)
    demo.admin("DELETE", f"{base}/{subscriber}").expect(404)


def test_changes_are_audited_without_secrets(demo):
    tenant, number = Tenant(demo, rate_limit=7), fresh_number()
    made = tenant.rest("POST", "/v1/keys", {"label": "till"}).expect(201)
    tenant.rest("POST", "/v1/keys", {"scopes": []}).expect(422)
    tenant.offer(number).expect(202)
    line = {"tenant": tenant.name, "transfer": {"to": "jo@example.org"}}
    demo.admin("PATCH", f"/admin/v1/subscribers/{number}", line).expect(200)

    entries = demo.admin("GET", f"/admin/v1/audit?tenant={tenant.name}").expect(200)["entries"]
    assert [(e["admin"], e["method"], e["path"], e["fields"]) for e in entries] == [
        (True, "PATCH", f"/admin/v1/subscribers/{e164(number)}", {**line, "transfer": "(not recorded)"}),
        (False, "POST", "/v1/keys", {"label": "till", "id": made["id"]}),
        (True, "POST", f"{tenant.path}/keys", {"id": tenant.key_id}),
        (True, "POST", "/admin/v1/tenants", {"name": tenant.name, "rate_limit": 7}),
    ]
    assert (entries[1]["key_id"], entries[1]["address"]) == (tenant.key_id, "127.0.0.1")
    page = demo.admin("GET", "/admin/v1/audit?limit=1").expect(200)
    page = demo.admin("GET", f"/admin/v1/audit?limit=1&cursor={page['next']}").expect(200)
    assert page["entries"] == entries[1:2] and made["api_key"] not in json.dumps(entries)
