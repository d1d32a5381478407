"""Twilio's Messages API, used by Twilio's own clients: Debian's for Python, and npm's."""

import json
import subprocess
from datetime import datetime, timedelta, timezone
from urllib.parse import quote

import pytest
from twilio.base.exceptions import TwilioRestException
from twilio.http.http_client import TwilioHttpClient
from twilio.request_validator import RequestValidator
from twilio.rest import Client
from twilio.twiml.messaging_response import MessagingResponse

from harness import DIE_WITH_PARENT, Centre, e164, fresh_number, from_now, request, run, wait_until
from smpp_peers import PEERS
from subscriber import Line
from tenancy import Application, Tenant

XML = {"Content-Type": "text/xml"}


@pytest.fixture
def application():
    with Application() as server:
        yield server


def python_client(centre, sid, token):
    http = TwilioHttpClient()
    http.session.trust_env = False
    client = Client(sid, token, http_client=http)
    client.api.base_url = f"http://127.0.0.1:{centre.http_port}"
    return client


class Customer(Tenant):
    def __init__(self, centre, **options):
        super().__init__(centre, **options)
        self.take_number()
        made = self.rest("POST", "/v1/twilio-credentials").expect(201)
        self.sid, self.token = made["account_sid"], made["auth_token"]
        self.messages = python_client(centre, self.sid, self.token).messages

    def send(self, to, body="Hi", **options):
        return self.messages.create(to=to, **{"from_": self.number, "body": body, **options})

    def is_signed(self, call):
        return RequestValidator(self.token).validate(call.url, call.fields, call.headers["X-Twilio-Signature"])

    def ended_deliveries(self, count=1):
        def ended():
            found = [each for each in self.get("/v1/webhook-deliveries")["deliveries"] if each["status"] != "pending"]
            return found if len(found) >= count else None

        return wait_until(ended, f"{count} webhook deliveries to end")


def refusal(action, *arguments, **options):
    with pytest.raises(TwilioRestException) as caught:
        action(*arguments, **options)
    return caught.value.status, caught.value.code


def test_the_python_client_sends_and_gets_signed_callbacks(demo, application):
    customer, number = Customer(demo), e164(fresh_number())
    demo.admin("PUT", f"{customer.path}/prices", {"prices": [{"range": "*", "per_part": "0.05"}]}).expect(200)
    made = customer.send(number, "Déjà 你好 + & =", status_callback=application.url("/status?order=1%202"))
    assert (made.status, made.direction, made.account_sid, made.num_segments) == ("queued", "outbound-api", customer.sid, "1")
    assert abs(made.date_created - datetime.now(timezone.utc)) < timedelta(minutes=5) and made.date_sent is None

    [call] = application.wait("/status")
    assert customer.is_signed(call) and not customer.is_signed(call._replace(url=call.url + "3"))
    assert {"MessageSid": made.sid, "MessageStatus": "delivered", "To": number}.items() <= call.fields.items()
    assert demo.inbox("0" + number[3:])[0]["text"] == "Déjà 你好 + & ="
    fetched = customer.messages(made.sid).fetch()
    assert (fetched.status, float(fetched.price), fetched.error_code) == ("delivered", -0.05, None)

    lost = customer.send("+33199009001", status_callback=application.url("/lost"))
    fields = application.wait("/lost")[0].fields
    assert (fields["MessageStatus"], fields["ErrorCode"]) == ("undelivered", "30005")
    assert refusal(customer.messages(lost.sid).update, status="canceled") == (400, 30409)


def test_a_line_that_blocks_the_sender_gives_30004(demo, application):
    customer = Customer(demo)
    line = Line(demo, blocked=[customer.number])
    customer.send(e164(line.number), status_callback=application.url("/blocked"))
    assert application.wait("/blocked")[0].fields["ErrorCode"] == "30004"


