"""Changes that could destroy something: their conditions, who made them, and what is said of them."""

import json
from concurrent.futures import ThreadPoolExecutor

import pytest

from harness import e164, fresh_number, from_now, run, wait_until
from tenancy import Tenant

ONLY_NEW = {"If-None-Match": "*"}
SUBSCRIBERS = "/admin/v1/subscribers"


def last_change(centre):
    return centre.admin("GET", "/admin/v1/audit?limit=1").expect(200)["entries"][0]


@pytest.mark.parametrize("path, first, second", [
    ("/admin/v1/routes/+3391*", {"kind": "lines", "target": "paris"}, {"kind": "lines"}),
    (f"{SUBSCRIBERS}/0199008100", {"protocol": "p2"}, {"clip": False}),
    ("/admin/v1/smpp/accounts/shop", {"window": 3}, {"window": 4}),
    ("/admin/v1/smpp/links/out", {"host": "127.0.0.1", "enabled": False, "window": 3},
     {"host": "127.0.0.1", "enabled": False}),
], ids=["route", "subscriber", "account", "link"])
def test_a_put_obeys_its_conditions(demo, path, first, second):
    demo.admin("PUT", path, first, {"If-Match": "*"}).expect(412)
    assert demo.admin("PUT", path, first, ONLY_NEW).status in (200, 201)
    read = demo.admin("GET", path)
    problem = demo.admin("PUT", path, second, ONLY_NEW).expect(412)
    assert (problem["cause"], problem["field"]) == ("precondition", "If-None-Match")
    assert demo.admin("GET", path).json == read.json

    old_tag = {"If-Match": f'"other", {read.headers["ETag"]}'}
    demo.admin("PUT", path, second, old_tag).expect(200)
    for method in "PUT", "PATCH", "DELETE":
        demo.admin(method, path, first, old_tag).expect(412)
    demo.admin("DELETE", path, None, {"If-Match": demo.admin("GET", path).headers["ETag"]}).expect(204)


def test_every_put_can_be_made_conditional(demo):
    for method, template, operation in demo.contract.operations():
        if method == "PUT":
            assert "IfNoneMatch" in str(operation.get("parameters")), f"{template} needs a GET"


def test_of_those_who_race_one_wins(demo):
    path = "/admin/v1/routes/+3392*"

    def race(condition, label):
        def put(serial):
            return demo.admin("PUT", path, {"kind": "lines", "target": f"{label}{serial}"}, condition).status

        with ThreadPoolExecutor(8) as pool:
            return sorted(pool.map(put, range(8)))

    assert race(ONLY_NEW, "a") == [200] + [412] * 7
    assert race({"If-Match": demo.admin("GET", path).headers["ETag"]}, "b") == [200] + [412] * 7


def test_a_new_route_does_not_take_a_tenants_number_unnoticed(demo):
    tenant = Tenant(demo)
    number = tenant.take_number()
    demo.admin("PUT", f"/admin/v1/routes/{number}", {"kind": "lines"}, ONLY_NEW).expect(412)
    said = run("route", "add", number, "kind=lines", "--dir", demo.dir).stderr
    assert "replaced" in said and f"tenant was {tenant.name}, and is now -" in said
    entry = last_change(demo)
    assert (entry["tenant"], entry["changes"]["kind"]) == (tenant.name, {"from": "inbox", "to": "lines"})
    assert run("route", "add", "+3393*", "kind=lines", "--dir", demo.dir).stderr == ""


def test_a_new_subscriber_keeps_its_protection(demo):
    number = fresh_number("0199008")
    demo.admin("PUT", f"/admin/v1/protected-numbers/{number}").expect(200)
    line = demo.admin("PUT", f"{SUBSCRIBERS}/{number}", {"protocol": "p2"}).expect(200)
    assert line["subscribed"] and line["protected"]
    said = run("subscriber", "add", number, "--dir", demo.dir).stderr
    assert "protected was yes, and is now no" in said and "protocol was p2, and is now p1" in said


def test_the_audit_log_says_what_a_removal_removed(demo):
    path = f"{SUBSCRIBERS}/{fresh_number('0199008')}"
    demo.admin("PUT", path, {"tenant": "demo", "protocol": "p2", "transfer": {"to": "jo@example.org"}}).expect(200)
    demo.admin("DELETE", path).expect(204)
    entry = last_change(demo)
    assert (entry["method"], entry["tenant"]) == ("DELETE", "demo")
    assert entry["changes"]["protocol"] == {"from": "p2", "to": None}
    assert "transfer" in entry["changes"] and "jo@" not in json.dumps(entry)


