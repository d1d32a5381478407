"""Real Kannel as a provider, set up as the manual says, with a carrier of ours behind it."""

import itertools
import socket
import subprocess
from contextlib import ExitStack, contextmanager, suppress

import smpp_wire as smpp
from harness import DEADLINE_S, DIE_WITH_PARENT, ROOT, free_port, request, wait_until

CONFIG = """
group = core
admin-port = {admin}
admin-interface = 127.0.0.1
admin-password = unused
smsbox-port = {boxes}
smsbox-interface = 127.0.0.1
dlr-storage = internal

group = smsc
smsc = smpp
host = 127.0.0.1
port = {carrier}
transceiver-mode = true
smsc-username = kannel
smsc-password = unused
system-type = ""
denied-prefix = "{denied}"

"""


class Carrier:
    def __init__(self, wire):
        self.wire, self.ids, self.unreported = wire, itertools.count(1), []

    def take(self):
        """The next part's recipient, header and text."""
        while (pdu := self.wire.take()).command != smpp.SUBMIT_SM:
            self.wire.answer(pdu)
        self.unreported.append(("+" + pdu.to, next(self.ids)))
        self.wire.answer(pdu, str(self.unreported[-1][1]))
        header = pdu.text[:pdu.text[0] + 1] if pdu.esm & 0x40 else b""
        text = pdu.text[len(header):].decode("utf-16-be" if pdu.coding == 8 else "ascii")
        return "+" + pdu.to, header or None, text

    def report(self, state):
        self.wire.call(smpp.DELIVER_SM, smpp.receipt(*self.unreported.pop(0), state))

    def write(self, mobile, text):
        self.wire.call(smpp.DELIVER_SM, smpp.message("+33639989999", text.encode("utf-16-be"),
                                                     source=mobile, coding=8))


@contextmanager
def kannel_gateway(folder, port, callback_url, denied):
    """Its sendsms is on `port`, and it has no route to the number `denied`."""
    ports = {name: free_port() for name in ("admin", "boxes", "carrier")}
    manual = (ROOT / "docs/reference/providers.md").read_text(encoding="utf-8")
    groups = "group = smsbox" + manual.partition("group = smsbox")[2].partition("```")[0]
    config = folder / "kannel.conf"
    config.write_text(CONFIG.format(denied=denied, **ports)
                      + groups.replace("13013", str(port)).replace("CALLBACK_URL", callback_url))

    def status():
        with suppress(OSError):
            return request(ports["admin"], "GET", "/status.txt").text
        return ""

    def takes_requests():
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    with ExitStack() as stack:
        def start(program):
            process = subprocess.Popen([*DIE_WITH_PARENT, f"/usr/sbin/{program}", "-v", "2", config])
            stack.enter_context(process)
            stack.callback(process.kill)

        listener = stack.enter_context(socket.create_server(("127.0.0.1", ports["carrier"])))
        listener.settimeout(DEADLINE_S)
        start("bearerbox")
        wire = stack.enter_context(smpp.Wire(listener.accept()[0]))
        wire.answer(wire.read(), "carrier")
        wait_until(lambda: "(online" in status(), "Kannel to bind")
        start("smsbox")
        wait_until(lambda: takes_requests() and "smsbox:" in status(), "smsbox to start")
        yield Carrier(wire)
