"""The console in Chromium, and the routes that were added for it."""

import os
import re
import subprocess

import pytest
from selenium import webdriver
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.select import Select

from browser import DESKTOP, PHONE, Browser
from harness import Centre, e164, fresh_number, from_now, request, wait_until
from tenancy import Tenant

MARKUP = '<script>alert(1)</script><img src=x onerror="alert(2)">'
TENANT_PAGES = ["Overview", "Messages", "Send", "Batches", "Usage", "Billing", "Opt-outs", "Menus", "Keys", "Webhooks", "API reference"]
TENANT = "/admin/v1/tenants/demo"


@pytest.fixture(scope="module")
def chromium():
    with Browser() as browser:
        yield browser


@pytest.fixture
def page(chromium):
    """Any error in the browser's console fails the test, and so does a breach of the policy."""
    yield chromium
    chromium.resize(DESKTOP)
    assert chromium.complaints() == []


def log_in(page, demo, token):
    """By keyboard alone: the field has the focus."""
    if not is_open(page, demo) or page.script("return sessionStorage.getItem('token')") != token:
        open_login(page, demo)
        page.keys(token, Keys.ENTER)
        page.wait_text("Log out")
    page.wait_loaded()


def is_open(page, demo):
    return page.driver.current_url.startswith(f"http://127.0.0.1:{demo.http_port}/")


def open_login(page, demo):
    if not is_open(page, demo):  # the tab may still hold an earlier test's key for this centre
        page.driver.get(f"http://127.0.0.1:{demo.http_port}/")
    page.script("sessionStorage.clear()")
    page.driver.get(f"http://127.0.0.1:{demo.http_port}/")
    page.wait_text("Log in", "h1")


@pytest.fixture
def operator(page, demo):
    log_in(page, demo, demo.credentials["admin_token"])
    return page


def expect_refusal(page, status):
    """Chromium reports every 4xx as an error."""
    complaints = wait_until(page.complaints, f"the {status}")
    assert all(f"status of {status}" in complaint for complaint in complaints), complaints


def test_logging_in_and_out(page, demo):
    open_login(page, demo)
    page.keys("wrong", Keys.ENTER)
    page.wait_text("not a valid token", "[role=alert]")
    expect_refusal(page, 401)

    token = demo.credentials["admin_token"]
    page.type("Admin token or API key", token, Keys.ENTER)
    page.wait_text("0 of 30 in use")
    page.driver.refresh()
    page.wait_text("Operator")
    page.wait_loaded()
    addresses = page.script("return performance.getEntries().map((entry) => entry.name)")
    assert any(address.endswith("/v1/me") for address in addresses)
    assert token not in str(addresses) + page.script("return JSON.stringify(localStorage) + document.cookie")

    page.press("Log out")
    page.wait_text("Log in", "h1")
    assert page.script("return sessionStorage.length") == 0


def test_sending_and_following_a_delivery(operator, demo):
    number = fresh_number()
    operator.go("#/send")
    operator.choose("On behalf of", "demo")
    operator.type("Text", "Fête à 5 €")
    operator.wait_text("1 part · UCS-2 · room for 60 more")
    operator.press("Use only the GSM alphabet")
    operator.wait_text("1 part · GSM 7-bit · room for 149 more")

    operator.type("To", "12ab", Keys.ENTER)
    operator.find("[name=to][aria-invalid]:focus")
    expect_refusal(operator, 422)
    operator.type("To", number, Keys.ENTER)
    operator.wait_text("Attempt 1: delivered", ".timeline")
    operator.wait_text("TP-ST 0x00", ".timeline")
    assert "deliver · Fete à 5 €" in operator.text(".frames")
    assert demo.wait_inbox(number)[0]["text"] == "Fete à 5 €"

    demo.sql("UPDATE attempt SET trace = jsonb_set(trace, '{frames,2,combined}', '3')")
    operator.go(operator.script("return location.hash"))
    operator.wait_text("combined from 3 copies", ".frames")


def test_searching_and_cancelling(operator, demo):
    number = fresh_number()
    wanted = demo.send(number, "the needle", send_at=from_now(days=1))
    demo.send(fresh_number(), "the haystack", send_at=from_now(days=1))
    operator.go("#/messages")
    assert "the haystack" in operator.text("table")
    operator.type("Number or message id", number, Keys.ENTER)
    wait_until(lambda: "needle" in (rows := operator.text("table")) and "haystack" not in rows)
    operator.choose("Status", "failed")
    operator.wait_text("No message matches")

    operator.type("Number or message id", wanted["id"], Keys.ENTER)
    operator.wait_text("Send at", ".facts")
    assert operator.find(".timeline .waiting time").get_attribute("datetime") == wanted["send_at"]
    operator.press("Cancel message")
    operator.press("Cancel the message")
    operator.wait_text("TP-ST 0x47", ".timeline")


