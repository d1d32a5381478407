"""What docs/security.md promises of the programs, and of process.user."""

import ctypes
import fcntl
import os
import pwd
import re
import shutil
import signal
import socket
import struct
import subprocess
import tempfile
from pathlib import Path

import pytest

from harness import BIN, Centre, fresh_number, is_running, run, wait_until

USER = pwd.getpwnam("nobody")
PROCESSES = ("north", "scheduler", "channel", "sim", "postgres")
NET_BIND_SERVICE = 1 << 10
as_root = pytest.mark.skipif(os.geteuid() != 0, reason="only root can change its user")


@pytest.mark.parametrize("program", sorted(BIN.glob("smcgw*")), ids=lambda path: path.name)
def test_programs_are_hardened(program):
    elf = subprocess.run(["readelf", "-W", "--segments", "--dynamic", "--dyn-syms", program],
                         check=True, capture_output=True, encoding="utf-8").stdout
    assert re.search(r"FLAGS_1.*NOW PIE", elf) and "GNU_RELRO" in elf
    assert re.search(r"GNU_STACK.* RW  ", elf)
    assert not re.search(r"LOAD.* RWE|TEXTREL|RPATH|RUNPATH", elf)
    if "__asan_init" not in elf:  # the sanitised build has stronger checks in place of these
        assert "__stack_chk_fail" in elf and re.search(r"__\w+printf_chk", elf)


@pytest.fixture
def open_folder():
    """One that any user may enter, as the programs' own may not be."""
    with tempfile.TemporaryDirectory(prefix="smcgw-") as name:
        os.chmod(name, 0o755)
        yield Path(name)


def status_of(pid):
    lines = Path(f"/proc/{pid}/status").read_text().splitlines()
    return {name: values.split() for name, _, values in (line.partition(":") for line in lines)}


def assert_unprivileged(pid, capabilities=0):
    status = status_of(pid)
    assert set(status["Uid"]) == {str(USER.pw_uid)} and set(status["Gid"]) == {str(USER.pw_gid)}
    assert set(map(int, status["Groups"])) == set(os.getgrouplist(USER.pw_name, USER.pw_gid))
    assert int(status["CapPrm"][0], 16) == capabilities and status["NoNewPrivs"] == ["1"]


def centre_as_user(folder, **options):
    shutil.copytree(BIN, folder / "bin")
    centre = Centre({"process.user": USER.pw_name, "recording.folder": "calls"},
                    folder=folder / "state", **options)
    centre.program = folder / "bin/smcgw"
    return centre


@as_root
def test_no_process_keeps_root_and_everything_still_works(open_folder):
    with centre_as_user(open_folder) as centre:
        centre.kill("channel")
        centre.reload("[centre]\ndefault_box = 1\n")
        assert "keeping the old settings" not in centre.log
        for channel in ("text", "voice", "fax"):
            number = fresh_number("0199007" if channel == "fax" else "0199001")
            centre.wait_status(centre.send(number, "Oui", channel=channel)["id"], "delivered")
        wait_until(lambda: list((centre.dir / "calls").glob("call-*")))

        pids = [centre.process.pid, *map(centre.pid, PROCESSES)]
        for pid in pids:
            assert_unprivileged(pid)
        centre.stop()
        centre.start()
        pids = list(map(centre.pid, PROCESSES))
        centre.stop(signal.SIGKILL, check=False)
        wait_until(lambda: not any(map(is_running, pids)), "the children to end with their parent")


@as_root
def test_a_reserved_port_is_all_that_is_kept(open_folder):
    """In a network of its own, where port 80 is sure to be free."""
    if subprocess.run(["unshare", "--net", "true"], capture_output=True).returncode:
        pytest.skip("no network namespace can be made here")
    centre = centre_as_user(open_folder, preexec_fn=enter_own_network)
    centre.http_port = 80
    with centre:
        centre.kill("north")
        assert_unprivileged(centre.pid("north"), NET_BIND_SERVICE)


def enter_own_network():
    clone_newnet = 0x40000000
    assert ctypes.CDLL(None).unshare(clone_newnet) == 0
    with socket.socket() as control:
        set_flags, up = 0x8914, 1
        fcntl.ioctl(control, set_flags, struct.pack("16sH22x", b"lo", up))


@as_root
def test_what_the_user_could_not_use_stops_the_start(open_folder):
    def complaint(user, *more):
        done = run("up", "--dir", state, "--set", f"process.user={user}", *more, check=False)
        assert done.returncode == 1
        return done.stderr

    state, secret = open_folder / "state", open_folder / "secret"
    assert "there is no user" in complaint("no-such-user")
    assert "superuser" in complaint("root")
    (state / "precious").touch()
    assert "chown -R" in complaint(USER.pw_name) and state.stat().st_uid == 0

    (state / "precious").unlink()
    secret.write_text("hush")
    secret.chmod(0o600)
    assert "as the user nobody" in complaint(USER.pw_name, "--set", f"mail.password=file:{secret}")
