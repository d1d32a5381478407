"""Kannel without logs, in two set-ups. Which of them is faster is not obvious, so both are run."""

import socket
import subprocess
import tempfile
import urllib.parse
from contextlib import ExitStack, contextmanager

from harness import DIE_WITH_PARENT, free_port, wait_until
from probes import TEXT

CONFIG = """
group = core
admin-interface = 127.0.0.1
admin-port = {admin}
admin-password = unused
smsbox-interface = 127.0.0.1
smsbox-port = {boxes}
{set_up}
group = smsbox
sendsms-interface = 127.0.0.1
sendsms-port = {sendsms}
bearerbox-host = 127.0.0.1

group = sendsms-user
username = bench
password = bench
"""
# In the first the texts only queue, and in the second they are read and dropped. Neither syncs.
SET_UPS = {
    "no store, an SMPP link": """
group = smsc
smsc = smpp
host = 127.0.0.1
port = {smsc}
smsc-username = unused
smsc-password = unused
system-type = ""
""",
    "a file store, a `fake` SMSC": """store-type = file
store-location = {folder}/store

group = smsc
smsc = fake
port = {fake}
connect-allow-ip = 127.0.0.1
""",
}


def _listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def sendsms(numbers):
    common = {"username": "bench", "password": "bench", "from": "3600", "text": TEXT}
    return [f"GET /cgi-bin/sendsms?{urllib.parse.urlencode({**common, 'to': to})} "
            for to in numbers]


@contextmanager
def running(set_up):
    """Gives the sendsms port and the two processes' ids."""
    ports = {name: free_port() for name in ("admin", "boxes", "smsc", "fake", "sendsms")}
    with ExitStack() as stack:
        stack.enter_context(socket.socket()).bind(("127.0.0.1", ports["smsc"]))
        config = stack.enter_context(tempfile.NamedTemporaryFile("w"))
        folder = stack.enter_context(tempfile.TemporaryDirectory())
        config.write(CONFIG.format(**ports, set_up=SET_UPS[set_up].format(**ports, folder=folder)))
        config.flush()
        pids = []
        for program, port in (("bearerbox", ports["boxes"]), ("smsbox", ports["sendsms"])):
            box = stack.enter_context(subprocess.Popen(
                [*DIE_WITH_PARENT, f"/usr/sbin/{program}", "-v", "4", config.name]))
            stack.callback(box.kill)
            pids.append(box.pid)
            wait_until(lambda port=port: _listens(port), f"{program} to listen")
        if "fake" in set_up:
            wait_until(lambda: _listens(ports["fake"]), "the fake SMSC's port")
            reader = stack.enter_context(subprocess.Popen(
                [*DIE_WITH_PARENT, "socat", "-u", f"TCP:127.0.0.1:{ports['fake']}", "/dev/null"]))
            stack.callback(reader.kill)
        yield ports["sendsms"], pids
