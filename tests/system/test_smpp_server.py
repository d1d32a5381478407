"""Our SMPP server: operations, content, accounts, and peers that misbehave."""

import socket
import struct
from datetime import datetime, timedelta, timezone

import pytest

import smpp_wire as w
from harness import Centre, e164, fresh_number, wait_until
from smpp_wire import Wire, bind, make_peer, message
from tenancy import Tenant

IN_AN_HOUR = "000000010000000R"
NOT_SENT_YET = {"schedule": IN_AN_HOUR}


@pytest.fixture(scope="module")
def application(demo):
    return make_peer(demo, senders=["Bank"])


@pytest.fixture
def sender(demo, application):
    with bind(demo, application, w.BIND_TRANSMITTER) as wire:
        yield wire


def stored(centre, message_id):
    return centre.rest("GET", f"/v1/messages/{message_id}").expect(200)


def test_a_refused_bind_says_why_and_closes(demo, application):
    elsewhere = make_peer(demo, addresses=["192.0.2.0/24", "::1"])
    off, single = make_peer(demo, enabled=False), make_peer(demo, max_binds=1, addresses=["127.0.0.0/9"])
    with bind(demo, single):
        for name, password, status in (
                (application.name, "wrong", w.RINVPASWD), ("nobody", "s3cret", w.RINVSYSID),
                (elsewhere.name, "s3cret", w.RBINDFAIL), (off.name, "s3cret", w.RBINDFAIL),
                (single.name, "s3cret", w.RBINDFAIL)):
            with Wire.to(demo.smpp_port) as wire:
                response = wire.call(w.BIND_TRANSCEIVER, w.bind_body(name, password))
                assert (response.status, response.body, wire.read()) == (status, b"", None)
    assert "s3cret" not in demo.log + demo.sql("SELECT * FROM smpp_peer")
    assert "s3cret" not in demo.admin("GET", "/admin/v1/audit").text


def test_each_command_needs_its_state(demo, application, sender):
    text = message(fresh_number(), b"no")
    with Wire.to(demo.smpp_port) as unbound, bind(demo, application, w.BIND_RECEIVER) as receiver:
        assert unbound.call(w.SUBMIT_SM, text).status == w.RINVBNDSTS
        assert receiver.call(w.SUBMIT_SM, text).status == w.RINVBNDSTS
    assert sender.call(w.DELIVER_SM, text).status == w.RINVBNDSTS
    assert sender.call(w.BIND_RECEIVER, w.bind_body("again", "")).status == w.RALYBND
    unknown = sender.call(0x777)
    assert (unknown.command, unknown.status) == (w.GENERIC_NACK, w.RINVCMDID)


def test_bad_submissions_get_their_status_and_the_session_carries_on(demo, sender):
    to = fresh_number()
    for body, status in (
            (message("01", b"x"), w.RINVDSTADR), (message("Name", b"x"), w.RINVDSTADR),
            (message(to, b"x", source="+33612345678"), w.RINVSRCADR),
            (message(to, b"x", source="Other"), w.RINVSRCADR),
            (message(to, b"x", priority=9), w.RINVPRTFLG),
            (message(to, b"x", schedule="260231120000000+"), w.RINVSCHED),
            (message(to, b"x", validity="200101120000000+"), w.RINVEXPIRY),
            (message(to, b"\x09\x00", esm=0x40), w.RINVESMCLASS),
            (message(to, b"odd", coding=8), w.RINVMSGLEN), (message(to, b"x", coding=5), w.RSUBMITFAIL),
            (message(to, b"short")[:-2], w.RINVMSGLEN), (message(to)[:9], w.RINVCMDLEN),
            (message(to, tlvs=w.tlv(w.PAYLOAD, b"x" * 65535)), w.RINVMSGLEN),
            (message(to, b"x", tlvs=b"\x14\x00\x00\x09ab"), w.RINVOPTPARSTREAM)):
        assert sender.call(w.SUBMIT_SM, body).status == status, body[:80]
    sender.submit(to, b"fine \x00", source="Bank", tlvs=w.tlv(0x7777, b"") * 100)
    assert [(item["from"], item["text"]) for item in demo.wait_inbox(to)] == [("Bank", "fine @")]


