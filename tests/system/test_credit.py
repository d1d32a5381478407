"""Prices, prepaid credit, the ledger and the monthly statement."""

import csv
import io
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, timezone
from decimal import Decimal

import pytest

import smpp_wire as w
from harness import Centre, e164, fresh_number, from_now, run
from subscriber import Line
from tenancy import Receiver, Tenant

TEXT_AND_SPEECH = [{"range": "*", "per_part": "0.05"},
                   {"range": "*", "channel": "voice", "per_part": "0.12"}]


@pytest.fixture(scope="module")
def demo():
    with Centre({"delivery.retries": "10ms"}) as centre:
        yield centre
        assert centre.sql("SELECT tenant_id FROM ledger GROUP BY 1 HAVING sum(amount) <>"
                          " (SELECT sum(amount) FROM ledger_month m"
                          "  WHERE m.tenant_id = ledger.tenant_id)") == ""


class Customer(Tenant):
    def __init__(self, centre, credit, prices=TEXT_AND_SPEECH[:1], prepaid=True, **options):
        super().__init__(centre, prepaid=prepaid, **options)
        centre.admin("PUT", f"{self.path}/prices", {"prices": prices}).expect(200)
        if credit:
            self.add(credit).expect(200)

    def add(self, amount, **fields):
        return self.centre.admin("POST", f"{self.path}/credit", {"amount": amount, **fields})

    @property
    def balance(self):
        return self.get("/v1/balance")["balance"]

    @property
    def ledger(self):
        return [(each["kind"], each["amount"]) for each in self.get("/v1/ledger")["entries"]][::-1]

    def statement(self):
        month = datetime.now(timezone.utc).strftime("%Y-%m")
        return list(csv.DictReader(io.StringIO(self.rest("GET", f"/v1/statements/{month}").text)))

    def later(self, **fields):
        return self.offer(fresh_number(), send_at=from_now(days=1), **fields)


def test_a_text_is_charged_by_the_part_and_refunded_once(demo):
    shop = Customer(demo, "1")
    quote = shop.rest("POST", "/v1/quotes", {"to": "0199000001", "text": "é" * 161}).expect(200)
    assert (quote["parts"], quote["price"], shop.balance) == (2, "0.10", "1.00")
    assert shop.deliver(fresh_number(), text="é" * 161)["price"] == "0.10"
    failed = demo.wait_status(shop.offer(fresh_number("0199009")).expect(202)["id"], "failed",
                              key=shop.key)
    waiting = shop.later().expect(202)
    assert (failed["price"], waiting["price"], shop.balance) == ("0.00", "0.05", "0.85")
    for _ in range(2):
        shop.rest("DELETE", f"/v1/messages/{waiting['id']}").expect(200)
    assert shop.ledger == [("credit", "1.00"), ("charge", "-0.10")] + [
        ("charge", "-0.05"), ("refund", "0.05")] * 2

    rows = shop.statement()
    assert [(row["kind"], row["status"], row["amount"]) for row in rows] == [
        ("opening", "", "0.00"), ("credit", "", "1.00"), ("message", "delivered", "-0.10"),
        ("message", "failed", "0.00"), ("message", "cancelled", "0.00")]
    assert rows[-1]["balance"] == shop.balance == "0.90"
    assert "price" not in demo.send(fresh_number(), "Gratuit", send_at=from_now(days=1))


def test_many_at_once_never_overdraw(demo):
    shop = Customer(demo, "0.52")
    batch = {"messages": [{"to": fresh_number(), "text": "Un", "send_at": from_now(days=1)}] * 4}
    with ThreadPoolExecutor(8) as pool:
        batches = [pool.submit(shop.rest, "POST", "/v1/batches", batch) for _ in range(3)]
        singles = list(pool.map(lambda _: shop.later(), range(12)))
    rows = [row for each in batches for row in each.result().json["messages"]]
    rows += [each.json for each in singles]
    assert sum("id" in row for row in rows) == 10 and shop.balance == "0.02"
    assert {(row["status"], row["cause"]) for row in rows if "id" not in row} == {(402, "no_credit")}
    assert "0.05" in shop.later().expect(402)["detail"]


def test_repeats_pay_once(demo):
    shop = Customer(demo, None)
    for _ in range(2):
        assert shop.add("0.05", reference="invoice 1").expect(200)["balance"] == "0.05"
    assert shop.add("5", reference="invoice 1").expect(422)["field"] == "reference"
    assert shop.add("-0.06").expect(409)["field"] == "amount"
    for amount in (0.05, "0,05", "0", "1e2"):
        assert shop.add(amount).expect(422)["field"] == "amount"
    number, at = fresh_number(), from_now(days=1)
    ids = {shop.offer(number, {"Idempotency-Key": "k"}, send_at=at).expect(202)["id"] for _ in range(2)}
    assert (len(ids), shop.balance) == (1, "0.00")


@pytest.mark.parametrize("credit, status, price, balance", [("0.12", "delivered", "0.12", "0.00"),
                                                            ("0.11", "failed", "0.00", "0.11")])
def test_a_fall_back_to_speech_costs_what_was_done(demo, credit, status, price, balance):
    shop = Customer(demo, credit, TEXT_AND_SPEECH)
    message = shop.offer(Line(demo).behave(state="memory-full").number).expect(202)
    ended = demo.wait_status(message["id"], status, key=shop.key)
    assert (message["price"], ended["price"], shop.balance) == ("0.05", price, balance)
    assert ended.get("listener") == "confirmed" if status == "delivered" else "credit" in ended["reason"]
    spoken = {"to": fresh_number("01990060"), "text": "Bonjour"}
    assert shop.rest("POST", "/v1/quotes", spoken).expect(200)["price"] == "0.12"


