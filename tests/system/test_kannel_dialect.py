"""Kannel's HTTP interface. The same requests go to real Kannel, which is bound to the centre by SMPP,
and to the centre itself; the answers, the texts and the callbacks must agree."""

import re
from collections import namedtuple
from urllib.parse import quote

import pytest

from harness import Centre, e164, fresh_number, request, wait_until
from smpp_peers import kannel
from subscriber import Line
from tenancy import Application, Receiver, Tenant

ESCAPES = "&".join(f"{letter}=%{letter}" for letter in "pPqQabeksSrAcCudmMOtTIFi") + "&odd=%z%%"
VARYING = {"t": r"\d{4}-\d\d-\d\d \d\d:\d\d:\d\d", "T": r"\d{10}", "I": r"[-0-9a-f]{36}", "F": r"([-0-9a-f]{36})?"}
Gateway = namedtuple("Gateway", "name tenant port user password")


@pytest.fixture(scope="module")
def demo():
    with Centre({"log.level": "debug"}) as centre:
        yield centre


@pytest.fixture(scope="module")
def application():
    with Application() as server:
        yield server


@pytest.fixture(scope="module")
def gateways(demo, application, tmp_path_factory):
    theirs, ours = Tenant(demo), Tenant(demo)
    demo.admin("PUT", "/admin/v1/smpp/accounts/kannel", {"tenant": theirs.name, "password": "secret"}).expect(201)
    inbox = {"kind": "inbox", "tenant": theirs.name, "target": "kannel"}
    demo.admin("PUT", f"/admin/v1/routes/{theirs.number}", inbox).expect(200)
    ours.take_number()
    ours.rest("POST", "/v1/webhooks", {"url": application.url(f"/ours?{ESCAPES}"), "dialect": "kannel"}).expect(201)
    service = ("max-messages = 10\nomit-empty = true\naccept-x-kannel-headers = true\n"
               f'get-url = "{application.url("/theirs?" + ESCAPES)}"')
    with kannel(tmp_path_factory.mktemp("kannel"), demo.smpp_port, "kannel", "secret", service) as real:
        yield (Gateway("theirs", theirs, real.ports["sendsms"], "user", "pass"),
               Gateway("ours", ours, demo.http_port, ours.name, ours.key))


def sendsms(gateway, query, body=None, headers=None):
    def fill(text):
        return text.replace("LOGIN", "username=USER&password=KEY").replace("USER", gateway.user).replace(
            "KEY", gateway.password).replace("OWN", gateway.tenant.number)

    reply = request(gateway.port, "GET" if body is None else "POST", "/cgi-bin/sendsms?" + fill(query), body,
                    {name: fill(value) for name, value in (headers or {}).items()})
    return reply.status, reply.headers["Content-Type"], reply.text


def sent_to(gateway, number):
    """What the centre holds for that line, once it has ended."""
    def ended():
        found = gateway.tenant.get(f"/v1/messages?to={number}")["messages"]
        return found if found and all(each["finished_at"] for each in found) else None

    return [{name: each.get(name) for name in ("text", "data", "encoding", "parts", "silent", "status")}
            for each in wait_until(ended, f"a message to {number}")]


def comparable(gateway, call):
    fields = dict(call.fields)
    for name, pattern in VARYING.items():
        assert re.fullmatch(pattern, fields.pop(name)), call
    if fields["d"] not in ("-1", "8"):  # a receipt's text has the message's id, and dates
        del fields["e"]
        fields = {name: re.sub(r"id:\S+|date:\d+", "", value) for name, value in fields.items()}
    return {name: value.replace(gateway.tenant.number, "OWN") if name in "PQ" else value
            for name, value in fields.items()}


GOOD = "LOGIN&from=OWN&to=0199000001&text=x"


@pytest.mark.parametrize("query", [
    "", "username=USER&password=wrong&to=1", "username=other&password=KEY&coding=9", "LOGIN&from=OWN&text=x",
    "LOGIN&from=OWN&to=&text=x", "LOGIN&to=0199000001&text=x", "LOGIN&from=OWN&to=abc&text=x",
    *(f"{GOOD}&{wrong}" for wrong in (
        "coding=3", "udh=%05%00", "mclass=4", "mwi=8", "pid=256", "validity=-5", "deferred=-5", "dlr-mask=999",
        "alt-dcs=2", "priority=4", "compress=2", "charset=bogus")),
])
def test_refusals_are_kannels(gateways, query):
    theirs, ours = (sendsms(gateway, query) for gateway in gateways)
    assert ours == theirs and ours[0] >= 400


