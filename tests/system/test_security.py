"""What docs/reference/security.md promises of the programs, and of leaving root."""

import ctypes
import fcntl
import grp
import json
import os
import pwd
import re
import shutil
import signal
import socket
import struct
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest

from harness import (BIN, DEADLINE_S, DIE_WITH_PARENT, Centre, free_port, fresh_number, is_running,
                     run, wait_until)

USER = pwd.getpwnam("nobody")
CHOSEN = next(user for name in ("smcgw", "daemon") for user in pwd.getpwall() if user.pw_name == name)
PROCESSES = ("north", "scheduler", "channel", "sim", "postgres")
NET_BIND_SERVICE = 1 << 10
KEPT_BY_ROOT = 0b11101011 | NET_BIND_SERVICE  # files, signals and changes of user
as_root = pytest.mark.skipif(os.geteuid() != 0, reason="only root can change its user")


@pytest.mark.parametrize("built", sorted(BIN.glob("smcgw*")), ids=lambda path: path.name)
def test_programs_are_hardened(built):
    elf = subprocess.run(["readelf", "-W", "--segments", "--dynamic", "--dyn-syms", built],
                         check=True, capture_output=True, encoding="utf-8").stdout
    assert re.search(r"FLAGS_1.*NOW PIE", elf) and "GNU_RELRO" in elf
    assert re.search(r"GNU_STACK.* RW  ", elf)
    assert not re.search(r"LOAD.* RWE|TEXTREL|RPATH|RUNPATH", elf)
    if "__asan_init" not in elf:  # the sanitised build has stronger checks in place of these
        assert "__stack_chk_fail" in elf and re.search(r"__\w+printf_chk", elf)


@contextmanager
def folder_for_anyone():
    with tempfile.TemporaryDirectory(prefix="smcgw-") as name:
        os.chmod(name, 0o755)
        yield Path(name)


@pytest.fixture
def open_folder():
    with folder_for_anyone() as folder:
        yield folder


@pytest.fixture(scope="module")
def program():
    """Where any user may run it, as the build's own folder may not be."""
    with folder_for_anyone() as folder:
        yield shutil.copytree(BIN, folder / "bin") / "smcgw"


def status_of(pid):
    lines = Path(f"/proc/{pid}/status").read_text().splitlines()
    return {name: values.split() for name, _, values in (line.partition(":") for line in lines)}


def assert_unprivileged(pid, user, capabilities=0, groups=()):
    status = status_of(pid)
    assert set(status["Uid"]) == {str(user.pw_uid)} and set(status["Gid"]) == {str(user.pw_gid)}
    assert set(map(int, status["Groups"])) == {*os.getgrouplist(user.pw_name, user.pw_gid), *groups}
    assert int(status["CapPrm"][0], 16) == capabilities and status["NoNewPrivs"] == ["1"]


def centre_in(folder, program, settings, **options):
    centre = Centre(settings, folder=folder / "state", **options)
    centre.program = program
    return centre


@contextmanager
def lone(program, role, *settings, **options):
    """A role's program with no database behind it, once it has told its supervisor that it is ready."""
    with folder_for_anyone() as folder, socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as supervisor:
        address = str(folder / "notify")
        supervisor.bind(address)
        os.chmod(address, 0o666)
        supervisor.settimeout(DEADLINE_S)
        with subprocess.Popen(
                [*DIE_WITH_PARENT, f"{program}-{role}", *(f"--set={each}" for each in settings),
                 f"--set=database.url=postgresql://us:hush@127.0.0.1:{free_port()}/absent"],
                env={"NOTIFY_SOCKET": address, "HOME": "/nonexistent"}, **options) as process:
            try:
                assert supervisor.recv(64) == b"READY=1"
                yield process.pid
            finally:
                process.kill()


@as_root
def test_no_process_keeps_root_and_everything_still_works(open_folder, program, tmp_path):
    """Nothing is set, and it starts from a folder that only root may enter."""
    with centre_in(open_folder, program, {"recording.folder": "calls"}, cwd=tmp_path,
                   config="[log]\nlevel = info\n") as centre:
        centre.reload(f"[process]\nuser = {USER.pw_name}\n")  # for the next start
        centre.kill("channel")
        centre.reload("")
        assert "keeping the old settings" not in centre.log and "staying root" not in centre.log
        for channel in ("text", "voice", "fax"):
            number = fresh_number("0199007" if channel == "fax" else "0199001")
            centre.wait_status(centre.send(number, "Oui", channel=channel)["id"], "delivered")
        wait_until(lambda: list((centre.dir / "calls").glob("call-*")))
        for pid in (centre.process.pid, *map(centre.pid, PROCESSES)):
            assert_unprivileged(pid, CHOSEN)
        centre.stop()

        # The backup's place is root's alone. What is restored is its user's.
        restored = open_folder / "restored"
        run("backup", "--dir", centre.dir, tmp_path / "dump", program=program)
        run("restore", "--dir", restored, tmp_path / "dump", f"--set=process.user={USER.pw_name}",
            program=program)
        assert {each.stat().st_uid for each in (restored, *restored.iterdir())} == {USER.pw_uid}

        centre.dir = restored
        centre.start()
        pids = list(map(centre.pid, PROCESSES))
        for pid in pids:
            assert_unprivileged(pid, USER)
        centre.stop(signal.SIGKILL, check=False)
        wait_until(lambda: not any(map(is_running, pids)), "the children to end with their parent")


