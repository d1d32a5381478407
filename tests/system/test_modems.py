"""GSM modems, against the demo's simulated one. Its dialogue has unit tests of its own."""

import contextlib
import re
import subprocess
from datetime import datetime

import pytest

import harness
from harness import Centre, e164, free_port, fresh_number, wait_until
from modem_simulator import SIM_NUMBER, simulated_modem
from subscriber import Line
from tenancy import Application, Tenant

LONG_TEXT = "Un long texte, avec ç et 你好, qui prend plusieurs parties. " * 3


@pytest.fixture(scope="module")
def shared_centre():
    with Centre({"delivery.probe_every": "200ms"}, config=settings()) as centre:
        centre.admin("PUT", "/admin/v1/routes/+33612*",
                     {"via": [{"kind": "modem", "target": "virtual"}]}).expect(200)
        yield centre


@pytest.fixture
def centre(shared_centre):
    yield shared_centre
    set_modem(shared_centre)


def settings(**more):
    return "[modem virtual]\npoll = 300ms\n" + "".join(f"{k} = {v}\n" for k, v in more.items())


@contextlib.contextmanager
def configured(centre, **more):
    centre.reload(settings(**more))
    try:
        yield
    finally:
        centre.reload(settings())


def fresh_mobile():
    return fresh_number("061200")


def set_modem(centre, **setting):
    return centre.sim("PUT", "/modem", setting).expect(200)


def modem(centre):
    return centre.sim("GET", "/modem").expect(200)


def peer(centre, name="virtual"):
    peers = centre.admin("GET", "/admin/v1/peers").expect(200)["peers"]
    return next(each for each in peers if (each["kind"], each["name"]) == ("modem", name))


def wait_fault(centre, words):
    wait_until(lambda: not (now := peer(centre))["up"] and words in (now["last_error"] or ""), words)


def received(centre, mobile, key=None):
    messages = centre.rest("GET", "/v1/messages?direction=in&limit=100", key=key).expect(200)
    return [each for each in reversed(messages["messages"]) if each["from"] == e164(mobile)]


def wait_received(centre, mobile, count=1, key=None):
    wait_until(lambda: len(received(centre, mobile, key)) >= count, f"{count} from {mobile}")
    return received(centre, mobile, key)


def answer(centre, mobile, text):
    assert centre.phone_send(mobile, SIM_NUMBER, text)["accepted"]


def test_a_landline_texts_a_mobile_gets_its_report_and_receives_the_reply(centre):
    line, mobile = fresh_number(), "0536490001"
    assert centre.phone_send(line, mobile, "Tu viens ce soir ?", report=True)["accepted"]
    text = centre.wait_inbox(mobile)[0]
    assert (text["from"], text["text"]) == (SIM_NUMBER, "Tu viens ce soir ?")
    assert centre.wait_inbox(line, kind="report")[0]["code"] == 0

    answer(centre, mobile, "Oui, à huit heures")
    reply = centre.wait_inbox(line, kind="message")[0]
    assert (reply["from"], reply["text"]) == (mobile, "Oui, à huit heures")


def test_long_texts_go_both_ways_through_a_modem_that_echoes_and_chatters(centre):
    set_modem(centre, chatty=True)
    mobile = fresh_mobile()
    message = centre.wait_status(centre.send(mobile, LONG_TEXT)["id"], "delivered")
    assert (message["channel"], message["parts"]) == ("modem", 3)
    assert centre.wait_inbox(mobile)[0]["text"] == LONG_TEXT
    answer(centre, mobile, LONG_TEXT)
    reply, = wait_received(centre, mobile)
    assert (reply["text"], reply["to"], reply["channel"]) == (LONG_TEXT, "3600", "modem")


