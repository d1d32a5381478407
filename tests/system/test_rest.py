"""The message routes, as an application uses and misuses them."""

import hashlib
import http.client
import json
import secrets
import socket
import ssl
import subprocess
import uuid
from concurrent.futures import ThreadPoolExecutor

import jsonschema
import pytest

from harness import (BIN, DEADLINE_S, DIE_WITH_PARENT, Centre, e164, free_port, fresh_number,
                     from_now, request, wait_until)

FORM = {"Content-Type": "application/x-www-form-urlencoded"}
LATER = from_now(days=1)
TO = "0199000001"


def make_key(centre, tenant, scopes="send,read,manage"):
    key = secrets.token_hex(24)
    digest = hashlib.blake2b(key.encode(), digest_size=32).hexdigest()
    centre.sql(f"""
        INSERT INTO tenant (name, default_sender) VALUES ('{tenant}', '3601')
            ON CONFLICT DO NOTHING;
        INSERT INTO api_key (hash, tenant_id, scopes)
            SELECT '\\x{digest}', id, '{{{scopes}}}' FROM tenant WHERE name = '{tenant}'""")
    return key


def listed(centre, query, **options):
    page = centre.rest("GET", f"/v1/messages?{query}", **options).expect(200)
    return [message["id"] for message in page["messages"]]


def test_a_message_reads_back_as_it_was_sent(demo):
    text = "é€{@ 中文 😀 <script>\"\\\n" * 10
    sent = demo.send("+33 (0)1 99.00.00-02", text, send_at=LATER, reference="order 7", box=3)
    expected = {"to": "+33199000002", "from": "3600", "text": text, "direction": "out", "box": 3,
                "status": "scheduled", "encoding": "ucs2", "parts": 4, "attempts": 0,
                "code": None, "reference": "order 7", "send_at": LATER}
    assert {name: sent[name] for name in expected} == expected
    assert demo.rest("GET", f"/v1/messages/{sent['id']}").expect(200) == sent


@pytest.mark.parametrize("body", [
    "to=+33199000003&text=%C3%A9t%C3%A9+%26+co&transliterate=false&valid_for=600",
    '{"to": "0199000003", "text": "été & co"}',
])
def test_what_curl_d_sends(demo, body):
    sent = demo.rest("POST", "/v1/messages", body, FORM).expect(202)
    assert (sent["to"], sent["text"]) == ("+33199000003", "été & co")


@pytest.mark.parametrize("body, status, field, cause", [
    (b'{"to": "0199000001", "text": ', 400, None, "JSON at line 1"),
    (b'{"to": "0199000001", "text": "caf\xe9"}', 400, None, "UTF-8"),
    (b"[" * 100_000, 400, None, "nested"),
    (b" " * 20_000_000, 413, None, "too large"),
    ({"text": "x"}, 422, "to", "required"),
    ({"to": "01990", "text": "x"}, 422, "to", "too short"),
    ({"to": 199000001, "text": "x"}, 422, "to", "string"),
    ({"to": TO, "text": ""}, 422, "text", "empty"),
    ({"to": TO, "text": "x" * 40_000}, 422, "text", "255"),
    ({"to": TO, "text": "x", "sendAt": LATER}, 422, "sendAt", "send_at"),
    ({"to": TO, "text": "x", "send_at": "2099-01-01T00:00:00"}, 422, "send_at", "offset"),
    ({"to": TO, "text": "x", "valid_for": 0}, 422, "valid_for", "from 1"),
    ({"to": TO + "2", "text": "x", "box": 1}, 422, "box", "names box 2"),
    ({"to": TO, "text": "x", "from": "A name far too long"}, 422, "from", "11"),
    ({"to": TO, "text": "x", "advertising": "yes"}, 422, "advertising", "third_party"),
    ({"to": TO, "text": "x", "callback_url": "example"}, 422, "callback_url", "http"),
    ({"to": TO, "text": "x", "reference": "r" * 256}, 422, "reference", "255"),
], ids=lambda value: str(value)[:24])
def test_bad_input_is_named_and_not_stored(demo, body, status, field, cause):
    before = listed(demo, "limit=1")
    problem = demo.rest("POST", "/v1/messages", body).expect(status)
    assert problem.get("field") == field
    assert cause in problem["detail"]
    assert listed(demo, "limit=1") == before


