"""STOP, START and HELP, a tenant's list of opt-outs, and its quiet hours."""

from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

import smpp_wire as w
from harness import e164, fresh_number, from_now, request, wait_until
from subscriber import Line
from tenancy import Receiver, Tenant

ADVERT = {"advertising": "third_party"}
CSV = {"Content-Type": "text/csv"}


def listed(tenant):
    return {entry["number"]: entry["source"] for entry in tenant.get("/v1/opt-outs")["opt_outs"]}


def test_stop_holds_by_its_acknowledgement_and_start_undoes_it(demo):
    shop, rival, line = Tenant(demo), Tenant(demo), Line(demo)
    number = shop.take_number()
    advert, reminder = (shop.offer(line.number, send_at=from_now(days=1), **fields).expect(202)
                        for fields in (ADVERT, {}))
    with Receiver() as receiver:
        shop.rest("POST", "/v1/webhooks", {"url": receiver.url()}).expect(201)
        line.send(number, "stop par la poste")
        assert listed(shop) == {}
        line.send(number, "Arrêt !")
        assert listed(shop) == {e164(line.number): "text"}
        ended = shop.get(f"/v1/messages/{advert['id']}")
        assert ended["status"] == "failed" and "stop" in ended["reason"]
        assert shop.get(f"/v1/messages/{reminder['id']}")["status"] == "scheduled"
        assert shop.offer(line.number, **ADVERT).expect(403)["cause"] == "opted_out"
        assert shop.get("/v1/messages?direction=in")["messages"][0]["text"] == "Arrêt !"
        rival.deliver(line.number, **ADVERT)

        line.send(number, "Yes!")
        assert listed(shop)
        line.send(number, "START")
        shop.deliver(line.number, **ADVERT)

        def events():
            return {post.event["type"]: post.event["data"] for post in receiver.posts}

        wait_until(lambda: {"recipient.opted_out", "recipient.opted_in"} <= set(events()))
        assert events()["recipient.opted_out"] == {"number": e164(line.number), "source": "text"}
    wait_until(lambda: 'cause="opted_out"' in request(demo.http_port, "GET", "/metrics").text)


@pytest.mark.parametrize("language, to, prefix", [("en", "{}", "*0#"), ("fr", "8888", "ar*{}#")])
def test_the_words_count_after_a_prefix_and_in_a_command(demo, language, to, prefix):
    shop, provider = Tenant(demo, help_text="Boutique"), Tenant(demo, prepaid=True)
    demo.admin("PUT", f"{provider.path}/prices", {"prices": [{"range": "*", "per_part": "1"}]}).expect(200)
    line, number = Line(demo, tenant=provider.name, language=language), shop.take_number()
    to, prefix = to.format(number), prefix.format(number)
    line.send(to, prefix + "STOP")
    assert listed(shop) == {e164(line.number): "text"}
    assert wait_until(lambda: shop.get("/v1/messages?direction=in")["messages"])[0]["text"] == "STOP"
    line.change(tenant="demo")
    line.send(to, prefix + "START")
    assert listed(shop) == {}
    line.send(to, prefix + "HELP")
    assert [each["text"] for each in shop.get("/v1/messages?direction=out")["messages"]] == ["Boutique"]


def test_stop_ends_what_a_paused_campaign_holds(demo):
    shop, line = Tenant(demo), Line(demo)
    rows = [{"to": line.number, "text": "Soldes", "send_at": from_now(days=1), **ADVERT}]
    batch = f"/v1/batches/{shop.rest('POST', '/v1/batches', {'messages': rows}).json['id']}"
    shop.rest("POST", f"{batch}/pause").expect(200)
    line.send(shop.take_number(), "STOP")
    assert shop.get(batch)["counts"]["failed"] == 1


def test_a_mobiles_stop_holds_on_smpp_and_through_an_erasure(demo):
    shop = Tenant(demo, opt_out="all")
    number = shop.take_number()
    account = w.make_peer(demo, routed=False, tenant=shop.name)
    with w.carrier(demo) as link, link.connection() as wire, w.bind(demo, account) as customer:
        assert wire.call(w.DELIVER_SM, w.message(number, b"unsubscribe", link.mobile[1:])).status == 0
        assert customer.call(w.SUBMIT_SM, w.message(link.mobile[1:], b"Promo", number)).status == 0x0B
    demo.admin("POST", "/admin/v1/erasures", {"number": link.mobile}).expect(200)
    shop.offer(link.mobile, urgent=True).expect(403)
    shop.change(opt_out="off")
    shop.offer(link.mobile, **ADVERT).expect(202)


def test_help_is_answered_and_stop_is_free(demo):
    shop = Tenant(demo, opt_out="all")
    provider = Tenant(demo, prepaid=True)
    demo.admin("PUT", f"{provider.path}/prices", {"prices": [{"range": "*", "per_part": "1"}]}).expect(200)
    shop.rest("PATCH", "/v1/me", {"help_text": "Boutique : STOP pour arrêter"}).expect(200)
    line, number = Line(demo, tenant=provider.name), shop.take_number()
    provider.change(destinations=["fixed"])
    line.send(number, "STOP")
    line.change(tenant="demo")
    line.send(number, "aide")
    answer = line.read()
    assert (answer["from"], answer["text"]) == (number, "Boutique : STOP pour arrêter")
    assert list(listed(shop)) == [e164(line.number)]


