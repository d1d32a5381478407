"""Runs the built programs as a user would, for the system tests.

    def test_text_arrives(demo):                  # a running demo, shared by the module
        number = fresh_number()
        message = demo.send(number, "Bonjour")
        demo.wait_status(message["id"], "delivered")
        assert demo.wait_inbox(number)[0]["text"] == "Bonjour"

    with Centre({"log.level": "debug"}, config="[centre]\\ndefault_box = 1\\n") as centre:
        ...
"""

import contextlib
import fcntl
import functools
import http.client
import itertools
import json
import os
import random
import re
import shutil
import signal
import socket
import subprocess
import tempfile
import time
from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime, timedelta, timezone
from pathlib import Path

import pytest

from openapi import Contract

ROOT = Path(__file__).resolve().parents[2]
BIN = Path(os.environ.get("SMCGW_BIN", ROOT / "build/bin"))
DEADLINE_S = 90  # generous: a passing test never waits this long
FINAL_STATUSES = ("delivered", "failed", "expired", "cancelled")
SANITIZER_REPORT = re.compile(r"(ERROR|WARNING): \w+Sanitizer|runtime error:")
# Ends with the thread that started it, even if it is paused or stuck by then.
DIE_WITH_PARENT = (shutil.which("setpriv"), "--pdeathsig", "KILL")

run_folder = None  # shared by all workers of one run; conftest.py sets it
recent_centres = []  # conftest.py shows their logs when a test fails


def wait_until(condition, what=None, timeout=DEADLINE_S):
    """Returns the first true result of condition()."""
    deadline = time.monotonic() + timeout
    pause = 0.01
    while not (result := condition()):
        if time.monotonic() > deadline:
            pytest.fail(f"waited {timeout} s for {what or condition}")
        time.sleep(pause)
        pause = min(pause * 1.3, 0.25)
    return result


def run(*args, check=True, program="smcgw", **options):
    """Runs a command to its end. With check, it must succeed. options go to subprocess.run."""
    options = {"capture_output": True, "encoding": "utf-8", "timeout": DEADLINE_S, **options}
    done = subprocess.run([*DIE_WITH_PARENT, BIN / program, *map(str, args)], **options)
    assert not SANITIZER_REPORT.search(str(done.stderr)), done.stderr
    assert done.returncode == 0 or not check, f"exit code {done.returncode}: {done.stderr}"
    return done


def run_sql(url, statement):
    """The rows as psql prints them: a line each, with | between the columns."""
    done = subprocess.run(
        ["psql", "-XAtq", "-v", "ON_ERROR_STOP=1", "-d", url, "-c", statement],
        capture_output=True, encoding="utf-8", timeout=DEADLINE_S,
        env={**os.environ, "PGCLIENTENCODING": "UTF8", "LC_ALL": "C"})
    assert done.returncode == 0, done.stderr
    return done.stdout.rstrip("\n")


def shared_path(relative):
    """A path under ../shared. Skips the test when that folder is absent."""
    shared = ROOT.parent / "shared"
    if not (shared / "recordings").is_dir():
        pytest.skip("../shared is absent", allow_module_level=True)
    return shared / relative


_numbers_given = defaultdict(itertools.count)


def fresh_number(prefix="0199001"):
    """A national number with this prefix that no recent test used. By default, a Protocol 1
    telephone of the demo."""
    digits = 10 - len(prefix)
    return f"{prefix}{next(_numbers_given[prefix]) % 10**digits:0{digits}}"


def from_now(**delay):
    """An RFC 3339 time as the API writes it; delay goes to timedelta."""
    moment = datetime.now(timezone.utc) + timedelta(**delay)
    return moment.isoformat(timespec="milliseconds").replace("+00:00", "Z")


def e164(national):
    return "+33" + national[1:]


_port_claims = []


def free_port():
    """A loopback port, for TCP or UDP, that no parallel run gets while this process lives.
    It lies below the range from which the kernel picks the ports of outgoing connections."""
    while True:
        port = random.SystemRandom().randrange(20000, 32000)
        claim = socket.socket(socket.AF_UNIX)
        try:
            claim.bind(f"\0smcgw-test-port-{port}")
            for kind in (socket.SOCK_STREAM, socket.SOCK_DGRAM):
                with socket.socket(type=kind) as probe:
                    probe.bind(("127.0.0.1", port))
        except OSError:
            claim.close()
            continue
        _port_claims.append(claim)
        return port


def is_running(pid):
    """A zombie is not."""
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][0] not in "ZX"
    except OSError:
        return False