def test_reports_find_their_messages_although_the_reference_wraps(centre):
    mobiles = [fresh_mobile() for _ in range(3)]
    centre.sim("PUT", f"/phones/{mobiles[0]}", {"state": "refuses"}).expect(200)
    tenant = Tenant(centre, default_sender="Shop", senders=["*"])
    rows = [{"to": mobiles[n % 3], "text": str(n)} for n in range(270)]
    tenant.rest("POST", "/v1/batches", {"messages": rows}).expect(202)
    outcomes = ("SELECT recipient, status, count(*) FROM message JOIN tenant t ON t.id = tenant_id"
                f" WHERE t.name = '{tenant.name}' AND finished_at IS NOT NULL GROUP BY 1, 2 ORDER BY 1")
    wait_until(lambda: centre.sql(outcomes).count("|90") == 3, "every report")
    assert centre.sql(outcomes).split() == [
        f"{e164(mobile)}|{status}|90"
        for mobile, status in zip(mobiles, ("failed", "delivered", "delivered"))]


def test_a_reply_goes_to_the_last_writer_unless_that_would_be_a_guess(centre):
    mobile, first, second = fresh_mobile(), fresh_number(), fresh_number()
    for line in (first, second):
        centre.phone_send(line, mobile, "Hello", report=True)
        centre.wait_inbox(line, kind="report")
    answer(centre, mobile, "To the second")
    assert centre.wait_inbox(second, kind="message")[0]["text"] == "To the second"

    shop, other = Tenant(centre, default_sender="Shop", senders=["*"]), fresh_mobile()
    shop.deliver(other)
    answer(centre, other, "To the shop, which has no number")
    assert wait_received(centre, other, key=shop.key)[0]["to"] == "modem:virtual"

    shop.deliver(mobile)
    answer(centre, mobile, "To either")
    assert [each["text"] for each in wait_received(centre, mobile)] == ["To either"]
    assert received(centre, mobile, shop.key) == []

    with configured(centre, reply_within="1ms"):
        answer(centre, other, "Too late")
        assert [each["text"] for each in wait_received(centre, other)] == ["Too late"]


@pytest.mark.parametrize("dialect", ["kannel", "twilio"])
def test_an_application_without_a_number_replies_as_its_default_sender(centre, dialect):
    shop, mobile = Tenant(centre, default_sender="Shop"), fresh_mobile()
    shop.rest("POST", "/v1/twilio-credentials").expect(201)
    with Application() as application:
        application.answer = {"Content-Type": "text/plain"}, b"Merci"
        shop.rest("POST", "/v1/webhooks", {"url": application.url("/"), "dialect": dialect}).expect(201)
        shop.deliver(mobile)
        answer(centre, mobile, "Oui")
        [call] = wait_until(lambda: shop.get("/v1/webhook-deliveries?status=delivered")["deliveries"])
    assert call["error"] is None
    reply = shop.get("/v1/messages?direction=out")["messages"][0]
    assert (reply["from"], reply["text"]) == ("Shop", "Merci")
    centre.wait_status(reply["id"], "delivered", key=shop.key)


def test_a_long_history_does_not_hide_a_text_that_went_late(centre):
    shop, mobile = Tenant(centre, opt_out="all"), fresh_mobile()
    late = shop.deliver(mobile)["id"]
    centre.sql(f"""
        UPDATE message SET created_at = now() - interval '30 days' WHERE id = '{late}';
        INSERT INTO message (id, created_at, finished_at, expires_at, tenant_id, pid, mr, urgent, kind,
            direction, origin, recipient, status, stage, channel, body)
        SELECT gen_random_uuid(), at, at, at, tenant_id, 0, 0, false, kind, direction, origin, recipient,
            status, stage, 'smpp', body
        FROM message, generate_series(now() - interval '6 days', now() - interval '5 days', '5 min') at
        WHERE id = '{late}'""")
    answer(centre, mobile, "To the shop")
    wait_received(centre, mobile, key=shop.key)
    Tenant(centre).deliver(mobile)
    answer(centre, mobile, "STOP")
    wait_received(centre, mobile)
    assert shop.offer(mobile).expect(403)["cause"] == "opted_out"


