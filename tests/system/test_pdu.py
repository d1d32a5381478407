"""`smcgw pdu` and the TPDU codec, against tshark, gammu, Asterisk and published PDUs."""

import json
import re
import struct
import subprocess
from datetime import datetime
from xml.etree import ElementTree

import pytest
from harness import ROOT, run, shared_path

# The unit tests prove that these are, byte for byte, what our encoder writes.
EXAMPLES = json.loads((ROOT / "tests/unit/gateway/sms/tpdu_examples.json").read_text("utf-8"))

GSM_ALPHABET = (
    "@£$¥èéùìòÇØøÅåΔ_ΦΓΛΩΠΨΣΘΞÆæßÉ !\"#¤%&'()*+,-./0123456789:;<=>?"
    "¡ABCDEFGHIJKLMNOPQRSTUVWXYZÄÖÑÜ§¿abcdefghijklmnopqrstuvwxyzäöñüà^{}\\[~]|€"
)
LINKTYPE_USER0 = 147
# The relay layer's messages (TS 24.011 7.3) tell tshark the direction and the kind of frame.
RELAY_HEADERS = {
    "phone-data": "0001000291f1",
    "centre-data": "01010291f100",
    "phone-ack": "020141",
    "centre-ack": "030141",
    "phone-nack": "0401016f41",
    "centre-nack": "0501016f41",
}
TSHARK_TYPES = {
    "submit": "SMS-SUBMIT",
    "deliver": "SMS-DELIVER",
    "status-report": "SMS-STATUS REPORT",
    "submit-report": "SMS-SUBMIT REPORT",
    "deliver-report": "SMS-DELIVER REPORT",
}
TSHARK_NUMBERS = {
    "mr": "tp-mr",
    "pid": "tp-pid",
    "dcs": "tp-dcs",
    "fcs": "tp-fcs",
    "udl": "tp.user_data_length",
    "reference": "udh.mm.msg_id",
    "part": "udh.mm.msg_part",
    "parts": "udh.mm.msg_parts",
    "reject_duplicates": "tp-rd",
    "reply_path": "tp-rp",
}


def explain(*args):
    return json.loads(run("pdu", "--json", *args).stdout)


def build(*args):
    return [json.loads(line) for line in run("pdu", "--json", *args).stdout.splitlines()]


