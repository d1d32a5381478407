"""Mail, as aiosmtpd receives it and Python's own parser reads it."""

import signal

import pytest

from harness import Centre, run, wait_until
from subscriber import Line, Relay

HEADERS = ["Subject", "From", "To", "Date", "Message-ID", "Auto-Submitted", "MIME-Version",
           "Content-Type", "Content-Transfer-Encoding"]


def as_file(settings):
    return "[mail]\n" + "".join(f"{key[5:]} = {value}\n" for key, value in settings.items())


@pytest.fixture(scope="module")
def relay(tmp_path_factory):
    with Relay(tmp_path_factory.mktemp("relay")) as running:
        yield running


@pytest.fixture(scope="module")
def centre(relay):
    with Centre({"delivery.retries": "0s, 0s"}, config=as_file(relay.settings)) as running:
        yield running


@pytest.fixture
def reconfigure(centre, relay):
    yield lambda settings: centre.reload(as_file(relay.settings | settings))
    centre.reload(as_file(relay.settings))


def report_on_mail(centre, address):
    line = Line(centre)
    line.send("8888", f"ar*{address}#bonjour")
    return line.read()


def test_mail_arrives_over_starttls_with_a_login(centre, relay):
    line = Line(centre)
    text = "Noël à 20 €, 你好 😀\r\nBcc: eve@example.org\r\n\r\n.\r\nRCPT TO:<eve@example.org>\n" * 2
    line.send("8888", f"mail*jo@example.org#{text}")
    mail = relay.wait_mail("jo@example.org")
    assert mail.get_content() == text.replace(">\n", ">\r\n")
    assert mail.keys() == HEADERS and not any(value.defects for value in mail.values())
    assert mail["Subject"] == f"SMS de {line.number}"
    assert mail["From"] == f"{line.number} <33{line.number[1:]}@sms.example.org>"
    assert "sésame" not in centre.log


def test_an_address_cannot_add_a_recipient(centre):
    line = Line(centre)
    for address in "a@example.org,b@example.org", "a@example.org>\r\nRCPT TO:<b@example.org":
        assert line.is_refused(f"mail*{address}#x")


def test_a_senders_name_stays_a_name(centre, relay):
    line = Line(centre, transfer={"to": "nom@example.org"})
    centre.sql("""UPDATE tenant SET default_sender = E'é",\\r\\nA: <b>' WHERE name = 'demo'""")
    centre.wait_status(centre.send(line.number, "x")["id"], "delivered")
    mail = relay.wait_mail("nom@example.org")
    assert [name for name, _ in mail.raw_items()] == HEADERS
    assert dict(mail.raw_items())["From"].endswith("?= <anonymous@sms.example.org>")


REPLIES = {
    "greylisted": ("RCPT", ["451 later"], 0x00),
    "deferred after the text": ("DATA", ["452 full", "451 later"], 0x00),
    "always deferred": ("RCPT", ["451 later"] * 3, 0x70),
    "unknown": ("RCPT", ["550 no such user"], 0x50),
    "no mailbox": ("RCPT", ["550-5.1.1 no such\r\n550 5.1.1 user"], 0x50),
    "no relaying": ("RCPT", ["550 5.7.1 relaying denied"], 0x75),
    "our own address": ("RCPT", ["553 5.1.8 sender domain not found"], 0x75),
    "full": ("RCPT", ["550 5.2.2 over quota"], 0x75),
    "spam": ("DATA", ["550 no, thank you"], 0x75),
}


@pytest.mark.parametrize("name", REPLIES)
def test_4xx_is_retried_and_5xx_reported(centre, relay, name):
    command, replies, code = REPLIES[name]
    address = name.replace(" ", ".") + "@example.org"
    relay.replies[command, address] = list(replies)
    assert report_on_mail(centre, address)["code"] == code
    assert relay.replies[command, address] == []
    assert len(relay.mails_to(address)) == (code == 0)


def test_long_address_is_shortened_in_the_report(centre, relay):
    address = "a" * 60 + "@" + "b" * 60 + ".example.org"
    relay.replies["RCPT", address] = ["550 no such user"]
    text = report_on_mail(centre, address)["text"]
    assert len(text) == 160 and "aaa... est inexistant" in text and text.endswith("recommencer.")


def test_slow_relay_does_not_hold_up_the_api(centre, relay):
    relay.may_answer.clear()
    Line(centre).send("8888", "slow@example.org#x")
    wait_until(lambda: relay.held)
    centre.wait_status(centre.send(Line(centre).number, "x")["id"], "delivered")
    relay.may_answer.set()
    relay.wait_mail("slow@example.org")
    assert relay.held == 1


def test_a_stalled_mail_holds_up_no_other(centre, relay):
    line = Line(centre)
    relay.stalled.add("stalled@example.org")
    line.send("8888", "stalled@example.org#one\rtwo\nthree\r\nfour")
    wait_until(lambda: relay.stalling)
    assert report_on_mail(centre, "prompt@example.org")["code"] == 0
    assert centre.sql("SELECT attempts FROM message WHERE target = 'prompt@example.org'") == "1"
    assert not relay.mails_to("stalled@example.org")
    relay.stalled.clear()
    assert relay.wait_mail("stalled@example.org").get_content() == "one\r\ntwo\r\nthree\r\nfour"


def test_nothing_goes_out_insecurely(centre, relay, reconfigure):
    with Relay() as plain:
        for mistake in ({"mail.password": "wrong"}, {"mail.ca_file": ""},
                        {"mail.relay": plain.settings["mail.relay"]}):
            reconfigure(mistake)
            assert report_on_mail(centre, "secret@example.org")["code"] == 0x70, mistake
        assert not plain.mails and not relay.mails_to("secret@example.org")


def test_implicit_tls(centre, reconfigure, tmp_path):
    with Relay(tmp_path, implicit_tls=True) as secure:
        reconfigure(secure.settings | {"mail.user": ""})
        assert report_on_mail(centre, "tls@example.org")["code"] == 0
        assert secure.mails_to("tls@example.org")


def test_a_ca_file_can_change_under_its_name(centre, relay, reconfigure, tmp_path):
    trusted = tmp_path / "trusted.pem"
    reconfigure({"mail.ca_file": trusted})
    for source, code in ((Relay(tmp_path), 0x70), (relay, 0)):
        trusted.write_bytes(source.settings["mail.ca_file"].read_bytes())
        assert report_on_mail(centre, "renewed@example.org")["code"] == code


def test_a_stop_does_not_wait_for_the_relays_verdict(centre, relay):
    with Relay() as slow:
        patient = as_file(slow.settings | {"mail.timeout": "10m"})
        centre.reload(patient + "[process]\nstop_within = 1s\n")
        slow.may_answer.clear()
        Line(centre).send("8888", "held@example.org#x")
        wait_until(lambda: slow.held)
        centre.kill("north", signal.SIGTERM)
        centre.reload(as_file(relay.settings))


def test_check_finds_a_bad_sender_even_without_a_relay(centre):
    done = run("check", "--dir", centre.dir, "--set", "mail.relay=off", "--set", "mail.from=sms",
               check=False)
    assert done.returncode and "mail.from is not a mail address" in done.stdout


def test_the_subject_is_in_the_language_of_the_line(centre, relay):
    line = Line(centre, language="de")
    line.send("8888", "mail*uwe@example.org#Hallo")
    assert relay.wait_mail("uwe@example.org")["Subject"] == f"SMS von {line.number}"
