"""Devices that register with us: virtual telephones, baresip, SIPp and a bare socket."""

import configparser
import re
import time

import pytest

from harness import ROOT, Centre, e164, fresh_number, run, wait_until
from sip import (SIP_PORT, attempts, hosts, inbound_texts, make_certificate, side_by_side,
                 sip_centre, trunk)
from sip.baresip import baresip, heard_by_minimodem, recorded, space_out
from sip.device import CONTACT, Device
from sip.sipp import Sipp, expect, request, sdp

TLS_PORT = SIP_PORT + 1
PATIENT = {"p1.t10": "100ms", "p1.est_wait": "60s", "p1.data_wait": "60s", "p1.t12": "60s",
           "p1.deliver_limit": "1h", "p1.submit_limit": "1h", "delivery.line_rest": "100ms",
           "registrar.timeout": "30s"}


def give_login(centre):
    number = fresh_number()
    path = f"/admin/v1/subscribers/{number}/sip-credentials"
    return number, centre.admin("POST", path).expect(201)


def registration(centre, number):
    return centre.admin("GET", f"/admin/v1/subscribers/{number}/sip-credentials").expect(200)


def wait_state(centre, number, state):
    wait_until(lambda: registration(centre, number)["state"] == state, f"{number} to be {state}")


def wait_for_its_device(centre, number):
    wait_until(lambda: centre.sql(f"SELECT 1 FROM call_request WHERE line = '{e164(number)}'"))


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    """A centre with a registrar at `host`, and the addresses that are left in `others`."""
    host, *others = hosts()
    certificate = make_certificate(tmp_path_factory.mktemp("tls"), "sip.test")
    with sip_centre({**PATIENT, "delivery.retries": "1h", "registrar.keep_alive": "200ms",
                     "registrar.listen": f"{host}:{SIP_PORT}",
                     "registrar.tls_listen": f"{host}:{TLS_PORT}",
                     "registrar.tls_certificate": certificate}) as centre:
        centre.host, centre.others, centre.certificate = host, iter(others), certificate
        centre.wait_log("registrar up")
        yield centre


def connect(home, login, transport="udp"):
    secure = {"port": TLS_PORT, "trusted": home.certificate} if transport == "tls" else {}
    return Device(next(home.others), home.host, login, transport, **secure)


@pytest.mark.parametrize("transport", ["udp", "tcp", "tls"])
def test_a_device_behind_nat_is_called_where_it_wrote_from(home, transport):
    number, login = give_login(home)
    message = home.send(number, "Bonjour")
    wait_for_its_device(home, number)
    with connect(home, login, transport) as device:
        assert attempts(home, message) == []
        assert device.register(86400).header("Contact") == f"<{CONTACT}>;expires=3600"
        shown = registration(home, number)
        assert (shown["state"], shown["address"], shown["transport"], shown["user_agent"]) == (
            "registered", device.address, transport, "Test Box")

        invite = device.expect("INVITE")
        assert invite.startswith(f"INVITE {CONTACT} SIP/2.0")
        assert re.match(r"<sip:080910100\d@", invite.header("From"))
        device.respond(invite, 486)
        [attempt] = wait_until(lambda: attempts(home, message))
        assert (attempt["outcome"], attempt["port"]) == ("busy", "registrar")
        assert device.expect("OPTIONS").startswith(f"OPTIONS {CONTACT} ")

        assert device.register(0).header("Contact") is None
        assert registration(home, number)["state"] == "absent"


def test_a_text_says_that_it_waits_for_its_device(home):
    def explanation():
        return home.admin("GET", f"/admin/v1/route-tests/{number}").expect(200)["explanation"]

    number, login = give_login(home)
    path = f"/v1/messages/{home.send(number, 'Bonjour')['id']}"
    wait_for_its_device(home, number)
    wait_until(lambda: "device, which is not registered." in explanation())
    message = home.rest("GET", path).expect(200)
    assert (message["waiting_for"], message["next_attempt_at"]) == (
        f"It waits for the line {e164(number)}, whose device is not registered.", None)
    assert home.rest("DELETE", path).status < 300
    with connect(home, login) as device:
        device.register()
        assert "It would go through" in explanation()