def dissect(folder, tpdus):
    """For each (kind, hex), the element in which tshark explains the TPDU."""
    capture = struct.pack("<IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, 65535, LINKTYPE_USER0)
    for kind, tpdu in tpdus:
        packet = bytes.fromhex(f"{RELAY_HEADERS[kind]}{len(tpdu) // 2:02x}{tpdu}")
        capture += struct.pack("<IIII", 0, 0, len(packet), len(packet)) + packet
    (folder / "tpdus.pcap").write_bytes(capture)
    pdml = subprocess.run(
        ["tshark", "-n", "-r", folder / "tpdus.pcap", "-T", "pdml"]
        + ["-o", 'uat:user_dlts:"User 0 (DLT=147)","gsm_a_rp","0","","0",""']
        + ["-o", "gsm_sms.reassemble:FALSE"],
        capture_output=True,
        check=True,
    ).stdout
    assert b"_ws.malformed" not in pdml and b"_ws.expert" not in pdml
    found = ElementTree.fromstring(pdml).findall(".//proto[@name='gsm_sms']")
    assert len(found) == len(tpdus)
    return found


def shown(element, *names):
    """The values of the fields with any of these names."""
    wanted = [f"gsm_sms.{name}" for name in names]
    return [field.get("show") for field in element.iter("field") if field.get("name") in wanted]


def times(element):
    units = ("year", "month", "day", "hour", "minutes", "seconds")
    zones = [
        re.search(r"GMT ([+-]) (\d+) hours (\d+) minutes", field.get("showname")).groups()
        for field in element.iterfind(".//field[@name='gsm_sms.scts.timezone']")
    ]
    columns = [map(int, shown(element, f"scts.{unit}")) for unit in units]
    return [
        f"{datetime(2000 + year, *rest).isoformat()}{sign}{hours:0>2}:{minutes:0>2}"
        for (sign, hours, minutes), year, *rest in zip(zones, *columns)
    ]


@pytest.fixture(scope="module")
def dissected(tmp_path_factory):
    return dissect(tmp_path_factory.mktemp("pdu"), [(e["as"], e["hex"]) for e in EXAMPLES])


@pytest.mark.parametrize("index", range(len(EXAMPLES)), ids=[e["name"] for e in EXAMPLES])
def test_tshark_reads_what_we_meant(dissected, index):
    theirs = dissected[index]
    ours = explain(EXAMPLES[index]["hex"])  # which also has to guess the kind
    assert EXAMPLES[index]["means"].items() <= ours.items()

    assert theirs.get("showname").endswith(TSHARK_TYPES[ours["type"]])
    for key, name in TSHARK_NUMBERS.items():
        if key in ours:
            assert [int(value, 0) for value in shown(theirs, name)] == [ours[key]], key
    if ours["address"]:
        assert shown(theirs, "tp-da", "tp-oa", "tp-ra") == [ours["address"].lstrip("+")]
        assert shown(theirs, "dis_field_addr.num_type") == [str(ours["toa"] >> 4 & 7)]
    if "status_report" in ours:
        assert shown(theirs, "tp-srr", "tp-sri") == [str(int(ours["status_report"]))]
    if "more_waiting" in ours:
        assert shown(theirs, "tp-mms") == [str(int(not ours["more_waiting"]))]
    if "status" in ours:
        group, reason = map(int, shown(theirs, "dis_field.st_error", "dis.field_st_reason"))
        assert group << 5 | reason == ours["status"]
    assert times(theirs) == [ours[k] for k in ("valid_until", "scts", "discharged") if k in ours]
    if "data" in ours:
        assert shown(theirs, "sms_body")[0].replace(":", "") == ours["data"]
    else:
        assert shown(theirs, "sms_text") == ([ours["text"]] if ours["text"] else [])


def test_tshark_joins_what_we_split(tmp_path):
    texts = {"1": GSM_ALPHABET, "2": "é€{@" * 100, "300": "x€" * 150, "4": "你好😀" * 60}
    parts = {ref: build("--to", "3600", "--reference", ref, text) for ref, text in texts.items()}
    tpdus = [("phone-data", part["pdu"][2:]) for each in parts.values() for part in each]
    assert explain("--sca", parts["1"][0]["pdu"])["alphabet"] == "gsm7"
    found = iter(dissect(tmp_path, tpdus))
    for ref, text in texts.items():
        assert "".join(shown(next(found), "sms_text")[0] for _ in parts[ref]) == text


@pytest.mark.parametrize(
    "text, options",
    [(GSM_ALPHABET, []), ("Long é€{@ " * 30, []), ("Long " * 70, ["-16bit"]), ("你好" * 50, ["-unicode"])],
    ids=["alphabet", "long", "16-bit reference", "UCS-2"],
)
def test_we_read_what_gammu_writes(tmp_path, text, options):
    (tmp_path / "rc").write_text(f"[gammu]\nmodel = dummy\nconnection = none\ndevice = {tmp_path}\n")
    printed = subprocess.run(
        ["gammu", "-c", tmp_path / "rc", "displaysms", "TEXT", "+33199000001"]
        + ["-smscnumber", "+33199000000", "-validity", "DAY", "-len", "999", *options, "-text", text],
        env={"LC_ALL": "C.UTF-8", "PATH": "/usr/bin"},
        capture_output=True,
        encoding="utf-8",
        check=True,
    ).stdout
    parts = [explain("--sca", pdu) for pdu in re.findall(r"Whole PDU *: (\w+)", printed)]
    assert "".join(part["text"] for part in parts) == text
    assert [part.get("part", 1) for part in parts] == list(range(1, len(parts) + 1))
    wanted = {"sca": "+33199000000", "address": "+33199000001", "valid_for": 86400}
    assert wanted.items() <= parts[0].items()


def test_every_recorded_message():
    recordings = json.loads(shared_path("recordings/manifest.json").read_text("utf-8"))["recordings"]
    recordings = [recording for recording in recordings if recording["protocol"] == 1]
    assert recordings
    for recording in recordings:
        frames = recording["frames"]["phone" if recording["direction"] == "submit" else "centre"]
        tpdus = [frame[4:-2] for frame in frames if frame.startswith("91")]
        for tpdu, wanted in zip(tpdus, recording["messages"], strict=True):
            found = explain(tpdu)
            for key in wanted.keys() - {"first_octet", "srr", "vp"}:
                assert found.get(key) == wanted[key], (recording["name"], key)
            assert found["status_report"] == wanted.get("srr", False)


def test_published_pdus():
    table = shared_path("protocols/pdu-examples.md").read_text("utf-8")
    rows = re.findall(r"^\| `(\w+)` \| (.*) \|$", table, re.MULTILINE)
    assert rows
    for pdu, meaning in rows:
        if meaning.startswith("Malformed"):
            done = run("pdu", "--sca", pdu, check=False)
            assert (done.returncode, done.stdout) == (1, "")
            assert re.search("2 septets.* 3 octets follow", done.stderr)
            continue
        found = explain("--sca", pdu)
        assert re.match(rf"{found['type'].title()} \w+ {re.escape(found['address'])},", meaning)
        assert f"`{found['text']}`" in meaning
        if "scts" in found:
            assert found["scts"][:19].replace("T", " ") in meaning
        else:
            assert re.search(r"Valid for +(.*)", run("pdu", "--sca", pdu).stdout)[1] in meaning


def test_building_gives_the_length_for_at_cmgs():
    built = run("pdu", "--to", "+33 (0)1 99 00 00 01", "Hello").stdout
    assert built == "AT+CMGS=18\n0001000B913391090000F1000005C8329BFD06\n"

    [part] = build("--to", "3600", "--centre", "+33199000000", "--report", "--flash",
                   "--valid-for", "3500", "--transliterate", "fête…")
    assert part["length"] == len(part["pdu"]) // 2 - 8
    wanted = {"sca": "+33199000000", "status_report": True, "class": 0, "valid_for": 3600}
    assert {**wanted, "text": "fete..."}.items() <= explain("--sca", part["pdu"]).items()


def test_a_text_cannot_steer_the_terminal():
    [part] = build("--to", "3600", "a\x1b[2J\x9b\nb")
    assert "a\\x1b[2J\\x9b\\nb\n" in run("pdu", "--sca", part["pdu"]).stdout


def test_the_kind_can_be_forced():
    assert explain("0000")["type"] == "deliver-report"
    assert explain("--as", "centre-ack", "0000")["type"] == "submit-report"


@pytest.mark.parametrize(
    "args, status, reason",
    [
        (["0100"], 1, "ends before the address"),
        (["000a8110"], 1, "ends inside an address"),
        (["01zz"], 1, "hex"),
        (["01" * 200], 1, "the most is 176"),
        (["07913391090000F011000B913391090000F10000A705E8329BFD06"], 1, "with --sca"),
        (["--to", "me", "Hi"], 1, "not a digit"),
        ([], 2, "give one PDU"),
        (["--report", "Hi"], 2, "give --to"),
        (["--as", "fax", "00"], 2, "--as"),
    ],
)
def test_bad_input_gets_its_reason(args, status, reason):
    done = run("pdu", *args, check=False)
    assert (done.returncode, done.stdout) == (status, "")
    assert reason in done.stderr
