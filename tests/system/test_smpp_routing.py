"""Messages for mobiles: links and accounts, their receipts, second routes and cut connections."""

import ssl
import subprocess
import time
from types import SimpleNamespace

import pytest

import smpp_wire as w
from harness import BIN, DIE_WITH_PARENT, Centre, e164, free_port, fresh_number, run, wait_until
from smpp_wire import Wire, bind, carrier, make_peer, receipt
from tenancy import Tenant

TLS_PORT = free_port()
LONG = "x" * 400


@pytest.fixture(scope="module")
def certificates(tmp_path_factory):
    """Two for 127.0.0.1, as (certificate, key); the centre trusts the first."""
    folder = tmp_path_factory.mktemp("tls")
    pairs = [(folder / f"{name}.pem", folder / f"{name}.key") for name in ("ours", "stranger")]
    for certificate, key in pairs:
        subprocess.run(["openssl", "req", "-x509", "-newkey", "ed25519", "-nodes", "-subj",
                        f"/CN={key.stem}", "-addext", "subjectAltName=IP:127.0.0.1", "-keyout", key,
                        "-out", certificate], check=True, capture_output=True)
    return pairs


@pytest.fixture(scope="module")
def centre(certificates):
    certificate, key = certificates[0]
    with Centre({"smpp.reconnect": "100ms, 400ms", "smpp.throttle_pause": "100ms",
                 "smpp.receipt_grace": "0s", "delivery.lease": "5s",
                 "smpp.tls_listen": f"127.0.0.1:{TLS_PORT}", "smpp.tls_certificate": certificate,
                 "smpp.tls_key": key, "smpp.tls_ca": certificate}) as running:
        yield running


def confirm(wire, mobile, message_id, command=w.DELIVER_SM, **fields):
    assert wire.call(command, receipt(mobile, message_id, **fields)).status == 0


def status(centre, message):
    return centre.rest("GET", f"/v1/messages/{message['id']}").expect(200)["status"]


def test_a_telephone_gets_its_report_only_once_the_mobile_network_confirms(centre):
    number = fresh_number()
    with carrier(centre) as link, link.connection() as wire:
        for count, (state, code) in enumerate((("DELIVRD", 0x00), ("UNDELIV", 0x43))):
            centre.phone_send(number, link.mobile, "Bonjour", report=True)
            pdu = wire.accept(state)
            assert (pdu.command, pdu.source, pdu.to, pdu.receipt) == (
                w.SUBMIT_SM, e164(number)[1:], link.mobile[1:], 1)
            wait_until(lambda: centre.sql(
                f"SELECT 1 FROM message WHERE target = '{link.name}' AND status = 'sent'"))
            confirm(wire, link.mobile, state, state="ENROUTE")
            assert centre.sql("SELECT count(*) FROM message WHERE kind = 'report'"
                              f" AND recipient = '{e164(number)}'") == str(count)
            confirm(wire, link.mobile, state, state=state)
            assert centre.wait_inbox(number, count + 1, "report")[-1]["code"] == code


@pytest.mark.parametrize("form, given, returned", [
    ("auto", "00A1", "a1"), ("auto", "ff", "0000000255"), ("auto", "255", "FF"),
    ("decimal", "10", "16"), ("hex", "16", "10")])
def test_receipt_ids_in_either_base(centre, form, given, returned):
    with carrier(centre, receipt_ids=form) as link, link.connection() as wire:
        message = centre.send(link.mobile, "which base?")
        wire.accept(given)
        centre.wait_status(message["id"], "sent")
        confirm(wire, link.mobile, returned)
        assert centre.wait_status(message["id"], "delivered")["channel"] == "smpp"


def test_an_early_receipt_is_stored_and_not_mistaken_for_another(centre):
    with carrier(centre) as link, link.connection() as wire:
        older = centre.send(link.mobile, "its id is 16 in hexadecimal")
        wire.accept("10")
        centre.wait_status(older["id"], "sent")
        newer = centre.send(link.mobile, "early")
        pdu = wire.take()
        confirm(wire, link.mobile, "16", state="REJECTD")
        assert centre.sql("SELECT count(*) FROM smpp_early_receipt") == "1"
        wire.answer(pdu, "16")
        centre.wait_status(newer["id"], "failed")
        assert status(centre, older) == "sent"
    attempt, = centre.rest("GET", f"/v1/messages/{newer['id']}/attempts").json["attempts"]
    assert (attempt["port"], attempt["detail"]) == (link.name, "stat:REJECTD err:012")


