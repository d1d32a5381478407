"""What `smcgw up` tells systemd, heard on a socket of the test's own, and what its children
tell it."""

import os
import signal
import socket
import struct
from pathlib import Path

from harness import DEADLINE_S, Centre, fresh_number


def test_readiness_watchdog_reload_and_stop(tmp_path):
    path = str(tmp_path / "notify")
    environment = {**os.environ, "NOTIFY_SOCKET": path, "WATCHDOG_USEC": "3000000"}
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as systemd:
        systemd.bind(path)
        systemd.setsockopt(socket.SOL_SOCKET, socket.SO_PASSCRED, 1)
        systemd.settimeout(DEADLINE_S)
        senders = set()

        def hear():
            state, ((_, _, credentials),), _, _ = systemd.recvmsg(64, 64)
            senders.add(struct.unpack("3i", credentials)[0])
            return state.decode()

        def next_change():
            while (state := hear()) == "WATCHDOG=1":
                pass
            return state

        with Centre(env=environment) as centre:
            up = centre.process.pid
            assert next_change() == "READY=1"
            assert [hear(), hear()] == ["WATCHDOG=1"] * 2
            for role in ("north", "scheduler", "channel", "sim"):
                variables = Path(f"/proc/{centre.pid(role)}/environ").read_bytes().split(b"\0")
                assert b"WATCHDOG_USEC=3000000" not in variables
            centre.reload("[log]\nno_such_key = 1\n")
            assert [next_change(), next_change()] == ["RELOADING=1", "READY=1"]
        assert next_change() == "STOPPING=1"
        assert senders == {up}


def test_a_process_that_hangs_is_replaced():
    with Centre({"process.hung_after": "3s"}) as centre:
        others = [centre.pid(role) for role in ("north", "channel", "sim", "postgres")]
        centre.deaths_expected = 1
        os.kill(centre.pid("scheduler"), signal.SIGSTOP)
        centre.wait_log("process recovered")
        centre.wait_status(centre.send(fresh_number(), "still here")["id"], "delivered")
        assert [centre.pid(role) for role in ("north", "channel", "sim", "postgres")] == others
