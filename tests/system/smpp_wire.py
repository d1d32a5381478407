"""SMPP by hand, for the tests that need a peer to misbehave or to keep exact time."""

import itertools
import socket
import struct
import subprocess
from contextlib import contextmanager
from types import SimpleNamespace

from harness import DEADLINE_S, free_port

RESPONSE = GENERIC_NACK = 0x80000000
BIND_RECEIVER, BIND_TRANSMITTER, QUERY_SM, SUBMIT_SM, DELIVER_SM, UNBIND, REPLACE_SM, CANCEL_SM, \
    BIND_TRANSCEIVER = range(1, 10)
ENQUIRE_LINK, SUBMIT_MULTI, DATA_SM = 0x15, 0x21, 0x103
RINVMSGLEN, RINVCMDLEN, RINVCMDID, RINVBNDSTS, RALYBND, RINVPRTFLG = range(1, 7)
RSYSERR, RINVSRCADR, RINVDSTADR, RBINDFAIL, RINVPASWD, RINVSYSID = 8, 10, 11, 13, 14, 15
RCANCELFAIL, RREPLACEFAIL, RMSGQFUL, RINVDLNAME, RINVESMCLASS = 0x11, 0x13, 0x14, 0x34, 0x43
RSUBMITFAIL, RTHROTTLED, RINVSCHED, RINVEXPIRY, RX_T_APPN = 0x45, 0x58, 0x61, 0x62, 0x64
RQUERYFAIL, RINVOPTPARSTREAM = 0x67, 0xc0
RECEIPTED_ID, USER_REFERENCE, NETWORK_ERROR, PAYLOAD, STATE = 0x1e, 0x204, 0x423, 0x424, 0x427
TIME_TO_LIVE = 0x17

heard_from_centre = []  # every PDU, for assert_well_formed
_names = itertools.count()


def string(text):
    return text.encode() + b"\0"


def address(text):
    return bytes([1, 1] if text.startswith("+") else [0, 0]) + string(text.lstrip("+"))


def tlv(tag, value):
    return struct.pack(">HH", tag, len(value)) + value


def frame(command, body=b"", sequence=1, status=0):
    return struct.pack(">IIII", 16 + len(body), command, status, sequence) + body


def bind_body(system_id, password, version=0x34):
    return string(system_id) + string(password) + bytes([0, version, 0, 0, 0])


def message(to, text=b"", source="3600", esm=0, priority=0, schedule="", validity="", receipt=0,
            replace=0, coding=0, tlvs=b""):
    """The body of submit_sm or deliver_sm; of submit_multi when `to` is the list's bytes."""
    return (b"\0" + address(source) + (to if isinstance(to, bytes) else address(to))
            + bytes([esm, 0, priority]) + string(schedule) + string(validity)
            + bytes([receipt, replace, coding, 0, len(text)]) + text + tlvs)


def receipt(mobile, message_id, state="DELIVRD", tlvs=b""):
    text = f"id:{message_id} sub:001 dlvrd:001 submit date:2601010000 done date:2601010001 " \
           f"stat:{state} err:012 Text:id:1 stat:EXPIRED"
    return message("3600", text.encode(), source=mobile, esm=4, tlvs=tlvs)


def _read_message(pdu):
    rest = bytearray(pdu.body)

    def take(count):
        taken, rest[:count] = bytes(rest[:count]), b""
        return taken

    def text():
        return take(rest.index(0) + 1)[:-1].decode("latin-1")

    text()
    pdu.source_type, pdu.source, pdu.to_type, pdu.to = take(2), text(), take(2), text()
    if pdu.command == DATA_SM:
        pdu.esm, pdu.receipt, pdu.coding = take(3)
    else:
        pdu.esm, _, _, _, pdu.validity = *take(3), text(), text()
        pdu.receipt, _, pdu.coding, _, length = take(5)
        pdu.text = take(length)
    pdu.tlvs = {}
    while rest:
        tag, length = struct.unpack(">HH", take(4))
        pdu.tlvs[tag] = take(length)