def test_a_long_message_resumes_at_its_next_part_and_needs_every_receipt(centre):
    with carrier(centre) as link:
        message = centre.send(link.mobile, LONG)
        with link.connection() as wire:
            wire.accept("p1")
            confirm(wire, link.mobile, "p1")
            wire.take()
        with link.connection() as wire:
            assert [wire.accept(f"p{index}").text[5] for index in (2, 3)] == [2, 3]
            centre.wait_status(message["id"], "sent")
            confirm(wire, link.mobile, "p3")
            assert status(centre, message) == "sent"
            confirm(wire, link.mobile, "", tlvs=w.tlv(w.RECEIPTED_ID, b"p2\0"))
            centre.wait_status(message["id"], "delivered")


@pytest.mark.parametrize("length, parts", [(100, 2), (200, 3)])
def test_a_euro_for_a_latin1_carrier_goes_in_parts_that_fit(centre, length, parts):
    text = "5 €".ljust(length, "x")
    with carrier(centre, alphabet="latin1", await_receipts=False) as link:
        message = centre.send(link.mobile, text)
        with link.connection() as wire:
            sent = [wire.accept()]
            wire.take()
        with link.connection() as wire:
            sent += [wire.accept() for _ in range(parts - 1)]
            centre.wait_status(message["id"], "delivered")
    assert all(pdu.coding == 8 and len(pdu.text) <= 140 for pdu in sent)
    assert [pdu.text[3:6] for pdu in sent] == [
        bytes([sent[0].text[3], parts, index + 1]) for index in range(parts)]
    assert b"".join(pdu.text[6:] for pdu in sent).decode("utf-16-be") == text


def test_a_receipt_that_never_comes(centre):
    with carrier(centre) as link, link.connection() as wire:
        message = centre.send(link.mobile, "lost", valid_for=3)
        assert wire.accept("1").validity.endswith("00+")
        assert centre.wait_status(message["id"], "expired")["attempts"] == 1


def test_throttling_costs_no_retry_and_other_refusals_count(centre):
    with carrier(centre, await_receipts=False) as link, link.connection() as wire:
        for refusals, outcome, attempts in (([w.RTHROTTLED, w.RMSGQFUL] * 2 + [0], "delivered", 1),
                                            ([w.RX_T_APPN, 0], "delivered", 2),
                                            ([w.RINVDSTADR], "failed", 1)):
            message = centre.send(link.mobile, "again")
            for refusal in refusals:
                wire.answer(wire.take(), status=refusal)
            assert centre.wait_status(message["id"], outcome)["attempts"] == attempts


def send_many(centre, to, count):
    rows = [{"to": to, "text": f"number {n}"} for n in range(count)]
    return centre.rest("POST", "/v1/batches", {"messages": rows}).json["messages"]


@pytest.mark.parametrize("data_sm, refusal", [(False, w.RINVEXPIRY), (False, w.RINVSCHED), (True, 0xc1)])
def test_a_carrier_that_refuses_a_validity_gets_none(centre, data_sm, refusal):
    def has_validity(pdu):
        return w.TIME_TO_LIVE in pdu.tlvs if data_sm else bool(pdu.validity)

    with carrier(centre, await_receipts=False, data_sm=data_sm) as link, link.connection() as wire:
        message = centre.send(link.mobile, "First")
        assert has_validity(refused := wire.take())
        wire.answer(refused, status=refusal)
        assert not has_validity(wire.accept())
        assert centre.wait_status(message["id"], "delivered")["attempts"] == 1
        centre.send(link.mobile, "Second")
        assert not has_validity(wire.accept())


def test_what_is_odd_in_a_carriers_text_does_not_cost_it(centre):
    number = fresh_number()
    cases = [({"source": "5550123"}, "5550123"), ({"source": "0"}, "0"), ({"source": "+99912345678"}, "+99912345678"),
             ({"source": "A very long name"}, "A very long"), ({"source": "#?!"}, ""),
             ({"source": "1" * 30}, ""), ({"tlvs": b"\0"}, "3600"), ({"tlvs": bytes(7)}, "3600"),
             ({"priority": 9, "validity": "nonsense"}, "3600")]
    with carrier(centre) as link, link.connection() as wire:
        for fields, _ in cases:
            assert wire.call(w.DELIVER_SM, w.message(number, b"Hi", **fields)).status == 0, fields
    shown = centre.wait_inbox(number, len(cases))
    assert [item["text"] for item in shown] == ["Hi"] * len(cases)
    assert centre.sql(f"SELECT sender || '.' FROM message WHERE recipient = '{e164(number)}' ORDER BY seq"
                      ).split("\n")[:4] == [sender + "." for _, sender in cases[:4]]
    assert [item["from"] or "" for item in shown[:2] + shown[3:]] == [s for _, s in cases[:2] + cases[3:]]


