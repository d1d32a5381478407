"""The guides, followed word for word. Only addresses and the modem's device are replaced.

The router, the telephones and the mobiles are simulators that know nothing of the centre's folder:
they are given what `smcgw setup` printed, as a person would type it in."""

import contextlib
import csv
import json
import os
import re
import socket
import subprocess
import tempfile
import threading
from decimal import Decimal
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import smpp_wire as w
from harness import (BIN, DEADLINE_S, DIE_WITH_PARENT, ROOT, SANITIZER_REPORT, free_port, request,
                     wait_until)
from sip import SIP_PORT, hosts, side_by_side, trunk

MOBILE = "01713920000"
# A call in real time can fail on a loaded machine, so the ends wait long and try again.
PATIENT = {"p1.est_wait": "30s", "p1.data_wait": "30s", "p1.t12": "30s", "p1.deliver_limit": "5m",
           "p1.submit_limit": "5m", "p1.max_errors": 10, "p1.max_repeats": 10}


def as_options(settings):
    return [word for key, value in settings.items() for word in ("--set", f"{key}={value}")]


class Reader(contextlib.ExitStack):
    """Someone with a home folder, who takes a guide's blocks one after another."""

    def __init__(self):
        super().__init__()
        self.home = Path(self.enter_context(tempfile.TemporaryDirectory(prefix="smcgw-")))
        self.home.chmod(0o777)
        self.log = self.home / "log"
        self.http_port = free_port()
        self.replaced = {}
        self.blocks = []
        self.definitions = ""  # of variables and functions, which a shell would remember

    def __exit__(self, kind, error, trace):
        log = self.log.read_text(errors="replace") if self.log.exists() else ""
        if error:
            error.add_note(log[-12000:])
        super().__exit__(kind, error, trace)
        assert error or not (SANITIZER_REPORT.search(log) or self.blocks), self.blocks or log

    def open(self, page):
        assert not self.blocks, "the last guide was not finished"
        self.text = (ROOT / "docs/guides" / page).read_text()
        self.blocks = re.findall(r"^```(sh|ini|yaml|text)\n(.*?)^```", self.text, re.S | re.M)

    def take(self, kind):
        found, block = self.blocks.pop(0)
        assert found == kind, block
        for shown, real in self.replaced.items():
            block = block.replace(shown, real)
        return block

    @property
    def environment(self):
        return {**os.environ, "HOME": str(self.home), "no_proxy": "*",
                "PATH": f"{BIN}:{os.environ['PATH']}"}

    def type_in(self):
        block = self.take("sh")
        done = subprocess.run(["bash", "-ec", self.definitions + block], env=self.environment,
                              cwd=self.home, timeout=2 * DEADLINE_S, capture_output=True,
                              encoding="utf-8")
        self.definitions += "".join(re.findall(r"^export .*?\n|^\w+\(\) \{.*?\s\}\n", block, re.S | re.M))
        assert (done.returncode, done.stderr) == (0, ""), done.stdout + done.stderr
        return done.stdout

    def add_settings(self):
        with open(self.home / "smcgw/smcgw.conf", "a") as settings:
            settings.write(self.take("ini"))

    def start(self, *command):
        with open(self.log, "a") as log:
            process = subprocess.Popen([*DIE_WITH_PARENT, *map(str, command)], stdout=log,
                                       stderr=log, env=self.environment)
        self.callback(stop, process)
        return process

    def start_centre(self, command, settings):
        seen = self.count("smcgw is ready")
        process = self.start("bash", "-c", f'exec {command.strip()} "$@"', "-", "--smpp", "off",
                             *as_options({**PATIENT, "delivery.line_rest": "0s", **settings}))
        wait_until(lambda: self.count("smcgw is ready") > seen or process.poll() is not None)
        assert process.poll() is None
        return process

    def count(self, words):
        return self.log.read_text(errors="replace").count(words) if self.log.exists() else 0

    def simulate(self, settings):
        port = free_port()
        self.start(BIN / "smcgw-sim", *as_options(
            {"dialplan.country": "DE", "sim.listen": f"127.0.0.1:{port}", "sim.send_attempts": 10,
             **PATIENT, **settings}))
        return Phones(port)

    def connect_telephones(self, printed, numbers, adapter):
        """Their centre is the one that was printed, and not the simulator's own for Germany."""
        seen = self.count("trunk up")
        phones = self.simulate({"sim.phones": numbers, "centre.number": printed["Send centre"],
                                "centre.calling_number": printed["Receive centre"] + "{box}",
                                **adapter})
        wait_until(lambda: self.count("trunk up") > seen, "the telephones' trunk")
        return phones