@pytest.mark.parametrize("query, text", [
    ("text=D%C3%A9j%C3%A0+%E2%82%AC5+%40&smsc=&account=a&coding=x&text=second", "Déjà €5 @"),
    ("text=%E9t%E9&charset=ISO-8859-1", "été"),
    ("coding=2&text=%4F%60%00%21%D8%3D%DE%00", "你!😀"),
    ("coding=2&charset=UTF-8&text=%E4%BD%A0", "你"),
    ("text=" + "long+" * 40, "long " * 40),
    ("udh=%06%05%04%0B%84%23%F0&text=%00%01%FF", None),
    ("coding=1&text=%00%01%FF", None),
    ("mclass=0&text=flash", "flash"),
    ("mwi=4&text=lamp", "lamp"),
], ids=["gsm", "latin1", "ucs2", "utf8-as-ucs2", "long", "udh", "binary", "flash", "mwi"])
def test_texts_arrive_as_they_do_through_kannel(gateways, query, text):
    number = fresh_number()
    answers = [sendsms(gateway, f"user=USER&pass=KEY&from=OWN&to={number}&{query}") for gateway in gateways]
    assert answers == [(202, "text/html", "0: Accepted for delivery")] * 2
    theirs, ours = (sent_to(gateway, number) for gateway in gateways)
    assert ours == theirs and [each["text"] for each in ours] == [text]


def test_several_recipients_a_post_and_parts_made_by_the_client(gateways):
    first, second, posted, joined = (fresh_number() for _ in range(4))
    headers = {"X-Kannel-Username": "USER", "X-Kannel-Password": "KEY", "X-Kannel-From": "OWN",
               "X-Kannel-To": posted, "Content-Type": "text/plain; charset=utf-8"}
    for gateway in gateways:
        assert sendsms(gateway, f"LOGIN&from=OWN&to={first}+{first}+%2B{e164(second)[1:]}&text=all")[0] == 202
        assert sendsms(gateway, "", "Posté", headers)[0] == 202
        assert sendsms(gateway, "", "x", {**headers, "Content-Type": "image/png"})[::2] == (400, "Invalid content-type")
        for index, text in (1, "one+"), (2, "two"):
            part = f"LOGIN&from=OWN&to={joined}&coding=0&udh=%05%00%03%2A%02%0{index}&text={text}"
            assert sendsms(gateway, part)[0] == 202
        texts = [[each["text"] for each in sent_to(gateway, number)] for number in (first, second, posted, joined)]
        assert texts == [["all"], ["all"], ["Posté"], ["one two"]]


@pytest.mark.parametrize("number, mask, types", [
    ("0199000005", 31, ["1", "8"]), ("0199009001", 31, ["2", "8"]), ("0199000006", 3, ["1"])])
def test_reports_are_kannels(gateways, application, number, mask, types):
    def reports(gateway):
        path = f"/{gateway.name}/{number}"
        url = quote(application.url(f"{path}?{ESCAPES}"))
        assert sendsms(gateway, f"LOGIN&from=OWN&to={number}&text=Hi+there&dlr-mask={mask}&dlr-url={url}")[0] == 202
        calls = application.wait(path, len(types))
        return sorted((comparable(gateway, call) for call in calls), key=lambda fields: fields["d"])

    theirs, ours = map(reports, gateways)
    assert ours == theirs and [fields["d"] for fields in ours] == types


@pytest.mark.parametrize("text, content_type, page, reply", [
    ("Météo  Paris demain a+b&c", "text/plain; charset=utf-8", "Il pleut à Paris".encode(), "Il pleut à Paris"),
    ("你好", "text/html", b"<html><b>Hi</b> &amp; bye\n<p>x</html>", "Hi & bye x"),
    ("x", "text/plain", b"\xe9t\xe9", "été"),
], ids=["plain", "html", "latin1"])
def test_incoming_texts_and_their_replies_are_kannels(demo, gateways, application, text, content_type, page, reply):
    number = fresh_number()
    application.answer = {"Content-Type": content_type}, page

    def exchange(gateway):
        application.calls.clear()
        demo.phone_send(number, gateway.tenant.number, text)
        return comparable(gateway, application.wait(f"/{gateway.name}")[0]), sent_to(gateway, number)

    theirs, ours = map(exchange, gateways)
    assert ours == theirs and (ours[0]["b"], ours[1][0]["text"]) == (text, reply)