def test_a_reply_to_a_line_that_has_gone_goes_to_inbound_to(centre):
    for leave in (lambda line: centre.admin("POST", "/admin/v1/erasures", {"number": line.number}),
                  lambda line: centre.admin("DELETE", line.path),
                  lambda line: centre.admin("PATCH", line.path, {"tenant": "demo"})):
        line, mobile = Line(centre), fresh_mobile()
        line.send(mobile, "Hello", report=True)
        assert line.read()["kind"] == "report"
        assert leave(line).status < 300
        answer(centre, mobile, "Still there?")
        assert wait_received(centre, mobile)[0]["to"] == "3600"


def test_added_and_enrolled_lines_share_the_centres_tenant_and_inbound_to(centre):
    added, enrolled = Line(centre, tenant="demo"), Line(centre, subscribed=False)
    mobile = fresh_mobile()
    with configured(centre, inbound_to=f"\n[centre]\ntenant = demo\ninbound_to = {added.number}"):
        for line in (added, enrolled):
            line.send(mobile, "Hello", report=True)
            assert line.read()["kind"] == "report"
        answer(centre, mobile, "A reply")
        assert enrolled.read()["text"] == "A reply"
        answer(centre, fresh_mobile(), "A stranger")
        assert added.read()["text"] == "A stranger"
        enrolled.command("desinscription")
        assert not enrolled.record["subscribed"]


def test_a_mobile_opts_out_through_the_modem(centre):
    shop, mobile = Tenant(centre, default_sender="Shop", senders=["*"], opt_out="all"), fresh_mobile()
    shop.deliver(mobile)
    answer(centre, mobile, "STOP")
    wait_received(centre, mobile, key=shop.key)
    assert shop.offer(mobile).expect(403)["cause"] == "opted_out"


def test_a_stop_that_could_mean_either_tenant_holds_for_both(centre):
    shops, mobile = [Tenant(centre, opt_out="all") for _ in range(2)], fresh_mobile()
    for shop in shops:
        shop.deliver(mobile)
    answer(centre, mobile, "STOP")
    wait_received(centre, mobile)
    assert [shop.offer(mobile).status for shop in shops] == [403, 403]


def test_a_text_that_could_not_be_deleted_is_stored_once(centre):
    mobile = fresh_mobile()
    set_modem(centre, keeps=True)
    answer(centre, mobile, "Once")
    wait_received(centre, mobile)
    assert modem(centre)["stored"] == 1
    centre.kill("north")
    set_modem(centre)
    answer(centre, mobile, "Once")
    wait_until(lambda: modem(centre)["stored"] == 0, "the SIM to be emptied")
    assert centre.sql("SELECT count(*) FROM message WHERE origin = 'mobile' AND direction <> 'in'"
                      f" AND sender = '{e164(mobile)}'") == "2"


def test_what_came_while_it_was_unplugged_is_collected_from_a_full_sim(centre):
    mobile = fresh_mobile()
    set_modem(centre, state="unplugged")
    wait_fault(centre, "modem")
    message = centre.send(mobile, "It waits")
    for n in range(7):
        answer(centre, mobile, str(n))
    assert set_modem(centre, capacity=2, refuses="direct-reports")["stored"] == 2
    assert sorted(each["text"] for each in wait_received(centre, mobile, 7)) == list("0123456")
    assert centre.wait_status(message["id"], "delivered")["attempts"] == 1


def test_it_shows_its_signal_and_waits_for_a_network(centre):
    wait_until(lambda: peer(centre)["up"])
    details = peer(centre)["details"]
    assert (details["signal_dbm"], details["network"]) == (-73, "Virtual network")
    assert 'smcgw_modem_signal_dbm{peer="virtual"} -73' in centre.rest("GET", "/metrics").text
    assert re.search("Virtual network +-73", harness.run("status", "--dir", centre.dir, check=False).stdout)
    set_modem(centre, state="no-network")
    wait_fault(centre, "no network")
    message = centre.send(fresh_mobile(), "It waits")
    set_modem(centre)
    assert centre.wait_status(message["id"], "delivered")["attempts"] == 1


