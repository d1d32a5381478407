"""The limits of docs/reference/limits.md, just inside and just outside, and crowds of bad clients."""

import json
import re
import resource
import select
import socket
import struct
from contextlib import ExitStack
from pathlib import Path

import pytest

import smpp_wire as w
from harness import BIN, DEADLINE_S, Centre, fresh_number, from_now, run, wait_until
from tenancy import Tenant

KIB, MIB = 1 << 10, 1 << 20
CSV = {"Content-Type": "text/csv"}
LATER = from_now(days=1)
CROWD = 1000
BATCH_ROWS = 300
PEAK_MAX = 256 * MIB
CPU_MAX_S = 5  # processor time, which a busy machine does not stretch
SANITISED = b"__asan_init" in (BIN / "smcgw-north").read_bytes()


def cpu_seconds(pid):
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2].split()
    return (int(fields[11]) + int(fields[12])) / 100


def status_bytes(pid, field="VmHWM"):
    return int(re.search(rf"{field}:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())[1]) * KIB


@pytest.fixture(scope="module")
def shared_centre():
    resource.setrlimit(resource.RLIMIT_NOFILE, (resource.getrlimit(resource.RLIMIT_NOFILE)[1],) * 2)
    settings = {"http.max_batch_rows": BATCH_ROWS, "http.max_connections": CROWD // 2,
                "smpp.max_connections": CROWD // 2, "smpp.bind_within": "10m", "http.timeout": "10m",
                "recording.folder": "calls", "recording.longest": "1s"}
    with Centre(settings) as started:
        if not SANITISED:  # whose shadow memory no such cap leaves room for
            north = started.pid("north")
            cap = status_bytes(north, "VmData") + PEAK_MAX
            resource.prlimit(north, resource.RLIMIT_DATA, (cap, cap))
        yield started


@pytest.fixture
def centre(shared_centre):
    """Each test must leave smcgw-north within its bounds of memory and time."""
    north = shared_centre.pid("north")
    before = cpu_seconds(north)
    yield shared_centre
    if not SANITISED:
        assert status_bytes(north) < PEAK_MAX
        assert cpu_seconds(north) - before < CPU_MAX_S


def held(**fields):
    return {"to": fresh_number(), "text": "x", "send_at": LATER, **fields}


def refusal(reply, status):
    return reply.expect(status)["detail"]


def connect(port, greeting=b""):
    connection = socket.create_connection(("127.0.0.1", port), DEADLINE_S)
    connection.sendall(greeting)
    return connection


def upload(centre, path, length, key=None, method="POST"):
    """Sends a head, and returns the connection with the status that the head alone earns."""
    framing = f"Content-Length: {length}" if length else "Transfer-Encoding: chunked"
    login = f"Authorization: Bearer {key}\r\n" if key else ""
    connection = connect(centre.http_port, f"{method} {path} HTTP/1.1\r\nHost: x\r\n{login}"
                         f"{framing}\r\nExpect: 100-continue\r\n\r\n".encode())
    return connection, int(connection.recv(4096).split()[1])


def verdict_on_head(*args, **options):
    connection, status = upload(*args, **options)
    connection.close()
    return status


@pytest.mark.parametrize("path, limit", [("/v1/messages", 256 * KIB), ("/v1/batches", 16 * MIB)])
def test_body(centre, path, limit):
    body = json.dumps(held() if path == "/v1/messages" else {"messages": [held()]})
    centre.rest("POST", path, body.ljust(limit)).expect(202)
    assert str(limit) in refusal(centre.rest("POST", path, body.ljust(limit + 1)), 413)


def test_json_depth(centre):
    def nested(depth):
        return centre.rest("POST", "/v1/messages",
                           '{"to": ' + "[" * (depth - 1) + "]" * (depth - 1) + "}")

    assert nested(32).expect(422)["field"] == "to"
    assert "32 levels" in refusal(nested(33), 400)
    assert "32 levels" in refusal(nested(100_000), 400)


def test_json_values(centre):
    def holding(count):
        return centre.rest("POST", "/v1/batches", '{"messages": [' + "0," * (count - 2) + "0]}")

    assert str(BATCH_ROWS) in holding(600_000).json["detail"]
    assert "600000 values" in refusal(holding(600_001), 413)


def test_rows_of_a_batch(centre):
    def table(rows):
        lines = f"{fresh_number()},x,{LATER}\n" * rows
        return centre.rest("POST", "/v1/batches", "to,text,send_at\n" + lines, CSV)

    assert table(BATCH_ROWS).expect(202)["accepted"] == BATCH_ROWS
    assert str(BATCH_ROWS) in table(BATCH_ROWS + 1).json["detail"]


def test_columns_of_a_table(centre):
    def table(columns):
        others = "".join(f",c{n}" for n in range(columns - 3))
        return centre.rest("POST", "/v1/batches",
                           f"to,text,send_at{others}\n{fresh_number()},x,{LATER}\n", CSV)

    assert table(256).expect(202)["accepted"] == 1
    assert "256" in table(257).json["detail"]


@pytest.mark.parametrize("field, unit, limit", [
    ("text", "a", 255 * 153), ("text", "好", 255 * 67), ("reference", "r", 255)])
def test_fields_of_a_message(centre, field, unit, limit):
    def post(count):
        return centre.rest("POST", "/v1/messages", held(**{field: unit * count}))

    assert post(limit).expect(202)[field] == unit * limit
    problem = post(limit + 1).expect(422)
    assert problem["field"] == field and "255" in problem["detail"]


def test_idempotency_key(centre):
    def post(length):
        return centre.rest("POST", "/v1/messages", held(), {"Idempotency-Key": "k" * length})

    post(255).expect(202)
    assert "255" in refusal(post(256), 422)


def test_page_of_a_listing(centre):
    centre.rest("GET", "/v1/messages?limit=1000").expect(200)
    assert centre.rest("GET", "/v1/messages?limit=1001").expect(422)["field"] == "limit"


def test_head_of_a_request(centre):
    def status(length):
        head = f"GET /healthz HTTP/1.1\r\nHost: x\r\nPadding: {'x' * length}\r\n\r\n"
        with connect(centre.http_port, head.encode()) as connection:
            return int(connection.recv(4096).split()[1])

    assert (status(30 * KIB), status(32 * KIB)) == (200, 431)


@pytest.mark.parametrize("inside, outside", [((100, 1), (101, 1)), ((1, 500), (1, 501))])
def test_lists_of_a_line(centre, inside, outside):
    def put(lists, contacts):
        entries = [{"to": f"0639980{n:03}"} for n in range(contacts)]
        return centre.admin("PUT", f"/admin/v1/subscribers/{fresh_number()}", {
            "lists": [{"name": f"l{n}", "contacts": entries} for n in range(lists)]})

    assert put(*inside).status in (200, 201)
    assert str(max(inside)) in refusal(put(*outside), 422)


def test_smpp_pdu(centre):
    def pdu(length):
        body = w.message(fresh_number(), b"x", schedule="000001000000000R")
        room = length - 16 - len(body) - 8
        return body + w.tlv(0x0fff, bytes(room // 2)) + w.tlv(0x0ffe, bytes(room - room // 2))

    with w.bind(centre, w.make_peer(centre)) as wire:
        assert wire.call(w.SUBMIT_SM, pdu(80 * KIB)).status == 0
        wire.socket.sendall(struct.pack(">IIII", 80 * KIB + 1, w.SUBMIT_SM, 0, 9))
        assert (wire.read().status, wire.read()) == (w.RINVCMDLEN, None)


def test_length_of_a_recording(centre):
    centre.wait_status(centre.send(fresh_number(), "x" * 160)["id"], "delivered")
    [path] = wait_until(lambda: list((centre.dir / "calls").glob("call-*.wav")))
    one_second = 8000 * 2 * 2
    wait_until(lambda: path.stat().st_size >= one_second)
    assert path.stat().st_size < one_second + KIB


def settings_load(folder, *options):
    done = run("up", "--dir", folder, "--set", "process.roles=none", *options, check=False)
    return "process.roles" in done.stderr  # the next thing to be checked


@pytest.mark.parametrize("text, limit", [
    (lambda count: "#" * count + "\n", 64 * KIB),
    (lambda count: "[delivery]\nretries = " + ",".join(["1s"] * count), 32),
    (lambda count: ("#" * 1023 + "\n") * (count // KIB) + "\n" * (count % KIB), 4 * MIB),
    (lambda count: "".join(f"[access a{n}]\n" for n in range(count)), 1024),
    (lambda count: f"[access {'aZ9.-_'.ljust(count, 'x')}]\n", 63),
], ids=["line", "list", "file", "sections", "name"])
def test_settings_file(tmp_path, text, limit):
    def loads(count):
        (tmp_path / "smcgw.conf").write_text(text(count))
        return settings_load(tmp_path)

    assert loads(limit) and not loads(limit + 1)


def test_file_of_a_secret(tmp_path):
    def loads(length):
        (tmp_path / "secret").write_text("s" * length)
        return settings_load(tmp_path, "--set", f"mail.password=file:{tmp_path}/secret")

    assert loads(64 * KIB) and not loads(64 * KIB + 1)


def test_set_options():
    """--http and its kin count among them. Each child is given them all."""
    centre = Centre({"process.roles": "scheduler"}, demo=False)
    given = centre.arguments() + ["--set=log.level=info"] * (1024 - 4)
    centre.arguments = lambda: given
    with centre:
        done = run(*given, "--set=log.level=info", check=False)
    assert done.returncode == 2 and "more than 1024" in done.stderr


def test_text_that_is_spoken(centre):
    """Characters count, not bytes. Nobody has the number, so the call itself is short."""
    def offer(length):
        body = {"to": fresh_number("0199009"), "text": "é".ljust(length, "\n"), "channel": "voice"}
        return centre.rest("POST", "/v1/messages", body)

    assert centre.wait_status(offer(4000).expect(202)["id"], "failed")["attempts"] > 0
    assert "4000 characters" in refusal(offer(4001), 422)


def test_a_large_body_is_read_only_for_a_good_key(centre):
    good, admin = centre.credentials["api_key"], centre.credentials["admin_token"]
    for length in (16 * MIB, None):
        assert [verdict_on_head(centre, "/v1/batches", length, key)
                for key in (None, "wrong", admin, good)] == [401, 401, 403, 100]


def fill_room(centre, stack, count, length, path, **options):
    """Uploads that stop one byte short, until there is no room for another."""
    for _ in range(count):
        connection, status = upload(centre, path, length, **options)
        stack.enter_context(connection)
        assert status == 100
        connection.sendall(bytes(length - 1))
    wait_until(lambda: verdict_on_head(centre, path, length, **options) == 503)


def test_strangers_cannot_use_up_the_room_for_batches(centre):
    with ExitStack() as stack:
        fill_room(centre, stack, 128, 256 * KIB, "/healthz", method="GET")
        body = json.dumps({"messages": [held()]}).ljust(MIB)
        centre.rest("POST", "/v1/batches", body).expect(202)


def test_room_for_large_bodies(centre):
    key = centre.credentials["api_key"]
    with ExitStack() as stack:
        fill_room(centre, stack, 8, 16 * MIB, "/v1/batches", key=key)
        centre.rest("POST", "/v1/messages", held()).expect(202)
        Tenant(centre).rest("POST", "/v1/batches", json.dumps({"messages": [held()]}).ljust(MIB)).expect(202)
    wait_until(lambda: verdict_on_head(centre, "/v1/batches", 16 * MIB, key) == 100)


def count_closed(connections):
    poll = select.poll()
    for connection in connections:
        poll.register(connection, select.POLLRDHUP)
    return len(poll.poll(0))


def drip(connections, byte):
    """Those that the centre has closed are passed over."""
    for connection in connections:
        try:
            connection.send(byte)
        except OSError:
            pass


@pytest.mark.parametrize("greeting", [b"", b"GET /healthz HTTP/1.1\r\nSlow: "], ids=["idle", "slow"])
def test_a_crowd_does_not_starve_a_rest_client(centre, greeting):
    with ExitStack() as stack:
        crowd = [stack.enter_context(connect(centre.http_port, greeting)) for _ in range(CROWD)]
        for _ in range(3):
            drip(crowd, greeting[:1])
            centre.rest("POST", "/v1/messages", held()).expect(202)
        assert count_closed(crowd) >= CROWD // 2


@pytest.mark.parametrize("greeting", [b"", struct.pack(">I", 80 * KIB)], ids=["idle", "slow"])
def test_a_crowd_does_not_starve_an_smpp_client(centre, greeting):
    account = w.make_peer(centre)
    with ExitStack() as stack:
        early = stack.enter_context(w.bind(centre, account))
        crowd = [stack.enter_context(connect(centre.smpp_port, greeting)) for _ in range(CROWD)]
        late = stack.enter_context(w.bind(centre, account))
        for wire in (early, late, early):
            drip(crowd, greeting[:1])
            wire.submit(fresh_number(), b"x", schedule="000001000000000R")
        assert count_closed(crowd) >= CROWD // 2