def test_each_part_made_by_the_client_gets_its_own_reports(demo, application):
    tenant, line = Tenant(demo), Line(demo, transfer={"to": fresh_number()})
    ours = Gateway("ours", tenant, demo.http_port, tenant.name, tenant.key)
    tenant.take_number()
    with Receiver() as receiver:
        tenant.rest("POST", "/v1/webhooks", {"url": receiver.url()}).expect(201)
        for index in 1, 2:
            url = quote(application.url(f"/part{index}?d=%d&id=%I"))
            assert sendsms(ours, f"LOGIN&from=OWN&to={line.number}&coding=0&udh=%05%00%03%2A%02%0{index}"
                                 f"&text=x&dlr-mask=31&dlr-url={url}")[0] == 202
        sent_to(ours, line.number)
        assert len(tenant.get("/v1/webhook-deliveries")["deliveries"]) == 2 * 3 + 2
        assert {post.event["type"] for post in receiver.wait(2)} == {"message.sent", "message.delivered"}
    for index in 1, 2:
        reports = [call.fields for call in application.wait(f"/part{index}", 3)]
        assert sorted(each["d"] for each in reports) == ["1", "4", "8"]
        assert len({each["id"] for each in reports}) == 1


def test_a_reply_goes_once_and_not_at_all_if_replies_are_off(demo, application):
    tenant, number = Tenant(demo), fresh_number()
    hook = tenant.rest("POST", "/v1/webhooks", {"url": application.url("/once"), "dialect": "kannel"}).expect(201)
    assert hook["events"] == ["message.received"]
    application.answer = {"Content-Type": "text/plain"}, b"OK"

    def settled(attempts):
        latest = tenant.get("/v1/webhook-deliveries?limit=1")["deliveries"]
        return latest and (latest[0]["status"], latest[0]["attempts"]) == ("delivered", attempts) and latest[0]

    demo.phone_send(number, tenant.take_number(), "first")
    tenant.rest("POST", f"/v1/webhook-deliveries/{wait_until(lambda: settled(1))['id']}/replay").expect(202)
    wait_until(lambda: settled(2))
    demo.send(tenant.number, "from another application")
    assert "could answer in turn" in wait_until(lambda: settled(1))["error"]
    tenant.rest("PATCH", f"/v1/webhooks/{hook['id']}", {"replies": False}).expect(200)
    demo.phone_send(number, tenant.number, "second")
    application.wait("/once", 4)
    wait_until(lambda: settled(1))
    assert [each["text"] for each in tenant.get("/v1/messages?direction=out")["messages"]] == ["OK"]


def test_what_kannel_has_no_words_for(demo):
    tenant, refusing, other = Tenant(demo, opt_out="all"), fresh_number(), fresh_number()
    ours = Gateway("ours", tenant, demo.http_port, tenant.name, tenant.key)
    base = f"LOGIN&from={tenant.take_number()}&text=%E4%BD%A0"
    tenant.rest("PUT", f"/v1/opt-outs/{refusing}").expect(200)
    status, _, body = sendsms(ours, f"{base}&to={refusing}")
    assert status == 403 and body.startswith("Not routable. Do not try again. ")
    assert sendsms(ours, f"{base}&to={refusing}+<b>++{e164(other)[1:]}")[::2] == (
        202, f"0: Accepted for delivery Denied receivers are: &#60;b&#62; {e164(refusing)}")
    assert sent_to(ours, other)[0]["text"] == "你"  # Kannel would send a question mark
    assert sendsms(ours, f"LOGIN&from=3600&to={other}&text=x")[0] == 403
    assert sendsms(ours, f"LOGIN&from=OWN&to={other}&text=%E9")[::2] == (400, "Charset or body misformed, rejected")
    assert sendsms(ours, f"{base}&to={other}&dlr-mask=1&dlr-url=file:///x")[0] == 400

    assert sendsms(ours, f"{base}&to=0199000002&deferred=60&validity=5")[0] == 202
    assert demo.sql("SELECT date_trunc('minute', send_at - created_at + '30s'), expires_at - send_at"
                    " FROM message WHERE status = 'scheduled'") == "01:00:00|00:05:00"
    tenant.change(queue_cap=1)
    assert sendsms(ours, f"{base}&to={other}")[::2] == (503, "Temporal failure, try again later.")
    tenant.change(queue_cap=None, prepaid=True)
    demo.admin("PUT", f"{tenant.path}/prices", {"prices": [{"range": "*", "per_part": "1"}]}).expect(200)
    status, _, body = sendsms(ours, f"{base}&to={other}")
    assert status == 403 and "balance" in body

    assert sendsms(ours._replace(password="mistyped-secret"), base)[0] == 403
    assert tenant.key not in demo.log and "mistyped-secret" not in demo.log
