"""smcgw send, status, check and the managing commands, against a running centre."""

import json
import os
import signal
import socket
import subprocess

import pytest

from harness import BIN, DEADLINE_S, DIE_WITH_PARENT, Centre, e164, free_port, fresh_number, run, wait_until
from subscriber import Relay
from tenancy import Receiver, Tenant


@pytest.fixture
def smcgw(demo):
    return lambda *args, **options: run(*args, "--dir", demo.dir, **options)


def findings(*args):
    done = run("check", "--json", *args, check=False)
    found = {finding["subject"]: finding for finding in map(json.loads, done.stdout.splitlines())}
    assert done.returncode == any(finding["level"] == "problem" for finding in found.values())
    return found


def test_send_follows_a_message_to_its_end(demo, smcgw):
    number = fresh_number()
    done = smcgw("send", "--wait", number, "-", "box=2", input="Déjà là\n")
    assert done.stdout.endswith("delivered as text\n")
    assert [(item["text"], item["box"]) for item in demo.inbox(number)] == [("Déjà là", 2)]

    done = smcgw("send", "--wait", "--json", "0199009001", "x", check=False)
    assert (done.returncode, json.loads(done.stdout)["code"]) == (1, 0x50)
    done = smcgw("send", "12ab", "x", check=False)
    assert done.returncode == 1 and "to: " in done.stderr
    assert smcgw("send", number, "two", "words", check=False).returncode == 2


def test_send_gives_up_waiting(demo, smcgw):
    done = smcgw("send", "--timeout", "1", "0639980001", "no peer is bound", check=False)
    assert done.returncode == 4
    cancelled = smcgw("message", "cancel", done.stdout.split()[0], "--json")
    assert json.loads(cancelled.stdout)["status"] == "cancelled"


def test_spreadsheets(demo, smcgw, tmp_path):
    number, sheet = fresh_number(), tmp_path / "sheet.csv"
    sheet.write_text(f"to;text;Urgent;Nom\n{number};un;Non;A\nnobody;deux;;B\n")
    done = smcgw("send", "--csv", sheet, check=False)
    assert done.returncode == 1
    assert done.stdout.startswith("row 3: ") and done.stdout.endswith("1 accepted, 1 refused\n")
    assert done.stdout.count("row 3") == 1 and '"nobody"' in done.stdout
    assert "ignored columns: Nom\n" in done.stdout
    assert demo.wait_inbox(number)[0]["text"] == "un"

    smcgw("subscriber", "import", "-", input="Number,Protocol\n0199008001,p2\n")
    assert json.loads(smcgw("subscriber", "show", "0199008001", "--json").stdout)["protocol"] == "p2"


def test_a_new_tenant_sends_from_elsewhere(demo, smcgw):
    smcgw("tenant", "add", "acme", "rate_limit=20", "suspended=no", "destinations=+33*, +49*")
    smcgw("number", "add", "3601", "tenant=acme")
    tenant = json.loads(smcgw("tenant", "set", "acme", "rate_limit=", "--json").stdout)
    assert (tenant["rate_limit"], tenant["numbers"]) == (None, ["3601"])
    assert len(tenant["destinations"]) == 2
    assert "acme" in smcgw("tenant", "list").stdout
    key = json.loads(smcgw("key", "add", "acme", "scopes=send,read", "--json").stdout)

    number = fresh_number()
    remote = {"env": {**os.environ, "SMCGW_URL": f"http://127.0.0.1:{demo.http_port}",
                      "SMCGW_TOKEN": key["api_key"]}}
    run("send", "--wait", "--from", "3601", number, "\x1b[2Jhello", **remote)
    listing = run("message", "list", f"to={e164(number)}", **remote).stdout
    assert " [2Jhello" in listing and "\x1b" not in listing

    smcgw("key", "revoke", "acme", key["id"])
    assert "401" in run("message", "list", check=False, **remote).stderr
    assert "/admin/v1/tenants" in smcgw("report", "audit").stdout


def test_admin_sends_for_a_tenant(demo, smcgw):
    number = fresh_number()
    sent = json.loads(smcgw("send", "--tenant", "demo", "--json", number, "x").stdout)
    assert demo.wait_status(sent["id"], "delivered")["from"] == "3600"


