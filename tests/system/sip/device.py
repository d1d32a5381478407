"""A SIP device with no stack behind it, for what no real one can be made to send."""

import hashlib
import itertools
import re
import socket
import ssl
import time
import uuid

from harness import DEADLINE_S
from sip import SIP_PORT

# As a router behind NAT has it: an address that leads nowhere, and a parameter that must come back.
CONTACT = "sip:home@127.255.255.9:5060;uniq=4F2A9C"


def md5(*parts):
    return hashlib.md5(":".join(parts).encode()).hexdigest()


class Message(str):
    @property
    def code(self):
        return int(self.split()[1]) if self.startswith("SIP/") else None

    def header(self, name):
        found = re.search(rf"^{name}: (.*?)\r$", self, re.M | re.I)
        return found and found[1]


class Device:
    """It answers OPTIONS whenever it reads. With a certificate to trust, it uses TLS."""

    def __init__(self, host, server, login, transport="udp", port=SIP_PORT, trusted=None):
        self.server, self.login, self.transport = server, login, transport
        self.socket = socket.socket(type=socket.SOCK_DGRAM if transport == "udp"
                                    else socket.SOCK_STREAM)
        self.socket.settimeout(DEADLINE_S)
        self.socket.bind((host, 0))
        self.socket.connect((server, port))
        if trusted:
            self.socket = ssl.create_default_context(cafile=trusted).wrap_socket(
                self.socket, server_hostname="sip.test")
        self.address = "%s:%d" % self.socket.getsockname()
        self.sequence = itertools.count(1)
        self.unread, self.requests = "", []
        self.give_up_at = time.monotonic() + 2 * DEADLINE_S  # keep-alives would defeat a time-out

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.socket.close()

    def read(self):
        while True:
            head, blank, rest = self.unread.lstrip("\r\n").partition("\r\n\r\n")
            length = blank and int(Message(head + blank).header("Content-Length"))
            if blank and len(rest) >= length:
                self.unread = rest[length:]
                message = Message(head + blank + rest[:length])
                if message.startswith("OPTIONS"):
                    self.respond(message, 200)
                return message
            assert time.monotonic() < self.give_up_at, "what was awaited never came"
            data = self.socket.recv(65536)
            assert data, "the connection closed"
            self.unread += data.decode()

    def expect(self, method):
        """The next request of that method, even one that came while a response was awaited."""
        while not (found := [m for m in self.requests if m.startswith(method)]):
            self.requests.append(self.read())
        self.requests.clear()
        return found[0]

    def respond(self, request, code):
        copied = [f"{name}: {request.header(name)}" for name in ("Via", "From", "Call-ID", "CSeq")]
        self.socket.sendall("\r\n".join([
            f"SIP/2.0 {code} Test", *copied, f"To: {request.header('To')};tag=1",
            "Content-Length: 0", "", ""]).encode())

    def ask(self, method, *headers, to="home", body="", contact=f"<{CONTACT}>", wait=True,
            rport=False):
        """Returns the final response. Via names an address that cannot be reached."""
        call_id, number = uuid.uuid4().hex, next(self.sequence)

        def send(verb, to_header, *more, body=""):
            self.socket.sendall("\r\n".join([
                f"{verb} sip:{to}@{self.server} SIP/2.0",
                f"Via: SIP/2.0/{self.transport.upper()} 127.255.255.9:5060;branch=z9hG4bK{call_id}"
                + ";rport" * rport,
                "From: <sip:0199000999@example.net>;tag=1", f"To: {to_header}",
                f"Call-ID: {call_id}", f"CSeq: {number} {verb}", "Max-Forwards: 70", *more,
                f"Content-Length: {len(body)}", "", body]).encode())

        send(method, f"<sip:{to}@{self.server}>", *[f"Contact: {contact}"] * bool(contact),
             *["Content-Type: application/sdp"] * bool(body), *headers, body=body)
        while wait:
            message = self.read()
            if message.code is None:
                self.requests.append(message)
            elif message.code >= 200 and message.header("Call-ID") == call_id:
                if method == "INVITE":
                    send("ACK", message.header("To"))
                if method == "INVITE" and message.code == 200:
                    number = next(self.sequence)
                    send("BYE", message.header("To"))
                return message

    def authorization(self, method, **instead):
        """Fetches a challenge, and answers it."""
        challenge = self.ask(method)
        assert challenge.code == 401, challenge
        nonce = re.search('nonce="(.*?)"', challenge)[1]
        user, password = ({**self.login, **instead}[key] for key in ("user", "password"))
        uri = f"sip:{self.server}"
        response = md5(md5(user, "smcgw", password), nonce, "00000001", "c", "auth",
                       md5(method, uri))
        return (f'Authorization: Digest username="{user}", realm="smcgw", nonce="{nonce}", '
                f'uri="{uri}", qop=auth, nc=00000001, cnonce="c", response="{response}"')

    def prove(self, method, *headers, **options):
        return self.ask(method, self.authorization(method), *headers, **options)

    def register(self, seconds=600):
        response = self.prove("REGISTER", f"Expires: {seconds}", "User-Agent: Test Box")
        assert response.code == 200, response
        return response
