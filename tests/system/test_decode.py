"""`smcgw decode` on Asterisk's recordings, on conversions of them, and on audio made here."""

import json
import math
import struct
import subprocess
import wave

import pytest

from harness import run, shared_path

RATE = 8000
DTMF_PAD = "123A456B789C*0#D"


def decode(path):
    return [json.loads(line) for line in run("decode", "--json", path).stdout.splitlines()]


def sox(*args):
    subprocess.run(["sox", "-R", *map(str, args)], check=True, capture_output=True)


def recordings():
    return json.loads(shared_path("recordings/manifest.json").read_text())["recordings"]


def recording(prefix):
    return next(entry for entry in recordings() if entry["name"].startswith(prefix))


def tracks(entry):
    return [shared_path("recordings") / entry["files"][side] for side in ("phone", "centre")]


def frames_in_order(entry):
    return sorted(
        (start / 1000, side, frame)
        for side in ("phone", "centre")
        for start, frame in zip(entry["start_ms"][side], entry["frames"][side])
    )


def assert_whole_call(path, entry):
    listed = decode(path)
    assert [(frame["hex"], frame["ok"]) for frame in listed] == [
        (frame, True) for _, _, frame in frames_in_order(entry)
    ], entry["name"]
    return listed


def test_every_recording(tmp_path):
    for entry in recordings():
        sox("-M", *tracks(entry), tmp_path / "call.wav")
        listed = assert_whole_call(tmp_path / "call.wav", entry)
        for frame, (start, side, _) in zip(listed, frames_in_order(entry)):
            assert (frame["protocol"], frame["from"]) == (entry["protocol"], side)
            assert frame["time"] == pytest.approx(start, abs=0.03)
        messages = [frame for frame in listed if "address" in frame]
        assert len(messages) == len(entry["messages"])
        for frame, message in zip(messages, entry["messages"]):
            assert frame["address"] == message["address"]
            assert message["text"] is None or frame["text"] == message["text"]


def test_one_direction_keeps_equal_frames():
    entry = recording("08")
    assert [frame["hex"] for frame in decode(tracks(entry)[1])] == entry["frames"]["centre"]


CONVERSIONS = {
    "mixed": ("-m", "call.wav", "", ""),
    "A-law": ("-m", "call.wav", "-e a-law", ""),
    "mu-law stereo": ("-M", "call.wav", "-e u-law", ""),
    "8-bit at 11025": ("-m", "call.wav", "-b 8 -r 11025", ""),
    "float at 44100": ("-M", "call.wav", "-e float -b 32 -r 44100", ""),
    "24-bit at 96000": ("-m", "call.wav", "-b 24 -r 96000", ""),
    "-45 dBm0 with DC": ("-M", "call.wav", "", "gain -32 dcshift 0.2"),
    "-45 dBm0 A-law": ("-M", "call.wav", "-e a-law", "gain -32"),
    "both on both channels": ("-M", "call.wav", "", "remix 1,2 1,2"),
    "crosstalk": ("-M", "call.wav", "", "remix -m 1,2v0.1 2,1v0.1"),
    "FLAC": ("-m", "call.flac", "-r 16000", ""),
    "no header": ("-m", "call.ulaw", "-t ul", ""),
}


@pytest.mark.parametrize("name", CONVERSIONS)
def test_conversions(name, tmp_path):
    combine, file_name, options, effects = CONVERSIONS[name]
    for entry in recording("07"), recording("16"):
        sox(combine, *tracks(entry), *options.split(), tmp_path / file_name, *effects.split())
        assert_whole_call(tmp_path / file_name, entry)


def test_a_late_echo_is_listed_once(tmp_path):
    entry = recording("01")
    phone = tracks(entry)[0]
    sox(phone, tmp_path / "echo.wav", "gain", "-15", "pad", "0.3")
    sox("-M", phone, tmp_path / "echo.wav", tmp_path / "call.wav")
    assert [frame["hex"] for frame in decode(tmp_path / "call.wav")] == entry["frames"]["phone"]


@pytest.mark.parametrize("size", [0, 0x7FFFFFFF, 0xFFFFFFFF])
def test_a_header_that_was_never_finished(size, tmp_path):
    entry = recording("01")
    content = bytearray(tracks(entry)[0].read_bytes())
    struct.pack_into("<I", content, 4, (size + 36) & 0xFFFFFFFF)
    struct.pack_into("<I", content, 40, size)
    (tmp_path / "call.wav").write_bytes(content)
    assert [frame["hex"] for frame in decode(tmp_path / "call.wav")] == entry["frames"]["phone"]


def tone(frequencies, seconds):
    return [
        sum(3000 * math.sin(2 * math.pi * hz * n / RATE) for hz in frequencies)
        for n in range(round(seconds * RATE))
    ]