def test_making_and_revoking_a_key(operator, demo):
    operator.go("#/keys?tenant=demo")
    operator.press("New key")
    operator.keys("Till", Keys.ENTER)
    key = operator.find("dialog .copyable code").text
    assert demo.rest("GET", "/v1/me", key=key).expect(200)["scopes"] == ["send", "read"]
    operator.press("Done")
    operator.wait_text("Till", "table")
    wait_until(lambda: key not in operator.driver.page_source, "the key to leave the page")

    operator.press("Revoke Till")
    operator.keys(Keys.ENTER)  # the focus starts on Cancel
    wait_until(lambda: not operator.text("dialog"), "the dialog to close")
    demo.rest("GET", "/v1/me", key=key).expect(200)
    operator.press("Revoke Till")
    operator.press("Revoke")
    operator.wait_text("revoked", "table")
    demo.rest("GET", "/v1/me", key=key).expect(401)


def submit(page, opener, fields, shown):
    """Fills in a dialog, and waits for the page to show the result."""
    page.press(opener)
    for label, value in fields.items():
        page.type(label, value)
    page.find("dialog .actions :last-child").click()
    page.wait_text(shown, "main")


def test_managing_tenants_routes_and_peers(operator, demo):
    operator.go("#/tenants")
    submit(operator, "New tenant", {"Name": "clinic", "Monthly quota": "900"}, "0 of 900")
    submit(operator, "Edit clinic", {"Monthly quota": "", "Rate limit": "7"}, "7 a second")
    assert demo.admin("GET", "/admin/v1/tenants/clinic").expect(200)["monthly_quota"] is None

    operator.go("#/routes")
    submit(operator, "New route", {"Pattern": "+3398*", "Target": "spare"}, "lines: spare")
    operator.press("Remove route +3398*")
    operator.press("Remove")
    wait_until(lambda: "spare" not in operator.text("main"), "the route to go")

    operator.go("#/smpp")
    submit(operator, "New account", {"Name": "pager"}, "pager")
    assert len(operator.find("dialog .copyable code").text) == 8
    assert demo.admin("GET", "/admin/v1/smpp/accounts/pager").expect(200)["enabled"]

    operator.go("#/webhooks?tenant=clinic")
    submit(operator, "New webhook", {"URL": "http://127.0.0.1/unused"}, "/unused")
    assert operator.find("dialog .copyable code").text.startswith("whsec_")


def test_routes_with_several_ways_and_the_queue(operator, demo):
    operator.go("#/routes")
    submit(operator, "New route", {"Pattern": "+3397*", "Several ways": "lines:east:3, lines:west:1"},
           "lines: east (weight 3), lines: west (weight 1)")
    operator.press("Edit route +3397*")
    operator.choose("Kind", "modem")
    operator.press("Save")
    operator.wait_text('Give either "via" or "kind"', "dialog")
    expect_refusal(operator, 422)
    operator.press("Cancel")
    operator.press("Test a number")
    operator.type("Number", "0970000001")
    operator.press("Explain")
    operator.wait_text('The longest match is the route "+3397*"', "dialog")
    operator.press("Done")

    message = demo.send("0970000001", "Stranded")
    wait_until(lambda: demo.admin("GET", "/admin/v1/queue?kind=lines&to=0970000001").json["count"])
    operator.go("#/queue?to=0970000001")
    operator.wait_text("which is down: no running worker")
    operator.type("Peer", "nobody")
    operator.press("Cancel these")  # not those that were shown before the filter was typed
    operator.wait_text("No message matches.")
    assert operator.text("dialog") == ""
    operator.go("#/queue?to=0970000001")
    for verb, words in (("Hold", "The operator holds it."), ("Cancel", "No message matches.")):
        operator.press(f"{verb} these")
        operator.press(f"{verb} 1 message")
        operator.wait_text(words)
    demo.wait_status(message["id"], "cancelled")
    demo.admin("DELETE", "/admin/v1/routes/+3397*").expect(204)


def test_prices_credit_and_opt_outs(operator, demo):
    demo.admin("POST", "/admin/v1/tenants", {"name": "paying"}).expect(201)
    operator.go("#/billing?tenant=paying")
    submit(operator, "New price", {"Range": "+336*", "Per part": "0.065"}, "no row covers")
    submit(operator, "Add credit", {"Amount": "12.5"}, "12.50")
    operator.go("#/opt-outs?tenant=paying")
    submit(operator, "Add a number", {"Number": "06 39 98 00 01"}, "+33639980001")
    tenant = "/admin/v1/tenants/paying"
    assert demo.admin("GET", f"{tenant}/prices").json["prices"][0]["per_part"] == "0.065"
    demo.admin("GET", f"{tenant}/opt-outs/0639980001").expect(200)