def stop(process):
    process.terminate()
    assert process.wait(DEADLINE_S) == 0


class Phones:
    def __init__(self, port):
        self.port = port

    def send(self, number, **fields):
        assert request(self.port, "POST", f"/phones/{number}/send", fields).expect(200)["accepted"]

    def wait(self, number, pattern):
        def found():
            items = request(self.port, "GET", f"/phones/{number}/inbox").expect(200)["items"]
            return [item for item in items if re.fullmatch(pattern, item.get("text") or "")]

        return wait_until(found, f"{pattern!r} on {number}")[0]


def as_pattern(shown):
    return ".+".join(map(re.escape, shown.split("…")))


def read_values(printed):
    return dict(re.findall(r"^  (\w+(?: \w+)?)  +(\S+)", printed, re.M))


@contextlib.contextmanager
def webhook_receiver():
    events = []

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            body = self.rfile.read(int(self.headers["Content-Length"]))
            events.append((self.path, json.loads(body)))
            self.send_response(200)
            self.end_headers()

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.05,), daemon=True).start()
        try:
            yield server.server_port, events
        finally:
            server.shutdown()


def set_up_home(reader):
    """Steps 1 to 3. Returns what was printed, the mobiles and the command that starts the centre."""
    device = reader.home / "ttyUSB0"
    reader.replaced |= {"0.0.0.0:5060": f"{next(hosts())}:{SIP_PORT}", "/dev/ttyUSB0": str(device)}
    mobiles = reader.simulate({"sim.modem": device})
    wait_until(device.exists, "the modem")
    reader.open("home.md")
    assert "make" in reader.take("sh")
    printed = reader.type_in()
    assert re.search(as_pattern(reader.take("text")), printed), printed
    return read_values(printed), mobiles, reader.take("sh")


def connect_router(reader, printed):
    return reader.connect_telephones(printed, printed["Number"], trunk(
        printed["Number"], far_end="yes", listen=f"{next(hosts())}:{SIP_PORT}", retry="200ms",
        server=f"{printed['Registrar']}:{printed['Port']}", user=printed["User"],
        password=printed["Password"], timeout="30s"))


def a_telephone_at_home(_):
    with Reader() as reader:
        printed, mobiles, up = set_up_home(reader)
        reader.start_centre(up, {"http.listen": f"127.0.0.1:{reader.http_port}"})
        telephone = connect_router(reader, printed)
        said = reader.type_in()
        assert re.findall(r"^(?:ok|warning) +(device|network) ", said, re.M)[:2] == [
            "device", "network"] and said.endswith("Texts reach this telephone.\n"), said
        telephone.wait("21", "smcgw test")

        telephone.send("21", to=MOBILE, text="Kommst du heute?", report=True)
        mobiles.wait(MOBILE, r"Kommst du heute\?")
        mobiles.send(MOBILE, text="Ja, um fünf")
        assert telephone.wait("21", "Ja, um fünf")["from"] == MOBILE
        report = re.search("`(Ihre SMS.*?)`", reader.text, re.S)[1].replace("\n", " ")
        assert telephone.wait("21", as_pattern(report))["code"] == 0
        assert "Ja, um fünf" in reader.type_in()

        reader.type_in()
        reader.blocks = [("sh", "smcgw send --dir ~/smcgw --tenant home +436641234567 Servus")]
        reader.type_in()
        mobiles.wait("+436641234567", "Servus")