def test_routes_accounts_and_protected_numbers(smcgw):
    smcgw("account", "add", "carrier", "tenant=demo", "window=64")
    smcgw("route", "add", "+337*", "kind=smpp", "target=carrier")
    assert any(line.split()[:3] == ["+337*", "smpp", "carrier"]
               for line in smcgw("route", "list").stdout.splitlines())
    smcgw("protect", "add", "01 99 00 60 01")
    assert "+33199006001" in smcgw("protect", "list").stdout
    assert "tenant" in smcgw("subscriber", "set", "0199006001", "tenant=nobody", check=False).stderr
    smcgw("subscriber", "erase", "0199006001")


def test_webhooks_are_managed_and_replayed(demo, smcgw):
    def ask(*words):
        return json.loads(smcgw("webhook", *words, "--json").stdout)

    tenant = Tenant(demo)
    with Receiver() as receiver:
        hook = ask("add", tenant.name, f"url={receiver.url()}", "events=message.failed")
        assert hook["secret"] == ask("secret", tenant.name)["secret"] != ask("rotate", tenant.name)["secret"]
        assert ask("set", tenant.name, hook["id"], "events=message.delivered")["url"] == receiver.url()
        tenant.deliver(fresh_number())
        [delivery] = wait_until(lambda: ask("deliveries", tenant.name, "status=delivered")["deliveries"])
        smcgw("webhook", "replay", tenant.name, delivery["id"])
        receiver.wait(2)
    assert receiver.url() in smcgw("webhook", "list", tenant.name).stdout
    smcgw("webhook", "remove", tenant.name, hook["id"])
    assert ask("list", tenant.name) == {"webhooks": []}


def test_wrong_usage_and_an_absent_centre(smcgw):
    done = smcgw("tenant", "lst", check=False)
    assert done.returncode == 2 and 'did you mean "list"' in done.stderr
    assert "smcgw tenant add NAME" in smcgw("tenant", check=False).stderr
    assert smcgw("tenant", "show", check=False).returncode == 2
    assert smcgw("status", "--url", f"http://127.0.0.1:{free_port()}", check=False).returncode == 3


def test_odd_arguments_are_not_read_as_something_else(smcgw):
    def refusal(*args):
        done = smcgw(*args, check=False)
        assert done.returncode == 1
        return done.stderr

    smcgw("tenant", "add", "kept")
    assert "HTTP 4" in refusal("key", "revoke", "kept", "..")
    assert "a b" in refusal("message", "list", "a b=1")
    latin1 = os.fsdecode(b"Soci\xe9t\xe9")
    assert "from: not valid UTF-8" in refusal("send", "--from", latin1, fresh_number(), "x")
    assert "not valid UTF-8" in refusal("tenant", "set", "kept", f"destinations=+33*,{latin1}")
    assert "cannot use" in refusal("status", "--url", "http://[")
    smcgw("tenant", "show", "kept")


def test_send_reads_a_socket_and_gives_up_on_a_frozen_centre(demo):
    ours, theirs = socket.socketpair()
    with ours, theirs, subprocess.Popen(
            [BIN / "smcgw", "send", "--dir", demo.dir, "--timeout", "1", "0639980001", "-"],
            stdin=theirs, stdout=subprocess.PIPE) as send:
        ours.sendall(b"no peer is bound")
        ours.shutdown(socket.SHUT_WR)
        assert b"queued" in send.stdout.readline()
        os.kill(demo.pid("north"), signal.SIGSTOP)
        try:
            assert send.wait(DEADLINE_S) == 4
        finally:
            os.kill(demo.pid("north"), signal.SIGCONT)


def test_status_fits_on_a_screen(smcgw):
    wait_until(lambda: "of 30 in use" in smcgw("status", check=False).stdout)
    lines = smcgw("status").stdout.splitlines()
    assert lines[0] == "Processes  1 north, 1 scheduler, 1 channel"
    assert len(lines) <= 24 and max(map(len, lines)) <= 80


def test_check_of_a_running_centre(demo):
    wait_until(lambda: findings("--dir", demo.dir, "--demo")["port"]["level"] == "ok")
    levels = {subject: each["level"] for subject, each in findings("--dir", demo.dir).items()}
    del levels["user"]  # test_security.py has it
    assert levels == {"settings": "ok", "database": "ok", "port": "ok", "speech": "ok",
                      "mail": "warning"}


def test_check_tells_a_wrong_schema_from_an_outage(demo):
    demo.sql("INSERT INTO migration (name) VALUES ('999_unavailable.sql')")
    try:
        found = findings("--dir", demo.dir)["database"]
    finally:
        demo.sql("DELETE FROM migration WHERE name = '999_unavailable.sql'")
    assert found["level"] == "problem" and "upgrade this program" in str(found)


