"""Subscribers from a spreadsheet."""

import pytest

from harness import run

PATH = "/admin/v1/subscribers"


def upload(centre, table):
    return centre.admin("POST", PATH, table, {"Content-Type": "text/csv"})


def options(centre, number):
    line = centre.admin("GET", f"{PATH}/{number}").expect(200)
    return line["subscribed"], line["protocol"], line["protected"], line["timezone"]


@pytest.mark.parametrize("table", [
    "number,protocol,protected,timezone,Nom\n0199008001,p2,true,Europe/Paris,Zoé\n".encode(),
    "Abonnés\r\n\r\nNUMBER;Protocol;Protected;Timezone;Nom\r\n;;;;\r\n"
    '199008001;P2 ;VRAI;Europe/Paris;"Zoé\r\nB"\r\n'.encode("cp1252"),
    "number\tprotocol\tprotected\ttimezone\tNom\n+33 1 99 00 80 01\tp2\t1\tEurope/Paris\t\n".encode("utf-16"),
], ids=["clean", "french-excel", "unicode-text"])
def test_each_way_of_saving_gives_the_same_line(demo, table):
    assert upload(demo, table).expect(200) == {"imported": 1, "ignored_columns": ["Nom"]}
    assert options(demo, "0199008001") == (True, "p2", True, "Europe/Paris")
    demo.admin("DELETE", f"{PATH}/0199008001").expect(204)


def test_an_empty_cell_leaves_the_option(demo):
    demo.admin("PUT", "/admin/v1/protected-numbers/0199008002").expect(200)
    upload(demo, "number,protected,subscribed\n0199008002,,\n0199008003,yes,no\n").expect(200)
    assert options(demo, "0199008002") == (True, "p1", True, None)
    assert options(demo, "0199008003") == (False, "p1", True, None)


@pytest.mark.parametrize("row, field, cause", [
    ("0199008005,p9", "protocol", "must be one of"), ("1.99E+08,p1", "number", "rounded"),
    ("01 99 00 80 04,p1", "number", "also in row 2"), (",p1", "number", ""),
])
def test_a_bad_row_is_named_and_nothing_is_imported(demo, row, field, cause):
    problem = upload(demo, f"number,protocol\n0199008004,p1\n{row}\n").expect(422)
    assert problem["field"] == field
    assert problem["detail"].startswith("row 3: ") and cause in problem["detail"]
    demo.admin("GET", f"{PATH}/0199008004").expect(404)


def test_every_bad_row_is_listed_once_with_its_cell_as_it_was(demo):
    table = ("number;protocol;clip\n0199008010;Protocol 9;maybe\n0199008011;p1;oui\n"
             "'19-x;p1;\n0199008012;;Peut-être\n0199008013;p1;no;extra\n")
    errors = upload(demo, table).expect(422)["errors"]
    assert [(each["row"], each.get("cell")) for each in errors] == [
        (2, "maybe"), (4, "'19-x"), (5, "Peut-être"), (6, None)]
    assert errors[2]["detail"].startswith('row 5: "Peut-être" in the column clip')
    said = run("subscriber", "import", "-", "--dir", demo.dir, input=table, check=False).stderr
    assert [line.split(":")[0] for line in said.splitlines()] == [
        "row 2", "row 4", "row 5", "row 6", "smcgw subscriber"]
    demo.admin("GET", f"{PATH}/0199008011").expect(404)


def test_cells_may_be_in_everyday_words(demo):
    rows = [("Protocol 2", "Oui", "p2", True), ("protocole 1", "NEIN", "p1", False), ("2", "Sì", "p2", True),
            ("YD/T FSK", "是", "ydt-fsk", True), ('"YD/T, DTMF"', "nee", "ydt-dtmf", False), ("P2", "Y", "p2", True)]
    table = "number,protocol,protected,advertising,alphabet\n" + "".join(
        f"019900802{serial},{protocol},{word},{word},UCS-2\n" for serial, (protocol, word, *_) in enumerate(rows))
    upload(demo, table).expect(200)
    for serial, (*_, protocol, yes) in enumerate(rows):
        line = demo.admin("GET", f"{PATH}/019900802{serial}").expect(200)
        assert (line["protocol"], line["protected"], line["advertising"], line["alphabet"]) == (
            protocol, yes, "all" if yes else "none", "ucs2")
