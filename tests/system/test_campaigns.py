"""A batch as a campaign: one text for a spreadsheet, a dry run, progress, pause and results."""

import csv
import io
from urllib.parse import urlencode

import pytest

from harness import e164, fresh_number, from_now, run, wait_until
from subscriber import Line
from tenancy import Tenant

LATER = from_now(days=30)
CSV = {"Content-Type": "text/csv"}
TEXT = "{prénom}{Title?}, {{RDV}} {from}-{to} ({reference})"


def sheet_for(*numbers):
    rows = "".join(f"Zoé {n};;{number};9h;10h;r{n};x\n" for n, number in enumerate(numbers))
    return ("Prénom;Title;Tél. fixe;From;To;Reference;Note\n" + rows).encode("cp1252")


def upload(shop, sheet, headers=(), **query):
    query = {"number_column": "tél. fixe", "text": TEXT, **query}
    return shop.rest("POST", "/v1/batches?" + urlencode(query), sheet, {**CSV, **dict(headers)})


def counts(shop, batch):
    return {status: n for status, n in shop.get(f"/v1/batches/{batch['id']}")["counts"].items() if n}


def test_one_text_serves_all_rows_and_the_results_follow_them(demo):
    shop, number = Tenant(demo), fresh_number()
    sheet = sheet_for(number[1:], "nobody", fresh_number("0199009"))
    sent = upload(shop, sheet, name="Mardi", **{"from": "Cabinet"}).expect(202)
    assert (sent["accepted"], sent["refused"], sent["ignored_columns"]) == (2, 1, ["Note"])
    [item] = demo.wait_inbox(number)
    assert (item["from"], item["text"]) == ("Cabinet", "Zoé 0, {RDV} 9h-10h (r0)")

    wait_until(lambda: counts(shop, sent) == {"delivered": 1, "failed": 1})
    [listed] = shop.get("/v1/batches")["batches"]
    assert listed | {"id": sent["id"], "name": "Mardi", "state": "finished", "accepted": 2,
                     "refused": 1, "unfinished": 0} == listed
    results = csv.DictReader(io.StringIO(shop.rest("GET", f"/v1/batches/{sent['id']}/results").text))
    assert [(row["batch_row"], row["reference"], row["code"]) for row in results] == [
        ("2", "r0", "0"), ("4", "r2", "80")]
    shop.offer(number, send_at=LATER).expect(202)
    [found] = shop.get(f"/v1/messages?batch={sent['id']}&status=delivered")["messages"]
    assert (found["to"], found["batch"]) == (e164(number), sent["id"])

    other = Tenant(demo)
    for method, tail in ("GET", ""), ("GET", "/results"), ("POST", "/pause"), ("DELETE", ""):
        other.rest(method, f"/v1/batches/{sent['id']}{tail}").expect(404)
    other.rest("GET", f"/v1/messages?batch={sent['id']}").expect(422)
    assert other.get("/v1/batches")["batches"] == []


def test_a_dry_run_shows_texts_cost_and_every_bad_row_and_stores_nothing(demo):
    shop, gone = Tenant(demo), fresh_number()
    demo.admin("PUT", f"{shop.path}/prices", {"prices": [{"range": "*", "per_part": "0.0425"}]})
    shop.rest("PUT", f"/v1/opt-outs/{gone}")
    sheet = sheet_for("01", gone, *(fresh_number() for _ in range(7))).replace(b"Zo\xe9 8", b"")
    options = {"text": TEXT + " à bientôt" * 6, "advertising": "third_party"}
    tried = upload(shop, sheet, {"Idempotency-Key": "k"}, dry_run="true", **options).expect(200)
    assert (tried["accepted"], tried["parts"], tried["price"]) == (6, 12, "0.51")
    assert [text["row"] for text in tried["first"]] == [4, 5, 6, 7, 8]
    assert tried["first"][0]["text"].startswith("Zoé 2, {RDV} 9h-10h (r2) à bientôt")
    assert [(bad["row"], bad["status"]) for bad in tried["errors"]] == [(2, 422), (3, 403), (10, 422)]
    assert "prénom is empty" in tried["errors"][2]["detail"]
    assert shop.get("/v1/batches")["batches"] == shop.get("/v1/messages")["messages"] == []

    sent = upload(shop, sheet, {"Idempotency-Key": "k"}, send_at=LATER, **options).expect(202)
    assert [row for row in sent["messages"] if "row" in row] == tried["errors"]
    again = upload(shop, sheet, {"Idempotency-Key": "k"}, send_at=LATER, **options).expect(202)
    assert again["id"] == sent["id"] and counts(shop, sent) == {"scheduled": 6}
    upload(shop, sheet, {"Idempotency-Key": "k"}, text="Autre chose").expect(422)