def home_assistant(_):
    with Reader() as reader, webhook_receiver() as (port, events):
        printed, mobiles, up = set_up_home(reader)
        reader.blocks.clear()
        reader.replaced |= {"192.168.178.20:8080": f"127.0.0.1:{reader.http_port}",
                            "192.168.178.30:8123": f"127.0.0.1:{port}",
                            "192.168.178.30": "127.0.0.1"}
        reader.open("home-assistant.md")
        reader.add_settings()
        reader.start_centre(up, {})
        telephone = connect_router(reader, printed)
        keys = [printed["API key"], re.search(r"smc_\w{40,}", reader.type_in())[0]]
        notify = dict(re.findall(r"(\w+): (.+)", reader.take("yaml")))
        reader.type_in()
        automation = reader.take("yaml")

        path = notify["resource"].removeprefix(f"http://127.0.0.1:{reader.http_port}")
        for key, target in zip(keys, ["21", "0171 3920000"]):
            body = {notify["message_param_name"]: "Es klingelt", notify["target_param_name"]: target}
            request(reader.http_port, "POST", path, body, token=key).expect(202)
        telephone.wait("21", "Es klingelt")
        mobiles.wait(MOBILE, "Es klingelt")
        mobiles.send(MOBILE, text="Wer?")
        telephone.send("21", to=printed["Its number"], text="Licht an")
        wait_until(lambda: len(events) >= 2, "both events")
        fields = re.findall(r"trigger\.json\.data\.(\w+)", automation)
        hook = "/api/webhook/" + re.search("webhook_id: (.+)", automation)[1]
        assert {(path, *(event["data"][field] for field in fields)) for path, event in events} == {
            (hook, "21", "Licht an"), (hook, "+491713920000", "Wer?")}


def behind_a_pbx(_):
    ours, pbx = (f"{host}:{SIP_PORT}" for host in [*hosts()][:2])
    with Reader() as reader:
        reader.replaced["192.0.2.10:5060"] = pbx
        reader.open("pbx.md")
        printed = read_values(reader.type_in())
        assert "User" not in printed
        reader.add_settings()
        reader.start_centre(reader.take("sh"), {"http.listen": f"127.0.0.1:{reader.http_port}",
                                                **trunk("pbx", listen=ours, retry="200ms")})
        phones = reader.connect_telephones(printed, "201, 202", trunk(
            "pbx", far_end="yes", mode="static", listen=pbx, server=ours, retry="200ms"))
        reader.type_in()
        assert phones.wait("202", "Für Postfach 1")["box"] == 1
        assert re.search("tx_gain_db +3", reader.type_in())


def a_first_customer(_):
    with Reader() as reader, socket.create_server(("127.0.0.1", 0)) as smsc:
        smsc.settimeout(DEADLINE_S)
        reader.replaced |= {
            ":8080": f":{reader.http_port}",
            "smsc.example.net port=2775": f"127.0.0.1 port={smsc.getsockname()[1]}"}
        reader.open("first-customer.md")
        reader.start_centre(reader.take("sh"), {"http.listen": f"127.0.0.1:{reader.http_port}"})
        reader.type_in()
        assert "carrier" in reader.type_in()
        carrier = reader.enter_context(w.Wire(smsc.accept()[0]))
        carrier.answer(carrier.read(), "smsc")
        reader.type_in()
        reader.type_in()
        tried = reader.type_in()
        assert "Zoé, 2 croissants" in tried and reader.take("text") in tried

        def names_at_carrier(count):
            return {carrier.accept().text[:2] for _ in range(count)}

        reader.type_in()
        assert names_at_carrier(3) == {b"Zo", b"L\x05", b"Mi"}
        assert carrier.call(w.DELIVER_SM, w.message("36180", b"STOP", "33639980002")).status == 0
        assert "+33639980002" in reader.type_in()
        assert reader.type_in().endswith(reader.take("text"))
        assert names_at_carrier(2) == {b"Zo", b"Mi"}

        balance = reader.type_in()
        assert balance == reader.take("text")
        with open(reader.home / "statement.csv", encoding="utf-8") as file:
            rows = list(csv.DictReader(file))
        assert [row["kind"] for row in rows] == ["opening", "credit"] + ["message"] * 5
        assert sum(Decimal(row["amount"]) for row in rows) == Decimal(rows[-1]["balance"]) == Decimal(
            json.loads(balance)["balance"])


test_guide, running = side_by_side(a_telephone_at_home, home_assistant, behind_a_pbx,
                                   a_first_customer)