def test_keep_alives_are_answered(home):
    with connect(home, None) as device:
        assert [device.ask(method, "Event: keep-alive").code
                for method in ("OPTIONS", "NOTIFY", "SUBSCRIBE")] == [200, 200, 489]
    with connect(home, None, "tcp") as device:
        device.socket.sendall(b"\r\n\r\n")
        assert device.socket.recv(9) == b"\r\n"


def test_a_registration_ends_with_its_time_its_connection_or_its_password(home):
    number, login = give_login(home)
    with connect(home, login) as device:
        device.register(1)
        wait_state(home, number, "absent")
    with connect(home, login, "tls") as device:
        device.register()
    wait_state(home, number, "unreachable")
    with connect(home, login) as device:
        device.register()
        assert re.search(rf"Devices +[1-9]\d* registered.*\{e164(number)} +registered +"
                         rf"{device.address} +Test Box", run("status", "--dir", home.dir).stdout, re.S)
        home.admin("POST", f"/admin/v1/subscribers/{number}/sip-credentials").expect(201)
        assert registration(home, number)["state"] == "absent"
        assert device.prove("REGISTER").code == 403


def test_the_account_says_who_calls_and_nothing_is_relayed(home):
    number, login = give_login(home)
    with connect(home, login) as device:
        host = device.address.partition(":")[0]

        def offer(formats, *attributes):
            return "\r\n".join([*sdp(formats, *attributes), ""]).replace(
                "[local_ip]", host).replace("[media_port]", "4000")

        assert device.ask("INVITE", to="0809101000", body=offer("8")).code == 401
        assert device.prove("INVITE", to="0199000001", body=offer("8")).code == 404
        wideband = "rtpmap:100 PCMA/16000"
        assert device.prove("INVITE", to="0809101000", body=offer("9 100", wideband)).code == 488
        answer = device.prove("INVITE", "P-Asserted-Identity: <tel:+33199000998>", to="0809101000",
                              body=offer("9 100 8 0", wideband))
        assert re.search(r"m=audio \d+ RTP/AVP 8\r", answer), answer
        home.wait_log(rf"incoming call port=registrar from=\{e164(number)} ")
    assert not re.search(r"incoming call.*19900099[89]", home.log)


def test_a_reload_keeps_a_device_whose_host_is_also_a_trunks_peer(home):
    number, login = give_login(home)
    with connect(home, login) as device:
        device.register()
        home.reload(f"[registrar]\nmax_expiry = 2m\n[trunk router]\nmode = static\nprobe_interval = 0s\n"
                    f"server = {device.address}\nlisten = {home.host}:{SIP_PORT}\n")
        home.wait_log(r"trunk up\W+trunk\W+router")
        assert device.ask("INVITE", to="0199000001").code == 401
        assert device.register().header("Expires") == "120"
        other_line = device.ask("INVITE", to="0199000001", contact="<sip:other@127.255.255.9>",
                                rport=True)
        assert other_line.code == 404
        home.wait_log("refused a call port=router")
        home.reload("")