class Wire:
    """One connection. What arrives while call() waits is kept for take()."""

    def __init__(self, connection):
        self.socket = connection
        self.socket.settimeout(DEADLINE_S)
        self.sequences = itertools.count(1)
        self.backlog = []

    @classmethod
    def to(cls, port):
        return cls(socket.create_connection(("127.0.0.1", port)))

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.socket.close()

    def _exactly(self, count):
        data = b""
        while len(data) < count and (more := self.socket.recv(count - len(data))):
            data += more
        return data

    def read(self):
        """The next PDU, or None once the centre has closed the connection."""
        if not (header := self._exactly(16)):
            return None
        length, command, status, sequence = struct.unpack(">IIII", header)
        body = self._exactly(length - 16)
        heard_from_centre.append(header + body)
        pdu = SimpleNamespace(command=command, status=status, sequence=sequence, body=body,
                              id=body.partition(b"\0")[0].decode())
        if command in (SUBMIT_SM, DELIVER_SM, DATA_SM):
            _read_message(pdu)
        return pdu

    def ask(self, command, body=b""):
        sequence = next(self.sequences)
        self.socket.sendall(frame(command, body, sequence))
        return sequence

    def call(self, command, body=b""):
        sequence = self.ask(command, body)
        while not (pdu := self.read()).command & RESPONSE:
            self.backlog.append(pdu)
        assert pdu.sequence == sequence
        return pdu

    def submit(self, to, text=b"", **fields):
        """Returns the id."""
        response = self.call(SUBMIT_SM, message(to, text, **fields))
        assert response.status == 0, hex(response.status)
        return response.id

    def take(self):
        return self.backlog.pop(0) if self.backlog else self.read()

    def answer(self, pdu, message_id="", status=0):
        body = b"" if pdu.command in (UNBIND, ENQUIRE_LINK) else string(message_id)
        self.socket.sendall(frame(pdu.command | RESPONSE, body, pdu.sequence, status))

    def accept(self, message_id=""):
        pdu = self.take()
        self.answer(pdu, message_id)
        return pdu


def route(centre, pattern, target, kind="smpp", second=None):
    """An inbox is the demo tenant's."""
    body = {"kind": kind, "target": target, "tenant": "demo" if kind == "inbox" else None,
            "second_kind": second and "smpp", "second_target": second}
    centre.admin("PUT", f"/admin/v1/routes/{pattern}", body).expect(200)


def make_peer(centre, kind="accounts", routed=True, **settings):
    """A new account or link of the demo's tenant, with a mobile that is routed to it."""
    number = next(_names)
    peer = SimpleNamespace(name=f"peer{number}", password="s3cret", mobile=f"+3363998{number:04}")
    peer.path = f"/admin/v1/smpp/{kind}/{peer.name}"
    centre.admin("PUT", peer.path, {"tenant": "demo", "password": peer.password,
                                    **settings}).expect(201)
    if routed:
        route(centre, peer.mobile, peer.name)
    return peer


def bind(centre, account, command=BIND_TRANSCEIVER, version=0x34):
    wire = Wire.to(centre.smpp_port)
    assert wire.call(command, bind_body(account.name, account.password, version)).status == 0
    return wire


@contextmanager
def carrier(centre, tls_context=None, **settings):
    """A link to an SMSC of our own. Its .connection() is the centre's next, once bound."""
    port = free_port()
    with socket.create_server(("127.0.0.1", port)) as listener:
        listener.settimeout(DEADLINE_S)
        link = make_peer(centre, "links", **{"host": "127.0.0.1", "port": port, **settings})

        def connection(status=0):
            accepted = listener.accept()[0]
            wire = Wire(tls_context.wrap_socket(accepted, True) if tls_context else accepted)
            wire.bind = wire.read()
            wire.answer(wire.bind, "smsc", status)
            return wire

        link.connection = connection
        yield link
        centre.admin("PATCH", link.path, {"enabled": False}).expect(200)


def assert_well_formed(folder, *commands):
    """Has tshark dissect all that the centre has sent, which must include these commands."""
    pdus, heard_from_centre[:] = list(dict.fromkeys(heard_from_centre)), []
    control = frame(DELIVER_SM, message("3600", b"cut short")[:-3])
    dump = "".join(f"0000 {pdu.hex(' ')}\n" for pdu in [*pdus, control])
    capture = folder / "smpp.pcap"
    subprocess.run(["text2pcap", "-q", "-T", "2775,40000", "-", capture], input=dump.encode(),
                   check=True, capture_output=True)
    fields = subprocess.run(
        ["tshark", "-n", "-r", capture, "-d", "tcp.port==2775,smpp", "-T", "fields",
         "-e", "smpp.command_id", "-e", "_ws.malformed"],
        check=True, capture_output=True, encoding="utf-8").stdout
    *rows, control_row = [line.split("\t") for line in fields.splitlines()]
    assert control_row[1], "tshark did not notice a PDU that is malformed on purpose"
    assert len(rows) == len(pdus)
    assert [pdu.hex() for pdu, (known, bad) in zip(pdus, rows) if bad or not known] == []
    assert {int(command, 16) for command, _ in rows} >= set(commands)
