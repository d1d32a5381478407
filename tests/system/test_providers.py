"""HTTP providers: against the mocks, the mocks against the official clients, and real Kannel."""

import contextlib
import itertools
import json
import os
import re
import subprocess
import threading
import time

import pytest

import harness
import provider_mocks as mocks
from harness import Centre, e164, free_port, fresh_number, wait_until
from kannel_gateway import kannel_gateway
from provider_mocks import MOCKS, NUMBER, SIGNING_SECRET, Android, Seven, Twilio, Vonage
from smpp_peers import PEERS
from tenancy import Tenant

TEXT = 'Ça va ? "1 + 1" = 2 & 100% {to} 你好\n'
_serial = itertools.count(10)


@pytest.fixture(scope="module")
def centre():
    with Centre({"delivery.retries": "100ms, 100ms", "delivery.probe_every": "100ms"}) as centre:
        yield centre


class Way:
    """A provider of the centre's, with a range of mobiles that is routed to it."""

    def __init__(self, centre, settings, **more):
        serial = next(_serial)
        self.centre, self.name, self.prefix = centre, f"provider-{serial}", f"0612{serial}"
        self.path = f"/admin/v1/providers/{self.name}"
        self.shown = centre.admin("PUT", self.path, {"poll": 0.1, **settings, **more}).expect(201)
        self.url = self.shown["callback_url"]
        self.route = f"/admin/v1/routes/{e164(self.prefix)}*"
        centre.admin("PUT", self.route, {"via": [{"kind": "provider", "target": self.name}]}).expect(200)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.centre.admin("DELETE", self.route).expect(204)
        self.centre.admin("DELETE", self.path).expect(204)

    def mobile(self):
        return e164(fresh_number(self.prefix))

    def send(self, text="Hello", to=None):
        return self.centre.send(to or self.mobile(), text)["id"]

    def attempts(self, id):
        return self.centre.admin("GET", f"/v1/messages/{id}/attempts").expect(200)["attempts"]

    def peer(self):
        peers = self.centre.admin("GET", "/admin/v1/peers").expect(200)["peers"]
        return next(each for each in peers if each["name"] == self.name)

    def wait_error(self, words):
        return wait_until(lambda: words in ((now := self.peer())["last_error"] or "") and now, words)


def public(centre):
    return {"public_url": f"http://127.0.0.1:{centre.http_port}/"}


def wait_received(centre, mobile, count=1, key=None):
    def found():
        query = f"direction=in&limit=500&from=%2B{mobile[1:]}"
        messages = centre.rest("GET", f"/v1/messages?{query}", key=key).expect(200)["messages"]
        return len(messages) >= count and messages[::-1]

    return wait_until(found, f"{count} from {mobile}")


@pytest.mark.parametrize("kind", [Twilio, Seven, Android])
def test_polling_brings_receipts_and_replies(centre, kind):
    with kind() as mock, Way(centre, mock.settings, **{"from": NUMBER}) as way:
        assert (way.shown["receipts_by"], way.shown["texts_by"], way.url) == ("polling", "polling", None)
        line, mobile = fresh_number(), way.mobile()
        assert centre.phone_send(line, mobile, TEXT, report=True)["accepted"]
        assert centre.wait_inbox(line, kind="report")[0]["code"] == 0
        assert [(each.to, each.text) for each in mock.sent] == [(mobile, TEXT)]
        mock.receive(mobile, TEXT)
        assert centre.wait_inbox(line, kind="message")[0]["text"] == TEXT

        mock.outcome = "pending"
        id = way.send()
        centre.wait_status(id, "sent")
        mock.outcome = "failed"
        assert centre.wait_status(id, "failed")["channel"] == "provider"
        assert len(centre.wait_inbox(line, kind="message")) == 1


@pytest.mark.parametrize("kind", [Twilio, Seven])
def test_polling_reads_every_page_once_and_in_order(centre, kind):
    with kind() as mock:
        mobile = e164(fresh_number("06130"))
        for n in range(120):
            mock.receive(mobile, str(n))
        with Way(centre, mock.settings, inbound_to="3600") as way:
            wait_received(centre, mobile, 120)
            centre.admin("PATCH", way.path, {"rate": 50}).expect(200)  # which has it read all again
            mock.receive(mobile, "120")
            texts = [each["text"] for each in wait_received(centre, mobile, 121)]
            assert texts == [str(n) for n in range(121)]