def test_guesses_are_slowed_and_logged_and_tell_nothing(home):
    number, login = give_login(home)
    with connect(home, login) as device:
        def guess(**instead):
            response = device.ask("REGISTER", device.authorization("REGISTER", **instead))
            return re.sub(r"(Call-ID:|CSeq:|branch=|tag=) ?\w+", "", response)

        wrong = guess(password="guess")
        assert wrong.startswith("SIP/2.0 403") and guess(user="x from=192.0.2.1 user=") == wrong
        started = time.monotonic()
        assert [guess(password="guess") for _ in range(3)] == [wrong] * 3
        assert time.monotonic() - started >= 0.3
        assert registration(home, number)["state"] == "absent"

        proof = device.authorization("REGISTER")
        assert device.ask("REGISTER", proof).code == 200
        assert "stale=true" in device.ask("REGISTER", proof, contact="<sip:thief@127.255.255.1>")
        assert device.prove("REGISTER", contact="<http://example.net>").code == 400
        assert CONTACT in device.prove("REGISTER", contact=None).header("Contact")

    host = device.address.partition(":")[0]
    definition = configparser.ConfigParser()
    definition.read(ROOT / "deploy/fail2ban/smcgw.conf")
    pattern = definition["Definition"]["failregex"].splitlines()[0].replace("<ADDR>", r"(\S+)")
    banned = re.findall(pattern, home.log, re.M)
    assert banned.count(host) == 5 and "192.0.2.1" not in banned


def test_a_failing_host_gets_few_guesses_at_once(home):
    with connect(home, {"user": "nobody", "password": "guess"}) as device:
        assert [device.prove("REGISTER").code for _ in range(4)] == [403] * 4
        proofs = [device.authorization("REGISTER") for _ in range(30)]
        for proof in proofs:
            device.ask("REGISTER", proof, wait=False)
        assert {device.read().code for _ in proofs} == {403, 503}


def test_each_call_that_is_turned_away_is_logged_and_counted(home):
    with connect(home, {"user": "nobody", "password": "guess"}) as device:
        assert [device.prove("REGISTER").code for _ in range(4)] == [403] * 4
        for proof in [device.authorization("INVITE") for _ in range(12)]:
            device.ask("INVITE", proof, to="5551", wait=False)
        home.wait_log("refused a call port=registrar from=0199000999 called=5551 ", 12)
    for reason in ("login", "unchecked"):
        metric = f'smcgw_refused_calls_total{{.*reason="{reason}"'
        wait_until(lambda: re.search(metric, home.admin("GET", "/metrics").text), metric)


def test_sipp_registers_and_calls(home, tmp_path):
    number, login = give_login(home)
    proof = f"[authentication username={login['user']} password={login['password']}]"
    challenged = '<recv response="401" auth="true"/>'
    steps = [request("REGISTER", 1, in_call=False), challenged,
             request("REGISTER", 2, proof, "Expires: 60", in_call=False), expect(200, "expires=60"),
             request("INVITE", 3, in_call=False, body=sdp(), branch="z9hG4bK-[pid]"), challenged,
             request("ACK", 3, branch="z9hG4bK-[pid]"),
             request("INVITE", 4, proof, in_call=False, body=sdp()), expect(100, optional=True),
             expect(180, optional=True), expect(200), request("ACK", 4), request("BYE", 5),
             expect(200)]
    for transport in ("u1", "t1"):
        with Sipp(tmp_path, steps, next(home.others), home.host, ["-t", transport]):
            pass
    home.wait_log(rf"incoming call port=registrar from=\{e164(number)} ", 2)


def virtual_telephones_text_each_other(folder):
    host, *adapters = hosts()
    certificate = make_certificate(folder, "sip.test")
    with sip_centre({"registrar.listen": f"{host}:{SIP_PORT}", "registrar.timeout": "30s",
                     "registrar.tls_listen": f"{host}:{TLS_PORT}", "sim.send_attempts": 10,
                     "registrar.tls_certificate": certificate,
                     "delivery.retries": ", ".join(["100ms"] * 10)}) as centre:
        (first, first_login), (second, second_login) = give_login(centre), give_login(centre)
        early = centre.send(first, "Sent while you were away")
        centre.stop()
        centre.settings.update({
            **trunk(first, far_end="yes", server=f"{host}:{SIP_PORT}", retry="200ms",
                    listen=f"{adapters[0]}:{SIP_PORT}", **first_login),
            **trunk(second, far_end="yes", server=f"{host}:{TLS_PORT}", retry="200ms",
                    listen=f"{adapters[1]}:{SIP_PORT}", transport="tls", tls_name="sip.test",
                    tls_ca=certificate, **second_login)})
        centre.start()
        assert centre.phone_send(second, "3600", "From the second")["accepted"]
        centre.wait_status(early["id"], "delivered")
        assert centre.phone_send(first, second, "Next door")["accepted"]
        [item] = centre.wait_inbox(second)
        assert (item["text"], item["from"]) == ("Next door", first)
        assert inbound_texts(centre) == {(e164(second), "From the second")}


