"""A text reaches only those who are meant to see it, and is counted for whoever sent it."""

from datetime import datetime

import pytest

import smpp_wire as w
from harness import e164, fresh_number, from_now, wait_until
from smpp_wire import bind, carrier, make_peer, route
from subscriber import Line, submit_tpdu
from tenancy import Tenant


def outcome(centre, message):
    ended = centre.wait_status(message["id"], "failed")
    return ended["code"], ended["attempts"]


@pytest.mark.parametrize("wish, fields, code", [
    ({"suspended": True}, {}, 0x72),
    ({"advertising": "none"}, {"advertising": "operator"}, 0x41),
    ({"refuse_anonymous": True}, {"from_": "Boutique"}, 0x71)])
def test_wishes_hold_on_a_route_to_a_peer(demo, wish, fields, code):
    line, peer = Line(demo), make_peer(demo, routed=False)
    route(demo, e164(line.number), peer.name)
    waiting = demo.send(line.number, "Avant", **fields)
    wait_until(lambda: demo.rest("GET", f"/v1/messages/{waiting['id']}").json["channel"] == "smpp")
    line.change(**wish)
    assert outcome(demo, waiting) == (code, 0)
    assert outcome(demo, demo.send(line.number, "Après", **fields)) == (code, 0)


@pytest.mark.parametrize("pid, dcs", [(0x40, 0x08), (0x00, 0xC8)])
def test_a_message_for_the_terminal_is_never_shown(demo, pid, dcs):
    sender = Line(demo)
    for prefix, code in (("01990052", 0x41), ("01990050", 0x41), ("01990060", 0x50)):
        number = fresh_number(prefix)
        tpdu = submit_tpdu(number, "", pid=pid, report=True)[:-4] + f"{dcs:02x}02c834"
        sender.send(tpdu=tpdu)
        assert sender.read()["code"] == code
        assert demo.inbox(number) == []
    sender.send(tpdu=submit_tpdu("3600", "", pid=pid)[:-4] + f"{dcs:02x}02c834")
    assert demo.rest("GET", "/v1/messages?direction=in&limit=1").json["messages"][0]["silent"]


def test_a_text_too_long_to_speak_is_refused_at_once(demo):
    text = "mot " * 1100
    for body in ({"to": fresh_number("01990060")}, {"to": fresh_number(), "channel": "voice"}):
        problem = demo.rest("POST", "/v1/messages", {"text": text, **body}).expect(422)
        assert problem["field"] == "text" and "4000 characters" in problem["detail"]
    kept = demo.send(fresh_number(), text, send_at=from_now(days=1))
    assert kept["parts"] == 29


def test_a_long_ring_of_transfers_is_refused(demo):
    numbers = [fresh_number() for _ in range(70)]
    answers = [demo.admin("PATCH", f"/admin/v1/subscribers/{number}", {"transfer": {"to": to}})
               for number, to in zip(numbers, numbers[1:] + numbers[:1])]
    assert [answer.status for answer in answers] == [200] * 69 + [422]
    assert "64 transfers" in answers[-1].json["detail"]


def test_a_carriers_reply_is_nobodys_outgoing_text(demo):
    owner, customer = Tenant(demo), Tenant(demo)
    number = customer.take_number()
    account = make_peer(demo, tenant=owner.name, role="carrier")
    with carrier(demo, tenant=owner.name) as link, link.connection() as wire, \
            bind(demo, account) as bound:
        reply = w.message(number, b"Oui", source=link.mobile[1:])
        assert wire.call(w.DELIVER_SM, reply).status == 0
        assert bound.call(w.SUBMIT_SM, reply).status == 0

        def counts(tenant):
            return {row["direction"]: row["messages"] for row in tenant.get("/v1/usage")["usage"]}

        wait_until(lambda: counts(customer) == {"in": 2})
    assert counts(owner) == {"internal": 2}
    assert owner.get("/v1/messages")["messages"] == []


def test_an_erased_number_leaves_commands_and_answers(demo):
    owner, erased, other = Line(demo), fresh_number(), fresh_number()
    owner.command(f"creer*amis*{other}*+33 {erased[1:]}")
    assert erased in owner.command("voir*amis")
    owner.send("8888", "ar*" + "  " * 72 + f"{erased}#Bonjour")  # the number spans two parts
    owner.read()
    owner.command("etat")

    def texts():
        page = demo.admin("GET", "/v1/messages?limit=1000").expect(200)["messages"]
        return [m["text"] for m in page if e164(owner.number) in (m["from"], m["to"])]

    demo.admin("POST", "/admin/v1/erasures", {"number": erased}).expect(200)
    assert "etat" in texts() and "voir*amis" in texts()
    assert not [text for text in texts() if erased[1:] in (text or "")]
    assert demo.sql("SELECT count(*) FILTER (WHERE body = ''), count(*) FROM message"
                    f" WHERE kind = 'part' AND sender = '{e164(owner.number)}'") == "2|2"


def test_no_two_texts_to_a_line_have_the_same_time_stamp(demo):
    line, at = Line(demo), from_now(seconds=0.3)
    rows = [{"to": line.number, "text": f"N° {n}", "send_at": at, "box": n % 2 + 1} for n in range(6)]
    demo.rest("POST", "/v1/batches", {"messages": rows})
    times = sorted(datetime.fromisoformat(item["time"]) for item in demo.wait_inbox(line.number, 6))
    assert [(time - times[0]).seconds for time in times] == list(range(6))


def test_a_transferred_text_says_what_its_listener_did(demo):
    line = Line(demo, transfer={"to": fresh_number("01990060")})
    assert Tenant(demo).deliver(line.number)["listener"] == "confirmed"