def test_a_final_refusal_fails_the_message_and_a_passing_one_does_not(centre):
    set_modem(centre, error=1)
    assert centre.wait_status(centre.send(fresh_mobile(), "No")["id"], "failed")["attempts"] == 1
    set_modem(centre, error=50)
    message = centre.send(fresh_mobile(), "Later")
    wait_until(lambda: "no credit" in (peer(centre)["last_error"] or ""))
    set_modem(centre)
    centre.wait_status(message["id"], "delivered")


def test_a_malformed_pdu_is_kept_and_stops_nothing(centre):
    mobile = fresh_mobile()
    sender = "".join(b + a for a, b in zip(*[iter(e164(mobile)[1:] + "F")] * 2))
    tpdu = f"040B91{sender}0000{'10' * 7}50AB"
    centre.phone_send(mobile, tpdu=tpdu)
    centre.phone_send(mobile, tpdu="FF")
    answer(centre, mobile, "After")
    kept, after = wait_received(centre, mobile, 2)
    assert kept["text"].endswith(tpdu) and after["text"] == "After"


def test_a_wrong_pin_is_tried_once_even_across_a_restart(centre):
    set_modem(centre, pin="1234")
    with configured(centre, pin="9999"):
        wait_fault(centre, "not tried again")
        seen = centre.log.count("not tried again")
        centre.kill("north")
        centre.wait_log("not tried again", seen + 1)
        assert modem(centre)["wrong_pins"] == 1
        centre.reload(settings(pin="1234"))
        wait_until(lambda: not modem(centre)["locked"])
    assert "9999\"" not in centre.log


def test_a_serial_server_with_a_daily_limit(centre):
    port = free_port()
    with configured(centre, device=f"tcp://127.0.0.1:{port}", daily_limit=2):
        wait_fault(centre, "refused")
        server = subprocess.Popen([*harness.DIE_WITH_PARENT, "socat",
                                   f"TCP-LISTEN:{port},bind=127.0.0.1,reuseaddr",
                                   f"OPEN:{centre.dir}/modem,noctty"])
        try:
            mobile = fresh_mobile()
            messages = [centre.send(mobile, str(n)) for n in range(3)]
            centre.wait_status(messages[1]["id"], "delivered")
            wait_fault(centre, "daily limit of 2")
            assert [item["text"] for item in centre.inbox(mobile)] == ["0", "1"]
        finally:
            server.kill()
            server.wait()
    centre.wait_status(messages[2]["id"], "delivered")


def test_a_second_modem_takes_over_from_a_silent_one_at_its_own_rate(centre):
    route = "/admin/v1/routes/+33613*"
    with simulated_modem() as spare:
        centre.reload(settings(timeout="300ms") + f"[modem spare]\ndevice = {spare.device.resolve()}\nrate = 300\n")
        ways = [{"kind": "modem", "target": name} for name in ("virtual", "spare")]
        centre.admin("PUT", route, {"via": ways}).expect(200)
        set_modem(centre, state="silent")
        wait_fault(centre, "does not answer")
        wait_until(lambda: peer(centre, "spare")["up"])

        mobile = fresh_number("061300")
        for message in [centre.send(mobile, str(n)) for n in range(5)]:
            centre.wait_status(message["id"], "delivered")
        items = spare.call("GET", f"/phones/{mobile}/inbox")["items"]
        assert [item["text"] for item in items] == list("01234")
        first, last = (datetime.fromisoformat(items[n]["received_at"]) for n in (0, -1))
        assert (last - first).total_seconds() > 0.3
        centre.admin("DELETE", route).expect(204)
        centre.reload(settings())
