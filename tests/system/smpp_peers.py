"""Other people's SMPP: Kannel, Net::SMPP and npm's smpp, all on loopback."""

import json
import queue
import socket
import subprocess
import threading
import urllib.parse
from contextlib import ExitStack, contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

from harness import DEADLINE_S, DIE_WITH_PARENT, ROOT, free_port, request, wait_until
from smpp_wire import heard_from_centre

PEERS = Path(__file__).parent / "peers"
PROGRAMS = {"Net::SMPP": ["perl", PEERS / "net_smpp.pl"], "npm": ["node", PEERS / "npm_smpp.js"]}


def _in_background(work, *args):
    threading.Thread(target=work, args=args, daemon=True).start()


@contextmanager
def _running(*command, **options):
    with subprocess.Popen([*DIE_WITH_PARENT, *map(str, command)], **options) as process:
        try:
            yield process
        finally:
            process.kill()


@contextmanager
def tap(to_port, centre_is_server):
    """A port that relays to another, and notes the centre's PDUs for tshark."""
    def relay(source, sink, noting):
        pending = b""
        with suppress(OSError):
            while data := source.recv(65536):
                pending += data if noting else b""
                while len(pending) >= (length := max(16, int.from_bytes(pending[:4], "big"))):
                    heard_from_centre.append(pending[:length])
                    pending = pending[length:]
                sink.sendall(data)
        with suppress(OSError):
            sink.shutdown(socket.SHUT_RDWR)
        source.close()

    def serve():
        with suppress(OSError):
            while True:
                client, server = listener.accept()[0], socket.create_connection(("127.0.0.1", to_port))
                _in_background(relay, client, server, not centre_is_server)
                _in_background(relay, server, client, centre_is_server)

    port = free_port()
    with socket.create_server(("127.0.0.1", port)) as listener:
        _in_background(serve)
        yield port
        listener.shutdown(socket.SHUT_RDWR)


class Library:
    def __init__(self, process):
        self.process = process
        self.heard = []
        _in_background(lambda: [self.heard.append(json.loads(line)) for line in process.stdout])

    def take(self, command, **wanted):
        """The first such PDU that has not been taken yet."""
        wanted["command"] = command
        pdu = wait_until(lambda: next((pdu for pdu in self.heard if wanted.items() <= pdu.items()),
                                      None), (wanted, self.heard))
        self.heard.remove(pdu)
        return pdu

    def call(self, command, **fields):
        print(json.dumps({"command": command, **fields}), file=self.process.stdin, flush=True)
        response = self.take(command + "_resp")
        assert response["command_status"] == 0, response
        return response


@contextmanager
def library(name, role, port):
    assert (PEERS / "node_modules").is_dir(), "run `make system`, which installs npm's smpp"
    with _running(*PROGRAMS[name], role, port, stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                  encoding="utf-8") as process:
        peer = Library(process)
        peer.take("ready")
        yield peer


KANNEL_CONFIG = """
group = core
admin-port = {admin}
admin-interface = 127.0.0.1
admin-password = unused
smsbox-port = {boxes}
smsbox-interface = 127.0.0.1
dlr-storage = internal

{smsc}
group = smsbox
bearerbox-host = 127.0.0.1
sendsms-port = {sendsms}
sendsms-interface = 127.0.0.1
mo-recode = true

group = sendsms-user
username = user
password = pass
max-messages = 10
concatenation = true

group = sms-service
keyword = default
catch-all = true
{service}
"""


def _documented_stanza(port, system_id, password):
    manual = (ROOT / "docs/reference/smpp.md").read_text(encoding="utf-8")
    stanza = "group = smsc" + manual.partition("group = smsc")[2].partition("```")[0]
    return stanza.replace("2775", str(port)).replace("SYSTEM_ID", system_id).replace(
        "PASSWORD", password)


class Kannel:
    def __init__(self):
        self.ports = {name: free_port() for name in ("admin", "boxes", "sendsms", "hooks")}
        self.receipts, self.replies = queue.Queue(), queue.Queue()

    def send(self, to, text, coding=0):
        """Returns the receipt's kind, which is 1 for a delivery and 2 for a failure."""
        query = urllib.parse.urlencode({
            "username": "user", "password": "pass", "from": "3600", "to": to, "text": text,
            "charset": "UTF-8", "coding": coding, "dlr-mask": 3,
            "dlr-url": f"http://127.0.0.1:{self.ports['hooks']}/receipt?kind=%d"})
        assert request(self.ports["sendsms"], "GET", f"/cgi-bin/sendsms?{query}").status == 202
        return int(self.receipts.get(timeout=DEADLINE_S)["kind"])

    def status(self):
        with suppress(OSError):
            return request(self.ports["admin"], "GET", "/status.txt").text
        return ""


@contextmanager
def kannel(folder, port, system_id, password, service=None):
    """bearerbox and smsbox, with the stanza that the manual gives. `service` ends the sms-service."""
    peer = Kannel()
    service = service or ("max-messages = 0\nget-url = "
                          f'"http://127.0.0.1:{peer.ports["hooks"]}/reply?from=%p&to=%P&text=%a"')

    class Hooks(BaseHTTPRequestHandler):
        def do_GET(self):
            path, _, query = self.path.partition("?")
            (peer.receipts if path == "/receipt" else peer.replies).put(
                dict(urllib.parse.parse_qsl(query)))
            self.send_response(200)
            self.end_headers()

        def log_message(self, *_):
            pass

    def takes_requests():
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", peer.ports["sendsms"])) == 0

    config = folder / "kannel.conf"
    config.write_text(
        KANNEL_CONFIG.format(smsc=_documented_stanza(port, system_id, password), service=service,
                             **peer.ports))
    with ExitStack() as stack:
        hooks = stack.enter_context(ThreadingHTTPServer(("127.0.0.1", peer.ports["hooks"]), Hooks))
        _in_background(hooks.serve_forever)
        stack.callback(hooks.shutdown)
        stack.enter_context(_running("/usr/sbin/bearerbox", "-v", "2", config))
        wait_until(lambda: "(online" in peer.status(), "Kannel to bind")
        stack.enter_context(_running("/usr/sbin/smsbox", "-v", "2", config))
        wait_until(lambda: takes_requests() and "smsbox:" in peer.status(), "smsbox to start")
        yield peer
