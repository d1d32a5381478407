"""Kannel at its fastest: no store, no logs, and an SMSC that never answers."""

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

group = smsc
smsc = smpp
host = 127.0.0.1
port = {smsc}
smsc-username = unused
smsc-password = unused
system-type = ""

group = smsbox
sendsms-interface = 127.0.0.1
sendsms-port = {sendsms}
bearerbox-host = 127.0.0.1

group = sendsms-user
username = bench
password = bench
"""


def _listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def sendsms(numbers):
    common = {"username": "bench", "password": "bench", "from": "3600", "text": TEXT}
    return [f"GET /cgi-bin/sendsms?{urllib.parse.urlencode({**common, 'to': to})} "
            for to in numbers]


@contextmanager
def running():
    """Gives the sendsms port and the two processes' ids."""
    ports = {name: free_port() for name in ("admin", "boxes", "smsc", "sendsms")}
    with ExitStack() as stack:
        stack.enter_context(socket.socket()).bind(("127.0.0.1", ports["smsc"]))
        config = stack.enter_context(tempfile.NamedTemporaryFile("w"))
        config.write(CONFIG.format(**ports))
        config.flush()
        pids = []
        for program, port in (("bearerbox", ports["boxes"]), ("smsbox", ports["sendsms"])):
            box = stack.enter_context(subprocess.Popen(
                [*DIE_WITH_PARENT, f"/usr/sbin/{program}", "-v", "4", config.name]))
            stack.callback(box.kill)
            pids.append(box.pid)
            wait_until(lambda port=port: _listens(port), f"{program} to listen")
        yield ports["sendsms"], pids