def test_a_campaign_does_not_starve_polling_for_other_receipts(centre):
    """Of 150 parts that the campaign has due, the last has waited longest, for a second look."""
    campaign, other = Tenant(centre), Tenant(centre)
    with Twilio() as mock, Way(centre, mock.settings, **{"from": NUMBER}) as way:
        centre.sql(f"""
            INSERT INTO smpp_awaited (message_id, part, peer, remote_id, recipient, until, tenant_id, asked, ask_at)
            SELECT gen_random_uuid(), 1, 'provider:{way.name}', 'part' || n, '1', now() + '1h', id,
                (n >= 150)::integer, now() - (n % 151) * interval '1 s'
            FROM generate_series(1, 151) n, tenant
            WHERE name = CASE n WHEN 151 THEN '{other.name}' ELSE '{campaign.name}' END""")

        def asked():
            return [int(n) for each in mock.requests[:] for n in re.findall(r"/part(\d+)", each.path)]

        wait_until(lambda: len(asked()) >= 50)
        assert sorted(asked()[:50]) == list(range(102, 152))


@pytest.mark.parametrize("kind", MOCKS)
def test_callbacks_bring_receipts_and_replies_and_must_be_signed(centre, kind):
    secret = {} if kind is Twilio else {"signing_secret": SIGNING_SECRET}
    with kind() as mock, Way(centre, mock.settings, **public(centre), **secret) as way:
        shop, mobile = Tenant(centre, default_sender="Shop", senders=["*"]), way.mobile()
        id = shop.offer(mobile, text=TEXT).expect(202)["id"]
        centre.wait_status(id, "sent", key=shop.key)
        sent, = mock.sent
        assert sent.sender == (None if kind is Android else "Shop")

        mock.outcome = "failed"
        forged = mock.receipt(way.url, sent._replace(id="other"))
        forged = forged._replace(body=forged.body.replace("other", sent.id))
        assert mocks.post(forged).status == 403
        assert mocks.post(mock.receipt(way.url[:-4] + "zzzz", sent)).status == 403
        for mock.outcome in ("pending", "delivered"):
            assert mocks.post(mock.receipt(way.url, sent)).status == 200
        centre.wait_status(id, "delivered", key=shop.key)

        reply = mock.inbound(way.url, mock.receive(mobile, TEXT))
        for callback in (reply, reply, mock.inbound(way.url, mock.receive(mobile, ""))):
            assert mocks.post(callback).status == 200
        wait_received(centre, mobile, 2, shop.key)
        assert centre.sql(f"SELECT count(*) FROM message WHERE sender = '{mobile}' AND direction <> 'in'") == "2"
        assert sorted(each["text"] for each in wait_received(centre, mobile, 2, shop.key)) == ["", TEXT]
        assert [each.method for each in mock.requests] == ["POST"]

        renewed = centre.admin("POST", way.path + "/callback").expect(200)["callback_url"]
        assert [mocks.post(mock.receipt(url, sent)).status for url in (way.url, renewed)] == [403, 200]


def test_vonage_reports_and_brings_long_texts_part_by_part(centre):
    with Vonage() as mock, Way(centre, mock.settings, **public(centre)) as way:
        mobile = way.mobile()
        id = way.send("x" * 200, mobile)
        centre.wait_status(id, "sent")
        assert mock.sent[0].fields["type"] == "text"
        for sent, mock.outcome in zip(mock.sent, ("delivered", "failed")):
            mocks.post(mock.receipt(way.url, sent))
        centre.wait_status(id, "failed")

        for index, text in (("2", "你好"), ("1", "plain, then ")):
            place = {"concat": "true", "concat-ref": "300", "concat-total": "2", "concat-part": index}
            mocks.post(mock.inbound(way.url, mock.receive(mobile, text), **place))
        assert [each["text"] for each in wait_received(centre, mobile)] == ["plain, then 你好"]


@pytest.mark.parametrize("kind", MOCKS)
def test_a_bad_number_is_final_and_a_bad_login_costs_nothing(centre, kind):
    with kind() as mock, Way(centre, mock.settings, receipts=False, receive=False) as way:
        mock.refusal = mock.bad_number
        assert centre.wait_status(way.send(), "failed")["attempts"] == 1

        mock.refusal = mock.wrong_login
        id = way.send()
        wait_until(lambda: way.wait_error("HTTP")["state"] == "down")
        mock.refusal = None
        centre.admin("PATCH", way.path, {"password": mock.account["password"], "rate": 9}).expect(200)
        assert centre.wait_status(id, "delivered")["attempts"] == 1


