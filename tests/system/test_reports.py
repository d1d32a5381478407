"""Status reports, refusals and the rules of STI 27 3.2, as a virtual telephone sees them."""

import re
import subprocess
from datetime import datetime, timezone

import pytest

from harness import Centre, e164, from_now, wait_until
from subscriber import R9, WHEN, Line, submit_tpdu
from tenancy import Tenant

R1 = (r"AR {to} : \d\d/\d\d. Votre mini message du {when} est arrivé chez le destinataire "
      r"à \d\d:\d\d.")
R2 = ("Echec de votre message du {when}. Le {to} est inexistant ou mal décrit. "
      "Merci de vérifier ses coordonnées avant de recommencer.")
R3 = ("Echec vers {to}. Suite à un incident technique, votre mini message du {when} "
      "n'a pu etre transmis. Merci de recommencer.")
R4 = ("Echec vers {to}. La ligne de ce correspondant est occupée. "
      "Votre mini message du {when} n'a pas été transmis.")
R5 = ("Echec vers {to}. La boite mini message de ce correspondant est pleine. "
      "Votre mini message du {when} n'a pas été livré.")
R6 = ("Echec vers {to}. Ce correspondant ne peut pas recevoir de mini message. "
      "Votre message du {when} n'a pas été transmis.")
R7 = ("Echec vers {to}. Ce correspondant ne peut pas recevoir de mini message pour le moment. "
      "Votre message du {when} n'a pas été livré.")
R8 = "Echec vers {to}. Votre mini message du {when} ne peut etre livré à ce correspondant."


@pytest.fixture(scope="module")
def demo():
    with Centre({"delivery.retries": "0s"}) as centre:
        yield centre


def in_state(state):
    return lambda centre: Line(centre, protected=True).behave(state=state).number


def transferred(centre, **options):
    return Line(centre, transfer={"to": Line(centre, **options).number}).number


OUTCOMES = {
    "delivered": (0x00, R1, in_state("idle")),
    "refused": (0x41, R8, in_state("refuses")),
    "out of order": (0x43, R7, in_state("out-of-order")),
    "unassigned": (0x50, R2, lambda centre: Line(centre, "0199009", subscribed=True).number),
    "not subscribed": (0x50, R6, lambda centre: Line(centre, "01990060", protected=True).number),
    "memory full": (0x60, R5, in_state("memory-full")),
    "busy": (0x61, R4, in_state("busy")),
    "no answer": (0x62, R7, in_state("no-answer")),
    "network": (0x70, R3, in_state("congested")),
    "suspended": (0x72, R7, lambda centre: Line(centre, suspended=True).number),
    "transferred": (0x00, R1, transferred),
    "transfer suspended": (0x74, R7, lambda centre: transferred(centre, suspended=True)),
    "wrong command": (0x75, R9, lambda centre: "8888"),
    "no modem": (0x76, R7, in_state("no-modem")),
    "short number": (0x78, R8, lambda centre: "3999"),
}


@pytest.mark.parametrize("code, wording, recipient", OUTCOMES.values(), ids=OUTCOMES)
def test_each_outcome_is_reported(demo, code, wording, recipient):
    line, to = Line(demo), recipient(demo)
    line.send(tpdu=submit_tpdu(to, "bonjour", mr=200 + code % 50, report=True))
    [report] = demo.wait_inbox(line.number, kind="report")
    assert (report["code"], report["mr"], report["recipient"]) == (code, 200 + code % 50, to)
    assert re.fullmatch(wording.format(to=to, when=WHEN), report["text"])
    assert report["encoding"] == "gsm7"


def test_anonymous_messages(demo):
    shy = Line(demo, refuse_anonymous=True)
    forwarding = Line(demo, transfer={"to": shy.number})
    demo.sql("UPDATE tenant SET default_sender = 'Banque' WHERE name = 'demo'")
    refused = [demo.send(line.number, "x") for line in (shy, forwarding)]
    demo.sql("UPDATE tenant SET default_sender = '3600' WHERE name = 'demo'")
    assert [demo.wait_status(message["id"], "failed")["code"] for message in refused] == [0x71, 0x73]
    demo.wait_status(demo.send(forwarding.number, "x")["id"], "delivered")


def test_reports_come_only_when_asked_for_and_once_a_part(demo):
    line, friend = Line(demo), Line(demo)
    line.send(friend.number, "sans accusé")
    friend.read()
    line.change(suspended=True, transfer={"to": friend.number})
    sent = line.send(friend.number, "long " * 40, report=True, box=2)
    reports = line.read(), line.read()
    assert [(report["mr"], report["box"]) for report in reports] == [(sent["mr"], 2),
                                                                     (sent["mr"] + 1, 2)]
    assert "suspendu" in line.command("etat sms")


def test_telephone_that_refuses_reports_gets_their_text(demo):
    line, friend = Line(demo).behave(refuses_reports=True), Line(demo)
    line.send(friend.number, "x", report=True)
    item = line.read()
    assert (item["kind"], item["from"]) == ("message", "8888")
    assert re.fullmatch(R1.format(to=friend.number, when=WHEN), item["text"])
    assert line.record["refuses_reports"]
    line.send(friend.number, "y", report=True)
    assert line.read()["kind"] == "message"
    assert demo.sql("SELECT count(*) FROM message WHERE kind = 'report' AND status = 'failed'"
                    f" AND recipient = '{e164(line.number)}'") == "1"