def test_managing_a_subscriber(operator, demo, tmp_path):
    number, friend, imported = (fresh_number("0199008") for _ in range(3))
    operator.go("#/subscribers")
    (tmp_path / "lines.csv").write_text(f"Number;Alphabet\n{imported};gsm\n", encoding="utf-16")
    operator.press("Import CSV")
    operator.find("dialog input").send_keys(str(tmp_path / "lines.csv"))
    operator.press("Import")
    operator.wait_text("1 subscriber imported", "dialog")
    operator.press("Done")

    submit(operator, "New subscriber", {"Number": number}, "No lists")
    submit(operator, "New list", {"Name": "club", "Contacts, one a line": f"fax {friend}"}, "club")
    submit(operator, "Edit", {"Transfer to": f"{friend} box 2"}, "box 2")
    submit(operator, "Edit", {"Transmit gain (dB)": "-3", "Opening delay (ms)": "300"}, "-3 dB")
    line = demo.admin("GET", f"/admin/v1/subscribers/{number}").expect(200)
    assert line["lists"] == [{"name": "club", "contacts": [{"to": e164(friend), "medium": "fax"}]}]
    assert (line["transfer"]["to"], line["transfer"]["box"]) == (e164(friend), 2)
    assert (line["tx_gain_db"], line["opening_delay_ms"]) == (-3, 300)


def test_usage_is_for_the_dates_as_typed(operator, demo):
    tenant = Tenant(demo, monthly_quota=50)
    tenant.deliver(fresh_number(), text="a" * 200)
    wait_until(lambda: tenant.get("/v1/usage")["usage"])
    operator.go(f"#/usage?tenant={tenant.name}")
    assert re.search(r"Messages\s+1\s.*Parts\s+2\s.*1 of 50", operator.text(".tiles"), re.S)
    for year, press in (("2020", "Show"), ("2021", "Download CSV")):
        operator.type("From", "0101" + year)
        operator.type("To", "0202" + year)
        operator.press(press)
        operator.wait_text(f"{year}-01-01 to {year}-02-02", ".tiles")
    wait_until(lambda: operator.script("return performance.getEntries().some((entry) =>"
                                       " /from=2021-01-01&to=2021-02-02.*csv/.test(entry.name))"))


def test_sending_keeps_the_draft_and_warns_before_a_surprise(operator, demo):
    tenant, number = Tenant(demo), fresh_number()
    operator.go(f"#/send?tenant={tenant.name}")
    operator.type("To", number)
    operator.type("Text", "Half a thought")
    operator.press("More options")
    operator.type("Box", "12")
    operator.go("#/usage")
    operator.go("#/send")
    operator.wait_text("Half a thought", ".bubble")
    operator.press("More options")
    operator.find("form .primary").click()
    assert operator.find("details[open] .field:has([name=box]:focus) .problem").text

    operator.type("Box", "1", Keys.ENTER)
    operator.wait_text("no default sender", ".field:has([name=from]:focus) .warning")
    operator.type("Send at", "01012020", Keys.TAB, "1010A", Keys.ENTER)
    operator.wait_text("This time has passed", ".field:has([name=send_at]) .warning")
    operator.wait_text("no default sender", ".field:has([name=from]:focus) .warning")
    operator.keys("Shop", Keys.ENTER)
    operator.wait_text("This time has passed", ".warning")
    assert tenant.get("/v1/messages")["messages"] == []
    operator.press("Send anyway")
    operator.wait_text("Attempt 1: delivered", ".timeline")
    assert "Send at\n1 Jan 2020, 10:10" in operator.text(".facts")
    operator.go("#/send")
    assert operator.find("textarea").get_attribute("value") == ""


def test_a_failure_comes_with_its_meaning_and_a_remedy(operator, demo):
    failed = demo.wait_status(demo.send(fresh_number("0199009"), "Allô")["id"], "failed")
    operator.go(f"#/messages/{failed['id']}")
    assert "TP-ST 0x50: the destination does not exist" in operator.text(".timeline")
    assert operator.text(".remedy") == failed["remedy"] and "Check the number" in failed["remedy"]


def test_rows_stay_under_the_pointer(operator, demo):
    tenant = Tenant(demo)
    tenant.offer(fresh_number(), text="the first", send_at=from_now(days=1))
    operator.go(f"#/messages?tenant={tenant.name}")
    operator.find("td.excerpt").click()
    tenant.offer(fresh_number(), text="the second", send_at=from_now(days=1))
    operator.wait_text("Show what is new")
    assert operator.text("td.excerpt") == "the first"
    operator.press("Show what is new")
    operator.wait_text("the second\nthe first", "td.excerpt")