@pytest.mark.parametrize("url", ["http://[::1/x", "http://example.org:99999/", "http://example.org:x/",
                                 "http://exa..mple.org/", "http://user@/x", "http://example.org:0/"])
def test_a_url_that_cannot_be_called_is_refused_at_once(demo, url):
    body = {"to": fresh_number(), "text": "x", "callback_url": url}
    assert demo.rest("POST", "/v1/messages", body).expect(422)["field"] == "callback_url"
    assert demo.rest("POST", "/v1/webhooks", {"url": url}).expect(422)["field"] == "url"


def test_send_at_as_people_write_it(demo):
    day, number = from_now(days=30)[:10], fresh_number()
    for typed in f"{day}T09:00+01:00", f"{day}T09:00:00+0100", f"{day} 09:00+01":
        assert demo.send(number, "x", send_at=typed, timezone="recipient")["send_at"] == f"{day}T08:00:00.000Z"
    form = f"to={number}&text=x&send_at={day}+09:00+0100"
    answer = demo.rest("POST", "/v1/messages", form, {"Content-Type": "application/x-www-form-urlencoded"})
    assert answer.expect(202)["send_at"] == f"{day}T08:00:00.000Z"

    body = {"to": number, "text": "x", "send_at": f"{day} 09:00"}
    assert "timezone" in demo.rest("POST", "/v1/messages", body).expect(422)["detail"]
    assert demo.rest("POST", "/v1/messages", {**body, "timezone": "Mars"}).expect(422)["field"] == "timezone"
    demo.admin("PATCH", f"/admin/v1/subscribers/{number}", {"timezone": "America/Guadeloupe"}).expect(200)
    assert demo.send(**body, timezone="recipient")["send_at"] == f"{day}T13:00:00.000Z"
    assert demo.send(**body, timezone="Asia/Shanghai")["send_at"] == f"{day}T01:00:00.000Z"


@pytest.mark.parametrize("zone, local, utc", [
    ("Europe/Paris", "2020-03-29 01:30", "00:30"), ("Europe/Paris", "2020-03-29 02:30", "01:30"),
    ("Europe/Paris", "2020-03-29 03:00", "01:00"), ("Europe/Paris", "2020-10-25 02:30", "01:30"),
    ("America/New_York", "2020-03-08 02:30", "07:30"), ("America/New_York", "2020-11-01 00:30", "04:30"),
])
def test_a_local_time_at_a_change_of_clocks_is_never_early(demo, zone, local, utc):
    assert demo.send("0199009001", "x", send_at=local, timezone=zone)["send_at"] == f"{local[:10]}T{utc}:00.000Z"


def test_idempotency_key(demo):
    number, key = fresh_number(), {"Idempotency-Key": str(uuid.uuid4())}
    body = {"to": number, "text": "once", "send_at": LATER}
    with ThreadPoolExecutor(8) as pool:
        replies = list(pool.map(lambda _: demo.rest("POST", "/v1/messages", body, key), range(8)))
    assert [reply.headers["Idempotent-Replayed"] for reply in replies].count(None) == 1
    reordered = json.dumps(body, sort_keys=True, indent=2)
    replies.append(demo.rest("POST", "/v1/messages", reordered, key))
    assert list({reply.expect(202)["id"] for reply in replies}) == listed(demo, f"to={number}")

    problem = demo.rest("POST", "/v1/messages", {**body, "text": "twice"}, key).expect(422)
    assert problem["field"] == "Idempotency-Key"
    demo.rest("POST", "/v1/messages", body, {"Idempotency-Key": "k" * 256}).expect(422)