@pytest.mark.parametrize("length", [0, 15, 1 << 30])
def test_an_impossible_length_ends_only_that_session(demo, sender, length):
    with Wire.to(demo.smpp_port) as wire:
        wire.socket.sendall(struct.pack(">IIII", length, w.SUBMIT_SM, 0, 7))
        nack = wire.read()
        assert (nack.command, nack.status, nack.sequence) == (w.GENERIC_NACK, w.RINVCMDLEN, 7)
        assert wire.read() is None
    assert sender.call(w.ENQUIRE_LINK).status == 0


def test_pdus_split_or_run_together_are_all_answered_before_the_unbind(demo, application):
    to = fresh_number()
    stream = w.frame(w.BIND_TRANSMITTER, w.bind_body(application.name, application.password))
    stream += b"".join(w.frame(w.SUBMIT_SM, message(to, b"%d" % n, **NOT_SENT_YET), n)
                       for n in range(2, 302)) + w.frame(w.UNBIND, sequence=302)
    with Wire.to(demo.smpp_port) as wire:
        wire.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        for piece in [stream[at:at + 1] for at in range(150)] + [stream[150:]]:
            wire.socket.sendall(piece)
        wire.socket.shutdown(socket.SHUT_WR)
        responses = list(iter(wire.read, None))
    assert [(pdu.sequence, pdu.status) for pdu in responses] == [(n, 0) for n in range(1, 303)]
    rows, commits = demo.sql("SELECT count(*), count(DISTINCT xmin::text) FROM message"
                             f" WHERE recipient = '{e164(to)}'").split("|")
    assert int(rows) == 300 and int(commits) < 100


def test_a_part_that_outgrows_a_tpdu_is_still_joined(demo, sender):
    to, texts = fresh_number(), ["a" * 160, "Noël à Besançon, bientôt " * 6, "end"]
    for index, text in enumerate(texts, 1):
        sar = w.tlv(0x20c, b"\0\7") + w.tlv(0x20e, b"\3") + w.tlv(0x20f, bytes([index]))
        sender.submit(to, text.encode("latin-1"), coding=3, tlvs=sar)
    assert [item["text"] for item in demo.wait_inbox(to)] == ["".join(texts)]


def test_data_sm_and_times(demo, sender):
    body = b"\0" + w.address("") + w.address("+33199001999") + bytes([0, 0, 4])
    binary = stored(demo, sender.call(w.DATA_SM, body + w.tlv(w.PAYLOAD, b"\0\1\xff")).id)
    assert (binary["from"], binary["to"], binary["data"]) == ("3600", "+33199001999", "0001ff")

    at = datetime.now(timezone.utc).replace(microsecond=0) + timedelta(days=1)
    local = (at + timedelta(hours=2)).strftime("%y%m%d%H%M%S") + "008+"
    later = stored(demo, sender.submit(fresh_number(), b"x", schedule=local, validity="000002000000000R"))
    assert (later["status"], datetime.fromisoformat(later["send_at"])) == ("scheduled", at)
    assert abs(datetime.fromisoformat(later["expires_at"]) - at - timedelta(days=1)).seconds < 90


def test_receipts_follow_registered_delivery_and_wait_for_a_receiver(demo):
    account = make_peer(demo)
    with bind(demo, account, w.BIND_TRANSMITTER) as wire:
        ids = {(wish, to): wire.submit(to, b"hi: stat:X", receipt=wish)
               for wish in range(4) for to in ("0199001998", "0199009001")}
    for message_id in ids.values():
        demo.wait_status(message_id, "delivered", "failed")
    with bind(demo, account, w.BIND_RECEIVER) as wire:
        receipts = {pdu.tlvs[w.RECEIPTED_ID][:-1].decode(): pdu for pdu in
                    [wire.accept() for _ in range(4)]}
    assert {key for key in ids if ids[key] in receipts} == {
        (1, "0199001998"), (1, "0199009001"), (2, "0199009001"), (3, "0199001998")}
    assert demo.sql(f"SELECT count(*) FROM message WHERE target = '{account.name}'") == "4"
    failure = receipts[ids[2, "0199009001"]]
    assert (failure.source, failure.to) == ("33199009001", "3600")
    assert (failure.tlvs[w.STATE], failure.tlvs[w.NETWORK_ERROR]) == (b"\5", b"\3\0\x50")
    assert failure.text.endswith(b" stat:UNDELIV err:080 text:hi. stat.X")