@dataclass
class Response:
    status: int
    headers: http.client.HTTPMessage
    body: bytes

    @property
    def json(self):
        return json.loads(self.body)

    @property
    def text(self):
        return self.body.decode()

    def expect(self, status):
        """Asserts the status, and returns the JSON, if there is any."""
        assert self.status == status, f"{self.status}, not {status}: {self.body[:2000]!r}"
        return self.json if self.body else None


def request(port, method, path, body=None, headers=None, token=None):
    """body goes as it is when it is bytes or text, and otherwise as JSON."""
    headers = dict(headers or {})
    if token:
        headers.setdefault("Authorization", f"Bearer {token}")
    if body is not None:
        headers.setdefault("Content-Type", "application/json")
        if not isinstance(body, (bytes, str)):
            body = json.dumps(body)
        if isinstance(body, str):
            body = body.encode()
    connection = http.client.HTTPConnection("127.0.0.1", port, timeout=DEADLINE_S)
    try:
        connection.request(method, path, body, headers)
        reply = connection.getresponse()
        return Response(reply.status, reply.headers, reply.read())
    finally:
        connection.close()


def _copy_migrated_cluster(target):
    """One initdb serves the whole run."""
    template = run_folder / "template"
    with open(run_folder / "template.lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (template / "whole").exists():
            template.mkdir(exist_ok=True)
            run("migrate", "--dir", template)
            (template / "whole").touch()
    subprocess.run(["cp", "-a", "--sparse=always", template / "postgres", target], check=True)


class Centre:
    """`smcgw up` in a folder of its own, on free ports. `with` starts it and cleans up.

    settings  {"section.key": value}, passed with --set
    config    the text of DIR/smcgw.conf
    folder    where to keep the state, starting from nothing; by default a temporary copy of a
              migrated database
    options   go to subprocess.Popen

    Stopping fails the test if a sanitizer spoke, or a process died that kill() did not end.
    """

    def __init__(self, settings=None, config=None, demo=True, folder=None, **options):
        self.settings = dict(settings or {})
        self.demo = demo
        self.options = options
        self.program = BIN / "smcgw"
        self.scratch = Path(tempfile.mkdtemp(prefix="smcgw-"))
        self.dir = Path(folder) if folder else self.scratch / "state"
        self.log_path = self.scratch / "up.log"
        self.http_port, self.smpp_port, self.sim_port = free_port(), free_port(), free_port()
        self.process = None
        self.deaths_expected = 0
        self._last_log = ""
        if not folder:
            self.dir.mkdir()
            if "database.url" not in self.settings:
                _copy_migrated_cluster(self.dir)
        if config is not None:
            self.configure(config)

    def __enter__(self):
        try:
            return self.start()
        except BaseException:
            self.close(check=False)
            raise

    def __exit__(self, error_type, *_):
        self.close(check=error_type is None)

    # Starting and stopping

    def arguments(self):
        arguments = ["up", "--dir", self.dir] + ["--demo"] * self.demo
        for name in ("http", "smpp", "sim"):
            arguments += [f"--{name}", f"127.0.0.1:{getattr(self, name + '_port')}"]
        for key, value in self.settings.items():
            arguments += ["--set", f"{key}={value}"]
        return arguments

    def start(self):
        """Also starts it again, on the same state and ports, after stop() or crash()."""
        recent_centres.append(self)
        seen = self.log.count("smcgw is ready")
        with open(self.log_path, "ab") as log:
            self.process = subprocess.Popen(
                [*DIE_WITH_PARENT, self.program, *self.arguments()],
                stdin=subprocess.DEVNULL, stdout=log, stderr=log, **self.options)
        self.wait_log("smcgw is ready", seen + 1)
        return self

    def stop(self, signal_number=signal.SIGTERM, check=True):
        process, self.process = self.process, None
        if process is None:
            return
        process.send_signal(signal_number)
        try:
            process.wait(DEADLINE_S)
        finally:
            process.kill()
        if check:
            log = self.log
            assert not SANITIZER_REPORT.search(log), log[-20000:]
            assert log.count("process died") <= self.deaths_expected, log[-20000:]
            assert process.returncode == 0, log[-20000:]

    def close(self, check=True):
        try:
            self.stop(check=check)
        finally:
            self._last_log = self.log
            shutil.rmtree(self.scratch, ignore_errors=True)

    def crash(self):
        """SIGKILL to the supervisor, which takes everything with it."""
        self.stop(signal.SIGKILL, check=False)

    def pid(self, name):
        """Of north, scheduler, channel, sim or postgres."""
        return int(re.findall(rf'process started\W+name\W+{name}\W+pid\W+(\d+)', self.log)[-1])

    def kill(self, name, signal_number=signal.SIGKILL, wait=True):
        """Ends one process. With wait, returns when its successor is ready."""
        recovered = rf"process recovered\W+name\W+{name}"
        seen = len(re.findall(recovered, self.log))
        self.deaths_expected += 1
        os.kill(self.pid(name), signal_number)
        if wait:
            self.wait_log(recovered, seen + 1)

    def configure(self, text):
        self.dir.mkdir(parents=True, exist_ok=True)
        (self.dir / "smcgw.conf").write_text(text, encoding="utf-8")

    def reload(self, config):
        """Rewrites the settings file, and returns when every process has read it."""
        answers = "settings reloaded|keeping the old settings"
        readers = 1 + len(set(re.findall(r"process started\W+name\W+(?!postgres)(\w+)", self.log)))
        seen = len(re.findall(answers, self.log))
        self.configure(config)
        self.process.send_signal(signal.SIGHUP)
        self.wait_log(answers, seen + readers)

    # Looking at it

    @property
    def log(self):
        if self.log_path.exists():
            return self.log_path.read_text(encoding="utf-8", errors="replace")
        return self._last_log

    def wait_log(self, pattern, count=1):
        def found():
            ended = self.process.poll() is not None
            matches = re.findall(pattern, self.log)
            assert len(matches) >= count or not ended, f"smcgw up ended:\n{self.log[-20000:]}"
            return matches[count - 1:]

        return wait_until(found, f"{pattern!r} in the log")[0]

    @property
    def credentials(self):
        return json.loads((self.dir / "credentials.json").read_text())

    @property
    def database_url(self):
        private = f"host='{self.dir}/postgres' port=5432 user=smcgw dbname=postgres"
        return self.settings.get("database.url", private)

    def sql(self, statement):
        return run_sql(self.database_url, statement)

    @contextlib.contextmanager
    def holding(self, statement):
        """Runs the statement in a transaction that stays open, with its locks, and is rolled back."""
        with subprocess.Popen(["psql", "-XAtq", "-v", "ON_ERROR_STOP=1", "-d", self.database_url],
                              stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as psql:
            print(f"BEGIN; {statement}; SELECT 'held';", file=psql.stdin, flush=True)
            assert "held\n" in psql.stdout
            yield

    # Using it

    @functools.cached_property
    def contract(self):
        return Contract(request(self.http_port, "GET", "/openapi.json").expect(200))

    def rest(self, method, path, body=None, headers=None, key=None):
        """As the demo's tenant, or with another key; key="" sends none. The response must be
        one that /openapi.json describes."""
        token = self.credentials.get("api_key") if key is None else key
        contract = self.contract
        reply = request(self.http_port, method, path, body, headers, token)
        contract.check(method, path, reply.status, reply.headers["Content-Type"], reply.body)
        return reply

    def admin(self, method, path, body=None, headers=None):
        return self.rest(method, path, body, headers, self.credentials["admin_token"])

    def sim(self, method, path, body=None, headers=None):
        return request(self.sim_port, method, path, body, headers)

    def send(self, to, text, key=None, **fields):
        """Returns the accepted message. Write `from` as from_."""
        body = {"to": to, "text": text, **{name.rstrip("_"): v for name, v in fields.items()}}
        return self.rest("POST", "/v1/messages", body, key=key).expect(202)

    def wait_status(self, message_id, *statuses, key=None):
        """Returns the message once it has one of the statuses; fails if it ends otherwise."""
        def reached():
            message = self.rest("GET", f"/v1/messages/{message_id}", key=key).expect(200)
            if message["status"] in statuses:
                return message
            assert message["status"] not in FINAL_STATUSES, message

        return wait_until(reached, f"message {message_id} to be {' or '.join(statuses)}")

    def inbox(self, number):
        return self.sim("GET", f"/phones/{number}/inbox").expect(200)["items"]

    def wait_inbox(self, number, count=1, kind=None):
        """Returns the telephone's items (of that kind) once there are at least count."""
        def filled():
            items = [item for item in self.inbox(number) if kind in (None, item["kind"])]
            return items if len(items) >= count else None

        return wait_until(filled, f"{count} item(s) on {number}")

    def phone_send(self, number, to=None, text=None, **fields):
        """Has a virtual telephone call the centre: to and text, or tpdu=."""
        body = fields if to is None else {"to": to, "text": text, **fields}
        return self.sim("POST", f"/phones/{number}/send", body).expect(200)