def test_a_table_above_does_not_move_the_queues_rows(operator, demo):
    tenant, number = Tenant(demo), fresh_number()
    tenant.offer(number, send_at=from_now(days=1))
    operator.go(f"#/queue?tenant={tenant.name}")
    row = operator.find("tr:has(td.buttons)")
    webdriver.ActionChains(operator.driver, duration=0).scroll_to_element(row).move_to_element(row).perform()
    place = row.rect
    held = tenant.offer(fresh_number(), send_at=from_now(days=1)).json["id"]
    demo.admin("POST", "/admin/v1/queue/hold", {"id": held}).expect(200)
    wait_until(lambda: len(operator.driver.find_elements("css selector", ".news:not([hidden])")) >= 2)
    assert row.rect == place
    operator.press("Show what is new")
    operator.wait_text("The operator holds it.")
    operator.press(f"Cancel the message to {e164(number)}")
    operator.wait_text(f"Cancel the message to {e164(number)}?", "dialog h2")


def test_dialogs_say_what_a_change_would_lose(operator, demo):
    tenant, number = Tenant(demo), fresh_number()
    demo.admin("PUT", "/admin/v1/smpp/links/far", {"host": "127.0.0.1", "enabled": False}).expect(201)
    operator.go("#/smpp")
    operator.press("Edit far")
    operator.type("Window", Keys.ENTER)
    operator.wait_text("cannot be blank", ".field:has([name=window]) .problem")

    operator.go("#/tenants")
    operator.press(f"Edit {tenant.name}")
    operator.type("Destinations", Keys.ENTER)
    operator.wait_text("every message of this tenant is refused", ".warning")
    assert tenant.get("/v1/me")["tenant"]["destinations"]
    operator.keys(Keys.ENTER)
    wait_until(lambda: tenant.get("/v1/me")["tenant"]["destinations"] == [])

    demo.admin("PATCH", f"/admin/v1/subscribers/{number}", {"protected": True}).expect(200)
    operator.go(f"#/subscribers/{number}")
    operator.press("Forget")
    assert "It is protected" in operator.text("dialog")

    tenant.rest("POST", "/v1/webhooks", {"url": "http://127.0.0.1/old"}).expect(201)
    operator.go(f"#/webhooks?tenant={tenant.name}")
    operator.choose("Status", "failed")
    operator.wait_text("No delivery is failed")
    operator.press("Edit http://127.0.0.1/old")
    operator.type("URL", "http://127.0.0.1/new", Keys.ENTER)
    operator.wait_text("The history keeps the old one", ".warning")


def test_a_number_moves_to_another_tenant_and_the_whole_page_follows(operator, demo):
    giver, taker = Tenant(demo), Tenant(demo)
    number = giver.take_number()
    operator.go("#/routes")
    operator.press(f"Edit number {number}")
    operator.choose("Tenant", taker.name)
    operator.press("Save")
    wait_until(lambda: taker.name in operator.text("table") and giver.name not in operator.text("table"))
    assert taker.get("/v1/me")["tenant"]["numbers"] == [number]


def test_the_references_commands_work_as_copied(operator, demo):
    operator.go("#/api")
    operator.script("for (const each of document.querySelectorAll('.operation')) each.open = true")
    wait_until(lambda: operator.script("return !document.querySelector('.operation summary:only-child')"))
    commands = operator.script("return [...document.querySelectorAll('.copyable code')].map((each) => each.textContent)")
    assert [command for command in commands if "'{}'" in command or "@body.json" in command] == []
    variables = {**os.environ, "ADMIN_TOKEN": demo.credentials["admin_token"], "API_KEY": demo.credentials["api_key"],
                 "CODE": "300", "no_proxy": "127.0.0.1"}
    for wanted in ("POST .*[0-9]/v1/messages", "POST .*[0-9]/v1/batches", "PUT .*[0-9]/v1/menus/[^/]*",
                   "PUT .*/accounts/[^/]*", "PUT .*/links/[^/]*", "PATCH .*/links/[^/]*", "POST .*/subscribers"):
        [command] = [each for each in commands if re.match(f'curl -X {wanted}" ', each)]
        variables["NAME"] = "a-link" if "links" in wanted else "an-account"
        done = subprocess.run(f"{command} -sS --fail-with-body", shell=True, env=variables, capture_output=True)
        assert done.returncode == 0, (command, done.stdout, done.stderr)


def test_an_empty_centre_leads_to_a_first_text(page, demo):
    with Centre(demo=False) as centre:
        log_in(page, centre, centre.credentials["admin_token"])
        page.wait_text("smcgw setup", "[aria-current=step]")
        assert page.text(".timeline .good") == ""
        provider = {"dialect": "template", "url": f"http://127.0.0.1:{centre.http_port}/unused"}
        centre.admin("PUT", "/admin/v1/providers/shop", provider).expect(201)
        wait_until(lambda: any(peer["up"] for peer in centre.admin("GET", "/admin/v1/peers").json["peers"]))
        page.go("#/overview")
        page.wait_text("the kind provider and the target shop", "[aria-current=step]")
        page.driver.get(f"http://127.0.0.1:{demo.http_port}/")
    log_in(page, demo, Tenant(demo, default_sender="Shop").key)
    page.find("[aria-current=step] a").send_keys(Keys.ENTER)
    page.type("To", fresh_number())
    page.type("Text", "My first", Keys.TAB, Keys.TAB, Keys.TAB, Keys.ENTER)
    page.wait_text("Attempt 1: delivered", ".timeline")
    page.go("#/overview")
    assert "First steps" not in page.text("main")


