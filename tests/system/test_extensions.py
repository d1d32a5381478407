"""A PBX in Berlin: extensions, boxes where lengths vary, and each line's own tuning."""

from urllib.parse import quote

import pytest

from harness import Centre, wait_until
from sip import SIP_PORT, hosts, sip_centre, trunk
from sip.sipp import Sipp, expect, request, respond, sdp

SUBSCRIBERS = ["21", "202", "**620", "03012345678", "0301234567", "203", "204", "205", "206"]
ORDINARY = ["22", "201", "**621"]
BERLIN = {"dialplan.country": "DE", "dialplan.area_code": 30, "dialplan.short_digits_max": 3}


def line(number):
    return f"/admin/v1/subscribers/{quote(number)}"


@pytest.fixture(scope="module")
def pbx():
    with Centre({**BERLIN, "sim.phones": ", ".join(SUBSCRIBERS + ORDINARY)}) as centre:
        for number in SUBSCRIBERS:
            centre.admin("PUT", line(number), {}).expect(200)
        yield centre


def arrival(centre, number, text):
    return wait_until(lambda: [item for item in centre.inbox(number) if item.get("text") == text],
                      f"{text!r} on {number}")[0]


def text(centre, sender, to, words, **fields):
    assert centre.phone_send(sender, to, words, **fields)["accepted"]


@pytest.mark.parametrize("sender", ["21", "**620", "03012345678"])
def test_a_reply_to_the_sender_shown_reaches_its_box(pbx, sender):
    for box in (2, 0):
        text(pbx, sender, "0301234567", f"from {sender} {box}", box=box)
        shown = arrival(pbx, "0301234567", f"from {sender} {box}")["from"]
        assert shown == sender
        text(pbx, "0301234567", shown, f"reply {box}")
        assert arrival(pbx, sender, f"reply {box}")["box"] == box


@pytest.mark.parametrize("typed, number, box", [("2021", "202", 1), ("213", "21", 3),
                                                ("**6204", "**620", 4)])
def test_a_digit_after_an_extension_is_its_box(pbx, typed, number, box):
    message = pbx.send(typed, f"box {typed}")
    assert (message["to"], message["box"]) == (number, box)
    assert arrival(pbx, number, f"box {typed}")["box"] == box
    text(pbx, "0301234567", typed, f"keyed {typed}")
    assert arrival(pbx, number, f"keyed {typed}")["box"] == box


def test_a_box_digit_holds_in_transfers_lists_and_route_tests(pbx):
    tested = pbx.admin("GET", "/admin/v1/route-tests/2021").expect(200)
    assert (tested["to"], tested["outcome"]) == ("202", "send")
    assert pbx.admin("PATCH", line("202"), {"transfer": {"to": "2021"}}).expect(422)["field"] == "transfer"

    record = {"language": "fr", "transfer": {"to": "2021"},
              "lists": [{"name": "amis", "contacts": [{"to": "2022"}, {"to": "2981"}]}]}
    pbx.admin("PUT", line("206"), record).expect(200)
    pbx.send("206", "transferred")
    assert arrival(pbx, "202", "transferred")["box"] == 1

    pbx.admin("PUT", line("298"), {}).expect(200)
    for count, command in enumerate(["transfert*2024", "ajout*amis*2023", "suppr*amis*2981"], 1):
        text(pbx, "206", "8888", command)
        answers = pbx.wait_inbox("206", count)
    assert "2024" in answers[0]["text"]
    record = pbx.admin("GET", line("206")).expect(200)
    assert [(each["to"], each["box"]) for each in record["lists"][0]["contacts"] + [record["transfer"]]] == [
        ("202", 2), ("202", 3), ("202", 4)]


def test_prefixes_work_for_an_extension_that_only_its_record_makes_one():
    with Centre({"sim.phones": "2001, 2002"}) as centre:
        for number in ("2001", "2002"):
            centre.admin("PUT", line(number), {"language": "en"}).expect(200)
        text(centre, "2002", "2001", "perso*3#Salut")
        assert arrival(centre, "2001", "Salut")["box"] == 3
        text(centre, "2002", "2001", "*3#Oui")
        wait_until(lambda: centre.sql("SELECT count(*) FROM attempt WHERE channel = 'voice'") != "0")


def test_ordinary_extensions_are_spoken_to_with_no_route(pbx):
    for message in [pbx.send(number, "Ja") for number in ORDINARY]:
        assert pbx.wait_status(message["id"], "delivered")["channel"] == "voice"
        assert pbx.wait_inbox(message["to"])[0]["from"] == "8888"


@pytest.mark.parametrize("number", ["110", "112", "3601", "2091"])
def test_other_short_numbers_are_neither_called_nor_made_local(pbx, number):
    message = pbx.wait_status(pbx.send(number, "Nein")["id"], "failed")
    assert (message["to"], message["code"], message["attempts"]) == (number, 0x78, 0)


