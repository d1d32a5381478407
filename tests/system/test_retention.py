"""Erasing text when its time is up, and one number's data on request."""

import subprocess

from harness import Centre, e164, fresh_number, from_now, wait_until
from tenancy import Receiver, Tenant


def dump(centre):
    return subprocess.run(["pg_dump", "--data-only", "-d", centre.database_url],
                          capture_output=True, encoding="utf-8", check=True).stdout


def holds(centre, text):
    """UCS-2 shows in the hex of bodies and frames, where packed septets would not."""
    everything = dump(centre)
    return text in everything or text.encode("utf-16-be").hex() in everything


def test_text_and_then_the_record_go_when_their_time_is_up():
    with Centre() as centre, Receiver() as receiver:
        tenant, line = Tenant(centre), fresh_number()
        tenant.rest("POST", "/v1/webhooks", {"url": receiver.url()}).expect(201)
        sent = tenant.deliver(line, text="秘密" * 50, reference="秘密")
        centre.phone_send(line, tenant.take_number(), "秘密" * 50, report=True)
        waiting = tenant.offer(line, send_at=from_now(days=1)).expect(202)
        receiver.wait(2)
        assert holds(centre, "秘密")

        centre.reload("[retention]\ntext = 0s\n")
        wait_until(lambda: not tenant.get("/v1/webhook-deliveries")["deliveries"])
        wait_until(lambda: not holds(centre, "秘密"))
        assert tenant.get(f"/v1/messages/{sent['id']}") == {**sent, "text": None, "reference": None}
        assert len(tenant.get(f"/v1/messages/{sent['id']}/attempts")["attempts"]) == 1

        usage = tenant.get("/v1/usage")
        centre.reload("[retention]\ntext = 0s\nmessages = 0s\naudit = 1s\n")
        wait_until(lambda: tenant.get("/v1/messages")["messages"] == [waiting])
        wait_until(lambda: not centre.admin("GET", "/admin/v1/audit").json["entries"])
        assert tenant.get("/v1/usage") == usage


def test_one_numbers_data_is_erased_on_request(demo):
    tenant, line, friend = Tenant(demo), "0199006077", fresh_number()
    subscribers = "/admin/v1/subscribers"
    with Receiver() as receiver:
        tenant.rest("POST", "/v1/webhooks", {"url": receiver.url()}).expect(201)
        kept = tenant.deliver(friend)
        demo.admin("PUT", f"{subscribers}/{line}", {"protected": True, "transfer": {"to": friend}}).expect(200)
        sent = tenant.deliver(line, text="秘密")
        demo.phone_send(friend, line, "秘密" * 50, report=True)
        demo.wait_inbox(friend, kind="report")
        waiting = tenant.offer(line, text="秘密", send_at=from_now(days=1)).expect(202)
        lists = [{"name": "amis", "contacts": [{"to": line}, {"to": "0199006078"}]}]
        demo.admin("PATCH", f"{subscribers}/{friend}", {"lists": lists}).expect(200)
        demo.admin("PATCH", f"{subscribers}/{fresh_number()}", {"transfer": {"to": line}}).expect(200)
        assert holds(demo, "秘密")

        erased = demo.admin("POST", "/admin/v1/erasures", {"number": line}).expect(200)
        assert (erased["contacts"], erased["subscriber"]) == (2, True)
        last = wait_until(lambda: [p for p in receiver.posts if p.event["type"] == "message.cancelled"])
        assert last[0].event["data"] == tenant.get(f"/v1/messages/{waiting['id']}")

    assert not holds(demo, "秘密")
    protection, = [row for row in dump(demo).splitlines() if line[1:] in row]
    assert protection.startswith(e164(line))
    assert demo.admin("GET", f"{subscribers}/{line}").expect(200)["protected"]
    assert tenant.get(f"/v1/messages/{sent['id']}") == {**sent, "text": None, "to": "erased"}
    assert tenant.get(f"/v1/messages/{kept['id']}") == kept
    contacts = demo.admin("GET", f"{subscribers}/{friend}").json["lists"][0]["contacts"]
    assert [contact["to"] for contact in contacts] == ["+33199006078"]


def test_erasure_covers_what_the_number_sent(demo):
    tenant, line = Tenant(demo), fresh_number()
    demo.phone_send(line, tenant.take_number(), "机密" * 50)
    assert demo.admin("POST", "/admin/v1/erasures", {"number": line}).expect(200)["messages"] == 4
    received, = tenant.get("/v1/messages")["messages"]
    assert (received["from"], received["text"], received["parts"]) == ("erased", None, 2)
    assert not holds(demo, "机密") and not holds(demo, line[1:])


def test_erasure_covers_a_line_that_rests_and_waits_for_a_call():
    with Centre({"delivery.line_rest": "1m"}) as centre:
        line = fresh_number()
        Tenant(centre).deliver(line)
        wait_until(lambda: centre.sql("SELECT 1 FROM lease WHERE holder IS NULL"))
        centre.admin("POST", f"/admin/v1/subscribers/{line}/sip-credentials").expect(201)
        centre.send(line, "Bonjour")
        wait_until(lambda: centre.sql("SELECT 1 FROM call_request"))
        centre.admin("POST", "/admin/v1/erasures", {"number": line}).expect(200)
        assert [row for row in dump(centre).splitlines() if line[1:] in row] == []