def test_time_to_live(centre):
    account = make_peer(centre)
    with bind(centre, account, w.BIND_TRANSMITTER) as wire:
        for fields, seconds in (({}, 90), ({"validity": "000000000030000R"}, 30)):
            made = wire.submit(account.mobile, b"x", tlvs=w.tlv(w.TIME_TO_LIVE, (90).to_bytes(4, "big")), **fields)
            valid = centre.sql(f"SELECT extract(epoch FROM expires_at - created_at) FROM message WHERE id = '{made}'")
            assert seconds - 20 < float(valid) < seconds + 1


def test_a_link_tries_each_address_of_its_host(tmp_path):
    """The centre runs with an /etc/hosts of its own, in which only the last address listens."""
    (tmp_path / "hosts").write_text("127.0.0.2 smsc.test\n127.0.0.3 smsc.test\n127.0.0.1 smsc.test\n")
    private = ["unshare", "--mount", "sh", "-c", f'mount --bind {tmp_path}/hosts /etc/hosts && exec "$@"', "sh"]
    if subprocess.run([*private, "true"], capture_output=True).returncode:
        pytest.skip("no mount namespace can be made here")
    centre = Centre({"smpp.reconnect": "1h"})
    usual = [centre.program, *centre.arguments()]
    centre.program, centre.arguments = private[0], lambda: private[1:] + usual
    with centre, carrier(centre, host="smsc.test") as link, link.connection() as wire:
        centre.send(link.mobile, "Third time")
        assert wire.accept().text == b"Third time"
        assert centre.log.count("Connection refused") == 2


def test_a_link_keeps_to_its_rate(centre):
    with carrier(centre, rate=20) as link, link.connection() as wire:
        started = time.monotonic()
        send_many(centre, link.mobile, 12)
        assert [wire.accept().text for _ in range(12)] == [b"number %d" % n for n in range(12)]
        assert time.monotonic() - started >= 0.5


@pytest.mark.parametrize("cut", ["by the peer", "by our death"])
def test_a_link_cut_in_mid_window_loses_nothing(centre, cut):
    with carrier(centre, window=8, await_receipts=False) as link:
        messages = send_many(centre, link.mobile, 30)
        with link.connection() as wire:
            window = [wire.take() for _ in range(8)]
            assert wire.call(w.ENQUIRE_LINK).status == 0 and wire.backlog == []
            for pdu in window[1::2]:
                wire.answer(pdu)
            for message in messages[1:8:2]:
                centre.wait_status(message["id"], "delivered")
            if cut == "by our death":
                centre.kill("north")
        with link.connection() as wire:
            texts = [pdu.text for pdu in window[1::2] + [wire.accept() for _ in range(26)]]
            assert sorted(texts) == sorted(message["text"].encode() for message in messages)
            assert {centre.wait_status(each["id"], "delivered")["attempts"] for each in messages} == {1}


def test_all_that_was_acknowledged_outlives_our_death(centre):
    to = fresh_number()
    body = w.message(to, b"kept", schedule="000001000000000R")
    with bind(centre, make_peer(centre)) as wire:
        wire.socket.sendall(w.frame(w.SUBMIT_SM, body) * 1000)
        ids = {wire.read().id for _ in range(100)}
        centre.kill("north")
    assert ids <= set(centre.sql(f"SELECT id FROM message WHERE recipient = '{e164(to)}'").split())
    assert len(ids) == 100


def test_nothing_is_acknowledged_while_the_database_is_away():
    with Centre({"database.timeout": "2s"}) as centre, carrier(centre) as link, \
            link.connection() as smsc, bind(centre, make_peer(centre)) as client:
        body = w.message(fresh_number(), b"later")
        with subprocess.Popen(["psql", "-XAtq", centre.database_url], stdin=subprocess.PIPE,
                              stdout=subprocess.PIPE, text=True) as blocker:
            print("BEGIN; LOCK message; SELECT 'locked';", file=blocker.stdin, flush=True)
            assert blocker.stdout.readline() == "locked\n"
            smsc.ask(w.DELIVER_SM, body)
            assert client.call(w.SUBMIT_SM, body).status == w.RSYSERR
            assert smsc.read().status == w.RX_T_APPN
        wait_until(lambda: client.call(w.SUBMIT_SM, body).status == 0)