def test_listing_goes_page_by_page(demo):
    number = fresh_number()
    ids = [demo.send(number, f"n{n}", send_at=LATER)["id"] for n in range(5)]
    seen, cursor = [], ""
    while cursor is not None:
        page = demo.rest("GET", f"/v1/messages?to={e164(number)}&limit=2&cursor={cursor}").json
        seen += [message["id"] for message in page["messages"]]
        cursor = page["next"]
    assert seen == ids[::-1]
    assert listed(demo, f"to={number}&status=scheduled&direction=out") == seen
    assert listed(demo, f"to={number}&status=delivered") == []


@pytest.mark.parametrize(
    "query", ["status=lost", "direction=up", "limit=0", "cursor=x", "to=x", "page=2", "tenant=demo"])
def test_a_bad_filter_is_named(demo, query):
    assert demo.rest("GET", f"/v1/messages?{query}").expect(422)["field"] == query.split("=")[0]


def test_cancelling(demo):
    path = f"/v1/messages/{demo.send(fresh_number(), 'x', send_at=LATER)['id']}"
    assert demo.rest("DELETE", path).expect(200)["status"] == "cancelled"
    assert demo.rest("GET", path).expect(200)["status"] == "cancelled"
    for unknown in (uuid.uuid4(), "1'%20OR%201=1"):
        demo.rest("DELETE", f"/v1/messages/{unknown}").expect(404)


def test_a_delivered_message_has_an_attempt_and_cannot_be_cancelled(demo):
    message = demo.wait_status(demo.send(fresh_number(), "x")["id"], "delivered")
    path = f"/v1/messages/{message['id']}"
    attempts = demo.rest("GET", f"{path}/attempts").expect(200)["attempts"]
    assert [attempt["outcome"] for attempt in attempts] == ["delivered"] * message["attempts"]
    demo.rest("DELETE", path).expect(409)


def test_a_message_is_seen_by_its_tenant_and_the_admin_alone(demo):
    number = fresh_number()
    message_id = demo.send(number, "private", send_at=LATER)["id"]
    path, stranger = f"/v1/messages/{message_id}", make_key(demo, "stranger")
    for method, target in (("GET", path), ("GET", f"{path}/attempts"), ("DELETE", path)):
        demo.rest(method, target, key=stranger).expect(404)
    assert listed(demo, "", key=stranger) == []

    admin = demo.credentials["admin_token"]
    assert demo.admin("GET", path).expect(200)["status"] == "scheduled"
    assert listed(demo, f"to={number}", key=admin) == [message_id]
    assert listed(demo, f"to={number}&tenant=stranger", key=admin) == []
    demo.admin("POST", "/v1/messages", {"to": number, "text": "x"}).expect(403)


def test_scopes_and_revocation(demo):
    key = make_key(demo, "reader", "read")
    assert listed(demo, "", key=key) == []
    problem = demo.rest("POST", "/v1/messages", {"to": TO, "text": "x"}, key=key).expect(403)
    assert '"send"' in problem["detail"]
    demo.sql("UPDATE api_key SET revoked_at = now() WHERE scopes = '{read}'")
    wait_until(lambda: demo.rest("GET", "/v1/messages", key=key).status == 401, "the key to lapse")


def test_every_documented_route_exists_and_asks_for_a_key(demo):
    def ask(method, template, key):
        reply = demo.rest(method, template.replace("{", "").replace("}", ""), key=key)
        assert reply.status == 401, (method, template)
        assert reply.headers["WWW-Authenticate"].startswith("Bearer")

    with ThreadPoolExecutor(32) as pool:  # side by side, since wrong keys are answered slowly
        asked = [pool.submit(ask, method, template, key)
                 for method, template, operation in demo.contract.operations()
                 if operation.get("security") != [] for key in ("", "wrong")]
    assert len([each.result() for each in asked]) > 100


def test_the_document_is_whole_and_can_refuse_a_response(demo):
    contract = demo.contract

    def resolve_all(node):
        if isinstance(node, dict):
            contract.resolve(node)
            node = list(node.values())
        for child in node if isinstance(node, list) else ():
            resolve_all(child)

    resolve_all(contract.document)
    for schema in contract.document["components"]["schemas"].values():
        jsonschema.Draft202012Validator.check_schema(schema)
    names = [operation["operationId"] for _, _, operation in contract.operations()]
    assert len(names) == len(set(names))
    with pytest.raises(jsonschema.ValidationError):
        contract.check("GET", "/v1/messages/1", 200, "application/json", b'{"id": "1"}')


