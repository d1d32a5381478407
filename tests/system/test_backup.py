"""smcgw backup and smcgw restore."""

import json
import os
import shutil
import signal
import subprocess

import pytest

from harness import BIN, DEADLINE_S, Centre, fresh_number, from_now, run, run_sql


@pytest.fixture(scope="module")
def saved(demo, tmp_path_factory):
    """A backup of a running centre, with one message that has ended and one that waits."""
    demo.file = tmp_path_factory.mktemp("backup") / "a backup.dump"
    demo.ended = demo.wait_status(demo.send(fresh_number(), "Déjà livré")["id"], "delivered")
    demo.waiting = demo.send(fresh_number(), "Encore à venir", send_at=from_now(days=1))
    run("backup", demo.file, "--dir", demo.dir)
    return demo


def refusal(*args):
    done = run(*args, check=False)
    assert done.returncode == 1
    return done.stderr


def test_a_restored_centre_carries_on(saved, tmp_path):
    assert {each.name: each.stat().st_mode & 0o777 for each in saved.file.parent.iterdir()} == {
        saved.file.name: 0o600, saved.file.name + ".key": 0o600}
    folder = tmp_path / "new" / ("too long for a socket's path" * 4)
    run("restore", "--dir", folder, saved.file)
    said = json.loads(run("backup", "--json", "--dir", folder, tmp_path / "while stopped").stdout)
    assert said == {"bytes": (tmp_path / "while stopped").stat().st_size}
    assert (tmp_path / "while stopped").read_bytes().startswith(b"PGDMP")

    shutil.copy(saved.dir / "credentials.json", folder)
    with Centre(folder=folder) as centre:
        for message in (saved.ended, saved.waiting):
            assert centre.rest("GET", f"/v1/messages/{message['id']}").expect(200) == message
        newer = centre.wait_status(centre.send(fresh_number(), "Après")["id"], "delivered")
        assert centre.rest("GET", "/v1/messages?limit=1").json["messages"] == [newer]


def test_a_server_of_ones_own_and_a_damaged_backup(saved, tmp_path):
    saved.sql("CREATE ROLE other LOGIN")
    saved.sql("CREATE DATABASE other OWNER other")
    url = f"{saved.database_url} user=other dbname=other"
    there = ("--set", f"database.url={url}")
    cut = tmp_path / "cut"
    cut.write_bytes(saved.file.read_bytes()[:-2000])
    assert "nothing was changed" in refusal("restore", *there, cut)
    assert "holds no centre" in refusal("backup", *there, cut)

    run("restore", *there, saved.file)
    assert run_sql(url, "SELECT status FROM message ORDER BY seq") == "delivered\nscheduled"


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_backup_leaves_nothing(saved, tmp_path, number):
    stalling, target = tmp_path / "pg_dump", tmp_path / "target"
    stalling.write_text("#!/bin/sh\necho half; echo begun >&2; exec tail -f /dev/null\n")
    stalling.chmod(0o755)
    target.mkdir()
    with subprocess.Popen([BIN / "smcgw", "backup", "--dir", saved.dir, target / "dump",
                           f"--set=postgres.programs={tmp_path}"], stderr=subprocess.PIPE) as backup:
        assert backup.stderr.readline() == b"begun\n"
        backup.send_signal(signal.SIGHUP)  # a reload of every smcgw, which must not end it
        backup.send_signal(number)
        assert backup.wait(DEADLINE_S) in (-number, 1)
    assert os.listdir(target) == []


def test_nothing_is_overwritten_by_mistake(saved, tmp_path):
    before = saved.file.read_bytes()
    assert "already holds a centre" in refusal("restore", "--dir", saved.dir, saved.file)
    assert "cannot read" in refusal("restore", "--dir", tmp_path / "new", tmp_path / "absent")
    assert "no database in" in refusal("backup", "--dir", tmp_path, saved.file)
    assert "not an ordinary file" in refusal("backup", "--dir", saved.dir, tmp_path)
    assert "pg_dump is missing" in refusal("backup", "--dir", saved.dir, saved.file,
                                           "--set", f"postgres.programs={tmp_path}")
    assert os.listdir(tmp_path) == []
    assert len(os.listdir(saved.file.parent)) == 2 and saved.file.read_bytes() == before