def test_markup_stays_text(operator, demo):
    sent = demo.send(fresh_number(), MARKUP, from_="<script>", reference=MARKUP)
    demo.admin("POST", f"{TENANT}/keys", {"label": MARKUP}).expect(201)
    demo.wait_status(sent["id"], "delivered")
    for fragment in ("overview", "messages", f"messages/{sent['id']}", "keys?tenant=demo", "audit"):
        operator.go(f"#/{fragment}")
        assert "<script>alert(1)</script>" in operator.text("main"), fragment
        assert operator.script("return document.querySelector('main :is(script, img)')") is None
        assert "messages" not in fragment or "<script>" in operator.text(".mono").split("\n")


def test_every_page_loads_fits_a_phone_and_labels_its_fields(operator):
    fragments = operator.script("return [...document.querySelectorAll('nav a')].map((a) => a.hash)")
    assert len(fragments) >= 15
    operator.resize(PHONE)
    for fragment in fragments:
        operator.go(fragment)
        assert operator.text(".failure") == "", fragment
        assert operator.script("return document.documentElement.scrollWidth") <= PHONE[0], fragment
        assert operator.script("return [...document.querySelectorAll('input, select, textarea')]"
                               ".every((field) => field.labels.length)"), fragment

    operator.script("for (const each of document.querySelectorAll('.operation')) each.open = true")
    wait_until(lambda: operator.script("return !document.querySelector('.operation summary:only-child')"))
    assert "A number in any usual form." in operator.text(".operation")


def test_a_menu_is_made_and_changed(page, demo):
    tenant = Tenant(demo)
    number = tenant.take_number()
    log_in(page, demo, tenant.key)
    page.go("#/menus")
    submit(page, "New menu", {"Code": "4242", "Title": "Lunch", "Number": number}, "4242")
    page.press("Edit menu 4242")
    page.type("Steps", "[{")
    page.press("Save")
    page.wait_text("This is not JSON", ".field:has([name=steps]:focus) .problem")
    page.type("Steps", '[{"kind": "notice", "text": "Closed"}]')
    page.press("Save")
    wait_until(lambda: tenant.get("/v1/menus/4242")["steps"] == [{"kind": "notice", "text": "Closed"}])


def test_the_keyboard_keeps_its_place(operator, demo):
    def focused():
        return operator.script("return document.activeElement.ariaLabel ?? document.activeElement.className")

    tenant, (first, second) = Tenant(demo), (e164(fresh_number()) for _ in range(2))
    demo.admin("PUT", f"{tenant.path}/opt-outs/{first}")
    operator.go(f"#/opt-outs?tenant={tenant.name}")
    operator.keys(Keys.TAB * 6, Keys.ENTER)  # three buttons, the tenant and Edit come first
    operator.wait_text(f"Send to {first} again?", "dialog")

    demo.admin("PUT", f"{tenant.path}/opt-outs/{second}")
    operator.script("import('./lib/live.js').then((live) => live.refreshAll())")
    operator.wait_text(second, "table")
    operator.keys(Keys.ESCAPE)
    wait_until(lambda: focused() == f"Remove {first}", "the focus on the row's new button")

    operator.keys(Keys.ENTER, Keys.TAB, Keys.ENTER)
    wait_until(lambda: first not in operator.text("table"), "the row to go")
    assert focused() == "stack"
    operator.keys(Keys.TAB * 2)
    assert focused() == f"Remove {second}"
    assert operator.script("return document.querySelector('#leave').getBoundingClientRect().bottom <= innerHeight")

    operator.resize(PHONE)
    operator.find("#menu").send_keys(Keys.ENTER)
    operator.keys(Keys.TAB)
    operator.find("nav a:focus")
    operator.keys(Keys.ESCAPE)
    operator.find("#menu[aria-expanded=false]:focus")