def test_the_python_client_lists_page_by_page(demo):
    customer, numbers, now = Customer(demo), [e164(fresh_number()) for _ in range(5)], datetime.now(timezone.utc)
    sids = [customer.send(number).sid for number in numbers][::-1]

    def listed(**filters):
        return [message.sid for message in customer.messages.list(page_size=2, **filters)]

    day = timedelta(days=1)
    assert listed() == listed(from_=customer.number, date_sent_after=now - day, date_sent_before=now + day) == sids
    assert listed(to=numbers[0]) == sids[-1:] and sids[-1] in listed(date_sent=customer.messages(sids[-1]).fetch().date_created)
    assert listed(date_sent_before=now - day) == listed(date_sent_after=now + day) == listed(from_="3600") == []


def test_errors_are_twilios(demo):
    customer, stranger, number = Customer(demo, opt_out="all"), Customer(demo), e164(fresh_number())
    for options, code in [({"to": "12ab"}, 21211), ({"to": ""}, 21604), ({"from_": ""}, 21603), ({"from_": "3600"}, 21606),
                          ({"body": ""}, 21602), ({"body": "x" * 1601}, 21617), ({"to": "+4930123456"}, 21408),
                          ({"status_callback": "nowhere"}, 21609), ({"media_url": ["http://127.0.0.1/a.png"]}, 20001)]:
        assert refusal(customer.send, **{"to": number, **options}) == (400, code), options
    sid = customer.send(number).sid
    for wrong in sid, "SM" + "0" * 32, "nonsense":
        assert refusal(stranger.messages(wrong).fetch) == (404, 20404)
    assert refusal(python_client(demo, customer.sid, stranger.token).messages(sid).fetch) == (401, 20003)
    assert refusal(python_client(demo, stranger.sid, stranger.token).api.accounts(customer.sid).messages(sid).fetch) == (401, 20003)
    assert request(demo.http_port, "GET", f"/2010-04-01/Accounts/{customer.sid}/Calls.json").json["code"] == 20003

    customer.rest("PUT", f"/v1/opt-outs/{quote(number)}").expect(200)
    assert refusal(customer.send, number) == (400, 21610)
    stranger.change(monthly_quota=1)
    stranger.send(number)
    assert refusal(stranger.send, number) == (429, 20429)
    customer.change(prepaid=True)
    demo.admin("PUT", f"{customer.path}/prices", {"prices": [{"range": "*", "per_part": "1"}]}).expect(200)
    assert refusal(customer.send, e164(fresh_number())) == (402, 20005)


def test_credentials_are_replaced_revoked_and_brought_along(demo):
    customer, sid, token = Customer(demo), "AC" + "1a" * 16, "2b" * 16
    again = customer.rest("POST", "/v1/twilio-credentials").expect(201)
    assert again["account_sid"] == customer.sid and refusal(customer.send, "0199000001") == (401, 20003)
    customer.rest("POST", "/v1/twilio-credentials", {"account_sid": sid}).expect(422)
    for _ in range(2):
        run("key", "twilio", customer.name, f"account_sid={sid}", f"auth_token={token}", "--dir", demo.dir)
    assert python_client(demo, sid, token).messages.list() == []
    assert token not in demo.sql("SELECT api_key::text FROM api_key")
    other = Tenant(demo)
    demo.admin("POST", f"{other.path}/twilio-credentials", {"account_sid": sid}).expect(422)
    other.rest("POST", "/v1/webhooks", {"url": "http://127.0.0.1/", "dialect": "twilio"}).expect(422)

    customer.rest("DELETE", f"/v1/keys/{customer.get('/v1/keys')['keys'][0]['id']}").expect(200)
    assert refusal(python_client(demo, sid, token).messages("SM" + "0" * 32).fetch) == (401, 20003)
    assert token not in demo.log + demo.sql("SELECT audit::text FROM audit")