def silence(seconds=0.2):
    return tone([], seconds)


def keys(text):
    samples = []
    for place in map(DTMF_PAD.index, text):
        pair = (697, 770, 852, 941)[place // 4], (1209, 1336, 1477, 1633)[place % 4]
        samples += tone(pair, 0.05) + silence(0.07)
    return samples + silence()


def fsk(content, tones=(2100, 1300), seizure=0, leader=80, tail=5, checksum=None):
    """A frame from its type and payload."""
    frame = bytearray.fromhex(content)
    frame.insert(1, len(frame) - 1)
    frame.append(-sum(frame) % 256 if checksum is None else checksum)
    bits = [0, 1] * (seizure // 2) + [1] * leader
    for byte in frame:
        bits += [0, *(byte >> place & 1 for place in range(8)), 1]
    bits += [1] * tail
    phase, samples = 0, []
    for tick in range(len(bits) * 20):  # three to a sample
        if tick % 3 == 0:
            samples.append(5000 * math.sin(phase))
        phase += 2 * math.pi * tones[bits[tick // 20]] / 24000
    return samples


def ydt(content):
    return fsk(content, (2200, 1200), 80, 40) + silence()


def write(path, samples):
    with wave.open(str(path), "wb") as file:
        file.setparams((1, 2, RATE, 0, "NONE", ""))
        file.writeframes(struct.pack(f"<{len(samples)}h", *map(round, samples)))
    return path


def assert_listed(path, expected):
    listed = decode(path)
    assert [{key: frame.get(key) for key in want} for frame, want in zip(listed, expected)] == expected
    assert len(listed) == len(expected)


CAS = silence() + tone((2130, 2750), 0.08) + silence()


def test_ydt_with_an_fsk_uplink(tmp_path):
    text = "30313233 ff 31" + b"26-03-14 15:09".hex() + "c4e3bac3"
    samples = CAS + keys("B") + ydt("84 00 b000") + ydt("87 01 00 00000000")
    samples += ydt("84 01 b309 0101 3f ff02ff 61ff62") + ydt("87 02 00 02")
    samples += ydt("84 02 b11a 0402" + text) + ydt("87 03 a1") + ydt("84 03 b11a 1002" + text)
    assert_listed(
        write(tmp_path / "call.wav", samples),
        [
            {"protocol": "ydt", "type": "CAS", "from": "centre"},
            {"type": "DTMF", "keys": "B", "meaning": "the uplink is FSK"},
            {"protocol": "ydt", "type": "SMS_QUERY", "hex": "840300b000c9", "ok": True},
            {"type": "RESPONSE", "service_code": 0},
            {"type": "SMS_MOD", "kind": "menu", "question": "?", "options": ["a", "b"]},
            {"reply": [2]},
            {"type": "SMS_MT", "address": "0123", "box": 1, "urgent": True, "text": "你好"},
            {"code": 0xA1, "meaning": "the telephone's store is full"},
            {"text": None, "problem": "it is encrypted, and the standard gives no keys or modes"},
        ],
    )


def test_ydt_with_a_dtmf_uplink(tmp_path):
    samples = keys("147") + CAS + keys("A") + ydt("84 01 b202 0002") + keys("D1")
    samples += keys("BD8D1312032CC#4B3") + ydt("84 01 b202 0002") + keys("D1BD7D1312032CC#4B3")
    assert_listed(
        write(tmp_path / "call.wav", samples),
        [
            {"type": "CAS"},
            {"keys": "A"},
            {"type": "SMS_MO"},
            {"keys": "D1", "ok": True},
            {"ok": False},
            {"type": "SMS_MO"},
            {"hex": "0701312a32ffc4e3", "recipients": ["1*2"], "receipt": True, "text": "你"},
        ],
    )


def test_damage_refusals_caller_id_and_a_frame_at_the_very_end(tmp_path):
    samples = fsk("80 0203 313233", seizure=300, leader=180)
    for frame in fsk("91 0102", checksum=0), fsk("92 01"), fsk("91 0102"), fsk("96 00d000"):
        samples += silence() + frame
    assert_listed(
        write(tmp_path / "call.wav", samples + silence() + fsk("94", tail=0)),
        [
            {"protocol": None, "type": "CALLER-ID", "number": "123"},
            {"type": "DATA", "ok": False, "problem": "the checksum is wrong"},
            {"type": "ERROR", "meaning": "wrong checksum"},
            {"type": "DATA", "ok": True, "address": None},
            {"type": "NACK", "code": 0xD0},
            {"type": "REL", "hex": "94006c", "ok": True},
        ],
    )


@pytest.mark.parametrize("content, tones, expected", [
    ("04" + b"031415095550100".hex(), (2200, 1200), {"number": "5550100"}),
    ("04" + b"03141509P".hex(), (2200, 1200), {"number": None, "meaning": "number withheld"}),
    ("80 04014f", (2100, 1300), {"number": None, "meaning": "number not available"}),
])
def test_caller_id_in_either_format(content, tones, expected, tmp_path):
    path = write(tmp_path / "call.wav", fsk(content, tones, seizure=300, leader=180))
    assert_listed(path, [{"type": "CALLER-ID", **expected}])


@pytest.mark.parametrize("answer, seizure", [("", 300), ("D", 0)], ids=["on hook", "call waiting"])
def test_the_alerting_tone_of_caller_id_is_not_cas(answer, seizure, tmp_path):
    samples = silence() + tone((2130, 2750), 0.1) + silence(0.06) + (keys(answer) if answer else [])
    samples += fsk("80 0203 313233", seizure=seizure) + silence(1) + keys("12") + fsk("93")
    path = write(tmp_path / "call.wav", samples)
    assert_listed(path, [{"protocol": None, "number": "123"}, {"protocol": 1, "type": "EST"}])
    dialogue = run("decode", path).stdout
    assert "ALERTING-TONE" in dialogue and "YD/T" not in dialogue


def with_hole(samples, at_s, concealed):
    at, packet = round(at_s * RATE), RATE // 50
    return samples[:at] + (samples[at - packet : at] if concealed else [0] * packet) + samples[at + packet :]


@pytest.mark.parametrize("concealed", [False, True])
def test_damaged_repeats_are_combined(concealed, tmp_path):
    data = fsk("91 0101 0a81 1099001020 00 f1 0b c8329bfd06dddf723619")
    samples = fsk("93")
    first, second, third = (with_hole(data, at_s, concealed) for at_s in (0.07, 0.19, 0.24))
    for frame in first, fsk("92 02"), second, fsk("92 02"), third:
        samples += silence(0.3) + frame
    path = write(tmp_path / "call.wav", samples)
    assert_listed(
        path,
        [
            {"type": "EST"},
            {"ok": False, "combined": None},
            {"type": "ERROR"},
            {"ok": False, "combined": None},  # where one has its hole, the other looks concealed
            {"type": "ERROR"},
            {"type": "DATA", "ok": True, "combined": 3, "text": "Hello world"},
        ],
    )
    assert "DATA, combined from 3 copies" in run("decode", path).stdout


def test_a_recorded_frame_with_a_hole_in_each_copy(tmp_path):
    entry = recording("02")
    with wave.open(str(tracks(entry)[0])) as file:
        track = struct.unpack(f"<{file.getnframes()}h", file.readframes(file.getnframes()))
    start, end = (ms * RATE // 1000 for ms in entry["start_ms"]["phone"][:2])
    data = list(track[start:end])
    samples = with_hole(data, 0.3, False) + silence(0.4) + with_hole(data, 0.9, False)
    whole = {"ok": True, "combined": 2, "hex": entry["frames"]["phone"][0]}
    assert_listed(write(tmp_path / "call.wav", samples), [{"ok": False}, whole])


def test_the_dialogue_is_safe_to_print(tmp_path):
    submit = "91 01 01 03 81 21f3 00 08 08 4f60 001b 009b 000a"
    path = write(tmp_path / "call.wav", fsk("93") + silence() + fsk(submit))
    lines = [line.split() for line in run("decode", path).stdout.splitlines()]
    assert [line[2:4] for line in lines[:2]] == [["centre", "EST"], ["phone", "DATA"]]
    assert lines[-2:] == [["address", '"123"'], ["text", r'"你\u001B\u009B\n"']]


def test_a_long_call_comes_through_a_pipe(tmp_path):
    path = write(tmp_path / "call.wav", fsk("93") + silence(3))
    command = ["sox", path, "-t", "wav", "-", "repeat", "19"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as source:
        lines = run("decode", "--json", "-", stdin=source.stdout).stdout.splitlines()
    assert [round(json.loads(line)["time"] / 3.096) for line in lines] == list(range(20))


def test_mistakes_are_named(tmp_path):
    (tmp_path / "text.wav").write_text("not a sound")
    for name, cause in ("absent.wav", "No such file"), ("text.wav", "not a readable sound file"):
        done = run("decode", tmp_path / name, check=False)
        assert done.returncode == 1 and name in done.stderr and cause in done.stderr
    assert run("decode", check=False).returncode == 2
    assert "--json" in run("decode", "--help").stdout
    done = run("decode", write(tmp_path / "quiet.wav", silence()))
    assert done.stdout == "" and "no frames found" in done.stderr
