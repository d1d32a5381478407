"""The whole centre on DAHDI channels, with the virtual telephones at their far ends."""

import os
import re
import subprocess
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from harness import Centre, e164, fresh_number, wait_until

ANALOGUE_PHONE = "0199000063"
TENANT_NUMBER = "3600"
CHANNELS = 30
USER, USER_ID = "centre", 4242
CONFIG = f"""
[loop]
enabled = no

[span carrier]
signalling = pri-cpe
channels = 1-15, 17-31
held_back = 0

[span desk]
signalling = fxs
channels = 63
numbers = {ANALOGUE_PHONE}

[span exchange]
far_end = yes
signalling = pri-net
channels = 32-46, 48-62
held_back = 0

[span telephone]
far_end = yes
signalling = fxo
channels = 67
numbers = {ANALOGUE_PHONE}
"""


def add_user():
    """In the guest's own copy of the file. useradd would need the host's /etc/shadow."""
    users = Path("/etc/passwd")
    users.write_text(f"{USER}:x:{USER_ID}:{USER_ID}::/:/usr/sbin/nologin\n{users.read_text()}")


@pytest.fixture(scope="module")
def centre():
    """Started by root, it becomes the owner of its folder, and joins the devices' group."""
    database = os.environ["DAHDI_DATABASE"]  # set only inside the guest
    add_user()
    folder = tempfile.mkdtemp()
    subprocess.run(["cp", "-a", database, folder], check=True)
    subprocess.run(["chown", "-R", f"{USER_ID}:{USER_ID}", folder], check=True)
    with Centre(config=CONFIG, folder=folder) as running:
        try:
            running.wait_log("span up", 4)
            yield running
        finally:
            print(running.log)


def long_text(number):
    """Two parts, which keep a channel for some seconds."""
    return f"For {number}: " + "0123456789" * 20


def send_to_phones(centre, numbers):
    batch = {"messages": [{"to": number, "text": long_text(number)} for number in numbers]}
    answer = centre.rest("POST", "/v1/batches", batch)
    return [message["id"] for message in answer.json["messages"]]


def send_from_phones(pool, centre, numbers):
    return [pool.submit(centre.phone_send, n, TENANT_NUMBER, long_text(n)) for n in numbers]


def wait_channels_in_use(centre, count):
    wait_until(lambda: centre.sim("GET", "/stats").json["in_use"] == count, f"{count} calls at once")


def check_delivered(centre, ids, numbers):
    for message_id, number in zip(ids, numbers, strict=True):
        centre.wait_status(message_id, "delivered")
        assert {item["text"] for item in centre.inbox(number)} == {long_text(number)}


def check_received(centre, sendings, numbers):
    assert [sending.result()["accepted"] for sending in sendings] == [True] * len(numbers)
    inbound = centre.rest("GET", "/v1/messages?direction=in&limit=100").expect(200)["messages"]
    for number in numbers:
        assert [m["text"] for m in inbound if m["from"] == e164(number)] == [long_text(number)]


def attempts(centre, ids, columns):
    listed = ", ".join(f"'{message_id}'" for message_id in ids)
    return centre.sql(f"SELECT {columns} FROM attempt WHERE message_id IN ({listed})").splitlines()


def test_the_worker_has_the_devices_by_its_group_alone(centre):
    status = Path(f"/proc/{centre.pid('channel')}/status").read_text()
    assert re.search(rf"(?m)^Uid:(\t{USER_ID}){{4}}$", status), status
    assert re.search(r"(?m)^CapEff:\t0+$", status), status
    device = os.stat("/dev/dahdi/channel")
    assert (device.st_uid, device.st_gid, device.st_mode & 0o777) == (0, 20, 0o660)


def test_texts_go_out_on_30_channels_at_once(centre):
    numbers = [fresh_number() for _ in range(CHANNELS)]
    ids = send_to_phones(centre, numbers)
    wait_channels_in_use(centre, CHANNELS)
    check_delivered(centre, ids, numbers)
    assert attempts(centre, ids, "port") == ["carrier"] * CHANNELS
    wait_channels_in_use(centre, 0)


def test_texts_come_in_on_30_channels_at_once(centre):
    numbers = [fresh_number() for _ in range(CHANNELS)]
    with ThreadPoolExecutor(CHANNELS) as pool:
        sendings = send_from_phones(pool, centre, numbers)
        wait_channels_in_use(centre, CHANNELS)
        check_received(centre, sendings, numbers)
    assert [sending.result()["calls"] for sending in sendings] == [1] * CHANNELS
    wait_channels_in_use(centre, 0)


def test_texts_go_both_ways_over_the_analogue_pair(centre):
    sent = centre.phone_send(ANALOGUE_PHONE, TENANT_NUMBER, "Dialled in DTMF")
    assert (sent["accepted"], sent["calls"]) == (True, 1)
    message = centre.send(ANALOGUE_PHONE, "Announced by caller ID", box=3)
    centre.wait_status(message["id"], "delivered")
    [item] = centre.inbox(ANALOGUE_PHONE)
    assert (item["text"], item["box"]) == ("Announced by caller ID", 3)
    assert attempts(centre, [message["id"]], "port") == ["desk"]
    wait_channels_in_use(centre, 0)


def test_a_pulled_cable_loses_no_text_and_uses_no_retry(centre):
    outgoing = [fresh_number() for _ in range(14)]
    incoming = [fresh_number() for _ in range(6)]
    calls_before = centre.sim("GET", "/stats").json["calls_in"]
    with ThreadPoolExecutor(len(incoming)) as pool:
        ids = send_to_phones(centre, outgoing[:10])
        sendings = send_from_phones(pool, centre, incoming)
        wait_channels_in_use(centre, 16)
        time.sleep(2.5)  # the guest's own seconds: between the first part and the last
        subprocess.run(["e1-cable", "pull"], check=True)
        try:
            centre.wait_log("span down.*carrier.*red alarm")
            ids += send_to_phones(centre, outgoing[10:])
            time.sleep(6)  # the demo's retries would all be spent after 3 s
        finally:
            subprocess.run(["e1-cable", "plug"], check=True)
        check_received(centre, sendings, incoming)
    check_delivered(centre, ids, outgoing)
    assert centre.sim("GET", "/stats").json["calls_in"] - calls_before > len(outgoing), "none was cut"
    assert set(attempts(centre, ids, "cause")) <= {"delivered", "postponed"}
    assert attempts(centre, ids[10:], "cause") == ["delivered"] * 4
