"""Stand-ins for HTTP providers, on loopback. test_providers.py holds each of them to its
service's official npm client.

    with Twilio() as mock:
        centre.admin("PUT", "/admin/v1/providers/first", mock.settings)
        mock.refusal = (500, "broken")      # for every text, until it is None again
        mock.sent                           # what it has taken
"""

import base64
import hashlib
import hmac
import itertools
import json
import threading
import time
from collections import namedtuple
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlencode, urlsplit

import harness

FORM, JSON = "application/x-www-form-urlencoded", "application/json"
NUMBER = "+33639989999"  # the account's own
SIGNING_SECRET = "a signing secret"

Request = namedtuple("Request", "method path login type fields")
Sent = namedtuple("Sent", "id to sender text fields")
Text = namedtuple("Text", "id sender text")
Callback = namedtuple("Callback", "url headers body")

_serial = itertools.count(77000000001)


def basic(user, password):
    return "Basic " + base64.b64encode(f"{user}:{password}".encode()).decode()


def hmac_sha256(text):
    return hmac.new(SIGNING_SECRET.encode(), text.encode(), "sha256").hexdigest()


def post(callback):
    url = urlsplit(callback.url)
    return harness.request(url.port, "POST", url.path, callback.body, callback.headers)


class Mock(ThreadingHTTPServer):
    request_queue_size = 256
    daemon_threads = True
    send_path = None
    root = ""

    class Handler(BaseHTTPRequestHandler):
        protocol_version = "HTTP/1.1"
        disable_nagle_algorithm = True

        def answer(self):
            url, kind = urlsplit(self.path), self.headers.get_content_type()
            body = self.rfile.read(int(self.headers.get("Content-Length", 0))).decode()
            fields = (json.loads(body) if body and kind == JSON
                      else dict(parse_qsl(body or url.query, keep_blank_values=True)))
            login = self.headers.get("Authorization") or self.headers.get("X-Api-Key")
            status, answer, *more = self.server.serve(
                Request(self.command, url.path, login, kind if body else None, fields))
            data = (answer if isinstance(answer, str) else json.dumps(answer)).encode()
            self.send_response(status)
            for name, value in {"Content-Type": JSON, "Content-Length": len(data), **dict(*more)}.items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(data)

        do_GET = do_POST = answer

        def log_message(self, *_):
            pass

    def __init__(self, port=0):
        super().__init__(("127.0.0.1", port), self.Handler)
        self.requests, self.sent, self.texts = [], [], []
        self.outcome = "delivered"  # of what is sent: or "failed", or "pending"
        self.refusal = None  # (status, body, headers?), or a function of the request that gives one
        self.url = f"http://127.0.0.1:{self.server_port}{self.root}"
        self.settings = {"dialect": type(self).__name__.lower(), "url": self.url, **self.account}
        threading.Thread(target=self.serve_forever, args=(0.02,), daemon=True).start()

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()

    def handle_error(self, *_):
        """A killed centre drops its connections."""

    @property
    def login(self):
        return basic(self.account["user"], self.account["password"])

    def serve(self, request):
        self.requests.append(request)
        if request.login != self.login:
            return self.wrong_login
        if (request.method, request.path) != ("POST", self.send_path):
            return self.show(request.path, request.fields) or (404, {"message": "not found"})
        refusal = self.refusal(request) if callable(self.refusal) else self.refusal
        return refusal or self.send(request.fields)

    def show(self, path, query):
        return None

    def take(self, id, to, sender, text, fields):
        self.sent.append(Sent(id, to, sender, text, fields))
        return self.sent[-1]

    def find(self, id):
        return next((each for each in self.sent if each.id == id), None)

    def new_id(self):
        return str(next(_serial))

    def receive(self, sender, text):
        """A mobile writes to the account's number."""
        self.texts.insert(0, Text(self.new_id(), sender, text))
        return self.texts[0]

    def page(self, query):
        return self.texts[int(query.get("offset", 0)):][:int(query["limit"])]