def test_the_audit_log_says_what_an_import_changed_until_a_number_is_erased(demo):
    same, changed, new = (fresh_number("0199008") for _ in range(3))
    for number in same, changed:
        demo.admin("PUT", f"{SUBSCRIBERS}/{number}").expect(200)
    table = f"number,protocol\n{same},p1\n{changed},p2\n{new},p1\n"
    demo.admin("POST", SUBSCRIBERS, table, {"Content-Type": "text/csv"}).expect(200)
    entry = last_change(demo)
    assert entry["fields"] == {"imported": 3, "added": 1, "changed": 1}
    assert set(entry["changes"]) == {e164(changed), e164(new)}
    assert entry["changes"][e164(changed)] == {"protocol": {"from": "p1", "to": "p2"}}

    demo.admin("POST", "/admin/v1/erasures", {"number": new}).expect(200)
    assert last_change(demo)["fields"]["subscriber"] is True
    assert new[1:] not in demo.sql("SELECT audit::text FROM audit")


def test_a_default_sender_is_never_another_tenants_number(demo):
    owner, other = Tenant(demo), Tenant(demo)
    other.change(default_sender=owner.number)
    owner.take_number()
    assert "another tenant's number" in other.offer(fresh_number()).expect(403)["detail"]
    other.offer(fresh_number(), from_=owner.number).expect(403)
    other.change(default_sender=None)

    problem = demo.admin("PATCH", other.path, {"default_sender": owner.number}).expect(422)
    assert problem["field"] == "default_sender"
    demo.admin("POST", "/admin/v1/tenants", {"name": "third", "default_sender": "3600"}).expect(422)
    other.change(default_sender=owner.number, senders=[owner.number])
    assert other.offer(fresh_number()).expect(202)["from"] == owner.number


def admin_key(centre, label, **fields):
    return centre.admin("POST", "/admin/v1/keys", {"label": label, **fields}).expect(201)


def test_support_staff_read_everything_but_secrets_and_change_nothing(demo):
    key = json.loads(run("admin", "add", "support", "scopes=read", "--json", "--dir", demo.dir).stdout)["api_key"]
    message = demo.send(fresh_number(), "Bonjour", send_at=from_now(hours=1))
    for path in "/admin/v1/tenants", "/admin/v1/audit", f"/v1/messages/{message['id']}":
        demo.rest("GET", path, key=key).expect(200)
    demo.rest("GET", "/admin/v1/tenants/demo/webhook-secret", key=key).expect(403)
    changes = [(method, template.replace("{", "").replace("}", ""))
               for method, template, operation in demo.contract.operations()
               if method != "GET" and operation.get("security") != []]
    assert len(changes) > 40
    assert [each for each in changes if demo.rest(*each, key=key).status != 403] == []


def test_the_audit_log_names_the_admin(demo):
    alice = admin_key(demo, "alice")
    demo.admin("POST", "/admin/v1/keys", {"label": "alice"}).expect(409)
    demo.admin("POST", "/admin/v1/keys", {}).expect(422)
    demo.rest("POST", "/admin/v1/tenants", {"name": "of-alice"}, key=alice["api_key"]).expect(201)
    assert (last_change(demo)["key_label"], last_change(demo)["admin"]) == ("alice", True)

    demo.rest("DELETE", f"/admin/v1/keys/{alice['id']}", key=alice["api_key"]).expect(409)
    demo.admin("DELETE", f"/admin/v1/tenants/demo/keys/{alice['id']}").expect(404)
    run("admin", "revoke", alice["id"], "--dir", demo.dir)
    assert last_change(demo)["fields"] == {"label": "alice"}
    demo.rest("GET", "/v1/me", key=alice["api_key"]).expect(401)


def test_a_key_expires_and_cannot_outlive_itself_through_another(demo):
    demo.admin("POST", "/admin/v1/keys", {"label": "late", "expires_at": from_now(hours=-1)}).expect(422)
    guest = admin_key(demo, "guest", expires_at=from_now(hours=1))

    def make(path, **fields):
        return demo.rest("POST", path, {"label": "heir", **fields}, key=guest["api_key"])

    make("/admin/v1/keys", expires_at=from_now(hours=2)).expect(403)
    assert make("/admin/v1/keys").expect(201)["expires_at"] == guest["expires_at"]
    customer = make("/admin/v1/tenants/demo/keys").expect(201)
    assert customer["expires_at"] is None

    demo.sql(f"UPDATE api_key SET expires_at = now() + interval '1s' WHERE id = {customer['id']}")
    wait_until(lambda: demo.rest("GET", "/v1/me", key=customer["api_key"]).status == 401, "the key to expire")
    assert "expired" in demo.rest("GET", "/v1/me", key=customer["api_key"]).json["detail"]


def test_an_empty_value_resets_a_setting_or_is_refused(demo):
    link = "/admin/v1/smpp/links/kept"
    made = demo.admin("PUT", link, {"host": "127.0.0.1", "enabled": False, "rate": 5, "window": 3}).expect(201)
    for field in "rate", "window", "password":
        assert "cannot be empty" in run("link", "set", "--dir", demo.dir, "kept", f"{field}=", check=False).stderr
        # Programs written for 0.1.0 may send null for a field that is to stay as it is.
        assert demo.admin("PATCH", link, {field: None}).expect(200) == made
    run("subscriber", "set", "--dir", demo.dir, fresh_number(), "language=", "transfer=", "caller_id_suffix=")
    assert "cannot be empty" in run("tenant", "set", "--dir", demo.dir, "demo", "suspended=", check=False).stderr