def test_a_tenant_sees_only_its_own(page, demo):
    others = demo.send(fresh_number(), "not for them", send_at=from_now(days=1))
    demo.admin("POST", "/admin/v1/tenants", {"name": "shop"}).expect(201)
    key = demo.admin("POST", "/admin/v1/tenants/shop/keys", {"scopes": ["send", "read", "manage"]}).expect(201)
    log_in(page, demo, key["api_key"])
    assert page.text("nav a").split("\n") == TENANT_PAGES
    assert "No messages yet" in page.text("main")
    for fragment in ("usage", "keys", "webhooks", "api"):
        page.go(f"#/{fragment}")
        assert "demo" not in page.text("main") and page.text(".failure") == ""
    page.go("#/tenants")
    assert page.text("h1") == "No such page"
    page.go(f"#/messages/{others['id']}")
    assert "There is no such message" in page.text(".failure")
    expect_refusal(page, 404)

    demo.admin("DELETE", f"/admin/v1/tenants/shop/keys/{key['id']}").expect(200)
    page.press("Try again")
    page.wait_text("This key is no longer valid")
    expect_refusal(page, 401)


def test_typing_on_a_virtual_telephone(page, demo):
    page.driver.get(f"http://127.0.0.1:{demo.sim_port}/#{fresh_number()}")
    recipient = page.find(".compose [name=to]")
    recipient.clear()
    recipient.send_keys("3600")
    page.find(".compose [name=text]").send_keys(MARKUP, Keys.ENTER)
    page.wait_text("accepted", ".bubble.sent")
    assert MARKUP in page.text(".bubble.sent")
    received = demo.rest("GET", "/v1/messages?direction=in").expect(200)["messages"]
    assert [message["text"] for message in received] == [MARKUP]


def test_a_virtual_telephone_shows_a_subscriptions_labels(page, demo):
    number = fresh_number("01990050")
    demo.send(number, "晴", urgent=True, subscription={"title": "天气", "provider": "demo"})
    page.driver.get("about:blank")
    page.driver.get(f"http://127.0.0.1:{demo.sim_port}/#{number}")
    page.wait_text("天气 · demo · urgent", ".bubble.message")


def open_telephone(page, demo, number):
    page.driver.get("about:blank")
    page.driver.get(f"http://127.0.0.1:{demo.sim_port}/#{number}")
    page.find(".phone")


def test_a_menu_is_walked_by_keys_and_dialled_once(page, demo):
    number = fresh_number("01990050")
    calls = demo.sim("GET", "/stats").json["calls_out"]
    open_telephone(page, demo, number)
    webdriver.ActionChains(page.driver).double_click(page.find(".service button")).perform()
    page.script("arguments[0].focus()", page.find(".keys button"))  # a loaded machine makes it two clicks
    for screen, keys in (("业务菜单", "1"), ("请选择城市", "3"), ("choices", ["3", "1", *[Keys.TAB] * 3, Keys.ENTER]),
                         ("input", ["100080", Keys.ENTER]), ("confirm", Keys.ENTER)):
        page.wait_text(screen, ".bubble:last-child")
        page.keys(*keys)
    page.wait_text("订阅成功", ".screen")
    assert page.text(".bubble.sent p").split("\n") == ["1", "3", "1,3", "100080", "Yes"]
    assert demo.sim("GET", "/stats").json["calls_out"] == calls + 1

    wait_until(lambda: not page.find(".service button").get_attribute("aria-disabled"))
    page.keys(Keys.ENTER)
    page.find(".keys button:focus")
    second_click = "return arguments[0].dispatchEvent(new MouseEvent(arguments[1], { detail: 2, cancelable: true }))"
    assert not page.script(second_click, page.find(".service button"), "mousedown")
    assert not page.script(second_click, page.find(".keys button"), "click")
    page.keys(Keys.ESCAPE)
    page.wait_text("The call has ended", ".bubble:last-child")
    assert page.text(".bubble.sent p").split("\n")[-1] == "Yes"
    page.resize(PHONE)
    assert page.script("return document.documentElement.scrollWidth") <= PHONE[0]


def test_a_full_telephone_says_that_it_is_spoken_to_and_need_not_be(page, demo):
    number, friend = fresh_number(), fresh_number()
    open_telephone(page, demo, number)
    Select(page.find("[name=state]")).select_by_visible_text("Memory full")
    page.wait_text("calls to read the text aloud", ".fallback")
    page.press("The owner picks up spoken calls")
    page.wait_text("so the text fails", ".fallback")
    assert demo.sim("GET", f"/phones/{number}").json["ignores_speech"]
    message = demo.send(number, "Oui", channel="voice")
    wait_until(lambda: demo.rest("GET", f"/v1/messages/{message['id']}").json["reason"] == "no answer")

    demo.phone_send(friend, fresh_number("0199009"), "Allô", report=True)
    open_telephone(page, demo, friend)
    page.wait_text("0x50, unknown number. Check the number", ".bubble.report")


def test_the_page_shows_what_comes_after_a_restart(page, demo):
    number = fresh_number()
    open_telephone(page, demo, number)
    demo.send(number, "before")
    page.wait_text("before", ".screen")
    page.script("Object.defineProperty(document, 'hidden', { value: true, configurable: true })")
    demo.kill("sim")
    demo.wait_status(demo.send(number, "after")["id"], "delivered")
    page.script("delete document.hidden")
    page.wait_text("after", ".screen")
    page.complaints()  # a request may have met the exchange while it was down


