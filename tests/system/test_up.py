"""`smcgw up`: the supervisor and the private database."""

import json
import os
import re
import shutil
import signal
import subprocess
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, timedelta, timezone
from pathlib import Path

import pytest
from harness import (BIN, DEADLINE_S, DIE_WITH_PARENT, ROOT, Centre, free_port, fresh_number,
                     is_running, run, wait_until)

PROCESSES = ("north", "scheduler", "channel", "sim", "postgres")
DATABASE_ALONE = {"process.roles": ""}


def descendants(pid):
    children = [int(child) for task in Path(f"/proc/{pid}/task").glob("*/children")
                for child in task.read_text().split()]
    return children + [lower for child in children for lower in descendants(child)]


def deliver(centre):
    centre.wait_status(centre.send(fresh_number(), "Bonjour")["id"], "delivered")


def refusal(centre):
    done = run(*centre.arguments(), check=False)
    assert done.returncode == 1
    return done.stderr


def test_first_start_in_an_awkward_folder(tmp_path):
    """Relative, too long for a socket, under a parent closed to others, and left half made."""
    tmp_path.chmod(0o700)
    name = "l'état, " + "x" * 120
    half_made = tmp_path / name / "postgres/new"
    half_made.mkdir(parents=True)
    (half_made / "PG_VERSION").write_text("15\n")
    centre = Centre(folder=tmp_path / name, cwd=tmp_path)
    centre.arguments = lambda given=centre.arguments(): given + ["--dir", name]
    with centre:
        deliver(centre)
        assert not half_made.exists()
        assert (centre.dir / "credentials.json").stat().st_mode & 0o777 == 0o600
        assert (centre.dir / "postgres").stat().st_mode & 0o777 == 0o700
        assert set(centre.credentials) == {
            "admin_token", "api_key", "smpp_system_id", "smpp_password"}
        assert not any(secret in centre.log for secret in centre.credentials.values())
        assert (centre.dir / "smcgw.conf").read_text() == run("config").stdout
    shutil.rmtree(centre.dir)


@pytest.mark.skipif(os.geteuid() != 0, reason="every other test already runs as an ordinary user")
def test_as_an_ordinary_user():
    centre = Centre(DATABASE_ALONE, user="nobody", extra_groups=[], cwd="/")
    centre.program = shutil.copy(BIN / "smcgw", centre.scratch)
    subprocess.run(["chown", "-R", "nobody", centre.scratch], check=True)
    with centre:
        assert Path(f"/proc/{centre.pid('postgres')}").owner() == "nobody"
        assert centre.sql("select 1") == "1"


def test_database_is_durable_and_off_the_network():
    options = "fsync=off, listen_addresses=localhost, work_mem=5MB"
    with Centre({**DATABASE_ALONE, "postgres.options": options}, demo=False) as centre:
        shown = [centre.sql(f"show {name}") for name in ("fsync", "listen_addresses", "work_mem")]
        assert shown == ["on", "", "5MB"]
        assert list(centre.credentials) == ["admin_token"]


def test_second_up_is_refused_but_migrate_is_not(demo):
    assert f"already running as process {demo.process.pid}" in refusal(demo)
    assert "applied: 0" in run("migrate", "--dir", demo.dir).stdout
    assert json.loads(run("migrate", "--json", "--dir", demo.dir).stdout) == {"migrations_applied": 0}


@pytest.mark.parametrize("name", PROCESSES)
def test_dead_process_is_replaced(demo, name):
    old = demo.pid(name)
    demo.kill(name)
    assert demo.pid(name) != old
    wait_until(lambda: demo.rest("GET", "/healthz").status == 200)
    deliver(demo)


def test_reload(demo):
    demo.reload("[log]\nformat = json\n")
    assert demo.log.count('"event":"settings reloaded"') == 5
    demo.reload("[log]\nformat = text\nlevel = loud\n")
    assert len(re.findall(r'"event":"keeping the old settings".*smcgw.conf:3', demo.log)) == 5
    demo.kill("scheduler")
    deliver(demo)
    assert demo.log.count('"event":"process recovered"') == 1
    demo.reload("[dialplan]\ncountry = other\n")
    assert len(re.findall(r'"event":"keeping the old settings".*country_code', demo.log)) == 5
    demo.reload("")


