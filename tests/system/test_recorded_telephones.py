"""Asterisk's recorded telephones call the running centre. The test stands in for the exchange."""

import json
import socket
import struct
import wave

import pytest

from harness import DEADLINE_S, Centre, run, shared_path

RECORDINGS = shared_path("recordings")
CALLS = [call for call in json.loads((RECORDINGS / "manifest.json").read_text())["recordings"]
         if call["direction"] == "submit"]
ACCESS_NUMBERS = {2: "019900091"}  # Asterisk took both protocols on one
HELLO, SETUP, ANSWER, AUDIO, RELEASE = range(5)
BLOCK = 320
SILENCE = bytes(BLOCK)


class Exchange:
    def __init__(self, path):
        with socket.socket(socket.AF_UNIX) as listener:
            listener.settimeout(DEADLINE_S)
            listener.bind(str(path))
            listener.listen()
            self.socket, _ = listener.accept()
        self.socket.settimeout(DEADLINE_S)
        self.input = self.socket.makefile("rb")
        self.call_id = 0
        self.put(HELLO, bytes([1, 0, 0, 0]))

    def put(self, kind, payload):
        self.socket.sendall(struct.pack(">BIH", kind, self.call_id, len(payload)) + payload)

    def next_block(self):
        """None once the centre has hung up."""
        while True:
            kind, _, length = struct.unpack(">BIH", self.input.read(7))
            payload = self.input.read(length)
            if kind in (AUDIO, RELEASE):
                return payload if kind == AUDIO else None

    def call(self, calling, called, bursts):
        """Plays each burst as soon as one of the centre's ends. Returns the centre's audio."""
        self.call_id = (self.call_id + (1 << 11)) | 0x400
        numbers = b"".join(bytes([len(number)]) + number.encode() for number in (calling, called))
        self.put(SETUP, struct.pack(">IB", 30000, 0) + numbers)
        heard, saying, last = [], b"", SILENCE
        while (block := self.next_block()) is not None:
            heard.append(block)
            if block == SILENCE and last != SILENCE and bursts:
                saying = bursts.pop(0)
            self.put(AUDIO, saying[:BLOCK].ljust(BLOCK, b"\0"))
            saying, last = saying[BLOCK:], block
        return b"".join(heard)


def bursts_of(call):
    with wave.open(str(RECORDINGS / call["files"]["phone"])) as file:
        audio = file.readframes(file.getnframes())
    starts = [ms * 16 for ms in call["start_ms"]["phone"]] + [len(audio)]
    return [audio[start:end].rstrip(b"\0") for start, end in zip(starts, starts[1:])]


@pytest.fixture(scope="module")
def centre():
    settings = {"process.roles": "north,scheduler,channel", "centre.number": "019900090",
                "access.spain.number": "019900091", "access.spain.protocol": "p2",
                "centre.default_box": 9, "loop.channels": 1}
    with Centre(settings) as centre:
        centre.sql("INSERT INTO route (prefix, kind, tenant_id) SELECT '+331990001', 'inbox', id"
                   " FROM tenant WHERE name = 'demo';"
                   "INSERT INTO route (prefix, kind, target) VALUES ('+33199000101', 'lines', 'none')")
        centre.exchange = Exchange(centre.dir / "loop.sock")
        yield centre


@pytest.mark.parametrize("call", CALLS, ids=lambda call: call["name"])
def test_bursts_are_stored_and_acknowledged(centre, call, tmp_path):
    before = centre.sql("SELECT coalesce(max(seq), 0) FROM message")
    called = ACCESS_NUMBERS.get(call["protocol"], call["called_number"])
    audio = centre.exchange.call(call["calling_number"], called, bursts_of(call))
    with wave.open(str(tmp_path / "centre.wav"), "wb") as file:
        file.setparams((1, 2, 8000, 0, "NONE", ""))
        file.writeframes(audio)
    frames = map(json.loads, run("decode", "--json", tmp_path / "centre.wav").stdout.splitlines())
    if call["protocol"] == 1:
        assert [frame["hex"][:2] for frame in frames] == ["93"] + ["95"] * len(call["messages"])
    else:
        assert [frame["hex"] for frame in frames][:1] == call["frames"]["centre"][:1]

    ids = centre.sql(f"SELECT id FROM message WHERE seq > {before} AND origin = 'line'"
                     " AND kind = 'text' AND direction = 'internal' ORDER BY seq").split()
    stored = [centre.admin("GET", f"/v1/messages/{each}").expect(200) for each in ids]
    assert {message["from"] for message in stored} == {"+33199000101"}
    for field in "text", "data":
        assert "".join(message.get(field) or "" for message in stored) == "".join(
            message.get(field) or "" for message in call["messages"])
    if call["name"] == "10_submit_subaddress":
        assert (stored[0]["from_box"], stored[0]["to"], stored[0]["box"]) == (2, "+33199000102", 3)