@as_root
def test_roots_data_keeps_it_root_with_one_warning_and_fewer_powers():
    with Centre() as centre:
        assert centre.log.count("staying root") == 1
        for pid in (centre.process.pid, centre.pid("north")):
            status = status_of(pid)
            assert set(status["Uid"]) == {"0"} and status["NoNewPrivs"] == ["1"]
            assert int(status["CapPrm"][0], 16) & ~KEPT_BY_ROOT == 0


@as_root
def test_check_says_what_keeps_it_root_and_changes_nothing(open_folder, program):
    def finding(*settings, program=program):
        done = run("check", "--json", "--dir", state, "--set=speech.enabled=no", program=program,
                   *(f"--set={each}" for each in settings), check=False)
        [found] = [each for each in map(json.loads, done.stdout.splitlines())
                   if each["subject"] == "user"]
        return f"{found['level']}: {found['detail']} {found['remedy']}"

    def assert_stays(words, *settings, **options):
        said = finding(*settings, **options)
        assert said.startswith("warning: started by root, it stays root") and words in said, said

    state, closed, key = open_folder / "state", open_folder / "closed", open_folder / "key"
    state.mkdir(0o700)
    closed.mkdir(0o700)
    key.write_text("hush")
    key.chmod(0o600)
    assert f"ok: started by root, it becomes {CHOSEN.pw_name}" in finding()
    assert "ok: process.user is root" in finding("process.user=root", f"http.tls_key={key}")
    assert "problem: " in finding("process.user=no-such-user")
    for setting in (f"http.tls_key={key}", f"trunk.a.tls_ca={key}", f"mail.password=file:{key}",
                    f"speech.engine=espeak-ng --path={key}"):
        assert_stays(str(key), setting)
    assert_stays(str(closed), f"recording.folder={closed}/calls")
    for url in (f"host=127.0.0.1 port={free_port()} user=us", f"host={closed} user=us password=x",
                f"postgresql://us:x@/db?host={closed}"):
        assert_stays("database.url", f"database.url={url}")
    assert "ok: " in finding(f"database.url=host=127.0.0.1 port={free_port()} user=us password=x")
    assert_stays("speech.engine", "speech.engine=/bin/cat")
    subprocess.run(["cp", "-al", program.parent, closed], check=True)
    assert_stays("folders above it", program=closed / "bin/smcgw")
    (state / "smcgw.conf").touch(0o600)
    assert_stays("smcgw.conf")
    finding(f"process.user={USER.pw_name}")
    assert state.stat().st_uid == 0
    (state / "smcgw.conf").unlink()
    (state / "credentials.json").touch(0o600)
    assert_stays(f"chown -R {CHOSEN.pw_name}: {state}")
    assert state.stat().st_uid == 0
    os.chown(state, USER.pw_uid, -1)
    assert_stays(f"the user {USER.pw_name} cannot use {state}/credentials.json")


@as_root
def test_a_role_alone_leaves_root_unless_told_to_stay(program):
    with lone(program, "channel", "span.e1.channels=1-15") as pid:
        devices = Path("/dev/dahdi/ctl")
        group = devices.stat().st_gid if devices.exists() else grp.getgrnam("dialout").gr_gid
        assert_unprivileged(pid, CHOSEN, groups=[group] if group else [])
    with lone(program, "scheduler", "process.user=root", "dialplan.timezone=europe/paris") as pid:
        assert all(status_of(pid)[name] == status_of("self")[name] for name in ("Uid", "CapPrm"))


@as_root
def test_a_reserved_port_is_all_that_is_kept(open_folder, program):
    """In a network of its own, where the ports are sure to be free."""
    if subprocess.run(["unshare", "--net", "true"], capture_output=True).returncode:
        pytest.skip("no network namespace can be made here")
    centre = centre_in(open_folder, program, {"process.user": USER.pw_name},
                       preexec_fn=enter_own_network)
    centre.http_port = 80
    with centre:
        centre.kill("north")
        assert_unprivileged(centre.pid("north"), USER, NET_BIND_SERVICE)
    with lone(program, "channel", "trunk.a.server=127.0.0.1", "trunk.a.mode=static",
              "trunk.a.listen=127.0.0.1:443", preexec_fn=enter_own_network) as pid:
        assert_unprivileged(pid, CHOSEN, NET_BIND_SERVICE)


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
    (state / "precious").touch()
    assert "chown -R" in complaint(USER.pw_name) and state.stat().st_uid == 0

    (state / "precious").unlink()
    secret.write_text("hush")
    secret.chmod(0o600)
    assert "as the user nobody" in complaint(USER.pw_name, "--set", f"mail.password=file:{secret}")
