"""The admin routes for subscribers."""

import pytest

from harness import Centre, e164, run
from subscriber import Line

EVERYTHING = {
    "tenant": "demo", "subscribed": True, "protocol": "p2", "alphabet": "ucs2", "clip": False,
    "protected": True, "suspended": True, "refuse_anonymous": True, "advertising": "operator",
    "always_spoken": True, "refuses_reports": True, "whole_texts": True,
    "blocked": ["+33639980001", "Boutique"],
    "transfer": {"medium": "sms", "to": "+33199000002", "box": 3},
    "timezone": "Indian/Reunion", "language": "en",
    "lists": [{"name": "Église", "contacts": [{"medium": "fax", "to": "+33199007001"},
                                              {"medium": "mail", "to": "jo@example.org"}]},
              {"name": "vide", "contacts": []}],
}


def test_a_record_from_beginning_to_end(demo):
    line = Line(demo, "0199009")
    demo.admin("GET", line.path).expect(404)
    record = demo.admin("PUT", line.path, EVERYTHING).expect(200)
    assert record == line.record == {"number": e164(line.number), **EVERYTHING}
    assert demo.admin("PUT", line.path, record).expect(200) == record

    cleared = {"transfer": None, "timezone": None, "language": None, "suspended": False}
    assert line.change(**cleared) == record | cleared
    plain = demo.admin("PUT", line.path, {}).expect(200)
    assert (plain["tenant"], plain["protocol"], plain["clip"]) == ("operator", "p1", True)
    assert plain["lists"] == EVERYTHING["lists"]

    demo.admin("DELETE", line.path).expect(204)
    demo.admin("DELETE", line.path).expect(404)
    ordinary = line.change(protected=True)
    assert (ordinary["subscribed"], ordinary["lists"]) == (False, [])


def test_a_put_keeps_the_options_that_the_first_release_lacked(demo):
    newer = {"always_spoken": True, "refuses_reports": True, "whole_texts": True, "blocked": ["Boutique"],
             "caller_id_suffix": "box0", "tx_gain_db": -3, "opening_delay_ms": 300}
    line = Line(demo, suspended=True, **newer)
    record = demo.admin("PUT", line.path, {"alphabet": "ucs2"}).expect(200)
    assert record == line.record == record | newer and not record["suspended"]
    cleared = {name: False if value is True else None for name, value in newer.items()}
    assert not demo.admin("PUT", line.path, cleared).expect(200).keys() & newer.keys()


def named(name, *contacts):
    return {"name": name, "contacts": [{"to": to} for to in contacts]}


@pytest.mark.parametrize("body, field", [
    ({"timezone": "Europe/Pariss"}, "timezone"),
    ({"timezone": "UTC+2"}, "timezone"),
    ({"protocol": "p3"}, "protocol"),
    ({"tenant": "nobody"}, "tenant"),
    ({"suspend": True}, "suspend"),
    ({"number": "0199000000"}, "number"),
    ({"transfer": {"to": "8888"}}, "transfer.to"),
    ({"transfer": {"to": "jo@example.org", "box": 1}}, "transfer.box"),
    ({"lists": [named("a"), named("À")]}, "lists[1].name"),
    ({"lists": [named("treize lettre")]}, "lists[0].name"),
    ({"lists": [named("a", "0199000001", "jo@")]}, "lists[0].contacts[1].to"),
    ({"lists": [named("a", *(f"0199000{n:03}" for n in range(501)))]}, "lists[0].contacts"),
    ({"lists": [named(str(n)) for n in range(101)]}, "lists"),
])
def test_a_mistake_is_named_and_changes_nothing(demo, body, field):
    line = Line(demo, lists=[named("kept", "0199000001")])
    before = line.record
    assert demo.admin("PATCH", line.path, {"clip": False, **body}).expect(422)["field"] == field
    assert line.record == before


def test_transfer_cannot_be_made_to_loop(demo):
    line = Line(demo)
    other = Line(demo, transfer={"to": line.number})
    problem = demo.admin("PATCH", line.path, {"transfer": {"to": other.number}}).expect(422)
    assert problem["field"] == "transfer"


def test_pages_cover_a_tenants_lines_once(demo):
    numbers = [e164(Line(demo, tenant="demo").number) for _ in range(5)]
    seen, cursor = [], ""
    while cursor is not None:
        page = demo.admin("GET", f"/admin/v1/subscribers?tenant=demo&limit=2&cursor={cursor}")
        seen += [line["number"] for line in page.expect(200)["subscribers"]]
        cursor = page.json["next"]
    assert seen == numbers


def test_a_tenants_key_is_not_enough(demo):
    for method in "GET", "PUT", "PATCH", "DELETE":
        demo.rest(method, Line(demo).path).expect(403)


def test_an_unknown_zone_stops_the_start_but_never_a_delivery(demo):
    centre = Centre({"dialplan.timezone": "Europe/Pariss"})
    done = run(*centre.arguments(), check=False)
    centre.close()
    assert done.returncode != 0 and "dialplan.timezone" in done.stderr

    line = Line(demo, timezone="Asia/Tokyo")  # and then the server's rules lose that name
    demo.sql(f"UPDATE subscriber SET timezone = 'Asia/Tokio' WHERE number LIKE '%{line.number[1:]}'")
    demo.wait_status(demo.send(line.number, "x")["id"], "delivered")
    demo.wait_log("unknown time zone")