def test_a_refused_link_is_dialled_again_and_a_pair_makes_two_binds(centre):
    with carrier(centre, mode="pair", system_type="VMA") as link:
        with link.connection(w.RINVPASWD) as refused:
            assert refused.read() is None
        with link.connection() as first, link.connection() as second:
            receiver, transmitter = sorted((first, second), key=lambda wire: wire.bind.command)
            assert transmitter.bind.body == w.string(link.name) + b"s3cret\0VMA\0\x34\0\0\0"
            message = centre.send(link.mobile, "over two binds")
            transmitter.accept("7")
            confirm(receiver, link.mobile, "7")
            centre.wait_status(message["id"], "delivered")
            looping = w.message(link.mobile, b"back to you", source="+33612345678")
            assert receiver.call(w.DELIVER_SM, looping).status == w.RINVDSTADR
        assert "our bind was refused with ESME_RINVPASWD" in centre.log
        assert "s3cret" not in centre.admin("GET", "/admin/v1/smpp/links").text + centre.log


def test_an_account_can_be_asked_for_receipts(centre):
    account = make_peer(centre, role="carrier", await_receipts=True)
    message = centre.send(account.mobile, "waits for a bind", from_="Clinic")
    with bind(centre, account) as wire:
        pdu = wire.accept()
        assert (pdu.command, pdu.source_type, pdu.source) == (w.DELIVER_SM, b"\5\0", "Clinic")
        centre.wait_status(message["id"], "sent")
        reference = w.tlv(w.USER_REFERENCE, pdu.tlvs[w.USER_REFERENCE])
        wire.submit("3600", source=account.mobile, esm=8, tlvs=reference)
        centre.wait_status(message["id"], "delivered")


def test_an_early_receipt_on_another_node(centre):
    account, port = make_peer(centre, await_receipts=True, data_sm=True), free_port()
    with subprocess.Popen([*DIE_WITH_PARENT, BIN / "smcgw-north", "--dir", centre.dir, "--demo",
                           "--set", "http.listen=off", "--set", f"smpp.listen=127.0.0.1:{port}"],
                          stderr=subprocess.PIPE) as node:
        try:
            assert any(b"listening" in line for line in node.stderr)
            with bind(centre, account, w.BIND_RECEIVER) as here, \
                    bind(SimpleNamespace(smpp_port=port), account, w.BIND_TRANSMITTER) as there:
                message = centre.send(account.mobile, "two nodes")
                pdu = here.take()
                confirm(there, account.mobile, "far", w.SUBMIT_SM)
                wait_until(lambda: centre.admin("GET", account.path).json["binds"] == 2)
                here.answer(pdu, "far")
                centre.wait_status(message["id"], "delivered")
        finally:
            node.terminate()
        assert node.wait() == 0, node.stderr.read()


def test_content_and_vendor_tlvs_pass_from_smpp_to_smpp(centre):
    target = make_peer(centre, data_sm=True, alphabet="latin1")
    with bind(centre, make_peer(centre, alphabet="gsm_packed")) as source, bind(centre, target) as sink:
        hello = bytes.fromhex("e8329bfd4697d9ec37")
        source.submit(target.mobile, hello, coding=0xf0, tlvs=w.tlv(0x1403, b"\0\xff") + w.tlv(0x7777, b"x"))
        pdu = sink.accept()
    assert (pdu.command, pdu.coding) == (w.DATA_SM, 0xf0)
    assert pdu.tlvs == {w.PAYLOAD: b"hellohello", 0x1403: b"\0\xff"}


def test_the_second_route_is_taken_while_the_first_is_down(centre):
    first, second = (make_peer(centre, routed=False) for _ in range(2))
    w.route(centre, first.mobile, first.name, second=second.name)
    centre.send(first.mobile, "both are down")
    with bind(centre, second) as backup:
        assert backup.accept().text == b"both are down"
        with bind(centre, first) as main:
            wait_until(lambda: centre.admin("GET", first.path).json["binds"] == 1)
            centre.send(first.mobile, "the first is back")
            assert main.take().text == b"the first is back"
        assert backup.accept().text == b"the first is back"


def test_a_second_route_does_not_lead_back_to_the_link_that_brought_the_message(centre):
    first = make_peer(centre, routed=False)
    with carrier(centre) as link, link.connection() as wire:
        w.route(centre, first.mobile, first.name, second=link.name)
        wait_until(lambda: centre.admin("GET", link.path).json["binds"] == 1)
        assert wire.call(w.DELIVER_SM, w.message(first.mobile, b"theirs", link.mobile)).status == 0
        centre.send(first.mobile, "ours")
        assert wire.accept().text == b"ours"
        with bind(centre, first) as main:
            assert main.accept().text == b"theirs"