def test_a_sound_is_served_in_ranges(demo):
    number = fresh_number()
    demo.sim("POST", f"/phones/{number}/watch").expect(200)
    demo.phone_send(number, "3600", "Bonjour")
    path = f"/phones/{number}/call.wav"
    whole = demo.sim("GET", path).body
    for wanted, status, body in (("0-3", 206, b"RIFF"), ("44-", 206, whole[44:]), ("-9", 206, whole[-9:]),
                                 ("8-99999999", 206, whole[8:]), (f"{len(whole)}-", 416, b""),
                                 ("5-2", 200, whole), ("0-1,4-5", 200, whole), ("-", 200, whole)):
        part = demo.sim("GET", path, headers={"Range": f"bytes={wanted}"})
        assert (part.status, part.body) == (status, body), wanted
    assert demo.sim("GET", path, headers={"Range": "bytes=4-7"}).headers["Content-Range"] == f"bytes 4-7/{len(whole)}"


def test_the_policy_allows_nothing_inline_or_foreign(demo):
    policy = request(demo.http_port, "GET", "/").headers["Content-Security-Policy"]
    sources = {source for rule in policy.split(";") for source in rule.split()[1:]}
    assert "default-src 'none'" in policy and sources <= {"'none'", "'self'", "data:", "blob:"}


@pytest.mark.parametrize("text, encoding, parts, room", [
    ("a" * 160, "gsm7", 1, 0), ("a" * 161, "gsm7", 2, 145), ("€", "gsm7", 1, 158),
    ("好" * 70, "ucs2", 1, 0), ("好" * 71, "ucs2", 2, 63), ("😀", "ucs2", 1, 68),
], ids=range(6))
def test_a_preview_counts_parts(demo, text, encoding, parts, room):
    preview = demo.rest("POST", "/v1/previews", {"text": text}).expect(200)
    assert preview == {"encoding": encoding, "parts": parts, "room": room, "text": text}


def test_a_preview_refuses_what_sending_would(demo):
    for body in ({}, {"text": ""}, {"text": "a" * 40000}):
        assert demo.rest("POST", "/v1/previews", body).expect(422)["field"] == "text"


def test_the_operator_sends_as_a_tenant_and_is_audited(demo):
    body = {"to": fresh_number(), "text": "private words", "send_at": from_now(days=1)}
    headers = {"Idempotency-Key": "once"}
    sent = demo.admin("POST", f"{TENANT}/messages", body, headers).expect(202)
    assert demo.rest("GET", f"/v1/messages/{sent['id']}").expect(200)["from"] == "3600"
    again = demo.admin("POST", f"{TENANT}/messages", body, headers)
    assert (again.expect(202)["id"], again.headers["Idempotent-Replayed"]) == (sent["id"], "true")
    demo.admin("POST", "/v1/previews", {"text": "not a change"}).expect(200)

    entry = demo.admin("GET", "/admin/v1/audit").expect(200)["entries"][0]
    assert (entry["path"], entry["tenant"], entry["fields"]["id"]) == (f"{TENANT}/messages", "demo", sent["id"])
    assert "private" not in str(entry) and body["to"][1:] not in str(entry)
    demo.rest("POST", f"{TENANT}/messages", body).expect(403)
    demo.admin("POST", "/admin/v1/tenants/nobody/messages", body).expect(404)


def test_the_console_replaces_nothing_by_accident(operator, demo, tmp_path):
    number = fresh_number("0199008")
    line = demo.admin("PUT", f"/admin/v1/subscribers/{number}", {"protected": True}).expect(200)
    operator.go("#/subscribers")
    operator.press("New subscriber")
    operator.type("Number", number, Keys.ENTER)
    operator.wait_text("exists already", "dialog [role=alert]")
    expect_refusal(operator, 412)
    assert demo.admin("GET", f"/admin/v1/subscribers/{number}").json == line

    (tmp_path / "lines.csv").write_text("number,clip\n12,yes\n0199008999,maybe\n")
    operator.go("#/subscribers")
    operator.press("Import CSV")
    operator.find("input[type=file]").send_keys(str(tmp_path / "lines.csv"))
    operator.press("Import")
    operator.wait_text('Row 3: "maybe"', ".bad-rows")
    expect_refusal(operator, 422)

    demo.admin("PUT", "/admin/v1/numbers/3698", {"tenant": "demo"}).expect(200)
    operator.go("#/routes")
    operator.press("Edit number 3698")
    operator.find("dialog[open]")
    demo.admin("DELETE", "/admin/v1/numbers/3698").expect(204)
    operator.press("Save")
    operator.wait_text("has been removed since you read it", "dialog [role=alert]")
    expect_refusal(operator, 412)

    operator.go(f"#/subscribers/{number}")
    operator.press("Edit")
    demo.admin("DELETE", f"/admin/v1/subscribers/{number}").expect(204)
    operator.type("Transmit gain (dB)", "3", Keys.ENTER)
    operator.wait_text("has been removed since you read it", "dialog [role=alert]")
    expect_refusal(operator, 412)
    demo.admin("GET", f"/admin/v1/subscribers/{number}").expect(404)


