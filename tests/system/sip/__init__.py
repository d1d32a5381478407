"""What the SIP tests share. They run in real time, so a module's tests run side by side."""

import contextlib
import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from types import SimpleNamespace

import pytest

from harness import DIE_WITH_PARENT, Centre, free_port

SIP_PORT = 5070


def hosts():
    """Loopback addresses that no other test has, so that fixed ports never clash."""
    unique = free_port()
    return (f"127.{unique >> 8}.{unique & 255}.{last}" for last in range(1, 255))


def trunk(name, **settings):
    return {f"trunk.{name}.{key}": value for key, value in settings.items()}


def end(name, listen, server, **more):
    """One of two trunks of ours that face each other."""
    return trunk(name, mode="static", listen=f"{listen}:{SIP_PORT}", server=f"{server}:{SIP_PORT}",
                 retry="200ms", timeout="30s", **more)


@contextlib.contextmanager
def sip_centre(settings, config=None):
    """The demo with trunks for lines. A failure carries the log."""
    with Centre({"loop.group": "unused", **settings}, config) as centre:
        try:
            yield centre
        except BaseException as error:
            error.add_note(centre.log[-12000:])
            raise


def make_certificate(folder, name):
    path = folder / f"{name}.pem"
    subprocess.run(["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt",
                    "ec_paramgen_curve:P-256", "-noenc", "-subj", f"/CN={name}", "-addext",
                    f"subjectAltName=DNS:{name}", "-keyout", path, "-out", path],
                   check=True, capture_output=True)
    return path


@contextlib.contextmanager
def behind_relay(jitter_ms, loss, rtp_min, rtp_max):
    """Runs relay.py. Gives the addresses of two ends behind NAT, and afterwards its `packets`."""
    net = SimpleNamespace(**dict(zip(("ours", "ours_outside", "theirs", "theirs_outside"), hosts())))
    command = [*DIE_WITH_PARENT, sys.executable, Path(__file__).parent / "relay.py", jitter_ms, loss,
               *vars(net).values(), SIP_PORT, rtp_min, rtp_max]
    with subprocess.Popen(map(str, command), stdin=subprocess.PIPE, stdout=subprocess.PIPE) as relay:
        assert relay.stdout.readline() == b"ready\n"
        yield net
        net.packets = json.loads(relay.communicate()[0])


def attempts(centre, message):
    return centre.rest("GET", f"/v1/messages/{message['id']}/attempts").expect(200)["attempts"]


def inbound_texts(centre):
    page = centre.rest("GET", "/v1/messages?direction=in&limit=100").expect(200)
    return {(message["from"], message["text"]) for message in page["messages"]}


def side_by_side(*scenarios):
    """Returns a test for each function, and the fixture that starts all those selected at once.
    Each function gets a folder of its own."""

    @pytest.fixture(scope="module")
    def running(request, tmp_path_factory):
        selected = [item.callspec.params["scenario"] for item in request.session.items
                    if getattr(item, "function", None) is test]
        with ThreadPoolExecutor(len(selected)) as pool:
            yield {scenario: pool.submit(scenario, tmp_path_factory.mktemp("sip"))
                   for scenario in selected}

    @pytest.mark.parametrize("scenario", scenarios)
    def test(running, scenario):
        running[scenario].result()

    return test, running