class Twilio(Mock):
    account = {"user": "AC" + "0123456789abcdef" * 2, "password": "an-auth-token"}
    base = f"/2010-04-01/Accounts/{account['user']}/Messages"
    send_path = base + ".json"
    wrong_login = (401, {"code": 20003, "message": "Authenticate", "status": 401})
    bad_number = (400, {"code": 21211, "message": "Invalid 'To' Phone Number", "status": 400})

    def new_id(self):
        return f"SM{next(_serial):032x}"

    def resource(self, id, to, sender, text, status):
        return {"sid": id, "account_sid": self.account["user"], "to": to, "from": sender,
                "body": text, "status": status, "date_sent": formatdate(), "num_segments": "1",
                "direction": "inbound" if status == "received" else "outbound-api",
                "error_code": 30005 if status == "undelivered" else None}

    @property
    def status(self):
        return {"delivered": "delivered", "failed": "undelivered", "pending": "sent"}[self.outcome]

    def send(self, fields):
        sent = self.take(self.new_id(), fields["To"], fields.get("From"), fields["Body"], fields)
        return 201, self.resource(*sent[:4], "queued")

    def show(self, path, query):
        if sent := self.find(path.removeprefix(self.base + "/").removesuffix(".json")):
            return 200, self.resource(*sent[:4], self.status)
        if path == self.send_path:
            size, page = int(query["PageSize"]), int(query.get("Page", 0))
            rows = [(each.id, NUMBER, each.sender, each.text, "received") for each in self.texts]
            if "To" not in query:
                rows += [(*each[:4], self.status) for each in self.sent]
            more = len(rows) > (page + 1) * size
            following = f"{path}?{urlencode({**query, 'Page': page + 1})}" if more else None
            return 200, {"messages": [self.resource(*row) for row in rows[page * size:][:size]],
                         "page": page, "page_size": size, "next_page_uri": following}

    def callback(self, url, fields):
        text = url + "".join(name + value for name, value in sorted(fields.items()))
        mac = hmac.digest(self.account["password"].encode(), text.encode(), "sha1")
        return Callback(url, {"Content-Type": FORM, "X-Twilio-Signature": base64.b64encode(mac).decode()},
                        urlencode(fields))

    def receipt(self, url, sent):
        error = {"ErrorCode": "30005"} if self.outcome == "failed" else {}
        return self.callback(url, {"MessageSid": sent.id, "MessageStatus": self.status,
                                   "To": sent.to, "From": NUMBER, **error})

    def inbound(self, url, text):
        return self.callback(url, {"MessageSid": text.id, "SmsStatus": "received", "To": NUMBER,
                                   "From": text.sender, "Body": text.text})


class Vonage(Mock):
    account = {"user": "an-api-key", "password": "an-api-secret"}
    send_path = "/sms/json"
    wrong_login = (200, {"message-count": "1", "messages": [{"status": "4", "error-text": "Bad Credentials"}]})
    bad_number = (200, {"message-count": "1", "messages": [{"status": "33", "error-text": "Deactivated"}]})

    def new_id(self):
        return f"0A{next(_serial):014X}"

    def send(self, fields):
        """It splits a long text, and gives each part an id."""
        text, size = fields["text"], 67 if fields["type"] == "unicode" else 153
        parts = [self.take(self.new_id(), "+" + fields["to"], fields["from"], text[at:at + size], fields)
                 for at in range(0, len(text), size)]
        return 200, {"message-count": str(len(parts)),
                     "messages": [{"to": fields["to"], "message-id": each.id, "status": "0"}
                                  for each in parts]}

    def callback(self, url, fields):
        fields = {**fields, "timestamp": str(int(time.time()))}
        text = "".join(f"&{name}={value.replace('&', '_').replace('=', '_')}"
                       for name, value in sorted(fields.items()))
        return Callback(url, {"Content-Type": JSON}, json.dumps({**fields, "sig": hmac_sha256(text).upper()}))

    def receipt(self, url, sent):
        status = "buffered" if self.outcome == "pending" else self.outcome
        return self.callback(url, {"messageId": sent.id, "status": status, "msisdn": sent.to[1:],
                                   "to": NUMBER[1:], "err-code": "3" if status == "failed" else "0"})

    def inbound(self, url, text, **more):
        return self.callback(url, {"messageId": text.id, "msisdn": text.sender[1:], "to": NUMBER[1:],
                                   "text": text.text, "type": "unicode", **more})