@pytest.mark.parametrize("query, words", [
    ({"text": "Bonjour {Nom}"}, '"Nom"'), ({"text": "{Prénom"}, "{column}"), ({"text": "a}"}, "}}"),
    ({"text": "{ }"}, "names no column"), ({"text": "{Note}" * 65}, "64"),
    ({"number_column": "Mobile"}, '"Mobile"'), ({"dryrun": "true"}, "dryrun"),
    ({"name": "n" * 256}, "255")])
def test_a_wrong_option_refuses_the_whole_file(demo, query, words):
    shop = Tenant(demo)
    problem = upload(shop, sheet_for(fresh_number()), **query)
    assert problem.status in (400, 422) and words in problem.json["detail"]
    assert shop.get("/v1/messages")["messages"] == []


def test_a_short_request_cannot_ask_for_gigabytes(demo):
    problem = upload(Tenant(demo), b"to\n" + b"0199000001\n" * 50_000, number_column="to",
                     text="x" * 20_000)
    assert problem.status in (413, 422) and "32 MiB" in problem.json["detail"]


def test_pausing_resuming_and_cancelling(demo):
    shop, numbers = Tenant(demo), [fresh_number() for _ in range(2)]
    rows = [{"to": to, "text": "x", "send_at": LATER} for to in numbers + numbers[:1] * 448]
    sent = shop.rest("POST", "/v1/batches", {"messages": rows}).expect(202)
    apart = shop.rest("POST", "/v1/batches", {"messages": rows[:1]}).expect(202)
    path, (first, held, *_) = f"/v1/batches/{sent['id']}", sent["messages"]
    demo.admin("POST", "/admin/v1/queue/hold", {"id": held["id"]}).expect(200)

    assert shop.rest("POST", f"{path}/pause").expect(200)["state"] == "paused"
    assert demo.sql(f"SELECT count(*) FROM message WHERE batch_id = '{sent['id']}'"
                    " AND stage = 'held'") == "450"
    demo.admin("POST", "/admin/v1/queue/release", {"id": first["id"]}).expect(200)
    assert shop.get(f"/v1/messages/{first['id']}")["waiting_for"] == "Its batch is paused."
    demo.sql(f"UPDATE message SET send_at = now() WHERE id IN ('{first['id']}', '{held['id']}')")
    assert shop.rest("POST", f"{path}/resume").expect(200)["state"] == "running"
    demo.wait_status(first["id"], "delivered", key=shop.key)
    assert shop.get(f"/v1/messages/{held['id']}")["waiting_for"] == "The operator holds it."

    for _ in range(2):
        assert shop.rest("DELETE", path).expect(200)["state"] == "cancelled"
    assert counts(shop, sent) == {"delivered": 1, "cancelled": 449}
    assert shop.get(f"/v1/messages/{held['id']}")["code"] == 0x47
    assert counts(shop, apart) == {"scheduled": 1}
    shop.rest("POST", f"{path}/resume").expect(409)


def test_a_hold_and_a_pause_each_outlast_the_other(demo):
    shop = Tenant(demo)
    rows = [{"to": fresh_number(), "text": "x", "send_at": LATER}]
    sent = shop.rest("POST", "/v1/batches", {"messages": rows}).expect(202)

    def reason_after(*actions):
        for action in actions:
            if action in ("pause", "resume"):
                shop.rest("POST", f"/v1/batches/{sent['id']}/{action}").expect(200)
            else:
                assert demo.admin("POST", f"/admin/v1/queue/{action}", {"tenant": shop.name}).json["changed"] == 1
        return shop.get(f"/v1/messages/{sent['messages'][0]['id']}")["waiting_for"]

    assert reason_after("hold", "pause", "release") == "Its batch is paused."
    assert reason_after("hold", "resume") == "The operator holds it."


