"""What the faults are done to: nodes, and one virtual exchange that outlives them as a witness."""

import contextlib
import os
import re
import shutil
import signal
import socket
import subprocess
import tempfile
from pathlib import Path

import pytest

import smpp_wire as w
from harness import (BIN, DEADLINE_S, DIE_WITH_PARENT, SANITIZER_REPORT, Centre, free_port,
                     is_running, request, wait_until)

needs_root = pytest.mark.skipif(os.geteuid() != 0, reason="mounts and namespaces need root")

# A kill leaves the kernel's cache whole, so a disk would only slow each recovery down.
if os.path.isdir("/dev/shm") and shutil.disk_usage("/dev/shm").free > 4 << 30:
    tempfile.tempdir = "/dev/shm"

PASSWORD = "s3cret"
SETTINGS = {
    "process.roles": "north, scheduler, channel",
    "process.restart_after": "50ms",
    "process.database_wait": "5m",
    "smpp.enquire_after": "1h",
    "delivery.lease": "3s",
    "delivery.retries": ", ".join(["500ms"] * 8 + ["3s"] * 24),
    "delivery.line_rest": "0s",
    "loop.delay": "100ms",
}


def children_of(pid):
    with contextlib.suppress(OSError):
        return [int(child) for task in Path(f"/proc/{pid}/task").iterdir()
                for child in (task / "children").read_text().split()]
    return []


def command_line(pid):
    with contextlib.suppress(OSError):
        return Path(f"/proc/{pid}/cmdline").read_text().split("\0")
    return [""]


def send_signal(pids, number):
    for pid in pids:
        with contextlib.suppress(ProcessLookupError):
            os.kill(pid, number)


@contextlib.contextmanager
def paused(*pids):
    send_signal(pids, signal.SIGSTOP)
    try:
        yield
    finally:
        send_signal(pids, signal.SIGCONT)


@contextlib.contextmanager
def sql_session(url, statements):
    """Runs the statements, and keeps their session open."""
    with subprocess.Popen(["psql", "-Xq", "-d", url], stdin=subprocess.PIPE,
                          stdout=subprocess.DEVNULL, encoding="utf-8") as psql:
        try:
            print(statements, file=psql.stdin, flush=True)
            yield
        finally:
            psql.kill()


class Exchange:
    """smcgw-sim on its own, so that no node takes it down. Its inboxes are only in memory."""

    def __init__(self, real_time=False):
        self.dir = Path(tempfile.mkdtemp(prefix="smcgw-"))
        self.port = free_port()
        self.settings = {"loop.socket": self.dir / "loop.sock",
                         "loop.delay": SETTINGS["loop.delay"],
                         "loop.real_time": "yes" if real_time else "no"}

    def __enter__(self):
        settings = {**self.settings, "sim.listen": f"127.0.0.1:{self.port}", "log.level": "error",
                    "sim.files_mb": 4000}
        self.process = subprocess.Popen(
            [*DIE_WITH_PARENT, BIN / "smcgw-sim", "--dir", self.dir, "--demo",
             *(f"--set={key}={value}" for key, value in settings.items())])

        def listens():
            with contextlib.suppress(ConnectionError):
                return self.call("GET", "/stats")

        wait_until(listens, "the exchange")
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()
        shutil.rmtree(self.dir)

    def call(self, method, path, body=None):
        return request(self.port, method, path, body)

    sim = call  # as a Centre names it

    def stats(self):
        return self.call("GET", "/stats").expect(200)

    def inbox(self, number):
        answer = self.call("GET", f"/phones/{number}/inbox").expect(200)
        assert answer["dropped"] == 0
        return answer["items"]


class Node(Centre):
    """`smcgw up` with lines to that exchange. host is a network.Host, or None for this one."""

    def __init__(self, exchange, settings=None, host=None, **options):
        super().__init__({**SETTINGS, **exchange.settings, **(settings or {})}, **options)
        self.on_host = host.entered if host else contextlib.nullcontext
        self.earlier_log = ""
        self.deaths_expected = float("inf")  # assert_no_crash is stricter

    def start(self):
        self.earlier_log += self.log
        self.log_path.write_text("")
        with self.on_host():
            return super().start()

    def keep(self, folder):
        """Stops, and leaves its state and its log there."""
        self.stop(check=False)
        (folder / "up.log").write_text(self.whole_log)
        subprocess.run(["cp", "-a", "--sparse=always", self.dir, folder / "state"])

    def connect(self, port):
        with self.on_host():
            connection = socket.create_connection(("127.0.0.1", port), DEADLINE_S)
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        return connection

    def rest_once(self, *args, **options):
        with self.on_host():
            return super().rest(*args, **options)

    def rest(self, *args, **options):
        """Asks again after a 503, which a starved machine can cause at any moment."""
        def answered():
            reply = self.rest_once(*args, **options)
            return reply.status != 503 and reply

        return wait_until(answered, "an answer other than 503")

    def add_account(self, name, **options):
        reply = self.admin("PUT", f"/admin/v1/smpp/accounts/{name}",
                           {"tenant": "demo", "password": PASSWORD, **options})
        assert reply.status in (200, 201), reply.text
        return name

    def bind(self, account, command=w.BIND_TRANSCEIVER):
        def bound():
            wire = w.Wire(self.connect(self.smpp_port))
            wire.ask(command, w.bind_body(account, PASSWORD))
            answer = wire.read()
            return wire if answer and answer.status == 0 else wire.socket.close()

        return wait_until(bound, f"{account} to bind")

    def pid(self, name):
        """Waits until there is one. Also knows `up`, and `backend` for one of PostgreSQL's."""
        def find():
            if name == "backend":
                return next(iter(self.backends()), None)
            return next((pid for pid in children_of(self.process.pid) if is_running(pid)
                         and re.search(rf"/(smcgw-)?{name}$", command_line(pid)[0])), None)

        return self.process.pid if name == "up" else wait_until(find, f"a running {name}")

    def backends(self):
        return [pid for pid in children_of(self.pid("postgres"))
                if command_line(pid)[0].startswith("postgres: smcgw")]

    @contextlib.contextmanager
    def database_frozen(self):
        server = self.pid("postgres")
        with paused(server), paused(*children_of(server)):
            yield

    @property
    def whole_log(self):
        return self.earlier_log + self.log

    def deaths(self):
        """Of our own programs, as (name, cause)."""
        return re.findall(r'process died name=(?!postgres)(\w+) cause="([^"]*)', self.whole_log)

    def assert_no_crash(self):
        assert [death for death in self.deaths() if not death[1].startswith("signal 9,")] == []
        assert not SANITIZER_REPORT.search(self.whole_log)
        assert re.findall(r".*(?:process hangs|transaction failed|could not be recorded|cannot be dispatched).*",
                          self.whole_log) == []
