"""POST /v1/batches, from programs and from spreadsheets."""

import hashlib
import json
import uuid
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest

from harness import Centre, e164, fresh_number, from_now, request
from tenancy import Tenant

CSV = {"Content-Type": "text/csv"}
LATER = from_now(days=1)
ROWS_MAX = 2500
SHORT_SLICE = 1024
EXPECTED = [("+33199000001", "L’été, 5 €"), ("+33199000002", 'Two\n"lines"')]
CLEAN = 'to,text\n0199000001,"L’été, 5 €"\n0199000002,"Two\n""lines"""\n'


@pytest.fixture(scope="module")
def centre():
    with Centre({"http.max_batch_rows": ROWS_MAX}) as started:
        yield started


def post(centre, body, headers=None):
    return centre.rest("POST", "/v1/batches", body, headers)


def held(number, count):
    return [{"to": number, "text": str(n), "send_at": LATER} for n in range(count)]


def stored_texts(centre, number):
    page = centre.rest("GET", f"/v1/messages?to={number}&limit=1000").expect(200)
    return [message["text"] for message in reversed(page["messages"])]


def stored_ids(centre, number):
    return centre.sql(
        f"SELECT id FROM message WHERE recipient = '{e164(number)}' ORDER BY seq").split()


def ids(answer):
    return [entry["id"] for entry in answer["messages"] if "id" in entry]


@contextmanager
def failing_rows(centre):
    """The database refuses a message whose reference is "fails"."""
    centre.sql("ALTER TABLE message ADD CONSTRAINT trap"
               " CHECK (extra->>'reference' <> 'fails') NOT VALID")
    try:
        yield
    finally:
        centre.sql("ALTER TABLE message DROP CONSTRAINT trap")


def test_each_row_gets_a_message_or_a_problem(centre):
    number = fresh_number()
    rows = held(number, 600)
    rows[1], rows[300], rows[599] = {"to": "01", "text": "x"}, "text", {"to": number, "txt": "x"}
    answer = post(centre, {"messages": rows}).expect(202)
    problems = [entry for entry in answer["messages"] if "id" not in entry]
    assert [(p["row"], p.get("field")) for p in problems] == [(2, "to"), (301, None), (600, "txt")]
    assert (answer["accepted"], answer["refused"]) == (597, 3)
    assert stored_texts(centre, number) == [str(n) for n in range(599) if n not in (1, 300)]


@pytest.mark.parametrize("body, content_type", [
    (CLEAN.encode("utf-8-sig"), "text/csv"),
    (CLEAN.encode("cp1252"), "text/csv"),
    (CLEAN.encode("gb18030"), 'text/csv; charset="GB18030"'),
    (CLEAN.encode(), "application/x-www-form-urlencoded"),
    ('TEXT\tName\tTo\r\nL’été, 5 €\tA\t199000001\r\n"Two\r\n""lines"""\tB\t33199000002\r\n'
     .encode("utf-16"), "application/vnd.ms-excel"),
    ('Customers;\n;\nTo;Text\n="0199000001";L’été, 5 €\n;\n199000002.0;"Two\n""lines"""', "text/csv"),
], ids=["BOM", "Windows-1252", "declared", "curl", "Unicode text", "French sheet"])
def test_a_saved_sheet_gives_the_result_of_the_clean_file(centre, body, content_type):
    answer = post(centre, body, {"Content-Type": content_type}).expect(202)
    assert [(entry["to"], entry["text"]) for entry in answer["messages"]] == EXPECTED


def test_doubtful_rows_are_named(centre):
    table = ("Title\nto,text,Send at,note\n1.99E+08,a\n\n2125551234,b\n0199000001,c,31/01/2099\n"
             f"0199000001,d,,e,f\n0199000001,,\n3600,g,{LATER},h\n")
    answer = post(centre, table, CSV).expect(202)
    *problems, good = answer["messages"]
    causes = {3: "rounded", 5: "not a possible number", 6: "RFC 3339", 7: "quotes", 8: "empty"}
    assert [problem["row"] for problem in problems] == list(causes)
    assert all(causes[problem["row"]] in problem["detail"] for problem in problems)
    assert (good["to"], good["status"], answer["ignored_columns"]) == ("3600", "scheduled", ["note"])


@pytest.mark.parametrize("table, status, cause", [
    ("{0},a\n", 400, "no header"),
    ("to,text\n", 422, "no messages"),
    ('to,text\n{0},a\n{0},"b\n{0},c\n', 400, "row 3"),
    ("to,text\n" + "{0},a\n" * (ROWS_MAX + 1), 413, f"{ROWS_MAX} rows"),
], ids=["no header", "no rows", "open quote", "too long"])
def test_a_bad_file_sends_nothing(centre, table, status, cause):
    number = fresh_number()
    assert cause in post(centre, table.format(number), CSV).expect(status)["detail"]
    assert stored_texts(centre, number) == []


