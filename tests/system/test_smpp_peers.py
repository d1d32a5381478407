"""Independent SMPP implementations against our server and our client, with tshark watching."""

import re

import pytest

import smpp_wire as wire
from harness import DEADLINE_S, e164, free_port, fresh_number
from smpp_peers import kannel, library, tap

PLAIN = "Meet me @ 5, bring $10"
ACCENTED = "Déjà là, près du marché"
WIDE = "Ваш код 你好"
LONG = "A long text, cut into three parts by whoever sends it. " * 6 + "End"
LIBRARIES = pytest.mark.parametrize("name", ["Net::SMPP", "npm"])


def ways_of_sending():
    """(the text, the fields of each PDU that carries it)"""
    thirds = [(index + 1, LONG[at:at + 150]) for index, at in enumerate(range(0, len(LONG), 150))]
    return [(text, [{"text": text}]) for text in (PLAIN, ACCENTED, WIDE)] + [
        (LONG, [{"udh": f"0500032a03{index:02x}", "text": part} for index, part in thirds]),
        (LONG, [{"sar_msg_ref_num": 700, "sar_total_segments": 3, "sar_segment_seqnum": index,
                 "text": part} for index, part in reversed(thirds)]),
        (WIDE * 10, [{"payload": WIDE * 10}]),
    ]


def test_kannel_with_the_demo_account(demo, tmp_path):
    credentials = demo.credentials
    with tap(demo.smpp_port, True) as port, \
            kannel(tmp_path, port, credentials["smpp_system_id"], credentials["smpp_password"]) as peer:
        for text, coding in ((PLAIN, 0), (ACCENTED + " 5 €", 0), (WIDE, 2), (LONG, 0)):
            number = fresh_number()
            assert peer.send(e164(number), text, coding) == 1
            assert [(item["from"], item["text"]) for item in demo.wait_inbox(number)] == [
                ("3600", text)]
        assert peer.send("+33199009001", "nobody there") == 2

        for to, text in (("3600", ACCENTED), ("3600", LONG), ("0639989999", WIDE)):
            assert demo.phone_send(number, to, text)["accepted"]
            assert peer.replies.get(timeout=DEADLINE_S) == {
                "from": e164(number), "to": to if to == "3600" else e164(to), "text": text}
    inbox = demo.rest("GET", "/v1/messages?direction=in").expect(200)["messages"]
    assert [message["text"] for message in inbox] == [LONG, ACCENTED]


@LIBRARIES
def test_a_library_as_our_client(demo, name):
    account = wire.make_peer(demo)
    own_number = "3601" if name == "npm" else "3602"
    wire.route(demo, own_number, account.name, "inbox")
    with tap(demo.smpp_port, True) as port, library(name, "client", port) as peer:
        peer.call("bind_transceiver", system_id=account.name, password=account.password)
        for text, pdus in ways_of_sending():
            number = fresh_number()
            ids = [peer.call("submit_sm", source_addr=own_number, destination_addr=number,
                             registered_delivery=1, **fields)["message_id"] for fields in pdus]
            assert [item["text"] for item in demo.wait_inbox(number)] == [text]
            for message_id in ids:
                receipt = peer.take("deliver_sm", receipted_message_id=message_id)
                assert (receipt["esm_class"], receipt["message_state"]) == (4, 2)
                assert re.match(rf"id:{message_id} sub:001 dlvrd:001 submit date:\d{{10}} "
                                r"done date:\d{10} stat:DELIVRD err:000 text:", receipt["text"])
        assert peer.call("query_sm", message_id=message_id)["message_state"] == 2

        for text in (PLAIN, ACCENTED, WIDE):
            demo.phone_send(number, own_number, text)
            assert peer.take("deliver_sm", source_addr=e164(number)[1:])["text"] == text
        peer.call("enquire_link")
        peer.call("unbind")


@LIBRARIES
def test_a_library_as_our_carrier(demo, name):
    server_port = free_port()
    with library(name, "server", server_port) as peer, tap(server_port, False) as port:
        link = wire.make_peer(demo, "links", host="127.0.0.1", port=port)
        assert peer.take("bind_transceiver")["password"] == link.password
        mobile, number = link.mobile[1:], fresh_number()

        for count, (text, parts) in enumerate(((PLAIN, 1), (ACCENTED, 1), (WIDE, 1), (LONG, 3)), 1):
            assert demo.phone_send(number, link.mobile, text, report=True)["accepted"]
            submitted = [peer.take("submit_sm", destination_addr=mobile) for _ in range(parts)]
            assert "".join(pdu["text"] for pdu in submitted) == text
            for pdu in submitted:
                remote_id = pdu["message_id"]
                fields = {"receipted_message_id": remote_id, "message_state": 2} if count % 2 else {
                    "text": f"id:{int(remote_id, 16):010} stat:DELIVRD err:000"}
                peer.call("deliver_sm", source_addr_ton=1, source_addr=mobile, esm_class=4,
                          destination_addr=pdu["source_addr"], **fields)
            assert {item["code"] for item in demo.wait_inbox(number, count, "report")} == {0}

        for text, pdus in ways_of_sending():
            number = fresh_number()
            for fields in pdus:
                peer.call("deliver_sm", source_addr_ton=1, source_addr=mobile,
                          destination_addr=number, **fields)
            assert [(item["from"], item["text"]) for item in demo.wait_inbox(number)] == [
                ("0" + mobile[2:], text)]
        demo.admin("PATCH", link.path, {"enabled": False}).expect(200)
        peer.take("unbind")


def test_tshark_finds_nothing_malformed(tmp_path):
    if not wire.heard_from_centre:
        pytest.skip("it checks what the tests above heard")
    wire.assert_well_formed(tmp_path, wire.BIND_TRANSCEIVER, wire.SUBMIT_SM, wire.DELIVER_SM)
