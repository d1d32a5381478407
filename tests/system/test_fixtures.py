"""Every release's well-used database still opens whole. `make fixture` makes the next one."""

import gzip
import hashlib
import json
import subprocess

import pytest

from harness import ROOT, Centre, run, run_sql

each_fixture = pytest.mark.parametrize(
    "fixture", sorted(ROOT.glob("tests/fixtures/databases/*.json")), ids=lambda path: path.stem)


def as_far_as(known, now):
    """`now` without the fields that were added since."""
    if isinstance(known, dict) and isinstance(now, dict):
        return {key: as_far_as(known[key], now[key]) for key in known if key in now}
    if isinstance(known, list) and isinstance(now, list) and len(known) == len(now):
        return [as_far_as(*pair) for pair in zip(known, now)]
    return now


@each_fixture
def test_no_recorded_migration_has_been_edited(fixture):
    recorded = json.loads(fixture.read_text())["migrations"]
    assert recorded
    assert {name: hashlib.sha256((ROOT / "schema" / name).read_bytes()).hexdigest()
            for name in recorded} == recorded, "change the schema with a new migration"


@each_fixture
def test_it_migrates_and_reads_back(fixture):
    record = json.loads(fixture.read_text())
    with Centre({"process.roles": "scheduler"}, demo=False) as server:
        server.sql("CREATE DATABASE old")
        url = f"{server.database_url} dbname=old"
        subprocess.run(["psql", "-Xq", "-v", "ON_ERROR_STOP=1", "-d", url], check=True,
                       input=gzip.decompress(fixture.with_suffix(".sql.gz").read_bytes()),
                       stdout=subprocess.DEVNULL)
        settings = {"database.url": url, "database.secret_key": record.get("secret_key", "")}
        run("migrate", *(f"--set={key}={value}" for key, value in settings.items()))
        record["rows"].pop("smpp_bind", None)  # It only ever held what running processes said.
        if "030_batch_blocks.sql" not in record["migrations"]:  # A batch's rows share keys since then.
            record["rows"]["idempotency"] -= int(run_sql(
                url, "SELECT coalesce(sum(length(digest) / 18 - 1), 0) FROM idempotency"
                     " WHERE key LIKE 'rows:%'"))
        counts = run_sql(url, "SELECT " + ", ".join(f"(SELECT count(*) FROM {table})"
                                                    for table in record["rows"]))
        for (table, before), now in zip(record["rows"].items(), counts.split("|"), strict=True):
            assert int(now) >= before, table

        # With no scheduler, nothing expires or is erased, however old the fixture.
        with Centre({**settings, "process.roles": "north"}, demo=False) as centre:
            for path, known in record["answers"].items():
                key = centre.credentials["admin_token"] if "/admin/" in path else record["api_key"]
                assert as_far_as(known, centre.rest("GET", path, key=key).expect(200)) == known, path
