"""Lines' SIP logins through the API and the command line. test_sip_registrar.py uses them."""

import hashlib
import re

from harness import e164, fresh_number, run, wait_until


def route(number):
    return f"/admin/v1/subscribers/{number}/sip-credentials"


def test_a_password_is_shown_once_and_only_its_hash_is_kept(demo):
    number = fresh_number()
    demo.admin("GET", route(number)).expect(404)
    first = demo.admin("POST", route(number)).expect(201)
    second = demo.admin("POST", route(number)).expect(201)
    assert first["user"] == second["user"] == "tel" + e164(number)[1:]
    assert first["password"] != second["password"]
    assert re.fullmatch("[a-z2-9]{20}", second["password"])

    secret = hashlib.md5(f"{second['user']}:smcgw:{second['password']}".encode()).hexdigest()
    stored = demo.sql(f"SELECT secret FROM sip_login WHERE number = '{e164(number)}'")
    assert stored.startswith("$secretbox$") and secret not in stored
    shown = demo.admin("GET", route(number))
    assert (shown.json["state"], shown.json["address"]) == ("absent", None)
    for text in (shown.text, demo.admin("GET", "/admin/v1/audit").text, demo.log):
        assert second["password"] not in text and secret not in text

    demo.admin("DELETE", f"/admin/v1/subscribers/{number}").expect(204)
    assert demo.admin("GET", f"/admin/v1/registrations?number={number}").json["registrations"] == []


def test_a_login_needs_a_subscriber_and_the_admin_token(demo):
    assert demo.admin("POST", route("0199006001")).expect(404)["field"] == "number"
    assert demo.rest("POST", route(fresh_number())).status in (401, 403)
    assert demo.admin("POST", route(fresh_number()), {"password": "mine"}).json["field"] == "password"


def test_a_text_waits_for_the_device_until_the_login_is_removed(demo):
    number = fresh_number()
    made = run("device", "add", number, "--dir", demo.dir).stdout
    assert re.search(r"password +\w{20}", made)
    message = demo.send(number, "Bonjour")
    wait_until(lambda: demo.sql(f"SELECT line_group FROM call_request WHERE line = '{e164(number)}'")
               == "[registrar]")
    assert re.search(rf"\{e164(number)} +tel\d+ +absent",
                     run("device", "list", "state=absent", "--dir", demo.dir).stdout)
    assert re.search(r'smcgw_sip_devices\{state="absent"\} [1-9]', demo.rest("GET", "/metrics").text)

    run("device", "remove", number, "--dir", demo.dir)
    assert demo.wait_status(message["id"], "delivered")["attempts"] == 1
