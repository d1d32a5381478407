"""The simulated GSM modem, held to two programs that were written for real ones."""

import os
import subprocess

import pytest

import harness
from harness import wait_until
from modem_simulator import simulated_modem

LONG_TEXT = "Un-long-texte-accentué,-en-deux-parties." * 5


@pytest.fixture
def sim():
    with simulated_modem() as simulator:
        yield simulator


def test_gammu_sends_and_reads(sim):
    settings = sim.folder / "gammurc"
    settings.write_text(f"[gammu]\ndevice = {sim.device}\nconnection = at\n")
    sim.call("POST", "/phones/0639980001/send", {"text": "你好"})
    commands = f'sendsms TEXT +33639980001 -report -len 400 -text {LONG_TEXT}\ngetallsms\n'
    done = subprocess.run(["gammu", "-c", settings, "batch"], input=commands, capture_output=True,
                          encoding="utf-8", env={**os.environ, "LC_ALL": "C.UTF-8"},
                          timeout=harness.DEADLINE_S)
    assert "message reference=2" in done.stdout, done.stdout + done.stderr
    assert "你好" in done.stdout and '"+33639980001"' in done.stdout
    assert sim.wait_text("0639980001") == LONG_TEXT


def test_smstools_sends_and_receives(sim):
    folders = {name: sim.folder / name for name in ("outgoing", "checked", "incoming")}
    for folder in folders.values():
        folder.mkdir()
    settings = sim.folder / "smsd.conf"
    settings.write_text(
        "devices = sim\ndelaytime = 1\ndelaytime_mainprocess = 1\nloglevel = 7\n"
        + "".join(f"{name} = {folder}\n" for name, folder in folders.items())
        + "".join(f"{name}file = {sim.folder}/smsd.{name}\n" for name in ("log", "pid", "info"))
        + f"[sim]\ndevice = {sim.device}\nincoming = yes\nreport = yes\nrtscts = no\n"
        "init = AT+CNMI=2,1,0,1,0\nsend_delay = 0\n")
    (folders["outgoing"] / "first").write_text("To: 33639980002\n\nFrom smstools")
    sim.call("POST", "/phones/0639980002/send", {"text": "To smstools"})

    def received():
        files = "".join(path.read_text() for path in folders["incoming"].iterdir())
        return "To smstools" in files and "Status: 0,Ok" in files and files

    smsd = subprocess.Popen([*harness.DIE_WITH_PARENT, "/usr/sbin/smsd", f"-c{settings}", "-t"],
                            stdout=subprocess.DEVNULL, start_new_session=True)
    try:
        assert sim.wait_text("0639980002") == "From smstools"
        assert "From: 33639980002" in wait_until(received, "the text and the report")
        wait_until(lambda: sim.call("GET", "/modem")["stored"] == 0, "the SIM to be emptied")
    finally:
        os.killpg(smsd.pid, 9)
        smsd.wait()