def test_check_names_every_host_that_failed(tmp_path):
    first, second = free_port(), free_port()
    url = f"database.url=host=127.0.0.1,127.0.0.1 port={first},{second}"
    found = str(findings("--dir", tmp_path, "--set", url)["database"])
    assert f"port {first} failed" in found and f"port {second} failed" in found


def test_check_says_how_to_mend(tmp_path):
    (tmp_path / "smcgw.conf").write_text(
        f"[database]\nurl = host=127.0.0.1 port={free_port()}\n[speech]\nengine = no-such-engine\n"
        f"[mail]\nrelay = 127.0.0.1:{free_port()}\n[span e1]\nchannels = 1-15\n"
        "[webhook]\nallow = lopback\n[http]\ntls_key = absent.pem\n")
    found = findings("--dir", tmp_path)
    for subject in "database", "port", "speech", "mail", "webhooks", "tls":
        assert found[subject]["level"] == "problem" and found[subject]["remedy"], found

    (tmp_path / "smcgw.conf").write_text("[http]\nlisen = 80\n")
    assert "smcgw.conf:2" in findings("--dir", tmp_path)["settings"]["detail"]
    (tmp_path / "smcgw.conf").write_text("[process]\nroles = south\n")
    assert '"south"' in findings("--dir", tmp_path)["settings"]["detail"]


def test_check_reaches_the_mail_relay_and_sends_nothing(tmp_path):
    with Relay() as relay:
        found = findings("--dir", tmp_path, "--set", "mail.relay=" + relay.settings["mail.relay"],
                         "--set", "mail.tls=off")
        assert (found["mail"]["level"], relay.mails) == ("ok", [])


@pytest.mark.parametrize("setting", [
    "centre.calling_number=0193010, 0900326690", "fax.calling_number=0193010,0900326690",
    "centre.number=0193010 0900326690", "centre.number=0193010; 0900326690"])
def test_check_knows_a_number_from_a_list(tmp_path, setting):
    found = findings("--dir", tmp_path, "--set", setting)["settings"]
    assert found["level"] == "problem" and setting.partition("=")[0] in found["detail"]


@pytest.mark.parametrize("mode", ["session", "transaction"])
def test_check_and_migrate_refuse_a_pooler_that_shares_sessions(demo, tmp_path, mode):
    port, owner = free_port(), (demo.dir / "postgres").owner()
    demo.scratch.chmod(0o711)
    settings = demo.scratch / f"{mode}.ini"
    settings.write_text(
        f"[databases]\npostgres = host={demo.dir}/postgres port=5432 user=smcgw\n[pgbouncer]\n"
        f"listen_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\nauth_type = any\npool_mode = {mode}\n")
    url = f"database.url=host=127.0.0.1 port={port} user=smcgw dbname=postgres"
    as_owner = ["--reuid", owner] * (os.geteuid() == 0)  # it refuses to run as root
    with subprocess.Popen([*DIE_WITH_PARENT, *as_owner, "/usr/sbin/pgbouncer", settings],
                          stderr=subprocess.PIPE, text=True) as pooler:
        try:
            assert any("process up" in line for line in pooler.stderr)
            found = findings("--dir", tmp_path, "--set", url, "--set", "speech.enabled=no")["database"]
            migration = run("migrate", "--dir", tmp_path, "--set", url, check=False)
        finally:
            pooler.kill()
    shared = mode == "transaction"
    assert (found["level"], migration.returncode) == (("problem", 1) if shared else ("ok", 0))
    assert ("pool_mode" in found["detail"]) == ("pool_mode" in migration.stderr) == shared


def test_check_waits_for_news_of_a_port_and_does_not_guess_at_the_password(tmp_path):
    with socket.socket(type=socket.SOCK_DGRAM) as server:
        server.bind(("127.0.0.1", 0))
        server.settimeout(DEADLINE_S)
        trunk = (f"[trunk pbx]\nserver = 127.0.0.1:{server.getsockname()[1]}\nlisten = 127.0.0.1:{free_port()}\n"
                 "user = u\npassword = p\n[speech]\nenabled = no\n")
        with Centre(config=trunk, demo=False) as centre:
            wait_until(lambda: "pbx" in centre.admin("GET", "/admin/v1/status").text, "a report of the port")
            assert "password" not in str(findings("--dir", centre.dir)["port"])

            register, origin = server.recvfrom(4096)
            server.sendto(b"SIP/2.0 200 OK\r\n" + register.partition(b"\r\n")[2], origin)
            centre.wait_log("trunk up")
            assert findings("--dir", centre.dir)["port"]["level"] == "ok"