@pytest.mark.parametrize("state, stage", [("paused", "held"), ("cancelled", "done")])
def test_what_a_call_left_untried_follows_its_batch(demo, state, stage):
    shop, number = Tenant(demo), fresh_number()
    rows = [{"to": number, "text": "x" * 160, "send_at": LATER}] * 30
    batch = shop.rest("POST", "/v1/batches", {"messages": rows}).expect(202)["id"]
    # As if the change had come when all were leased.
    demo.sql(f"UPDATE batch SET state = '{state}' WHERE id = '{batch}'; UPDATE message SET"
             f" send_at = now(), due_at = now() WHERE batch_id = '{batch}'; NOTIFY smcgw_due")
    count = f"SELECT count(*) FROM message WHERE batch_id = '{batch}' AND "
    wait_until(lambda: demo.sql(count + "stage NOT IN ('held', 'done')") == "0")
    assert int(demo.sql(count + f"stage = '{stage}' AND attempts = 0")) >= 15


def test_a_message_that_a_pause_missed_is_held_after_its_attempt(demo):
    shop, line = Tenant(demo), Line(demo).behave(state="busy")
    sent = shop.rest("POST", "/v1/batches", {"messages": [
        {"to": line.number, "text": "x", "send_at": LATER}]}).expect(202)
    demo.sql(f"UPDATE batch SET state = 'paused' WHERE id = '{sent['id']}'; UPDATE message SET"
             f" send_at = now(), due_at = now() WHERE batch_id = '{sent['id']}'; NOTIFY smcgw_due")
    path = f"/v1/messages/{sent['messages'][0]['id']}"
    wait_until(lambda: shop.get(path)["waiting_for"] == "Its batch is paused.")
    assert shop.get(path)["attempts"] == 1
    line.behave(state="idle")
    shop.rest("POST", f"/v1/batches/{sent['id']}/resume").expect(200)
    assert line.read()["text"] == "x"


def test_a_repeat_adds_nothing_to_a_cancelled_batch(demo):
    shop = Tenant(demo, queue_cap=1)
    body = {"messages": [{"to": fresh_number(), "text": "x", "send_at": LATER}] * 2}
    sent = shop.rest("POST", "/v1/batches", body, {"Idempotency-Key": "k"}).expect(202)
    shop.rest("DELETE", f"/v1/batches/{sent['id']}").expect(200)
    again = shop.rest("POST", "/v1/batches", body, {"Idempotency-Key": "k"}).expect(202)
    assert [row["status"] for row in again["messages"]] == ["cancelled", 409]


def test_a_batch_is_forgotten_after_its_messages(demo):
    shop = Tenant(demo)
    kept, gone = (shop.rest("POST", "/v1/batches", {"messages": [
        {"to": fresh_number(), "text": "x", "send_at": LATER}]}).expect(202) for _ in range(2))
    demo.sql(f"DELETE FROM message WHERE batch_id = '{gone['id']}';"
             f" UPDATE message SET created_at = '2020-01-01' WHERE batch_id = '{kept['id']}';"
             " UPDATE batch SET first_at = '2020-01-01', last_at = '2020-01-01'"
             f" WHERE id IN ('{kept['id']}', '{gone['id']}')")
    demo.kill("scheduler")
    wait_until(lambda: [batch["id"] for batch in shop.get("/v1/batches")["batches"]] == [kept["id"]])


def test_the_command_line(demo, tmp_path):
    shop, sheet = Tenant(demo), tmp_path / "clients.csv"
    sheet.write_bytes(sheet_for(fresh_number()))

    def smcgw(*arguments):
        return run(*arguments, "--dir", demo.dir).stdout

    order = ("send", "--tenant", shop.name, "--csv", sheet, "number_column=Tél. fixe", "name=Jeudi",
             "text=1+1 & {Prénom}", f"send_at={LATER}")
    for field, words in ("tenant=demo", "use --tenant"), ("sender=Acme", 'unknown field "sender"'):
        refused = run(*order, field, "--dir", demo.dir, check=False)
        assert refused.returncode and words in refused.stderr
    tried = smcgw(*order, "--dry-run")
    assert "1+1 & Zoé 0" in tried and tried.endswith("1 would be accepted, 0 refused\n")
    batch = smcgw(*order).split("batch ")[1].split()[0]
    assert "Jeudi" in smcgw("batch", "list", f"tenant={shop.name}")
    assert "paused" in smcgw("batch", "pause", batch)
    assert "cancelled" in smcgw("batch", "cancel", batch)
    assert ",cancelled," in smcgw("batch", "results", batch)
    entries = demo.admin("GET", f"/admin/v1/audit?tenant={shop.name}").expect(200)["entries"]
    assert [entry["fields"] for entry in entries if entry["path"].endswith("/batches")] == [{"id": batch}]