def test_version_33_gets_no_tlvs(demo):
    account = make_peer(demo)
    with Wire.to(demo.smpp_port) as wire:
        assert wire.call(w.BIND_TRANSCEIVER,
                         w.bind_body(account.name, account.password, 0x33)).body == b"smcgw\0"
        message_id = wire.submit(fresh_number(), b"old", receipt=1)
        receipt = wire.accept()
    assert receipt.tlvs == {} and receipt.text.startswith(f"id:{message_id} ".encode())


def test_version_33_gets_ids_that_it_can_hold(demo):
    number = fresh_number()
    with bind(demo, make_peer(demo), version=0x33) as wire:
        kept, dropped = (wire.submit(number, b"old", receipt=1, **NOT_SENT_YET) for _ in range(2))
        assert len(kept) == 8 and int(kept, 16) != int(dropped, 16)
        ours = w.address("3600")
        assert wire.call(w.CANCEL_SM, b"\0" + w.string(dropped) + ours + w.address("")).status == 0
        assert wire.accept().text.startswith(f"id:{dropped} ".encode())
        assert wire.call(w.REPLACE_SM, w.string(kept) + ours + w.string("000000000000000R")
                         + b"\0\1\0\3new").status == 0
        assert wire.accept().text.startswith(f"id:{kept} ".encode())
        assert wire.call(w.QUERY_SM, w.string(kept) + ours).body[-2:] == b"\2\0"
    assert [item["text"] for item in demo.inbox(number)] == ["new"]


def test_an_account_given_to_another_tenant_learns_nothing_of_the_first(demo):
    first, account = Tenant(demo), make_peer(demo)
    inbox = f"/admin/v1/routes/{first.number}"
    copied = {"kind": "inbox", "tenant": first.name, "target": account.name}
    assert demo.admin("PUT", inbox, copied).expect(422)["field"] == "target"

    demo.admin("PATCH", account.path, {"tenant": first.name}).expect(200)
    demo.admin("PUT", inbox, copied).expect(200)
    with bind(demo, account, w.BIND_TRANSMITTER) as wire:
        secret = wire.submit(first.number, b"secret", source=first.number, receipt=1)
    demo.wait_status(secret, "delivered", key=first.key)

    demo.admin("PATCH", account.path, {"tenant": "demo"}).expect(200)
    with bind(demo, account) as wire:
        assert wire.call(w.QUERY_SM, w.string(secret) + w.address("")).status == w.RQUERYFAIL
        own = wire.submit(fresh_number(), b"own", receipt=1)
        assert wire.accept().text.startswith(f"id:{own} ".encode())


def test_submit_multi(demo):
    numbers = [fresh_number() for _ in range(20)]
    listed = b"".join(b"\1" + w.address(to) for to in ["01", *numbers]) + b"\2friends\0"
    with bind(demo, make_peer(demo)) as wire:
        response = wire.call(w.SUBMIT_MULTI, message(b"\x16" + listed, b"all", receipt=1, **NOT_SENT_YET))
        assert response.body.partition(b"\0")[2] == (
            b"\2" + w.address("01") + struct.pack(">I", w.RINVDSTADR)
            + w.address("friends") + struct.pack(">I", w.RINVDLNAME))
        cancel = b"\0" + w.string(response.id) + w.address("") + w.address("")
        assert wire.call(w.CANCEL_SM, cancel).status == 0
        receipts = [wire.accept() for _ in numbers]
    assert {(pdu.source, pdu.tlvs[w.RECEIPTED_ID], pdu.tlvs[w.STATE]) for pdu in receipts} == {
        (e164(to)[1:], w.string(response.id), b"\4") for to in numbers}


