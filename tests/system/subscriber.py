"""A subscriber at a virtual telephone, and a mail relay, for the tests of STI 27's service."""

import asyncio
import email
import email.policy
import logging
import re
import ssl
import subprocess
import threading

from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult

from harness import free_port, fresh_number, wait_until

WHEN = r"\d\d/\d\d à \d\d:\d\d"
R9 = (f"Echec de l'envoi. Votre mini message du {WHEN} n'a pu etre transmis. "
      "Merci de vérifier le destinataire ou la syntaxe du message avant de recommencer.")


def submit_tpdu(to, text, mr=1, pid=0, report=False, part=None, validity=b"", repeat=False):
    """An SMS-SUBMIT in UCS-2. part is (reference, total, index); validity is one relative octet."""
    digits = to + "f" * (len(to) % 2)
    address = bytes.fromhex("".join(digits[i + 1] + digits[i] for i in range(0, len(digits), 2)))
    data = (bytes([5, 0, 3, *part]) if part else b"") + text.encode("utf-16-be")
    first = 0x01 | 0x04 * repeat | 0x10 * bool(validity) | 0x20 * report | 0x40 * bool(part)
    return (bytes([first, mr, len(to), 0x81]) + address + bytes([pid, 8]) + validity
            + bytes([len(data)]) + data).hex()


class Line:
    def __init__(self, centre, prefix="0199001", **options):
        self.centre = centre
        self.number = fresh_number(prefix)
        self.path = f"/admin/v1/subscribers/{self.number}"
        self.items_read = 0
        if options:
            self.change(**options)

    @property
    def record(self):
        return self.centre.admin("GET", self.path).expect(200)

    @property
    def lists(self):
        return {entry["name"]: [(contact["medium"], contact["to"]) for contact in entry["contacts"]]
                for entry in self.record["lists"]}

    @property
    def inbox(self):
        return self.centre.inbox(self.number)

    def change(self, **options):
        return self.centre.admin("PATCH", self.path, options).expect(200)

    def behave(self, **setting):
        assert self.centre.sim("PUT", f"/phones/{self.number}", setting).status < 300
        return self

    def send(self, to=None, text=None, **fields):
        answer = self.centre.phone_send(self.number, to, text, **fields)
        assert answer["accepted"], answer
        return answer

    def read(self):
        """Waits for the next item that has not been read."""
        self.items_read += 1
        return self.centre.wait_inbox(self.number, self.items_read)[self.items_read - 1]

    def command(self, text):
        """Returns the centre's answer."""
        self.send("8888", text)
        answer = self.read()
        assert (answer["kind"], answer["from"]) == ("message", "8888")
        return answer["text"]

    def is_refused(self, text):
        """Returns what the answer says after STI 27's wording."""
        answer = re.fullmatch(R9 + " (.+)", self.command(text), re.DOTALL)
        return answer and answer[1]


class Relay:
    """aiosmtpd on loopback. With a folder for its certificate, it demands TLS and a login.
    `replies` holds, by (command, recipient), answers to give before it accepts."""

    def __init__(self, folder=None, implicit_tls=False):
        self.mails, self.replies = [], {}
        self.may_answer = threading.Event()
        self.may_answer.set()
        self.held = 0
        self.stalled, self.stalling = set(), False  # recipients whose verdict waits, alone
        port = free_port()
        self.settings = {"mail.relay": f"127.0.0.1:{port}", "mail.tls": "off",
                         "mail.from": "{number}@sms.example.org"}
        options = self._secure(folder, implicit_tls) if folder else {}
        logging.getLogger("mail.log").disabled = True
        self.controller = Controller(self, "127.0.0.1", port, ready_timeout=60,
                                     server_hostname="relay.example.org", **options)

    def _secure(self, folder, implicit):
        certificate, key = folder / "relay.pem", folder / "relay.key"
        subprocess.run(["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt",
                        "ec_paramgen_curve:P-256", "-nodes", "-subj", "/CN=relay", "-addext",
                        "subjectAltName=IP:127.0.0.1", "-out", certificate, "-keyout", key],
                       check=True, capture_output=True)
        context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
        context.load_cert_chain(certificate, key)
        self.settings |= {"mail.tls": "implicit" if implicit else "starttls",
                          "mail.ca_file": certificate}
        if implicit:
            return {"ssl_context": context}
        self.settings |= {"mail.user": "centre", "mail.password": "sésame"}
        return {"tls_context": context, "require_starttls": True, "auth_required": True,
                "authenticator": lambda _server, _session, _envelope, _mechanism, given: AuthResult(
                    success=tuple(given) == (b"centre", "sésame".encode()), handled=False)}

    def __enter__(self):
        self.controller.start()
        return self

    def __exit__(self, *_):
        self.may_answer.set()
        self.controller.stop()

    def _reply(self, command, recipient):
        waiting = self.replies.get((command, recipient))
        return waiting.pop(0) if waiting else None

    async def handle_RCPT(self, _server, _session, envelope, address, _options):
        if refusal := self._reply("RCPT", address):
            return refusal
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, _server, _session, envelope):
        self.held += not self.may_answer.is_set()
        self.may_answer.wait()
        while envelope.rcpt_tos[0] in self.stalled:
            self.stalling = True
            await asyncio.sleep(0.02)
        if refusal := self._reply("DATA", envelope.rcpt_tos[0]):
            return refusal
        mail = email.message_from_bytes(envelope.content, policy=email.policy.default)
        self.mails.append((envelope.rcpt_tos, mail))
        return "250 OK"

    def mails_to(self, address):
        return [mail for recipients, mail in self.mails if recipients == [address]]

    def wait_mail(self, address, count=1):
        return wait_until(lambda: self.mails_to(address)[count - 1:], f"mail to {address}")[0]