def test_malformed_answers_and_silence_are_retried(centre):
    with Twilio() as mock, Way(centre, mock.settings, receipts=False, receive=False, timeout=5) as way:
        for refusal in ((500, "broken"), (200, "<html>Log in to the Wi-Fi</html>"), (201, {"sid": [1]}),
                        (302, "", {"Location": mock.url}), (200, "[" * 5_000_000)):
            answers = [refusal]
            mock.refusal = lambda _: answers and answers.pop()
            assert centre.wait_status(way.send(), "delivered")["attempts"] == 2

    with Android() as mock, Way(centre, mock.settings, receipts=False, receive=False, timeout=0.3) as way:
        over = threading.Event()
        mock.refusal = lambda request: not mock.sent and (mock.send(request.fields), over.wait())[0]
        id = way.send()
        wait_until(lambda: way.attempts(id), "the time-out")
        centre.admin("PATCH", way.path, {"timeout": 30}).expect(200)
        over.set()
        centre.wait_status(id, "delivered")
        assert "it may have been sent" in way.attempts(id)[0]["detail"]
        assert way.centre.rest("GET", f"/v1/messages/{id}/attempts").json["attempts"][0]["detail"] is None
        assert len(mock.sent) == 1


def test_a_provider_that_is_away_is_down_and_its_messages_wait(centre):
    port = free_port()
    settings = {"dialect": "twilio", "url": f"http://127.0.0.1:{port}", **Twilio.account}
    with Way(centre, settings, receipts=False, receive=False) as way:
        id = way.send()
        wait_until(lambda: way.wait_error("connect")["state"] == "down")
        with Twilio(port):
            assert centre.wait_status(id, "delivered")["attempts"] == 1
        wait_until(lambda: way.peer()["up"])


def test_retry_after_is_honoured_and_a_conversation_keeps_its_order(centre):
    with Twilio() as mock, Way(centre, mock.settings, receipts=False, receive=False) as way:
        times = []

        def refuse_the_third(_):
            times.append(time.monotonic())
            return len(times) == 3 and (429, {"code": 20429}, {"Retry-After": "1"})

        mock.refusal, mobile = refuse_the_third, way.mobile()
        rows = [{"to": mobile, "text": str(n)} for n in range(20)]
        messages = centre.rest("POST", "/v1/batches", {"messages": rows}).expect(202)["messages"]
        centre.wait_status(messages[-1]["id"], "delivered")
        assert [each.text for each in mock.sent] == [row["text"] for row in rows]
        assert times[3] - times[2] > 0.99


def test_a_template_describes_any_other_service(centre):
    """This is the manual's example."""
    class Jasmin(mocks.Mock):
        account, login, send_path, root = {"user": "us", "password": "p&ss"}, None, "/send", "/send"

        def send(self, fields):
            assert (fields["username"], fields["password"]) == ("us", "p&ss")
            return 200, f'Success "{self.take("Id-1", fields["to"], None, fields["content"], fields).id}"'

    manual = (harness.ROOT / "docs/reference/providers.md").read_text()
    example = json.loads(manual.partition("```json")[2].partition("```")[0])
    with Jasmin() as mock, Way(centre, {**example, **mock.settings}, dialect="template", **public(centre)) as way:
        id = way.send("a&b=c")
        centre.wait_status(id, "sent")
        assert (mock.sent[0].text, mock.sent[0].fields["dlr-url"]) == ("a&b=c", way.url)
        answer = mocks.post(mocks.Callback(way.url, {"Content-Type": mocks.FORM}, "id=Id-1&message_status=DELIVRD"))
        assert answer.text == "ACK/Jasmin"
        centre.wait_status(id, "delivered")


def test_settings_are_checked_and_secrets_stay_hidden(centre):
    base = {"dialect": "template", "url": "http://127.0.0.1:1/"}
    for settings, field, words in (
            ({}, "dialect", "required"),
            ({"dialect": "kannel", "user": "u", "password": "p"}, "url", "required"),
            ({**base, "dialect": "seven"}, "password", "needs"),
            ({**base, "url": "file:///etc/passwd"}, "url", "http"),
            ({**base, "password": "a\r\nb"}, "password", "control"),
            ({**base, "template": {"sned": ""}}, "template", "sned"),
            ({**base, "template": {"send": "GET {url}?to={to}"}}, "template", "{text}"),
            ({**base, "inbound_to": "nobody"}, "inbound_to", "")):
        problem = centre.admin("PUT", "/admin/v1/providers/bad", settings).expect(422)
        assert problem["field"] == field and words in problem["detail"], problem
    centre.admin("PUT", "/admin/v1/routes/+33614*", {"kind": "provider", "target": "bad"}).expect(422)

    with Seven() as mock, Way(centre, mock.settings, signing_secret=SIGNING_SECRET, **public(centre)) as way:
        centre.admin("DELETE", way.path).expect(409)
        harness.run("provider", "set", way.name, "poll=2.5", "receive=no", "--dir", centre.dir)
        shown = harness.run("provider", "show", way.name, "--json", "--dir", centre.dir).stdout
        assert (json.loads(shown)["poll"], json.loads(shown)["texts_by"]) == (2.5, None)
        assert way.url in harness.run("provider", "callback", way.name, "--dir", centre.dir).stdout
        everything = shown + centre.log + centre.admin("GET", "/admin/v1/audit").text
        everything += centre.sql("SELECT * FROM provider")
        for secret in (mock.account["password"], SIGNING_SECRET, way.url[-32:]):
            assert secret not in everything


