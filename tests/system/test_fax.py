"""Each way into fax, and the page that arrives."""

from datetime import datetime
from zoneinfo import ZoneInfo

import pytest

from harness import Centre, from_now, fresh_number
from hearing import fetch, read_page


@pytest.fixture(scope="module")
def centre():
    with Centre({"delivery.retries": "100ms"}) as running:
        yield running


def fax_number():
    return fresh_number("01990070")


def attempts(centre, message):
    return centre.rest("GET", f"/v1/messages/{message['id']}/attempts").expect(200)["attempts"]


def page_on(centre, number):
    [item] = centre.wait_inbox(number)
    assert (item["kind"], item["pages"]) == ("fax", 1)
    return fetch(centre, item)


def test_page_is_read_back(centre):
    number = fax_number()
    french = "Votre commande est prête, à retirer avant Noël. <b>Merci</b> & à bientôt."
    sent = centre.send(number, f"{french}\n\n您的订单已经准备好了", channel="fax", from_="0199000001")
    message = centre.wait_status(sent["id"], "delivered")
    assert (message["channel"], message["code"]) == ("fax", 0)
    [attempt] = attempts(centre, message)
    assert "MCF" in [frame["type"] for frame in attempt["trace"]["frames"]]

    page = page_on(centre, number)
    words = read_page(page)
    written = datetime.fromisoformat(message["created_at"]).astimezone(ZoneInfo("Europe/Paris"))
    for expected in french, "De 0199000001", f"Pour {number}", f"{written:%d/%m/%Y %H:%M}":
        assert expected in words
    assert "您的订单已经准备好了" in read_page(page, "chi_sim").replace(" ", "")
    assert centre.inbox(number)[0]["from"] == "0809101011"


def test_waiting_messages_share_a_call_and_a_long_one_runs_over_pages(centre):
    number, at = fax_number(), from_now(seconds=1)
    texts = ["\n".join(f"Ligne {i}" for i in range(1, 28)), "x\n" * 600, "Dernier message"]
    batch = [{"to": number, "text": text, "channel": "fax", "send_at": at} for text in texts[::2]]
    for message in centre.rest("POST", "/v1/batches", {"messages": batch}).json["messages"]:
        assert centre.wait_status(message["id"], "delivered")["attempts"] == 1
    [item] = centre.wait_inbox(number)
    assert item["pages"] == 3
    assert "Ligne 26 Ligne 27" in read_page(centre.sim("GET", item["url"] + "/pages/2").body)
    assert centre.sim("GET", item["url"] + "/pages/4").status == 404

    endless = centre.wait_status(centre.send(number, texts[1], channel="fax")["id"], "failed")
    assert endless["code"] == 0x41 and "more pages" in attempts(centre, endless)[0]["detail"]


def test_no_fax_there_gives_0x41_at_once(centre):
    sender, number = fresh_number(), fresh_number("01990060")
    assert centre.phone_send(sender, "8888", f"ar*fax*{number}#Bonjour")["accepted"]
    assert centre.wait_inbox(sender, kind="report")[0]["code"] == 0x41
    message = centre.wait_status(centre.send(fresh_number(), "x", channel="fax")["id"], "failed")
    [attempt] = attempts(centre, message)
    assert (message["code"], attempt["detail"]) == (0x41, "no fax machine answered")


def test_unconfirmed_page_is_retried_and_never_spoken(centre):
    number = fax_number()
    centre.sim("PUT", f"/phones/{number}", {"hang_up_after": 12}).expect(200)
    message = centre.wait_status(centre.send(number, "x", channel="fax")["id"], "failed")
    assert message["code"] == 0x70
    assert [attempt["channel"] for attempt in attempts(centre, message)] == ["fax"] * 2


def test_without_error_correction_on_a_noisy_line(centre):
    number = fax_number()
    centre.sim("PUT", f"/phones/{number}", {"snr_db": 25}).expect(200)
    centre.reload("[fax]\necm = no\nbit_rate = 9600")
    try:
        centre.wait_status(centre.send(number, "Ligne bruyante", channel="fax")["id"], "delivered")
    finally:
        centre.reload("")
    assert "Ligne bruyante" in read_page(page_on(centre, number))


def test_fax_command_with_its_report(centre):
    sender, number = fresh_number(), fax_number()
    assert centre.phone_send(sender, "8888", f"AR*FAX*{number}#Je ne viens pas ce soir.")["accepted"]
    assert centre.wait_inbox(sender, kind="report")[0]["code"] == 0
    words = read_page(page_on(centre, number))
    assert "Je ne viens pas ce soir." in words and sender in words and "FAX*" not in words


def test_pid_0x22(centre):
    number = fax_number()
    assert centre.phone_send(fresh_number(), number, "Bonjour", pid=0x22)["accepted"]
    page_on(centre, number)


def test_list_reaches_a_telephone_a_listener_and_a_fax(centre):
    owner, phone, listener, fax = fresh_number(), fresh_number(), fresh_number("01990060"), fax_number()
    for command in f"créer*amis*{phone}*{listener}*fax*{fax}", "liste*amis#On se fait un ciné.":
        assert centre.phone_send(owner, "8888", command)["accepted"]
    kinds = [centre.wait_inbox(number)[0]["kind"] for number in (phone, listener, fax)]
    assert kinds == ["message", "voice", "fax"]


@pytest.mark.parametrize("kind, prefix, keyword", [("fax", "01990070", "fax*"), ("voice", "01990060", "")])
def test_transfer(centre, kind, prefix, keyword):
    owner, target = fresh_number(), fresh_number(prefix)
    assert centre.phone_send(owner, "8888", f"transfert*{keyword}{target}")["accepted"]
    message = centre.wait_status(centre.send(owner, "Bonjour")["id"], "delivered")
    assert message["channel"] == centre.wait_inbox(target)[0]["kind"] == kind