def test_a_range_to_a_peer_leaves_our_own_lines_alone():
    with Centre({"dialplan.extensions": "2XX", "sim.phones": "2001"}) as centre:
        centre.admin("PUT", "/admin/v1/routes/*", {"via": [{"kind": "modem", "target": "virtual"}]}).expect(200)
        for number, channel in {"205": "voice", "**620": None, "305": "modem", "36180": "modem"}.items():
            tested = centre.admin("GET", f"/admin/v1/route-tests/{quote(number)}").expect(200)
            assert tested["channel"] == channel, tested
        text(centre, "2001", "8888", "desinscription")
        assert centre.wait_inbox("2001")[0]["kind"] == "message"
        assert not centre.admin("GET", line("2001")).expect(200)["subscribed"]


def test_a_route_keeps_an_extensions_stars(pbx):
    for pattern in ("**630", "**64*"):
        route = pbx.admin("PUT", f"/admin/v1/routes/{pattern}", {"kind": "lines"}).expect(200)
        assert route["pattern"] == pattern


def test_commands_go_to_their_short_number(pbx):
    text(pbx, "203", "8888", "???")
    assert pbx.wait_inbox("203")[0]["from"] == "8888"


def test_tuning_is_stored_imported_and_removed(pbx):
    tuning = {"caller_id_suffix": "box0", "tx_gain_db": -3, "opening_delay_ms": 300}
    assert pbx.admin("PUT", line("299"), tuning).expect(200).items() >= tuning.items()
    assert not pbx.admin("PATCH", line("299"), dict.fromkeys(tuning)).expect(200).keys() & tuning
    sheet = f"number,{','.join(tuning)}\n299,Box0,-3,300\n"
    pbx.admin("POST", "/admin/v1/subscribers", sheet, {"Content-Type": "text/csv"}).expect(200)
    assert pbx.admin("GET", line("299")).expect(200).items() >= tuning.items()
    for field, value in {"caller_id_suffix": "0", "tx_gain_db": 13, "opening_delay_ms": 0}.items():
        assert pbx.admin("PATCH", line("299"), {field: value}).expect(422)["field"] == field


def test_the_opening_delay_holds_for_a_call_from_the_line(pbx):
    """A telephone waits 4 s for the centre."""
    pbx.admin("PATCH", line("204"), {"opening_delay_ms": 6000}).expect(200)
    assert not pbx.phone_send("204", "3600", "late")["accepted"]
    pbx.admin("PATCH", line("204"), {"opening_delay_ms": 300}).expect(200)
    text(pbx, "204", "3600", "in time")


def invite_from(caller, called):
    return request("INVITE", 1, f"P-Asserted-Identity: <tel:{caller}>", body=sdp(), to=called,
                   in_call=False)


def test_what_a_pbx_sees_and_sends(tmp_path):
    ours, theirs = [*hosts()][:2]
    peer = trunk("pbx", mode="static", listen=f"{ours}:{SIP_PORT}", server=f"{theirs}:{SIP_PORT}",
                 probe_interval="0s", timeout="30s", dial_rules=">9", caller_rules="9>",
                 called_rules="77>0193010")
    with sip_centre({**BERLIN, **peer, "delivery.retries": "1h"}) as centre:
        centre.wait_log("trunk up")
        for number, suffix, dialled, presented in [("201", None, "201", "01930103"),
                                                   ("**620", "none", r"\*\*620", "0193010"),
                                                   ("0301234567", "box0", "90301234567", "019301030")]:
            centre.admin("PUT", line(number), {"caller_id_suffix": suffix}).expect(200)
            busy = [expect("INVITE", f"INVITE sip:{dialled}@", f"From: <sip:{presented}@"),
                    respond(486), expect("ACK")]
            with Sipp(tmp_path, busy, theirs) as sipp:
                sipp.wait_listening()
                centre.send(number, "Hallo", box=3)
        call = [invite_from("903012345678", "77"), expect(180, optional=True), expect(200),
                request("ACK", 1), request("BYE", 2), expect(200)]
        with Sipp(tmp_path, call, theirs, ours):
            centre.wait_log(r"incoming call port=pbx from=\+493012345678 ")


def test_a_ydt_telephone_reaches_a_starred_extension_and_its_box():
    """Its own mark before a box is a star too."""
    with Centre({"sim.phones": "**620"}) as centre:
        centre.admin("PUT", line("**620"), {}).expect(200)
        text(centre, "0199005001", "**620", "plain")
        text(centre, "0199005101", "**6203", "boxed")
        assert [arrival(centre, "**620", words)["box"] for words in ("plain", "boxed")] == [0, 3]