def test_query_replace_and_cancel(demo, sender):
    to = fresh_number()
    first, second = (sender.submit(to, b"draft", coding=3, **NOT_SENT_YET) for _ in range(2))
    about = w.string(first) + w.address("3600")
    replacement = about + w.string("000000000000000R") + b"\0\0\0\4r\xf4ti"
    cancel_all = b"\0\0" + w.address("3600") + w.address(to)
    assert sender.call(w.QUERY_SM, about).body == w.string(first) + b"\0\1\0"
    with bind(demo, make_peer(demo)) as stranger:
        assert stranger.call(w.QUERY_SM, about).status == w.RQUERYFAIL
        assert stranger.call(w.REPLACE_SM, replacement).status == w.RREPLACEFAIL
        assert stranger.call(w.CANCEL_SM, b"\0" + about + w.address("")).status == w.RCANCELFAIL
        assert stranger.call(w.CANCEL_SM, cancel_all).status == w.RCANCELFAIL

    assert sender.call(w.REPLACE_SM, replacement).status == 0
    demo.wait_status(first, "delivered")
    assert [item["text"] for item in demo.wait_inbox(to)] == ["rôti"]
    assert sender.call(w.QUERY_SM, about).body.endswith(b"00+\0\2\0")
    assert sender.call(w.REPLACE_SM, replacement).status == w.RREPLACEFAIL

    third = sender.submit(to, b"newer", replace=1, **NOT_SENT_YET)
    assert [stored(demo, each)["status"] for each in (second, third)] == ["cancelled", "scheduled"]
    assert [sender.call(w.CANCEL_SM, cancel_all).status for _ in range(2)] == [0, w.RCANCELFAIL]
    assert stored(demo, third)["status"] == "cancelled"


def test_a_replacement_can_be_a_payload(demo, sender):
    message_id = sender.submit(fresh_number(), b"draft", **NOT_SENT_YET)
    replacement = w.string(message_id) + w.address("3600") + bytes(5) + w.tlv(w.PAYLOAD, b"x" * 300)
    assert sender.call(w.REPLACE_SM, replacement).status == 0
    assert stored(demo, message_id)["text"] == "x" * 300


def test_a_suspended_tenant_cannot_replace(demo):
    shop = Tenant(demo)
    number = shop.take_number()
    with bind(demo, make_peer(demo, routed=False, tenant=shop.name)) as wire:
        message_id = wire.submit(fresh_number(), b"draft", source=number, **NOT_SENT_YET)
        shop.change(suspended=True)
        replacement = w.string(message_id) + w.address(number) + b"\0\0\0\0\3new"
        assert wire.call(w.REPLACE_SM, replacement).status == w.RREPLACEFAIL
    assert shop.get(f"/v1/messages/{message_id}")["text"] == "draft"


def test_the_rate_throttles(demo):
    with bind(demo, make_peer(demo, rate=2)) as wire:
        body = message(fresh_number(), b"x", **NOT_SENT_YET)
        wire.socket.sendall(w.frame(w.SUBMIT_SM, body) * 10)
        assert sorted(wire.read().status for _ in range(10)) == [0] * 2 + [w.RTHROTTLED] * 8
        wait_until(lambda: wire.call(w.SUBMIT_SM, body).status == 0)


def test_a_mobile_chooses_the_box_with_perso(demo):
    account, to = make_peer(demo, role="carrier"), fresh_number()
    with bind(demo, account) as wire:
        wire.submit(to, b"perso*2# Ce soir ?", source=account.mobile)
    item, = demo.wait_inbox(to)
    assert (item["from"], item["box"], item["text"]) == ("0" + account.mobile[3:], 2, "Ce soir ?")


def test_a_replacement_chooses_the_box_with_perso(demo, sender):
    to = fresh_number()
    about = w.string(sender.submit(to, b"perso*2#draft", **NOT_SENT_YET)) + w.address("3600")
    replacement = about + w.string("000000000000000R") + b"\0\0\0\x0dperso*3#final"
    assert sender.call(w.REPLACE_SM, replacement).status == 0
    assert [(item["box"], item["text"]) for item in demo.wait_inbox(to)] == [(3, "final")]


def test_the_receipt_after_an_erasure_has_the_id_that_the_peer_was_given(demo):
    to = fresh_number()
    with bind(demo, make_peer(demo)) as wire:
        listed = b"\2" + b"".join(b"\1" + w.address(each) for each in (fresh_number(), to))
        response = wire.call(w.SUBMIT_MULTI, message(listed, b"all", receipt=1, **NOT_SENT_YET))
        demo.admin("POST", "/admin/v1/erasures", {"number": to}).expect(200)
        assert wire.accept().tlvs[w.RECEIPTED_ID] == w.string(response.id)