def test_the_mocks_and_our_requests_agree_with_the_official_clients(centre):
    with contextlib.ExitStack() as stack:
        to, job, ours, running = e164(fresh_number("06130")), {}, {}, {}
        for kind in MOCKS:
            mock = stack.enter_context(kind())
            text = mock.receive(to, TEXT)
            reached = public(centre) if kind is Vonage else {}
            with Way(centre, mock.settings, **{"from": NUMBER}, **reached) as way:
                centre.wait_status(way.send(TEXT), "sent" if reached else "delivered")
                url = centre.admin("PATCH", way.path, public(centre)).expect(200)["callback_url"]
            ours[kind] = mock.requests
            mock = running[kind] = stack.enter_context(kind())
            mock.texts.append(text)
            sent = mocks.Sent("1", to, NUMBER, TEXT, {})
            job[mock.settings["dialect"]] = {
                "settings": mock.settings, "callback_url": url,
                "callbacks": [mock.receipt(url, sent), mock.inbound(url, text)]}
        done = subprocess.run(
            ["node", PEERS / "provider_clients.js"], capture_output=True, encoding="utf-8",
            env={"PATH": os.environ["PATH"]}, timeout=harness.DEADLINE_S,
            input=json.dumps({"to": to, "from": NUMBER, "text": TEXT, "secret": SIGNING_SECRET, **job}))
        assert done.returncode == 0, done.stderr

    first = {kind: running[kind].sent[0].id for kind in MOCKS}
    assert json.loads(done.stdout) == {
        "twilio": {"id": first[Twilio], "status": "delivered", "texts": [TEXT], "wrong_login": 20003,
                   "signed": [True, True]},
        "vonage": {"id": first[Vonage], "wrong_login": "4", "signed": [True, True]},
        "seven": {"id": first[Seven], "status": "DELIVERED", "texts": [TEXT],
                  "wrong_login": "900: InvalidApiKey", "signed": [True, True]},
        "android": {"id": "an-id", "status": "Delivered"}}

    def shape(request):
        path = re.sub(r"/(SM\w+|[0-9a-f-]{36}|an-id)\b", "/ID", request.path)
        return request.method, path, request.login, request.type

    for kind in MOCKS:
        theirs = {shape(each): each.fields for each in running[kind].requests}
        for request in ours[kind]:
            if request.path == "/inbox":  # The app has it, and its client does not yet.
                continue
            fields = theirs[shape(request)]
            assert request.fields.keys() <= fields.keys()
            for name in request.fields.keys() - {"To", "to", "phoneNumbers", "id", "msg_id", "ttl", "DateSent>", "date_from"}:
                assert request.fields[name] == fields[name], (kind, name)


def test_real_kannel(centre, tmp_path):
    kannel_port = free_port()
    settings = {"dialect": "kannel", "url": f"http://127.0.0.1:{kannel_port}/cgi-bin/sendsms",
                "user": "smcgw", "password": "wrong"}
    with Way(centre, settings, inbound_to="3600") as way, \
            kannel_gateway(tmp_path, kannel_port, way.url, e164(way.prefix + "9999")) as carrier:
        mobile = way.mobile()
        id = way.send("Hello, world!", mobile)
        way.wait_error("Authorization failed")
        centre.admin("PATCH", way.path, {"password": "PASSWORD"}).expect(200)
        assert carrier.take() == (mobile, None, "Hello, world!")
        carrier.report("DELIVRD")
        centre.wait_status(id, "delivered")

        for text, last_status, status in (("Deux parties. " * 15, "DELIVRD", "delivered"), (TEXT * 3, "UNDELIV", "failed")):
            id = way.send(text, mobile)
            parts = [carrier.take() for _ in range(2)]
            assert [(to, header[-2:]) for to, header, _ in parts] == [(mobile, b"\2\1"), (mobile, b"\2\2")]
            assert "".join(part for _, _, part in parts) == text
            centre.wait_status(id, "sent")
            carrier.report("DELIVRD")
            carrier.report(last_status)
            centre.wait_status(id, status)

        assert centre.wait_status(way.send(to=e164(way.prefix + "9999")), "failed")["attempts"] == 1
        for text in ("a  b+c&d=é", TEXT):
            carrier.write(mobile, text)
        assert {each["text"] for each in wait_received(centre, mobile, 2)} == {"a  b+c&d=é", TEXT}