def test_the_list_goes_out_and_comes_in_as_a_table(demo):
    old, new = Tenant(demo), Tenant(demo)
    numbers = [fresh_number() for _ in range(40)]
    table = "Number;Name\n" + "".join(f"{number[1:]};x\n" for number in numbers[::2])
    assert old.rest("POST", "/v1/opt-outs", table, CSV).expect(200)["added"] == 20
    exported = old.rest("GET", "/v1/opt-outs?format=csv").text
    assert "row 22" in new.rest("POST", "/v1/opt-outs", exported + "sales\n", CSV).expect(422)["detail"]
    assert listed(new) == {}
    new.rest("POST", "/v1/opt-outs", exported, CSV).expect(200)
    assert listed(new) == listed(old)

    new.rest("DELETE", f"/v1/opt-outs/{numbers[38]}").expect(204)
    new.rest("GET", f"/v1/opt-outs/{numbers[38]}").expect(404)
    new.rest("PUT", f"/v1/opt-outs/{numbers[39]}").expect(200)
    rows = [{"to": to, "text": "Soldes", "send_at": from_now(days=1), **ADVERT} for to in numbers]
    answers = new.rest("POST", "/v1/batches", {"messages": rows}).json["messages"]
    assert [row.get("cause") for row in answers] == ["opted_out", None] * 19 + [None, "opted_out"]


def test_a_first_import_does_not_hold_up_a_stop_to_another_tenant(demo):
    importer, shop, line = Tenant(demo), Tenant(demo), Line(demo)
    number, numbers = shop.take_number(), [f"+3363998{n:04}" for n in range(2100)]
    advert = importer.offer(numbers[-1], send_at=from_now(days=1), **ADVERT).expect(202)
    with ThreadPoolExecutor() as pool:
        with demo.holding(f"SELECT FROM message WHERE id = '{advert['id']}' FOR UPDATE"):
            importing = pool.submit(importer.rest, "POST", "/v1/opt-outs",
                                    "\n".join(["number", numbers[0], *numbers]), CSV)
            wait_until(lambda: demo.sql("SELECT 1 FROM pg_locks WHERE NOT granted"), "the import to wait")
            demo.sql("SELECT FROM directory FOR UPDATE NOWAIT")
            line.send(number, "STOP")
            assert listed(shop) == {e164(line.number): "text"}
        assert importing.result().expect(200)["added"] == 2100
    assert importer.get(f"/v1/messages/{advert['id']}")["status"] == "failed"
    assert importer.offer(numbers[1000], **ADVERT).expect(403)["cause"] == "opted_out"


def test_a_listener_opts_out_by_a_key(demo):
    shop, number = Tenant(demo), fresh_number("01990060")
    demo.sim("PUT", f"/phones/{number}", {"keys": "8"}).expect(200)
    assert shop.deliver(number)["listener"] == "heard" and listed(shop) == {}
    rows = [{"to": number, "text": text, **ADVERT} for text in ("Un", "Deux")]
    first, second = shop.rest("POST", "/v1/batches", {"messages": rows}).json["messages"]
    assert demo.wait_status(first["id"], "delivered", key=shop.key)["listener"] == "refused"
    assert "stop" in demo.wait_status(second["id"], "failed", key=shop.key)["reason"]
    assert listed(shop) == {e164(number): "key"}


def now_in_shanghai():
    now = datetime.now(ZoneInfo("Asia/Shanghai"))
    return f"{now - timedelta(hours=1):%H:%M}-{now + timedelta(hours=1):%H:%M}"


def test_quiet_hours_are_the_recipients(demo):
    shop = Tenant(demo, quiet_hours=now_in_shanghai())
    asleep, awake = Line(demo, timezone="Asia/Shanghai"), Line(demo)
    waiting = shop.offer(asleep.number, text="Plus tard").expect(202)
    shop.deliver(awake.number)
    shop.deliver(asleep.number, text="Urgent", urgent=True)
    assert [item["text"] for item in asleep.inbox] == ["Urgent"]
    assert shop.get(f"/v1/messages/{waiting['id']}")["status"] == "queued"
    assert shop.rest("PATCH", "/v1/me", {"quiet_hours": "late"}).expect(422)["field"] == "quiet_hours"
    shop.rest("PATCH", "/v1/me", {"quiet_hours": None}).expect(200)
    demo.wait_status(waiting["id"], "delivered", key=shop.key)


@pytest.mark.parametrize("channel", ["text", "voice"])
def test_a_retry_joins_no_call_out_of_hours(demo, channel):
    shop, line = Tenant(demo), Line(demo, timezone="Asia/Shanghai").behave(state="busy")
    missed = shop.offer(line.number, channel=channel).expect(202)
    row = f"id = '{missed['id']}'"
    wait_until(lambda: demo.sql(f"UPDATE message SET due_at = now() + '1h' WHERE {row}"
                                " AND stage = 'retry' AND lease_id IS NULL RETURNING 1"))
    if channel == "text":
        shop.change(quiet_hours=now_in_shanghai())
    else:
        demo.reload("[speech]\nhours = " + "-".join(reversed(now_in_shanghai().split("-"))))
    line.behave(state="idle")
    shop.deliver(line.number, channel=channel, urgent=True)
    stage = demo.sql(f"SELECT stage FROM message WHERE {row}")
    demo.reload("")
    assert stage == "waiting"


def test_quiet_hours_follow_a_transfer(demo):
    shop, asleep = Tenant(demo, quiet_hours=now_in_shanghai()), Line(demo, timezone="Asia/Shanghai")
    awake = Line(demo, transfer={"to": asleep.number})
    demo.wait_status(shop.offer(awake.number).expect(202)["id"], "sent", key=shop.key)
    shop.deliver(awake.number, text="Urgent", urgent=True)
    assert [item["text"] for item in asleep.inbox] == ["Urgent"]