def test_a_stalled_database_gives_503_and_then_recovers():
    with Centre({"database.timeout": "1s"}) as centre:
        command = ["psql", "-XAtq", "-d", centre.database_url]
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as psql:
            psql.stdin.write(b"BEGIN; LOCK TABLE directory; SELECT 'locked';\n")
            psql.stdin.flush()
            assert psql.stdout.readline() == b"locked\n"
            reply = centre.rest("POST", "/v1/messages", {"to": TO, "text": "x"})
            assert (reply.status, reply.headers["Retry-After"]) == (503, "1")
            centre.rest("GET", "/healthz").expect(503)
        wait_until(lambda: centre.rest("GET", "/healthz").status == 200, "health")
        assert listed(centre, "") == []


def test_stopping_answers_the_request_in_hand():
    with Centre({"database.timeout": "60s"}) as centre, ThreadPoolExecutor() as pool:
        command = ["psql", "-XAtq", "-d", centre.database_url]
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as psql:
            psql.stdin.write(b"BEGIN; LOCK TABLE message IN SHARE MODE; SELECT 'locked';\n")
            psql.stdin.flush()
            assert psql.stdout.readline() == b"locked\n" and centre.contract
            sending = pool.submit(centre.send, TO, "last", send_at=LATER)
            blocked = "SELECT 1 FROM pg_stat_activity WHERE query LIKE 'COPY message%'"
            wait_until(lambda: centre.sql(blocked), "the insert to wait")
            stopping = pool.submit(centre.stop)
            wait_until(lambda: not is_listening(centre.http_port), "the port to close")
        assert sending.result()["text"] == "last"
        stopping.result()


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@pytest.fixture
def lone_north(tmp_path):
    """Starts smcgw-north with no database behind it, and returns its port."""
    processes = []

    def start(*settings):
        port = free_port()
        settings += (f"http.listen=127.0.0.1:{port}", f"smpp.listen=127.0.0.1:{free_port()}",
                     f"database.url=host={tmp_path}/nowhere")
        arguments = [word for setting in settings for word in ("--set", setting)]
        processes.append(subprocess.Popen([*DIE_WITH_PARENT, BIN / "smcgw-north", *arguments]))
        wait_until(lambda: is_listening(port), "smcgw-north to listen")
        return port

    yield start
    for process in processes:
        process.terminate()
        assert process.wait(DEADLINE_S) == 0


def test_without_a_database_nothing_is_said_of_it(lone_north):
    port = lone_north()
    for path in ("/healthz", "/v1/messages"):
        assert "nowhere" not in request(port, "GET", path, token="any").expect(503)["detail"]


def test_idle_connections_do_not_starve_a_client(lone_north):
    port = lone_north("http.max_connections=100")
    idle = [socket.create_connection(("127.0.0.1", port)) for _ in range(900)]
    request(port, "GET", "/openapi.json").expect(200)
    assert idle[0].recv(1) == b""
    for connection in idle:
        connection.close()


def test_https(lone_north, tmp_path):
    certificate, key = tmp_path / "certificate.pem", tmp_path / "key.pem"
    subprocess.run(["openssl", "req", "-x509", "-newkey", "ed25519", "-nodes", "-subj", "/CN=test",
                    "-addext", "subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", certificate],
                   check=True, capture_output=True)
    port = lone_north(f"http.tls_certificate={certificate}", f"http.tls_key={key}")
    client = http.client.HTTPSConnection(
        "127.0.0.1", port, timeout=DEADLINE_S, context=ssl.create_default_context(cafile=certificate))
    client.request("GET", "/openapi.json")
    assert json.load(client.getresponse())["info"]["title"] == "smcgw"
    client.request("GET", "/openapi.json", (b" " * 65536 for _ in range(100)))
    assert client.getresponse().status == 413
    client.close()