def test_an_admin_key_for_support_staff(operator, demo):
    operator.go("#/admins")
    operator.press("New admin key")
    operator.type("Label", "Support", Keys.ENTER)
    operator.wait_text("smc_", "dialog code")
    log_in(operator, demo, operator.text("dialog code"))
    operator.wait_text("cannot change settings", "#who")
    assert "Send" not in operator.text("nav").split("\n")


def test_a_campaign_from_a_dropped_file(page, demo):
    log_in(page, demo, demo.credentials["api_key"])
    number = fresh_number()
    sheet = f"Clients\nPrénom;Téléphone\n<b>Zoé</b>;{number}\nLéo;01\n"
    page.go("#/batches/new")
    page.script("""const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([arguments[0]], "Rappels.csv"));
        document.querySelector("main form").dispatchEvent(new DragEvent("drop", { dataTransfer }));""",
                sheet)
    page.type("Text", "Bonjour ")
    page.press("{Prénom}")
    page.press("Check")
    page.wait_text("Bonjour <b>Zoé</b>", ".bubble")
    page.wait_text('Row 4: "01" in the column Téléphone', ".bad-rows[tabindex]")
    assert demo.inbox(number) == []
    page.press("Send 1 message")
    page.wait_text("1 of 1 finished")
    assert "Rappels" in page.text("main") and demo.inbox(number)[0]["text"] == "Bonjour <b>Zoé</b>"

    demo.phone_send(number, "3600", "Merci !")
    page.go("#/messages")
    page.type("Sender", number, Keys.ENTER)
    wait_until(lambda: "Merci !" in page.text("tbody") and "Bonjour" not in page.text("tbody"))
    page.find("tbody a").click()
    page.wait_text("Bonjour <b>Zoé</b>", ".conversation")
    assert page.text(".conversation [aria-current] .bubble") == "Merci !"
    page.wait_text("An earlier message")

    page.go("#/messages")
    page.type("Number or message id", number)
    page.press("Download CSV")
    wait_until(lambda: page.script("return performance.getEntries().some((entry) => entry.name.includes(arguments[0]))",
                                   f"number={number}&format=csv"))
    wait_until(lambda: page.text("td.excerpt") == "Merci !\nBonjour <b>Zoé</b>", "both directions")


def test_pausing_and_cancelling_a_batch(operator, demo):
    rows = [{"to": fresh_number(), "text": "x", "send_at": from_now(days=1)}] * 3
    demo.rest("POST", "/v1/batches?name=Demain", {"messages": rows}).expect(202)
    operator.go("#/batches")
    operator.press("Demain")
    operator.press("Pause")
    operator.wait_text("paused", "main .badge")
    operator.press("Cancel batch")
    operator.press("Cancel the batch")
    operator.wait_text("3 of 3 finished")


def test_modems_are_shown_and_a_provider_is_added(operator, demo):
    operator.go("#/mobiles")
    operator.wait_text("-73 dBm")
    operator.press("New provider")
    operator.choose("Dialect", "template")
    for label, text in {"Name": "other", "URL": "http://127.0.0.1/unused", "Rate": "0.5",
                        "Public URL": "http://127.0.0.1", "Template": '{"send": "PUT"}'}.items():
        operator.type(label, text)
    operator.press("Save")
    operator.wait_text("begins with {url}", "dialog")
    operator.type("Template", '{"send": "PUT {url}"}')
    operator.press("Save")
    operator.press("Edit other")
    operator.type("Timeout", "5")
    operator.press("Save")
    operator.wait_text("The provider is changed")
    operator.press("Callback other")
    operator.wait_text("http://127.0.0.1/providers/other/", "dialog")
    operator.press("Done")
    shown = demo.admin("GET", "/admin/v1/providers/other").expect(200)
    assert (shown["rate"], shown["timeout"], shown["template"]) == (0.5, 5, {"send": "PUT {url}"})
    assert all("422" in each for each in operator.complaints())


def test_the_mobile_on_the_demo_page_answers(page, demo):
    line = fresh_number()
    demo.phone_send(line, "0536490001", "Tu viens ?")
    page.driver.get(f"http://127.0.0.1:{demo.sim_port}/")
    page.wait_text("Tu viens ?")
    mobile = page.driver.find_elements("css selector", "#phones > *")[-1]
    mobile.find_element("name", "text").send_keys("Oui")
    mobile.find_element("name", "text").submit()
    assert demo.wait_inbox(line)[0]["text"] == "Oui"
