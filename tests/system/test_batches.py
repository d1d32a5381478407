"""POST /v1/batches, from programs and from spreadsheets."""

import uuid
from concurrent.futures import ThreadPoolExecutor

import pytest

from harness import Centre, fresh_number, from_now

CSV = {"Content-Type": "text/csv"}
LATER = from_now(days=1)
ROWS_MAX = 1000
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


def test_bad_json_batches(centre):
    assert post(centre, {"messages": {}}).expect(422)["field"] == "messages"
    post(centre, {"messages": [{}] * (ROWS_MAX + 1)}).expect(413)


def test_more_batches_than_run_at_once_under_one_key(centre):
    number, key = fresh_number(), {"Idempotency-Key": str(uuid.uuid4())}
    body = {"messages": held(number, 300)}
    with ThreadPoolExecutor(6) as pool:
        answers = list(pool.map(lambda _: post(centre, body, key).expect(202), range(6)))
    assert all(answer == answers[0] for answer in answers)
    assert stored_texts(centre, number) == [str(n) for n in range(300)]


def test_a_repeat_after_a_failure_sends_only_what_is_missing(centre):
    number, key = fresh_number(), {"Idempotency-Key": str(uuid.uuid4())}
    rows = held(number, 600)
    rows[300]["reference"] = "fails"
    centre.sql("ALTER TABLE message ADD CONSTRAINT trap CHECK (extra->>'reference' <> 'fails')")
    first = post(centre, {"messages": rows}, key).expect(202)
    centre.sql("ALTER TABLE message DROP CONSTRAINT trap")
    accepted = first["accepted"]
    assert 0 < accepted <= 300 and len(stored_texts(centre, number)) == accepted
    assert {problem["status"] for problem in first["messages"][accepted:]} == {500}

    second = post(centre, {"messages": rows}, key).expect(202)
    assert second["messages"][:accepted] == first["messages"][:accepted]
    assert stored_texts(centre, number) == [row["text"] for row in rows]
    assert post(centre, {"messages": rows[1:]}, key).expect(422)["field"] == "Idempotency-Key"