def test_an_incoming_text_is_answered_by_twiml(demo, application):
    customer, number, third = Customer(demo), fresh_number(), fresh_number()
    customer.rest("POST", "/v1/webhooks", {"url": application.url("/sms"), "dialect": "twilio"}).expect(201)
    twiml = MessagingResponse()
    twiml.message("Fish & <chips> à 8 h", action="/status")
    twiml.message(to=e164(third)).body("A copy")
    application.answer = XML, str(twiml).encode()
    demo.phone_send(number, customer.number, "Menu ?")

    [call] = application.wait("/sms")
    assert customer.is_signed(call)
    assert {"From": e164(number), "To": customer.number, "Body": "Menu ?", "SmsStatus": "received"}.items() <= call.fields.items()
    assert customer.messages(call.fields["MessageSid"]).fetch().direction == "inbound"
    assert [demo.wait_inbox(each)[0]["text"] for each in (number, third)] == ["Fish & <chips> à 8 h", "A copy"]
    assert customer.is_signed(application.wait("/status")[0])

    application.answer = XML, b"<Response><Message>unfinished"
    demo.phone_send(number, customer.number, "Again")
    assert "not TwiML" in customer.ended_deliveries(3)[0]["error"]
    assert len(customer.messages.list(from_=customer.number)) == 2


def test_the_npm_client(demo, application):
    customer, number = Customer(demo), fresh_number()
    command = [*DIE_WITH_PARENT, "node", PEERS / "npm_twilio.js", f"http://127.0.0.1:{demo.http_port}", customer.sid, customer.token]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, encoding="utf-8",
                          env={"PATH": "/usr/local/bin:/usr/bin"}) as node:
        def ask(*words):
            print(json.dumps(words), file=node.stdin, flush=True)
            return json.loads(node.stdout.readline())

        def is_signed(call):
            return ask("validate", call.headers["X-Twilio-Signature"], call.url, call.fields)

        text = {"to": e164(number), "from": customer.number, "body": "Ça va ?"}
        sent = ask("create", {**text, "statusCallback": application.url("/status?a=1")})
        assert is_signed(application.wait("/status")[0]) is True
        assert ask("fetch", sent["sid"])["status"] == "delivered"
        later = ask("create", {**text, "scheduleType": "fixed", "sendAt": from_now(hours=1)})
        assert (later["status"], ask("cancel", later["sid"])["status"]) == ("scheduled", "canceled")
        found = ask("list", {"pageSize": 1, "to": e164(number), "dateSentAfter": from_now(hours=-1)})
        assert [each["sid"] for each in found] == [later["sid"], sent["sid"]]
        assert {"status": 400, "code": 21211}.items() <= ask("create", {**text, "to": "x"}).items()

        customer.rest("POST", "/v1/webhooks", {"url": application.url("/sms"), "dialect": "twilio"}).expect(201)
        application.answer = XML, ask("twiml", "Un", "Deux").encode()
        demo.phone_send(number, customer.number, "Ça va.")
        assert is_signed(application.wait("/sms")[0]) is True
        assert [item["text"] for item in demo.wait_inbox(number, 3)] == ["Ça va ?", "Un", "Deux"]


def test_both_dialects_obey_webhook_allow(application):
    with Centre({"webhook.allow": "", "webhook.retries": "0s"}) as centre:
        customer, number = Customer(centre), fresh_number()
        for dialect in "twilio", "kannel":
            customer.rest("POST", "/v1/webhooks", {"url": application.url("/in"), "dialect": dialect}).expect(201)
        centre.phone_send(number, customer.number, "Hi")
        customer.send(number, status_callback=application.url("/status"))
        query = (f"username={customer.name}&password={customer.key}&from={customer.number}&to={number}&text=x"
                 f"&dlr-mask=8&dlr-url={application.url('/dlr')}")
        assert request(centre.http_port, "GET", f"/cgi-bin/sendsms?{query}").status == 202
        assert all("webhook.allow" in each["error"] for each in customer.ended_deliveries(4))
        assert application.calls == []