def test_only_a_carrier_relays_a_sender_that_its_tenant_may_not_use(demo):
    demo.admin("POST", "/admin/v1/tenants", {"name": "strict"}).expect(201)
    body = message(fresh_number(), b"relayed", source="+33612345678")
    for role, status in (("carrier", 0), ("application", w.RINVSRCADR)):
        with bind(demo, make_peer(demo, tenant="strict", role=role, senders=["0612345678"])) as wire:
            assert wire.call(w.SUBMIT_SM, body).status == status
    demo.admin("DELETE", "/admin/v1/tenants/strict").expect(409)


def test_accounts_over_rest(demo):
    path = "/admin/v1/smpp/accounts/shop"
    made = demo.admin("PUT", path, {"tenant": "demo", "window": 5}).expect(201)
    with Wire.to(demo.smpp_port) as wire:
        assert wire.call(w.BIND_RECEIVER, w.bind_body("shop", made["password"])).status == 0
        wait_until(lambda: demo.admin("GET", path).expect(200)["binds"] == 1)
        binds = demo.admin("GET", "/admin/v1/smpp/binds").expect(200)["binds"]
        assert [(each["mode"], each["address"]) for each in binds if each["peer"] == "shop"] == [
            ("receiver", "%s:%d" % wire.socket.getsockname())]
        wait_until(lambda: "\nsmcgw_smpp_binds 1\n" in demo.rest("GET", "/metrics").text)
        changed = demo.admin("PATCH", path, {"password": "another"}).expect(200)
        assert changed["window"] == 5 and "password" not in changed
        assert wire.accept().command == w.UNBIND and wire.read() is None

    for body, status, field in (
            ({"addresses": ["10.0.0.0/33"]}, 422, "addresses"), ({"tenant": "none"}, 422, "tenant"),
            ({"system_id": "x" * 16}, 422, "system_id"), ({"host": "a"}, 422, "host"),
            ({"system_id": demo.credentials["smpp_system_id"]}, 409, "system_id")):
        assert demo.admin("PATCH", path, body).expect(status)["field"] == field
    demo.admin("PUT", "/admin/v1/smpp/links/shop", {"host": "127.0.0.1"}).expect(409)
    assert demo.admin("PUT", "/admin/v1/smpp/links/bare", {}).expect(422)["field"] == "host"
    demo.rest("GET", path).expect(403)
    demo.admin("DELETE", "/admin/v1/smpp/accounts/demo").expect(409)
    demo.admin("DELETE", path).expect(204)
    names = [each["name"] for each in demo.admin("GET", "/admin/v1/smpp/accounts").json["accounts"]]
    assert "demo" in names and "shop" not in names


def test_timers_drop_unbound_silent_and_deaf_peers():
    with Centre({"smpp.bind_within": "2s", "smpp.enquire_after": "300ms",
                 "smpp.respond_within": "2s"}) as centre:
        account = make_peer(centre)
        with Wire.to(centre.smpp_port) as unbound, bind(centre, account) as idle:
            assert idle.accept().command == w.ENQUIRE_LINK
            assert [pdu.command for pdu in iter(idle.read, None)] == [w.ENQUIRE_LINK]
            assert unbound.read() is None
        with bind(centre, account) as deaf, pytest.raises(ConnectionError):
            for _ in range(4000):
                deaf.socket.sendall(w.frame(w.ENQUIRE_LINK) * 1000)

        waiting = centre.send(account.mobile, "unanswered")
        with bind(centre, account) as silent:
            while pdu := silent.read():
                if pdu.command == w.ENQUIRE_LINK:
                    silent.answer(pdu)
        with bind(centre, account) as wire:
            while wire.accept().command != w.DELIVER_SM:
                pass
            assert centre.wait_status(waiting["id"], "delivered")["attempts"] == 1


def test_tshark_finds_nothing_malformed(tmp_path):
    if not w.heard_from_centre:
        pytest.skip("it checks what the tests above heard")
    w.assert_well_formed(tmp_path, w.GENERIC_NACK, w.SUBMIT_MULTI | w.RESPONSE, w.UNBIND)