def a_registration_outlives_a_crash_and_moves_between_nodes(_):
    here, there, box = [*hosts()][:3]
    settings = {**PATIENT, "delivery.retries": "1h"}
    with sip_centre({**settings, "registrar.listen": f"{here}:{SIP_PORT}",
                     "registrar.node": "here"}) as centre, Centre({
            **settings, "registrar.listen": f"{there}:{SIP_PORT}", "registrar.node": "there",
            "database.url": centre.database_url, "process.roles": "channel"}, demo=False) as other:
        number, login = give_login(centre)
        centre.wait_log("registrar up")
        other.wait_log("registrar up")
        with Device(box, here, login) as device:
            device.register()
            centre.kill("channel")
            message = centre.send(number, "Bonjour")
            device.respond(device.expect("INVITE"), 404)
            centre.wait_status(message["id"], "failed")
        with Device(box, there, login) as device:
            device.register()
            assert registration(centre, number)["node"] == "there"
            message = centre.send(number, "Bonjour")
            device.respond(device.expect("INVITE"), 404)
            assert centre.wait_status(message["id"], "failed")["attempts"] == 1


def a_device_that_was_unplugged_costs_no_retry(_):
    host, box = [*hosts()][:2]
    with sip_centre({**PATIENT, "registrar.listen": f"{host}:{SIP_PORT}",
                     "registrar.timeout": "2s"}) as centre:
        number, login = give_login(centre)
        centre.wait_log("registrar up")
        with Device(box, host, login) as device:
            device.register()
        message = centre.send(number, "Bonjour")
        wait_state(centre, number, "unreachable")
        with Device(box, host, login) as device:
            device.register()
            device.respond(device.expect("INVITE"), 401)
            centre.wait_log("wants a password for our calls")
            wait_state(centre, number, "unreachable")
        with Device(box, host, login) as device:
            device.register()
            device.respond(device.expect("INVITE"), 404)
            assert centre.wait_status(message["id"], "failed")["attempts"] == 1


def with_baresip(folder, recording, first_s, act, *commands):
    ours, theirs = [*hosts()][:2]
    server = f"{ours}:{SIP_PORT}"
    space_out(recorded(recording), folder / "play.wav", first_s, first_s + 4)
    with sip_centre({**PATIENT, "registrar.listen": server}) as centre:
        number, login = give_login(centre)
        centre.wait_log("registrar up")
        with baresip(folder, theirs, login["user"], "PCMA", *commands, server=server,
                     login=f"regint=60;auth_pass={login['password']}"):
            wait_state(centre, number, "registered")
            act(centre, number)


def baresip_registers_and_sends(folder):
    def act(centre, number):
        centre.wait_log(rf"incoming call port=registrar from=\{e164(number)} accepted=1")

    with_baresip(folder, "01_submit_plain", 2, act, "-e", "/dial 0809101000")
    assert re.search("93006d.*95", heard_by_minimodem(folder))


def baresip_registers_and_receives(folder):
    def act(centre, number):
        centre.wait_status(centre.send(number, "Hello from the centre")["id"], "delivered")

    with_baresip(folder, "12_deliver_plain", 1, act)
    assert "c8329bfd0699e5ef36888e2e83c665375d5e06" in heard_by_minimodem(folder)


test_in_real_time, running = side_by_side(
    virtual_telephones_text_each_other, a_registration_outlives_a_crash_and_moves_between_nodes,
    a_device_that_was_unplugged_costs_no_retry, baresip_registers_and_sends,
    baresip_registers_and_receives)
