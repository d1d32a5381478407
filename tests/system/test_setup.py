"""`smcgw setup`: its questions, and what it does to a centre that is already there.
test_guides.py has the way from an empty folder to a text."""

import json
import os
import pwd
import subprocess

import pytest

from harness import BIN, DIE_WITH_PARENT, Centre, free_port, run, wait_until
from provider_mocks import Seven

MINE = "# my own\n[dialplan]\ncountry = DE ; home\n\n[delivery]\nvalidity = 2d\n"


@pytest.fixture(scope="module")
def centre():
    """It is running, so that no database has to be started for each run."""
    with Centre({"process.roles": "north"}, config=MINE, demo=False) as running:
        yield running


def set_up(centre, *options, **more):
    return json.loads(run("setup", "--dir", centre.dir, "--json", *options, **more).stdout)


def test_a_second_run_loses_nothing(centre):
    path = centre.dir / "smcgw.conf"
    own_route = {"kind": "lines", "target": "gateway"}
    centre.admin("PUT", "/admin/v1/routes/+4915*", own_route).expect(200)
    centre.admin("PUT", "/admin/v1/subscribers/22", {"tx_gain_db": 3}).expect(200)
    options = ["--yes", "--phone", "21", "--phone", "22", "--registrar", "127.0.0.1:5999",
               "--modem", centre.dir / "absent"]
    first = set_up(centre, *options, "--pin", "0042")

    assert (centre.dir / "smcgw.conf.1").read_text() == MINE
    assert path.read_text().startswith(MINE) and "pin = 0042\n" in path.read_text()
    assert [(route["pattern"], route["target"]) for route in first["routes"]] == [
        ("+4915*", "gateway"), ("+4916*", "sim"), ("+4917*", "sim")]
    assert first["registrar"] == {"addresses": ["127.0.0.1"], "port": 5999}
    old = centre.admin("GET", "/admin/v1/subscribers/22").expect(200)
    assert (old["tenant"], old["tx_gain_db"]) == ("operator", 3)
    assert centre.admin("GET", "/admin/v1/subscribers/21").expect(200)["tenant"] == "operator"
    assert centre.send("21", "Hallo", key=first["tenant"]["api_key"])["from"] == "3600"
    entries = centre.admin("GET", "/admin/v1/audit").expect(200)["entries"]
    assert entries[0]["address"] == "smcgw setup"

    text = path.read_text()
    again = set_up(centre, *options)
    assert (path.read_text(), again["backup"], again["tenant"]["api_key"]) == (text, None, None)
    assert [(phone["user"], phone["password"]) for phone in again["phones"]] == [
        (phone["user"], None) for phone in first["phones"]]

    british = set_up(centre, "--yes", "--country", "uk")
    assert (centre.dir / "smcgw.conf.1").read_text() == MINE
    assert (centre.dir / "smcgw.conf.2").read_text() == text
    assert (british["centre"]["send"], british["centre"]["receive"]) == ("17094009", "0800587529")
    assert british["phones"] == []


def test_it_asks_again_after_a_wrong_answer(centre, tmp_path):
    answers = ["Germany", "", "1, 31", "31, **620", "router", "off", "12", "1234"]
    done = run("setup", "--dir", centre.dir, "--config", tmp_path / "new.conf", "--modem", "stick",
               input="\n".join(answers) + "\n", env={**os.environ, "TZ": "Europe/Vienna"})
    for complaint in ('"Germany" is not', '"1" is not a possible', "expected host:port", "a PIN has"):
        assert complaint in done.stderr
    assert (tmp_path / "new.conf").read_text().split("\n", 2)[2] == (
        "[dialplan]\ncountry = AT\n\n[centre]\ntenant = home\ninbound_to = 31\n\n"
        "[registrar]\nlisten = off\n\n[modem sim]\ndevice = stick\npin = 1234\n")
    assert f"--config {tmp_path}/new.conf" in done.stdout
    assert centre.admin("GET", "/admin/v1/subscribers/**620").expect(200)["tenant"] == "home"


def test_the_packages_file_becomes_a_short_one_that_the_service_can_still_read(centre, tmp_path):
    path = tmp_path / "smcgw.conf"
    path.write_text(run("config").stdout)
    path.chmod(0o644)
    set_up(centre, "--yes", "--config", path, "--modem", "none", "--country", "CH")
    assert len(path.read_text().splitlines()) < 14 and path.stat().st_mode & 0o777 == 0o644
    assert (tmp_path / "smcgw.conf.1").read_text() == run("config").stdout


def test_a_provider_takes_the_mobiles(centre, tmp_path):
    options = ["--config", tmp_path / "new.conf", "--country", "IT", "--phone", "41", "--registrar",
               "off", "--modem", "none"]
    done = run("setup", "--dir", centre.dir, *options, "--yes", "--provider", "sevem", check=False)
    assert done.returncode == 1 and "dialect" in done.stderr
    with Seven() as mock:
        url, password = mock.settings["url"], mock.settings["password"]
        said = set_up(centre, *options, input=f"seven\n{url}\n\n{password}\nCasa\n")
        assert [(route["pattern"], route["kind"]) for route in said["routes"]] == [
            ("+393*", "provider")]
        set_up(centre, *options, "--yes", "--provider", "seven", "receive=no")
        provider = centre.admin("GET", "/admin/v1/providers/mobiles").expect(200)
        assert [provider[key] for key in ("url", "from", "receive")] == [url, "Casa", False]
        assert "inbound_to = 41\n" in (tmp_path / "new.conf").read_text()
        centre.admin("DELETE", "/admin/v1/routes/+393*").expect(204)
        centre.admin("DELETE", "/admin/v1/providers/mobiles").expect(204)


def test_it_finds_the_modem(centre, tmp_path):
    device = tmp_path / "ttyUSB2"
    (tmp_path / "ttyUSB0").touch()
    with subprocess.Popen([*DIE_WITH_PARENT, BIN / "smcgw-sim", "--set", f"sim.modem={device}",
                           "--set", f"process.user={pwd.getpwuid(os.getuid()).pw_name}",
                           "--set", f"sim.listen=127.0.0.1:{free_port()}"]) as simulator:
        try:
            wait_until(device.exists, "the modem")
            set_up(centre, "--yes", "--config", tmp_path / "new.conf", "--modem", tmp_path,
                   "--phone", "none", "--registrar", "off")
        finally:
            simulator.terminate()
    assert f"device = {device}\n" in (tmp_path / "new.conf").read_text()


@pytest.mark.parametrize("text, options, words", [
    ("[http]\nlisen = 80\n", ["--yes"], "smcgw.conf:2: unknown key lisen"),
    ("[centre]\ninbound_to = me\n", ["--yes"], "centre.inbound_to must be a possible number"),
    (MINE, ["--yes", "--country", "XX"], "not a country's two letters"),
    (MINE, ["--yes", "--phone", "8888"], "number for commands"),
    (MINE, ["--yes", "--protocol", "p3"], "centre.protocol"),
    (MINE, ["--yes", "--registrar", "off\n[http]"], "line break"),
    (MINE, ["--yes", "--pin", "1234"], "there is no modem"),
    (MINE, ["--country", "FR"], "no answer, so nothing was changed")])
def test_a_mistake_changes_nothing(tmp_path, text, options, words):
    (tmp_path / "smcgw.conf").write_text(text)
    done = run("setup", "--dir", tmp_path, "--modem", "none", *options, input="", check=False)
    assert done.returncode == 1 and words in done.stderr, done.stderr
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"smcgw.conf": text}