def test_a_quota_counts_what_a_peer_has_taken_and_not_yet_confirmed(centre):
    tenant = Tenant(centre)
    with carrier(centre) as link, link.connection() as wire:
        message = tenant.offer(link.mobile).expect(202)
        wire.accept("unconfirmed")
        wait_until(lambda: tenant.get(f"/v1/messages/{message['id']}")["status"] == "sent")
        assert tenant.change(monthly_quota=5)["quota_used"] == 1


def test_lines_that_are_down_have_a_second_route_too(centre):
    def route(number, **fields):
        centre.admin("PUT", f"/admin/v1/routes/{number}", {"kind": "lines", **fields}).expect(200)

    backup, by_lines, by_peer = make_peer(centre, routed=False), fresh_number(), fresh_number()
    route(by_lines, target="absent", second_kind="lines")
    route(by_peer, target="absent", second_kind="smpp", second_target=backup.name)
    assert centre.wait_status(centre.send(by_lines, "x")["id"], "delivered")["channel"] == "text"
    with bind(centre, backup) as wire:
        centre.send(by_peer, "by the peer")
        assert wire.accept().text == b"by the peer"
        route(by_peer, second_kind="smpp", second_target=backup.name)
        assert centre.wait_status(centre.send(by_peer, "x")["id"], "delivered")["channel"] == "text"


def test_a_prefix_for_a_carrier_does_not_take_our_subscribers(centre):
    account = make_peer(centre, routed=False)
    w.route(centre, "+331990048*", account.name)
    assert centre.wait_status(centre.send("0199004800", "ours")["id"], "delivered")["channel"] == "text"


def test_tls_in_both_roles(centre, certificates):
    account = make_peer(centre)
    client = ssl.create_default_context(cafile=certificates[0][0])
    client.options &= ~ssl.OP_IGNORE_UNEXPECTED_EOF
    with Wire(client.wrap_socket(Wire.to(TLS_PORT).socket, server_hostname="127.0.0.1",
                                 suppress_ragged_eofs=False)) as wire:
        assert wire.call(w.BIND_TRANSCEIVER, w.bind_body(account.name, account.password)).status == 0
        wire.submit(account.mobile, b"in private")
        assert wire.accept().text == b"in private"
        assert wire.call(w.UNBIND).status == 0 and wire.read() is None

    server = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    server.load_cert_chain(*certificates[1])
    with carrier(centre, server, tls=True) as link:
        with pytest.raises((ssl.SSLError, ConnectionError)):
            link.connection()
        centre.wait_log("self-signed certificate")
        server.load_cert_chain(*certificates[0])
        with link.connection() as wire:
            centre.send(link.mobile, "in private too")
            assert wire.accept().text == b"in private too"


def test_a_key_of_another_type_is_refused_at_the_start(certificates, tmp_path):
    key = tmp_path / "other.key"
    subprocess.run(["openssl", "genpkey", "-algorithm", "ed448", "-out", key], check=True)
    settings = ("http.listen=off", "smpp.listen=off", f"smpp.tls_listen=127.0.0.1:{free_port()}",
                f"smpp.tls_certificate={certificates[0][0]}", f"smpp.tls_key={key}",
                f"database.url=host={tmp_path}/nowhere")
    done = run(*(f"--set={setting}" for setting in settings), program="smcgw-north", check=False)
    assert done.returncode == 1 and "smpp.tls_key" in done.stderr


def test_a_link_says_why_it_cannot_connect(centre):
    port = free_port()
    link = make_peer(centre, "links", routed=False, host="localhost", port=port)
    centre.wait_log(f"localhost:{port}.*Connection refused")
    centre.admin("DELETE", link.path).expect(204)


def test_stopping_records_the_last_responses_and_unbinds():
    with Centre() as centre:
        account = make_peer(centre)
        message = centre.send(account.mobile, "last")
        with bind(centre, account) as wire:
            pdu = wire.take()
            centre.process.terminate()
            wait_until(lambda: wire.call(w.SUBMIT_SM, w.message("01")).status == w.RTHROTTLED)
            wire.answer(pdu)
            assert wire.accept().command == w.UNBIND
        centre.process.wait()
        centre.stop()
        centre.start()
        assert status(centre, message) == "delivered"
        assert centre.admin("GET", "/admin/v1/smpp/binds").json == {"binds": []}


def test_tshark_finds_nothing_malformed(tmp_path):
    if not w.heard_from_centre:
        pytest.skip("it checks what the tests above heard")
    w.assert_well_formed(tmp_path, w.SUBMIT_SM, w.DATA_SM, w.BIND_RECEIVER)
