"""Other alphabets and languages, and the control texts of other countries' centres."""

import pytest

from harness import fresh_number
from hearing import heard, read_page, times_of
from subscriber import Line, submit_tpdu


def seven_bit_tpdu(to, header, septets, padding=""):
    header, septets = bytes.fromhex(header), bytes.fromhex(septets)
    skipped = -(-8 * (len(header) + 1) // 7)
    bits = int.from_bytes(bytes([len(header)]) + header, "little")
    for position, septet in enumerate(septets, skipped):
        bits |= septet << 7 * position
    count = skipped + len(septets)
    data = bits.to_bytes(-(-7 * count // 8), "little")
    return f"41{submit_tpdu(to, '')[2:-4]}00{count:02x}{data.hex()}{padding}"


def test_national_tables_and_padding_are_read_for_every_recipient(demo):
    line = Line(demo)
    for prefix, shown in ("0199001", "aquí"), ("01990049", "aqui"), ("01990052", "aquí"), (
            "01990050", "aquí"):
        friend = Line(demo, prefix)
        line.send(tpdu=seven_bit_tpdu(friend.number, "240102", "6171751b69"))
        assert friend.read()["text"] == shown
    line.send(tpdu=seven_bit_tpdu("3600", "250103", "6e7b6f", padding="ff"))
    assert demo.rest("GET", "/v1/messages?direction=in").json["messages"][0]["text"] == "não"


def test_a_cedilla_stays_small_on_a_chinese_telephone(demo):
    line = Line(demo, "01990050")
    demo.send(line.number, "ça, garçon")
    assert line.read()["text"] == "ca, garcon"


def test_a_single_shot_is_tried_once(demo):
    line, friend = Line(demo), Line(demo).behave(state="busy")
    plain = submit_tpdu(friend.number, "x", report=True)
    line.send(tpdu=f"29{plain[2:-6]}40{'00' * 6}{plain[-6:]}")
    assert line.read()["code"] == 0x61
    [message] = demo.admin("GET", f"/v1/messages?to={friend.number}").json["messages"]
    assert message["attempts"] == 1


def test_a_german_line_registers_and_leaves(demo):
    line, friend = Line(demo, language="de", tenant="operator"), Line(demo)
    line.send("8888", f"Bericht*{friend.number}#Hallo")
    assert "Ihre SMS" in line.read()["text"]
    assert "ANMELD" in line.command("ABMELD") and not line.record["subscribed"]
    assert "angemeldet" in line.command("ANMELD") and line.record["subscribed"]
    line.change(tenant="demo")
    assert "Anbieter" in line.command("abmeld") and line.record["subscribed"]


def test_an_english_line_takes_the_codes_of_bt(demo):
    line, friend = Line(demo, language="en"), Line(demo)
    line.send(friend.number, "*0# Tea?")
    assert (friend.read()["text"], line.read()["code"]) == ("Tea?", 0)
    line.send(friend.number, "*3#*0#Tea?")
    assert (friend.read()["kind"], line.read()["code"]) == ("voice", 0)
    friend.send(line.number, "*0#tel quel")
    assert line.read()["text"] == "*0#tel quel"

    for code, kind in ("*2#", "voice"), ("#2#", "message"):
        line.send("00000", code)
        assert line.read()["kind"] == "message"
        demo.send(line.number, "Hello")
        assert line.read()["kind"] == kind
    assert not demo.phone_send(friend.number, "00000", "*2#")["accepted"]


@pytest.mark.parametrize("language, text, words", [
    ("de", "Um 14:30 Uhr, 12,50 €", "Um 14 Uhr 30, 12 Euro 50"),
    ("es", "Son 12,50 € en total", "Son 12 euros con 50 en total"),
    ("it", "Sono 12,50 € in tutto", "Sono 12 euro e 50 in tutto"),
    ("nl", "Om 14.30 uur aub", "Om 14 uur 30 alstublieft")])
def test_each_language_has_its_voice(demo, language, text, words):
    line = Line(demo, "01990060", language=language)
    demo.send(line.number, text)
    assert len(times_of(words, heard(demo, line.read()), language)) == 2


def test_a_fax_is_headed_in_the_language_of_its_line(demo):
    number = fresh_number("01990070")
    demo.admin("PATCH", f"/admin/v1/subscribers/{number}", {"language": "de"}).expect(200)
    demo.send(number, "Guten Tag", channel="fax")
    [item] = demo.wait_inbox(number)
    assert "Von 3600" in read_page(demo.sim("GET", item["url"] + "/pages/1").body)
