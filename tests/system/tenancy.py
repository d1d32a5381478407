"""A new tenant with a key, and a server that receives its webhooks, for the tests of tenants and webhooks."""

import itertools
import json
import threading
from collections import namedtuple
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl

from harness import DEADLINE_S, wait_until

_serial = itertools.count(1)


class Tenant:
    def __init__(self, centre, **options):
        serial = next(_serial)
        self.centre = centre
        self.name = f"tenant-{serial}-x"
        self.path = f"/admin/v1/tenants/{self.name}"
        self.number = str(3700 + serial)
        centre.admin("POST", "/admin/v1/tenants", {"name": self.name, **options}).expect(201)
        made = centre.admin("POST", f"{self.path}/keys").expect(201)
        self.key, self.key_id = made["api_key"], made["id"]

    def take_number(self):
        self.centre.admin("PUT", f"/admin/v1/numbers/{self.number}", {"tenant": self.name}).expect(200)
        return self.number

    def change(self, **options):
        return self.centre.admin("PATCH", self.path, options).expect(200)

    def rest(self, method, path, body=None, headers=None):
        return self.centre.rest(method, path, body, headers, key=self.key)

    def get(self, path):
        return self.rest("GET", path).expect(200)

    def offer(self, to, headers=None, **fields):
        """The response to a submission, whatever it is. Write `from` as from_."""
        body = {"to": to, "text": "Bonjour", **{k.rstrip("_"): v for k, v in fields.items()}}
        return self.rest("POST", "/v1/messages", body, headers)

    def deliver(self, to, **fields):
        message = self.offer(to, **fields).expect(202)
        return self.centre.wait_status(message["id"], "delivered", key=self.key)


Post = namedtuple("Post", "path headers body event client")


class Receiver(ThreadingHTTPServer):
    """On loopback. It answers with `status`; paths under /slow wait until `release` is set."""

    request_queue_size = 64

    class Handler(BaseHTTPRequestHandler):
        protocol_version = "HTTP/1.1"

        def do_POST(self):
            body = self.rfile.read(int(self.headers["Content-Length"])).decode()
            status = self.server.status
            self.server.posts.append(
                Post(self.path, dict(self.headers), body, json.loads(body), self.client_address))
            if self.path.startswith("/slow"):
                self.server.release.wait(DEADLINE_S)
            self.send_response(status)
            self.send_header("Location", self.server.url("/elsewhere"))
            self.send_header("Content-Length", "0")
            self.end_headers()

        def log_message(self, *_):
            pass

    def __init__(self):
        super().__init__(("127.0.0.1", 0), self.Handler)
        self.posts, self.status, self.release = [], 200, threading.Event()
        threading.Thread(target=self.serve_forever, args=(0.02,), daemon=True).start()

    def __exit__(self, *_):
        self.release.set()
        self.shutdown()
        self.server_close()

    def url(self, path="/", host="127.0.0.1"):
        return f"http://{host}:{self.server_port}{path}"

    def at(self, prefix):
        return [post for post in self.posts if post.path.startswith(prefix)]

    def wait(self, count=1, prefix="/"):
        wait_until(lambda: len(self.at(prefix)) >= count, f"{count} post(s) to {prefix}")
        return self.at(prefix)


Call = namedtuple("Call", "url path fields headers")


class Application(ThreadingHTTPServer):
    """A customer's program that was written for another gateway. It takes queries and forms, and
    gives whatever `answer` holds: headers and a body."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            path, _, query = self.path.partition("?")
            form = self.rfile.read(int(self.headers["Content-Length"] or 0)).decode()
            headers, body = self.server.answer
            fields = dict(parse_qsl(form or query, keep_blank_values=True))
            self.server.calls.append(Call(self.server.url(self.path), path, fields, self.headers))
            self.send_response(200)
            for name, value in {**headers, "Content-Length": len(body)}.items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(body)

        do_POST = do_GET

        def log_message(self, *_):
            pass

    def __init__(self):
        super().__init__(("127.0.0.1", 0), self.Handler)
        self.calls, self.answer = [], ({}, b"")
        threading.Thread(target=self.serve_forever, args=(0.02,), daemon=True).start()

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()

    def url(self, path):
        return f"http://127.0.0.1:{self.server_port}{path}"

    def wait(self, path, count=1):
        def found():
            calls = [call for call in self.calls if call.path == path]
            return calls if len(calls) >= count else None

        return wait_until(found, f"{count} call(s) to {path}")
