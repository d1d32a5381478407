"""Finding messages again, and what an inbound text answers."""

import csv
import io
from datetime import datetime, timedelta, timezone
from urllib.parse import urlencode

import pytest

from harness import e164, fresh_number, from_now
from subscriber import Line
from tenancy import Tenant

LATER = from_now(days=30)


def found(asker, **query):
    page = asker.get("/v1/messages?" + urlencode(query))
    return [message["text"] for message in page["messages"]]


def test_each_condition_finds_its_messages_and_only_the_tenants_own(demo):
    shop, other = Tenant(demo), Tenant(demo)
    ann, bob = fresh_number(), fresh_number()
    for asker in shop, other:
        for text, to, sender, reference in (("a", ann, "Shop", "r1"), ("b", bob, "Shop", "r2"),
                                            ("c", ann, "Depot", "r2")):
            sent = asker.offer(to, text=text, from_=sender, reference=reference, send_at=LATER)
    demo.sql("UPDATE message SET created_at = '2020-03-03 23:59:59.9995Z'"
             " WHERE extra ->> 'reference' = 'r1'")

    assert found(shop, to=ann) == found(shop, number=e164(ann)) == ["c", "a"]
    assert found(shop, **{"from": "Shop"}) == found(shop, number="Shop") == ["b", "a"]
    assert found(shop, reference="r2") == ["c", "b"]
    assert found(shop, reference="r2", to=ann) == found(shop, number=ann, **{"from": "Depot"}) == ["c"]
    assert found(shop, since="2020-03-03", until="2020-03-03") == ["a"]
    assert found(shop, since="2020-03-04T01:00+01:00") == ["c", "b"]
    assert found(shop, to=ann, until="2020-03-03T23:59:59Z") == []
    assert found(shop, reference="r2", status="delivered") == []
    everyone = demo.admin("GET", "/v1/messages?reference=r2").expect(200)["messages"]
    assert [message["tenant"] for message in everyone] == [other.name] * 2 + [shop.name] * 2
    assert everyone[0]["id"] == sent.json["id"]


@pytest.mark.parametrize("query", ["from=" + "x" * 12, "since=yesterday", "until=2020-13-01", "batch=x",
                                   "format=xml", "cursor=x", "cursor=1-"])
def test_a_bad_condition_is_named(demo, query):
    assert demo.rest("GET", f"/v1/messages?{query}").expect(422)["field"] == query.split("=")[0]


def test_pages_of_long_texts_are_short_and_the_export_is_whole(demo):
    shop, number = Tenant(demo), fresh_number("063998")
    texts = [f"={n} " + "x" * 39000 for n in range(40)]
    shop.rest("POST", "/v1/batches", {"messages": [{"to": number, "text": text, "send_at": LATER}
                                                   for text in texts]}).expect(202)
    seen, page = [], {"next": ""}
    while page["next"] is not None:
        page = shop.get(f"/v1/messages?limit=1000&cursor={page['next']}")
        assert 0 < len(page["messages"]) < 20
        seen += [message["text"] for message in page["messages"]]
    assert seen == texts[::-1]

    export = shop.rest("GET", f"/v1/messages?to={number}&format=csv")
    rows = list(csv.DictReader(io.StringIO(export.text)))
    assert [row["text"] for row in rows] == ["'" + text for text in seen]
    assert (rows[0]["status"], rows[0]["parts"]) == ("scheduled", "255") and "tenant" not in rows[0]
    assert shop.rest("GET", "/v1/messages?format=csv&limit=2").text.count("\n") == 3


def test_an_inbound_text_names_what_it_answers(demo):
    shop, other, line = Tenant(demo), Tenant(demo), Line(demo)
    number = shop.take_number()

    def answered():
        line.send(number, "Oui")
        return shop.get("/v1/messages?direction=in&limit=1")["messages"][0].get("in_reply_to")

    other.deliver(line.number, from_="Other")
    assert answered() is None
    by_name = shop.deliver(line.number, from_="Shop")
    assert answered() == by_name["id"]
    question = shop.deliver(line.number, from_=number, text="Venez-vous ?")
    shop.deliver(line.number, from_="Shop")
    shop.offer(line.number, from_=number, send_at=LATER).expect(202)
    assert answered() == question["id"]
    assert found(shop, number=line.number)[:4] == ["Oui", "Bonjour", "Bonjour", "Venez-vous ?"]

    long_ago = datetime.now(timezone.utc) - timedelta(days=8)
    demo.sql(f"UPDATE message SET finished_at = '{long_ago}' WHERE recipient = '{e164(line.number)}'"
             " AND status = 'delivered'")
    assert answered() is None


def test_what_a_program_for_the_first_release_sends_is_still_taken(demo):
    shop = Tenant(demo)
    rows = [{"to": fresh_number(), "text": text, "send_at": LATER} for text in "abc"]
    sent = shop.rest("POST", "/v1/batches?trace_id=7", {"messages": rows}).expect(202)["messages"]
    cursor = demo.sql(f"SELECT seq FROM message WHERE id = '{sent[2]['id']}'")
    assert found(shop, cursor=cursor) == ["b", "a"]