class Seven(Mock):
    account = {"password": "an-api-key"}
    login = account["password"]
    root = "/api"
    send_path = "/api/sms"
    wrong_login = (200, "900")
    bad_number = (200, {"success": "101", "messages": [
        {"id": None, "success": False, "error": "202", "error_text": "Invalid recipient"}]})

    @property
    def status(self):
        return {"delivered": "DELIVERED", "failed": "NOTDELIVERED", "pending": "TRANSMITTED"}[self.outcome]

    def send(self, fields):
        sent = self.take(self.new_id(), fields["to"], fields.get("from"), fields["text"], fields)
        return 200, {"success": "100", "balance": 9.5, "total_price": 0.075, "messages": [
            {"id": sent.id, "recipient": sent.to[1:], "success": True, "error": None, "error_text": None}]}

    def show(self, path, query):
        if path == "/api/status" and self.find(query["msg_id"]):
            return 200, [{"id": int(query["msg_id"]), "status": self.status, "statusTime": ""}]
        if path == "/api/journal/inbound":
            return 200, [{"id": each.id, "from": each.sender[1:], "to": NUMBER[1:], "text": each.text}
                         for each in self.page(query)]

    def callback(self, url, event, data):
        body, now, nonce = json.dumps({"webhook_event": event, "data": data}), str(int(time.time())), "n" * 32
        text = "\n".join((now, nonce, "POST", url, hashlib.md5(body.encode()).hexdigest()))
        return Callback(url, {"Content-Type": JSON, "X-Timestamp": now, "X-Nonce": nonce,
                              "X-Signature": hmac_sha256(text)}, body)

    def receipt(self, url, sent):
        return self.callback(url, "dlr", {"msg_id": sent.id, "status": self.status})

    def inbound(self, url, text):
        return self.callback(url, "sms_mo", {"id": text.id, "sender": text.sender[1:],
                                             "system": NUMBER[1:], "text": text.text})


class Android(Mock):
    account = {"user": "sms", "password": "a-password"}
    send_path = "/message"
    wrong_login = (401, "")
    bad_number = (400, {"message": "Invalid phone number"})

    def state(self, sent, state):
        error = {"error": "RESULT_ERROR_GENERIC_FAILURE"} if state == "Failed" else {}
        return {"id": sent.id, "state": state,
                "recipients": [{"phoneNumber": sent.to, "state": state, **error}]}

    @property
    def status(self):
        return "Sent" if self.outcome == "pending" else self.outcome.title()

    def send(self, fields):
        if self.find(fields["id"]):
            return 409, {"message": "Message with the same ID already exists"}
        (to,) = fields["phoneNumbers"]
        return 202, self.state(self.take(fields["id"], to, None, fields["message"], fields), "Pending")

    def show(self, path, query):
        if sent := self.find(path.removeprefix("/message/")):
            return 200, self.state(sent, self.status)
        if path == "/inbox":
            return 200, [{"id": f"text:{each.id}", "type": "SMS", "sender": each.sender,
                          "recipient": None, "contentPreview": each.text} for each in self.page(query)]

    def callback(self, url, event, payload):
        body, now = json.dumps({"id": self.new_id(), "event": event, "payload": payload}), str(int(time.time()))
        return Callback(url, {"Content-Type": JSON, "X-Timestamp": now,
                              "X-Signature": hmac_sha256(body + now)}, body)

    def receipt(self, url, sent):
        return self.callback(url, "sms:" + self.status.lower(), {"messageId": sent.id, "phoneNumber": sent.to})

    def inbound(self, url, text):
        return self.callback(url, "sms:received", {"messageId": text.id, "phoneNumber": text.sender,
                                                   "message": text.text})


MOCKS = (Twilio, Vonage, Seven, Android)