def test_times_are_those_of_the_line_that_reads_them(demo):
    line, friend = Line(demo, timezone="America/Guadeloupe"), Line(demo)
    line.send(friend.number, "x", report=True)
    report = line.read()
    shown = datetime.fromisoformat(report["time"])
    utc = datetime.now(timezone.utc).replace(tzinfo=None)
    assert round((shown - utc).total_seconds() / 3600) == -4
    assert f"{shown:%d/%m à %H:%M}" in report["text"]

    for moment, in_paris in ("2026-01-15 12:00Z", "13:00"), ("2026-07-15 12:00Z", "14:00"):
        message = demo.send(friend.number, moment, send_at=from_now(hours=1))
        demo.sql(f"UPDATE message SET created_at = '{moment}', send_at = NULL, due_at = now()"
                 f" WHERE id = '{message['id']}'; NOTIFY smcgw_due")
        demo.wait_status(message["id"], "delivered")
        assert friend.inbox[-1]["time"][11:16] == in_paris


def test_validity_is_capped_by_the_centres(demo):
    line, friend = Line(demo), Line(demo)
    for octet in b"\x47", b"\xff":
        line.send(tpdu=submit_tpdu(friend.number, "x", validity=octet))
    hours = demo.sql("SELECT round(extract(epoch FROM expires_at - created_at) / 3600) FROM message"
                     f" WHERE sender = '{e164(line.number)}' ORDER BY seq")
    assert hours.split() == ["6", "72"]


def test_refusals_explain_themselves(demo):
    def refusal(line, **fields):
        answer = demo.phone_send(line.number, **fields)
        return answer["fcs"], answer["text"]

    line = Line(demo)
    assert refusal(line, tpdu="0101ff") == (0xB0, "Message refusé : format incorrect (TP-DA).")
    assert refusal(line, to="3600", text="x", anonymous=True) == (
        0xC1, "Message refusé : votre ligne n'est pas inscrite au service.")
    assert refusal(line, to="0199", text="x") == (
        0xC3, "Message refusé : le numéro du destinataire n'est pas valide.")
    assert refusal(Line(demo, language="en"), to="3600", text="telex", pid=0x21) == (
        0xFF, "The service cannot accept this message.")
    penniless = Tenant(demo, prepaid=True)
    demo.admin("PUT", f"{penniless.path}/prices", {"prices": [{"range": "*", "per_part": "1"}]}).expect(200)
    assert refusal(Line(demo, language="en", tenant=penniless.name), to=line.number, text="x") == (
        0xC1, "The service cannot accept this message.")
    line.send(tpdu=submit_tpdu("3600", "x"))
    assert refusal(line, tpdu=submit_tpdu("3600", "x", repeat=True)) == (
        0xC5, "Ce message a déjà été enregistré.")


def test_first_message_enrols_a_line(demo):
    line = Line(demo)
    demo.admin("DELETE", line.path).expect(204)
    assert line.command("on") == "Votre service SMS est actif."
    assert line.record["subscribed"]


def test_mail_without_a_relay_fails_clearly(demo):
    line = Line(demo, transfer={"to": "jo@example.org"})
    message = demo.wait_status(demo.send(line.number, "x")["id"], "failed")
    assert message["reason"] == "no mail relay is configured"


@pytest.fixture(scope="module")
def strict():
    with Centre({"centre.enrol": "no", "delivery.retries": "1h"}) as centre:
        yield centre


def wait_for_retry(centre, line, count):
    wait_until(lambda: centre.sql("SELECT count(*) FROM message WHERE stage = 'retry' AND lease_id"
                                  f" IS NULL AND recipient = '{e164(line.number)}'") == str(count))


def test_unprovisioned_line_is_refused(strict):
    line = Line(strict, subscribed=False)
    assert strict.phone_send(line.number, "3600", "x")["fcs"] == 0xC1


def test_replace_types_supersede_a_queued_message(strict):
    line, other, busy = Line(strict), Line(strict), Line(strict).behave(state="busy")
    line.send(busy.number, "old", pid=0x41, report=True)
    wait_for_retry(strict, busy, 1)
    line.send(busy.number, "other type", pid=0x42)
    wait_for_retry(strict, busy, 2)
    other.send(busy.number, "other sender", pid=0x41)
    wait_for_retry(strict, busy, 3)
    busy.behave()
    line.send(busy.number, "new", pid=0x41)
    assert line.read()["code"] == 0x02
    assert [(item["text"], item["pid"]) for item in strict.wait_inbox(busy.number, 3)] == [
        ("other type", 0x42), ("other sender", 0x41), ("new", 0x41)]


def test_replace_types_supersede_a_transferred_message(strict):
    line, busy = Line(strict), Line(strict).behave(state="busy")
    transferring = Line(strict, transfer={"to": busy.number})
    line.send(transferring.number, "old", pid=0x41, report=True)
    wait_for_retry(strict, busy, 1)
    busy.behave()
    line.send(transferring.number, "new", pid=0x41)
    assert line.read()["code"] == 0x02
    assert busy.read()["text"] == "new"


def test_a_choice_applies_to_what_is_already_waiting(strict):
    line = Line(strict).behave(state="busy")
    message = strict.send(line.number, "soldes", advertising="third_party")
    wait_for_retry(strict, line, 1)
    line.send("8888", "sans pub")
    assert "advertising" in strict.wait_status(message["id"], "failed")["reason"]


def test_stalled_database_is_a_system_failure(strict):
    strict.reload("[centre]\nstore_within = 300ms\n")
    with subprocess.Popen(["psql", "-XAtq", "-d", strict.database_url], text=True,
                          stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
        print("BEGIN; LOCK TABLE idempotency; SELECT 'held';", file=holder.stdin, flush=True)
        assert holder.stdout.readline() == "held\n"
        answer = strict.phone_send(Line(strict).number, "3600", "x")
    strict.reload("")
    assert (answer["fcs"], answer["text"]) == (
        0xC2, "Le service est indisponible. Merci de recommencer plus tard.")