def test_external_database_and_growing_pauses(demo):
    settings = {"database.url": demo.database_url, "process.roles": "scheduler",
                "process.restart_after": "10ms, 20ms"}
    with Centre(settings, demo=False) as centre:
        assert not (centre.dir / "postgres").exists()
        for _ in range(2):
            centre.kill("scheduler")
        assert re.findall(r"restart_in_ms=(\d+)", centre.log) == ["10", "20"]


def test_sigkill_leaves_no_orphan_and_loses_nothing():
    with Centre() as centre:
        credentials = centre.credentials
        tomorrow = datetime.now(timezone.utc) + timedelta(days=1)
        message = centre.send(fresh_number(), "kept", send_at=tomorrow.isoformat())
        family = descendants(centre.process.pid)
        assert {centre.pid(name) for name in PROCESSES} <= set(family)
        centre.crash()
        wait_until(lambda: not any(map(is_running, family)), "the orphans to end")

        # As after a reboot: the old server's number now belongs to something else of that user.
        owner = (centre.dir / "postgres").stat().st_uid
        with subprocess.Popen(["cat"], stdin=subprocess.PIPE, user=owner) as stranger:
            for name in ("data/postmaster.pid", ".s.PGSQL.5432.lock"):
                (centre.dir / "postgres" / name).write_text(f"{stranger.pid}\n")
            centre.start()
        assert centre.credentials == credentials
        assert centre.wait_status(message["id"], "scheduled")["text"] == "kept"

        family = descendants(centre.process.pid)
        centre.stop(signal.SIGINT)
        assert not any(map(is_running, family))
        assert re.findall(r"process stopped name=(\w+)", centre.log)[3:] == ["sim", "postgres"]


def test_up_ends_with_a_parent_that_asked_for_it():
    """Also after it has looked, as another user, at the process in an old pid file."""
    centre = Centre(DATABASE_ALONE)
    (centre.dir / "postgres/data/postmaster.pid").write_text(f"{os.getpid()}\n")
    try:
        with ThreadPoolExecutor(1) as parent:
            parent.submit(centre.start).result()
        centre.process.wait(DEADLINE_S)  # raises if it lives on
    finally:
        centre.close(check=False)


def test_failed_starts_name_their_cause(tmp_path):
    centre = Centre({"process.roles": "north", "http.tls_certificate": tmp_path / "absent.pem",
                     "http.tls_key": tmp_path / "absent.pem"})
    try:
        said = refusal(centre)
        assert "north could not start" in said and "absent.pem" in said
        assert not (centre.dir / "postgres/data/postmaster.pid").exists()

        centre.settings = {**DATABASE_ALONE, "postgres.options": "shared_bufers=1GB"}
        assert 'unrecognized configuration parameter "shared_bufers"' in refusal(centre)

        centre.settings = {**DATABASE_ALONE, "process.database_wait": "0",
                           "database.url": f"host={tmp_path} password=hunter2"}
        said = refusal(centre)
        assert "database" in said and "hunter2" not in said

        centre.settings = DATABASE_ALONE
        (centre.dir / "credentials.json").write_text('{"admin_token": "hunter2')
        said = refusal(centre)
        assert "credentials.json is not a JSON object" in said and "hunter2" not in said

        (centre.dir / "postgres/data/PG_VERSION").unlink()
        assert "the database is damaged" in refusal(centre)
        assert (centre.dir / "postgres/data/base").exists()
    finally:
        centre.close()


def test_demo_script_shows_a_round_trip_and_a_curl_line_that_works(demo):
    centre = Centre()
    ports = {"HTTP_PORT": demo.http_port, "SMPP_PORT": free_port(), "SIM_PORT": free_port()}
    with open(centre.log_path, "wb") as log:
        centre.process = subprocess.Popen(
            [*DIE_WITH_PARENT, ROOT / "scripts/demo", BIN / "smcgw", centre.dir],
            stdout=log, stderr=log,
            env={**os.environ, **{name: str(port) for name, port in ports.items()}})
    try:
        centre.wait_log("Ctrl-C")
        assert f"Port {demo.http_port} is taken" in centre.log
        assert "shows, from 3600: Bonjour" in centre.log and ": OUI, merci !" in centre.log
        line = re.search(r"^  (curl .*)", centre.log, re.M)[1]
        answer = subprocess.check_output(line + " -s --noproxy '*'", shell=True, text=True)
        assert '"Hello"' in answer
        family = descendants(centre.process.pid)
        centre.stop()
        assert not any(map(is_running, family))
    finally:
        centre.close(check=False)