def test_low_credit_is_announced_as_the_balance_crosses_it(demo):
    shop = Customer(demo, "0.20", low_credit="0.12")
    with Receiver() as receiver:
        shop.rest("POST", "/v1/webhooks", {"url": receiver.url(), "events": ["credit.low"]}).expect(201)
        for _ in range(4):
            shop.later().expect(202)
        assert receiver.wait()[0].event["data"] == {"balance": "0.10", "low_credit": "0.12"}
    assert len(shop.get("/v1/webhook-deliveries")["deliveries"]) == 1


def test_smpp_parts_are_paid_for_together(demo):
    shop = Customer(demo, "0.14")
    number, source = fresh_number(), shop.take_number()

    def part(reference, index):
        return w.message(number, bytes([5, 0, 3, reference, 2, index]) + b"Hi", source, esm=0x40)

    with w.bind(demo, w.make_peer(demo, routed=False, tenant=shop.name)) as wire:
        assert wire.call(w.SUBMIT_SM, part(1, 2)).status == 0
        assert wire.call(w.SUBMIT_SM, part(2, 1)).status == 0x45
        assert wire.call(w.SUBMIT_SM, part(1, 1)).status == 0
    demo.wait_inbox(number)
    [row] = [row for row in shop.statement() if row["kind"] == "message"]
    assert (row["parts"], row["amount"], shop.balance) == ("2", "-0.10", "0.04")


def test_cancelling_the_part_that_paid_does_not_make_the_rest_free(demo):
    shop = Customer(demo, "1")
    number, source = fresh_number(), shop.take_number()
    with w.bind(demo, w.make_peer(demo, routed=False, tenant=shop.name)) as wire:
        def part(index):
            return wire.submit(number, bytes([5, 0, 3, 1, 3, index]) + b"Hi", source=source, esm=0x40)

        paid, _ = part(1), part(2)
        assert wire.call(w.CANCEL_SM, b"\0" + w.string(paid) + w.address(source) + w.address("")).status == 0
        assert shop.balance == "1.00"
        part(1), part(3)
    demo.wait_inbox(number)
    assert shop.balance == "0.85"


def test_a_subscribers_texts_are_its_tenants_to_pay(demo):
    provider = Customer(demo, "0.05")
    line, friend = Line(demo, tenant=provider.name), Line(demo)
    line.command("etat")
    line.send(friend.number, "Coucou")
    assert not demo.phone_send(line.number, friend.number, "Encore")["accepted"]
    assert friend.read()["text"] == "Coucou" and provider.balance == "0.00"
    assert [(row["from"], row["to"]) for row in provider.statement()[2:]] == [("", "")]


def test_without_prepayment_the_balance_goes_below_zero(demo):
    shop = Customer(demo, None, [{"range": "+331*", "per_part": "0.000125"}], prepaid=False)
    rows = [{"to": fresh_number(), "text": "=1+1", "send_at": from_now(days=1), "reference": "r" * 200}]
    assert shop.rest("POST", "/v1/batches", {"messages": rows * 3500}).json["accepted"] == 3500
    statement = shop.statement()  # over a megabyte, and of several pages
    assert len({row["id"] for row in statement[1:]}) == 3500
    assert sum(Decimal(row["amount"]) for row in statement) == Decimal(shop.balance) == Decimal("-0.4375")
    opening = shop.rest("GET", "/v1/statements/2999-01").text.splitlines()[1:]
    assert opening == ["2999-01-01T00:00:00.000Z,opening,,,,,,,,-0.4375,-0.4375"]
    assert shop.rest("GET", "/v1/statements/2030-13").expect(404)["field"] == "month"


def test_a_statement_counts_the_parts_of_long_and_erased_texts(demo):
    shop, kept, erased = Customer(demo, "100"), fresh_number(), fresh_number()
    for to, parts in (kept, 255), (erased, 3):
        shop.offer(to, text="a" * 153 * parts, send_at=from_now(days=1), reference="order").expect(202)
    demo.admin("POST", "/admin/v1/erasures", {"number": erased}).expect(200)
    assert [(row["to"], row["parts"], row["reference"], row["status"]) for row in shop.statement()[2:]] == [
        ("'" + e164(kept), "255", "order", "scheduled"), ("erased", "3", "", "cancelled")]


def test_prices_come_from_a_spreadsheet_and_go_back_to_one(demo, tmp_path):
    shop, sheet = Tenant(demo), tmp_path / "prices.csv"

    def smcgw(*arguments, **options):
        return run(*arguments[:2], "--dir", demo.dir, shop.name, *arguments[2:], **options)

    sheet.write_text("Range;Channel;Per part\n+336*;;0,065\n*;voice;1\n", encoding="utf-8-sig")
    smcgw("price", "import", sheet)
    wanted = [{"range": "*", "channel": "voice", "per_part": "1.00"},
              {"range": "+336*", "channel": None, "per_part": "0.065"}]
    assert shop.get("/v1/prices")["prices"] == wanted
    sheet.write_text(smcgw("price", "list", "format=csv").stdout)
    smcgw("price", "import", sheet)
    assert "0.065" in smcgw("price", "quote", "to=0639980001", "text=Bonjour").stdout
    sheet.write_text("range,per_part\n+336*,0.1\n+336*,0.2\n")
    assert "row 3" in smcgw("price", "import", sheet, check=False).stderr
    assert shop.get("/v1/prices")["prices"] == wanted
    assert "12.50" in smcgw("credit", "add", "amount=12.5").stdout
    shop.rest("PATCH", "/v1/me", {"prepaid": False}).expect(422)