@pytest.mark.parametrize("headers", [{}, {"Idempotency-Key": "damaged"}], ids=["plain", "key"])
@pytest.mark.parametrize("count, end, status, cause", [
    (0, "]}", 422, "no messages"),
    (2000, "", 400, "invalid JSON"),
    (2000, ",]}", 400, "invalid JSON"),
    (2000, ",1\0]}", 400, "NUL"),
    (2000, "]} x", 400, "invalid JSON"),
    (2000, ',{"to":"1","to":"2"}]}', 400, "duplicate"),
    (2000, '],"more":1}', 422, "unknown field"),
    (ROWS_MAX + 1, "]}", 413, f"{ROWS_MAX} messages"),
])
def test_json_that_ends_badly_sends_nothing(centre, headers, count, end, status, cause):
    number = fresh_number()
    body = json.dumps({"messages": held(number, count)}).removesuffix("]}") + end
    assert cause in post(centre, body, headers).expect(status)["detail"]
    assert stored_ids(centre, number) == []


def test_messages_must_be_a_list(centre):
    assert post(centre, {"messages": {}}).expect(422)["field"] == "messages"


def test_a_failure_undoes_a_batch_of_one_transaction(centre):
    number = fresh_number()
    rows = held(number, ROWS_MAX)
    rows[1500]["reference"] = "fails"
    with failing_rows(centre):
        post(centre, {"messages": rows}).expect(500)
    answer = post(centre, {"messages": rows}).expect(202)
    assert answer["accepted"] == ROWS_MAX and ids(answer) == stored_ids(centre, number)


def test_a_quota_ends_a_batch_in_its_second_transaction(centre):
    number, quota = fresh_number(), SHORT_SLICE + 10
    answer = Tenant(centre, monthly_quota=quota).rest(
        "POST", "/v1/batches", {"messages": held(number, ROWS_MAX)}).expect(202)
    assert (answer["accepted"], answer["refused"]) == (quota, ROWS_MAX - quota)
    assert ids(answer) == stored_ids(centre, number)


def test_a_batch_longer_than_one_transaction():
    count, number = 66_000, fresh_number()
    with Centre({"http.max_batch_rows": count, "process.roles": "north"}) as centre:
        reply = request(centre.http_port, "POST", "/v1/batches", "to,text\n" + f"{number},a\n" * count,
                        CSV, centre.credentials["api_key"])
        assert ids(reply.expect(202)) == stored_ids(centre, number)
        assert centre.sql("SELECT count(*), count(DISTINCT xmin::text) FROM message") == f"{count}|2"


def test_the_stored_digest_is_that_of_the_whole_list(centre):
    """Keys outlive an upgrade, so the digest's form is fixed."""
    rows, key = held(fresh_number(), 3), str(uuid.uuid4())
    post(centre, {"messages": rows}, {"Idempotency-Key": key}).expect(202)
    text = json.dumps(rows, sort_keys=True, separators=(",", ":"))
    assert (centre.sql(f"SELECT encode(digest, 'hex') FROM idempotency WHERE key = 'batch:{key}'")
            == hashlib.blake2b(text.encode(), digest_size=32).hexdigest())


def test_more_batches_than_run_at_once_under_one_key(centre):
    number, key = fresh_number(), {"Idempotency-Key": str(uuid.uuid4())}
    body = {"messages": held(number, 300)}
    with ThreadPoolExecutor(6) as pool:
        answers = list(pool.map(lambda _: post(centre, body, key).expect(202), range(6)))
    assert all(answer == answers[0] for answer in answers)
    assert stored_texts(centre, number) == [str(n) for n in range(300)]


def as_table(rows):
    """With empty rows, so that the numbers of the others have gaps."""
    return "to,text,send_at,reference\n" + "".join(
        f"{row['to']},{row['text']},{row['send_at']},{row.get('reference', '')}\n\n\n"
        for row in rows)


@pytest.mark.parametrize("form, headers", [(lambda rows: {"messages": rows}, {}), (as_table, CSV)],
                         ids=["JSON", "CSV"])
def test_a_repeat_after_a_failure_sends_only_what_is_missing(centre, form, headers):
    number, headers = fresh_number(), {"Idempotency-Key": str(uuid.uuid4()), **headers}
    rows = held(number, ROWS_MAX)
    rows[1500]["reference"] = "fails"
    with failing_rows(centre):
        first = post(centre, form(rows), headers).expect(202)
    accepted = first["accepted"]
    assert 0 < accepted <= 1500 and ids(first) == stored_ids(centre, number)
    assert [problem["status"] for problem in first["messages"][accepted:]] == [500] * (
        ROWS_MAX - accepted)

    second = post(centre, form(rows), headers).expect(202)
    assert second["messages"][:accepted] == first["messages"][:accepted]
    assert [entry["text"] for entry in second["messages"]] == [row["text"] for row in rows]
    assert ids(second) == stored_ids(centre, number)
    assert post(centre, form(rows[1:]), headers).expect(422)["field"] == "Idempotency-Key"
