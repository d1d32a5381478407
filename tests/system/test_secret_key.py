"""Stored secrets are encrypted with a key that the database does not hold."""

import base64
import shutil
import subprocess

from harness import Centre, run, run_sql
from smpp_wire import carrier
from tenancy import Tenant


def dump(url):
    return subprocess.run(["pg_dump", "-a", "-T", "subscriber", url], check=True,
                          capture_output=True, encoding="utf-8").stdout


def signing_secret(centre, tenant):
    return centre.admin("GET", f"{tenant.path}/webhook-secret").expect(200)["secret"]


def in_hex(secret):
    return base64.b64decode(secret.removeprefix("whsec_")).hex()


def test_the_key_travels_beside_a_backup_and_its_loss_destroys_nothing(tmp_path):
    file, folder = tmp_path / "dump", tmp_path / "new"
    with Centre() as centre:
        tenant = Tenant(centre)
        secret = signing_secret(centre, tenant)
        with carrier(centre) as link, link.connection() as wire:
            assert link.password.encode() in wire.bind.body
        stored, key = dump(centre.database_url), (centre.dir / "secret.key").read_text()
        assert not [each for each in (link.password, in_hex(secret), key.strip()) if each in stored]
        assert "dump.key" in run("backup", "--dir", centre.dir, file).stdout
        assert "no key is missing" in run("migrate", "--dir", centre.dir, "--forget-secrets",
                                          check=False).stderr

    (tmp_path / "dump.key").rename(tmp_path / "kept apart")
    assert "restored, but" in run("restore", "--dir", folder, file, check=False).stderr
    (folder / "secret.key").write_text("x" * 64)
    refused = Centre(folder=folder)
    assert "not the one that was given" in run(*refused.arguments(), check=False).stderr
    refused.close()
    shutil.copy(tmp_path / "kept apart", folder / "secret.key")
    with Centre(folder=folder) as centre:
        assert signing_secret(centre, tenant) == secret
        (folder / "secret.key").unlink()
        assert "secrets" in run("check", "--dir", folder, check=False).stdout
        assert "forgotten: 4" in run("migrate", "--dir", folder, "--forget-secrets").stderr
        assert signing_secret(centre, tenant) != secret


def test_a_server_of_ones_own_is_sealed_only_once_it_is_given_a_key(demo, tmp_path):
    demo.sql("CREATE DATABASE shared")
    url = f"{demo.database_url} dbname=shared"
    with_key = ("--set", f"database.url={url}", "--set", "database.secret_key=" + "k" * 32)
    with Centre({"database.url": url}, demo=False) as node:
        tenant = Tenant(node)
        secret = signing_secret(node, tenant)
        assert in_hex(secret) in dump(url) and not (node.dir / "secret.key").exists()

        run("migrate", *with_key)
        sealed = run_sql(url, "SELECT webhook_secret FROM tenant ORDER BY id")
        assert in_hex(secret) not in dump(url)
        assert "secret key" in node.admin("POST", f"{tenant.path}/webhook-secret").expect(503)["detail"]
        assert "their key is missing" in node.log
        assert run_sql(url, "SELECT webhook_secret FROM tenant ORDER BY id") == sealed
        (node.dir / "secret.key").write_text("k" * 32 + "\r\n")
        assert signing_secret(node, tenant) == secret

        backup = ("backup", tmp_path / "dump", "--set", f"database.url={url}")
        assert "key is missing" in run(*backup).stderr
        assert "Keep the value of database.secret_key" in run(
            *backup, "--set", f"database.secret_key=file:{node.dir}/secret.key").stderr
        assert not (tmp_path / "dump.key").exists()
