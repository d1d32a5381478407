"""Every example of STI 27 2.1 and 2.2, dialled from a virtual telephone with the demo's numbers."""

import itertools
import re

import pytest

from harness import Centre, e164, fresh_number, wait_until
from subscriber import R9, Line, Relay, submit_tpdu

TEXT = "Je ne pourrais pas venir ce soir."
ACTIVE = "Votre service SMS est actif."
addresses = (f"Juste.leblanc{n}@example.org" for n in itertools.count())


@pytest.fixture(scope="module")
def relay():
    with Relay() as running:
        yield running


@pytest.fixture(scope="module")
def demo(relay):
    with Centre(relay.settings) as centre:
        yield centre


def wait_fax(centre, number):
    """The message that was routed to a fax."""
    def routed():
        listed = centre.admin("GET", f"/v1/messages?to={number}").expect(200)["messages"]
        return [message for message in listed if message["channel"] == "fax"]

    [message] = wait_until(routed, f"a fax for {number}")
    return message


@pytest.mark.parametrize("status, stop, resume", [("etat SMS", "stop", "reprise"),
                                                  ("Esms", "Off", "On")])
def test_suspending_and_resuming(demo, status, stop, resume):
    line = Line(demo)
    assert line.command(status) == (f"{ACTIVE} Aucun transfert en cours. "
                                    "Toutes les publicités sont acceptées.")
    assert "suspendu" in line.command(stop)
    assert line.record["suspended"] and "suspendu" in line.command(status)
    assert demo.wait_status(demo.send(line.number, "x", box=4)["id"], "failed")["code"] == 0x72
    assert line.command(resume) == ACTIVE
    demo.send(line.number, "de retour")
    assert line.read()["text"] == "de retour"


@pytest.mark.parametrize("transfer, to_fax, end", [
    ("transfert", "transfert*fax", "Stop-transfert"), ("t", "tf", "Toff")])
def test_transfers(demo, relay, transfer, to_fax, end):
    line, target, fax, address = Line(demo), Line(demo), fresh_number("01990070"), next(addresses)

    assert line.command(f"{transfer}*{target.number}") == f"Transfert en cours vers {target.number}."
    assert target.number in line.command("etat sms")
    assert demo.wait_status(demo.send(line.number, "un")["id"], "delivered")["channel"] == "text"
    assert [(item["from"], item["text"]) for item in target.inbox] == [("3600", "un")]

    assert line.command(f"{to_fax}*{fax}") == f"Transfert en cours vers fax {fax}."
    demo.send(line.number, "deux")
    assert wait_fax(demo, fax)["text"] == "deux"

    assert address in line.command(f"{transfer}*{address}")
    assert demo.wait_status(demo.send(line.number, "trois")["id"], "delivered")["channel"] == "mail"
    assert relay.wait_mail(address).get_content() == "trois"

    line.command(f"{transfer}*0639980001")
    assert line.record["transfer"] == {"medium": "sms", "to": "+33639980001"}

    assert line.command(end) == "Aucun transfert en cours."
    demo.send(line.number, "quatre")
    assert line.read()["text"] == "quatre"


def test_transfers_chain_but_cannot_loop(demo):
    first, second, third = Line(demo), Line(demo), Line(demo)
    first.command(f"t*{second.number}")
    second.command(f"t*{third.number}2")
    assert third.is_refused(f"t*{first.number}") and third.is_refused(f"t*{third.number}1")
    demo.wait_status(demo.send(first.number, "suivi")["id"], "delivered")
    assert (item := third.read())["text"] == "suivi" and item["box"] == 2

    demo.sql(f"""UPDATE subscriber SET transfer = '{{"medium": "sms", "to": "{e164(first.number)}"}}'
                 WHERE number = '{e164(third.number)}'""")
    demo.wait_status(demo.send(first.number, "en rond")["id"], "delivered")
    assert [item["text"] for line in (first, second, third) for item in line.inbox].count("en rond") == 1


@pytest.mark.parametrize("keywords", [
    "créer,fax,nom,ajout,fax,modif,suppr,voir,meslistes,suppr liste,suppr meslistes",
    "Cl, f,nl,al, F,ml,s,Vl,Vtl,sl,Stl"])
def test_managing_lists(demo, keywords):
    create, fax, rename, add, fax_too, change, remove, show, show_all, delete, delete_all = (
        keywords.split(","))
    line = Line(demo)
    contacts = [("fax", "+33199007010"), ("mail", "Juste.leblanc@example.org"),
                ("sms", "+33199000056"), ("sms", "+33639984242")]

    assert line.command(f"{create}*copain*{fax}*0199007010* Juste.leblanc@example.org *0199000056* "
                        "0639984242") == "Liste copain créée : 4 contact(s)."
    assert line.lists == {"copain": contacts}
    assert line.command(f"{show}*copain") == ("Liste copain, 4 contact(s) : fax 0199007010, "
                                              "Juste.leblanc@example.org, 0199000056, 0639984242")
    assert line.command(f"{rename}*copain*ami1") == "Liste copain renommée en ami1."
    assert line.command(f"{add}*ami1*{fax_too}*0199007063") == "Liste ami1 modifiée : 5 contact(s)."
    assert line.lists == {"ami1": contacts + [("fax", "+33199007063")]}
    line.command(f"{change}*ami1*0199007063* jo.truc@example.org")
    assert line.lists == {"ami1": contacts + [("mail", "jo.truc@example.org")]}
    line.command(f"{remove}*ami1* jo.truc@example.org")
    assert line.lists == {"ami1": contacts}

    line.command(f"{create}*Été*0199000056")
    assert line.command(show_all) == "Vos listes : ami1 (4), Été (1)"
    assert line.command(f"{delete}*ami1") == "Liste ami1 supprimée."
    assert list(line.lists) == ["Été"]
    assert line.command(delete_all) == "Toutes vos listes sont supprimées."
    assert line.lists == {} and line.command(show_all) == "Vous n'avez aucune liste."


def test_sending_to_lists_gives_each_contact_one_copy(demo, relay):
    line, both, one = Line(demo), Line(demo), Line(demo)
    fax, address = fresh_number("01990070"), next(addresses)
    line.command(f"creer*copain*{both.number}*fax*{fax}*{address}")
    line.command(f"creer*famille*{one.number}*{both.number}*{address.upper()}")

    line.send("8888", "liste*copain# On se fait un ciné ce soir.")
    assert wait_fax(demo, fax)["text"] == "On se fait un ciné ce soir."
    assert relay.wait_mail(address).get_content() == "On se fait un ciné ce soir."
    assert (item := both.read())["text"] == "On se fait un ciné ce soir."
    assert item["from"] == line.number

    text = "5*3 = #15  " + "€ et encore " * 20
    line.send("8888", f"LISTE * Copain * FAMILLE #   {text}")
    assert one.read()["text"] == both.read()["text"] == text
    copies = demo.sql(f"SELECT count(*) FROM message WHERE sender = '{e164(line.number)}'"
                      " AND origin = 'centre'")
    assert int(copies) == 3 + 4

    assert line.command("suppr mes listes") == "Toutes vos listes sont supprimées."


def test_mail_and_fax(demo, relay):
    line = Line(demo)
    for command in "Mail*{}# {}", "{} # {}":
        address = next(addresses)
        line.send("8888", command.format(address, TEXT))
        assert relay.wait_mail(address).get_content() == TEXT
    for to, separator in ("8888", "#"), ("0", " "):
        address = next(addresses)
        line.send(to, f"{address}{separator}{TEXT}", pid=0x32)
        assert relay.wait_mail(address).get_content() == TEXT

    by_keyword, by_pid = fresh_number("01990070"), fresh_number("01990070")
    line.send("8888", f"Fax*{by_keyword}#{TEXT}")
    line.send(by_pid, TEXT, pid=0x22)
    assert wait_fax(demo, by_keyword)["text"] == wait_fax(demo, by_pid)["text"] == TEXT
    assert line.inbox == []


@pytest.mark.parametrize("head", ["Ar*{phone}", "AR*FAX*{fax}", "FAX*AR*{fax}", "AR*Mail*{mail}",
                                  "Mail*AR*{mail}", "AR*liste* copain", "liste*ar* copain"])
def test_asking_for_a_report(demo, relay, head):
    friend, fax, address = Line(demo), fresh_number("01990070"), next(addresses)
    line = Line(demo, lists=[{"name": "copain", "contacts": [{"to": friend.number}]}])
    sent = line.send("8888", head.format(phone=friend.number, fax=fax, mail=address) + f"# {TEXT}")
    report = line.read()
    assert (report["kind"], report["mr"]) == ("report", sent["mr"])
    if "fax" in head:
        assert wait_fax(demo, fax)["code"] == report["code"] and fax in report["text"]
    elif "mail" in head:
        assert report["code"] == 0 and report["text"].startswith(f"AR {address} : ")
        assert relay.wait_mail(address).get_content() == TEXT
    else:
        assert report["code"] == 0 and report["text"].startswith(f"AR {friend.number} : ")
        assert friend.read()["text"] == TEXT


def test_tp_srr_on_a_long_command_reports_on_the_text_alone(demo):
    friend = Line(demo)
    line = Line(demo, lists=[{"name": "a", "contacts": [{"to": friend.number}]}])
    sent = line.send("8888", "liste*a#" + "long " * 50, report=True)
    assert sent["parts"] == 2
    report = line.read()
    assert (report["mr"], report["recipient"]) == (sent["mr"], friend.number)
    assert line.command("on") == ACTIVE


def test_advertising_choices(demo):
    line = Line(demo)
    for command, accepted in (("Sans pub", []), ("Pub ft", ["operator"]),
                              ("pub", ["operator", "third_party"])):
        assert "publicités" in line.command(command)
        for kind in "operator", "third_party":
            message = demo.send(line.number, kind, advertising=kind)
            if kind in accepted:
                assert line.read()["text"] == kind
            else:
                assert "advertising" in demo.wait_status(message["id"], "failed")["reason"]


def test_perso_reaches_a_box_and_answers_return_to_theirs(demo):
    line, home = Line(demo), Line(demo)
    line.send(home.number, "perso*1# C'est toujours OK pour le ciné de ce soir ?")
    assert (item := home.read())["text"] == "C'est toujours OK pour le ciné de ce soir ?"
    assert item["box"] == 1
    demo.send(home.number, "perso*1# tel quel")
    assert home.read()["text"] == "perso*1# tel quel"
    line.send("8888", "esms", box=3)
    assert line.read()["box"] == 3


def test_a_wrong_command_changes_nothing(demo):
    line = Line(demo, suspended=True, lists=[{"name": name, "contacts": [{"to": "0199000056"}]}
                                             for name in ("a", "b")])
    before = line.record
    for text in ("bonjour", "creer*A*0199000057", "nom*a*B", "ajout*c*0199000057", "sl*c",
                 "ajout*a*0199000057*012", "suppr*a*0199000056*0199000057", "liste*a*c#texte"):
        assert line.is_refused(text), text
    assert line.record == before
    assert demo.sql(f"SELECT count(*) FROM message WHERE sender = '{e164(line.number)}'"
                    " AND origin = 'centre'") == "0"


def test_an_error_says_what_was_wrong(demo):
    line = Line(demo, lists=[{"name": "a", "contacts": [{"to": "0199000056"}]}])
    assert line.is_refused("voir*b") == "La liste b n'existe pas."
    assert line.is_refused("suppr*a*0199000057") == "0199000057 n'est pas dans la liste."
    assert "\nBLOQUER*numéro\n" in line.command("aide")


def test_r9_comes_once_and_an_impossible_number_gets_r2(demo):
    line = Line(demo)
    line.send("8888", "bonjour " * 25, report=True)
    report = line.read()
    assert report["code"] == 0x75 and re.fullmatch(R9, report["text"])
    assert line.read()["text"].startswith("Commande inconnue.")
    for text, asks in ("AR*01990#x", False), ("AR*01990#x", True), ("fax*01990#x", True):
        sent = line.send("8888", text, report=asks)
        report = line.read()
        assert (report["code"], report["mr"], report["recipient"]) == (0x50, sent["mr"], "01990")
        assert "Le 01990 est inexistant" in report["text"]
    assert line.command("on") == ACTIVE


def test_a_line_and_its_default_box_get_one_copy(demo):
    friend = Line(demo)
    contacts = [{"to": friend.number}, *({"to": friend.number, "box": box} for box in (0, 1))]
    line = Line(demo, lists=[{"name": "a", "contacts": contacts}])
    line.send("8888", "ｌｉｓｔｅ＊Ａ＃x")
    assert demo.sql(f"SELECT count(*) FROM message WHERE recipient = '{e164(friend.number)}'") == "2"


@pytest.mark.parametrize("prefix", ["01990050", "01990052"])
def test_a_command_that_the_telephone_cuts_is_refused_whole(demo, prefix):
    line = Line(demo, prefix)
    command = "cl*amisduclub" + "".join(f"*01990000{n:02}" for n in range(20))
    assert not demo.phone_send(line.number, "8888", command)["accepted"]
    assert wait_until(lambda: "trop longue" in "".join(item["text"] for item in line.inbox))
    assert line.lists == {}
    assert demo.sql(f"SELECT count(*) FROM message WHERE sender = '{e164(line.number)}'") == "1"


def test_blocking_a_sender(demo):
    line, pest = Line(demo), Line(demo)
    assert line.command(f"bloquer*{pest.number}") == f"Expéditeurs bloqués : {pest.number}."
    assert line.command("bloquer*boutique").endswith(f"{pest.number}, boutique.")
    pest.send(line.number, "x", report=True, box=2)
    assert pest.read()["code"] == 0x41
    assert "blocked" in demo.wait_status(demo.send(line.number, "x", from_="Boutique")["id"],
                                         "failed")["reason"]
    assert line.command(f"debloquer*{pest.number}") == "Expéditeurs bloqués : boutique."
    pest.send(line.number, "pardon")
    assert line.read()["text"] == "pardon" and line.record["blocked"] == ["boutique"]


def test_half_a_command_is_not_obeyed(demo):
    line = Line(demo)
    line.send(tpdu=submit_tpdu("8888", "creer*a*0199000056", part=(9, 2, 1)))
    demo.sql("UPDATE message SET due_at = now() WHERE stage = 'joining'; NOTIFY smcgw_due")
    assert re.fullmatch(R9 + " Une partie de la commande manque.", line.read()["text"])
    assert line.lists == {}


def test_only_the_line_itself_gives_commands(demo):
    line = Line(demo)
    reply = demo.rest("POST", "/v1/messages", {"to": "8888", "text": "stop", "from": line.number})
    if reply.status != 403:
        assert demo.wait_status(reply.expect(202)["id"], "failed")["code"] == 0x78
    assert not line.record["suspended"]


def test_line_without_caller_id_sends_but_has_no_options(demo):
    line, friend = Line(demo, clip=False, protected=True), Line(demo)
    line.send("8888", "stop")
    assert not line.record["suspended"]
    line.send("8888", f"ar*{friend.number}#salut", withheld=True)
    assert friend.read()["from"] == line.number
    assert demo.wait_status(demo.send(line.number, "x")["id"], "failed")["code"] == 0x50


def test_answers_follow_the_language(demo):
    assert Line(demo, language="en").command("toff") == "Your texts are not forwarded."


def test_limits_of_lists(demo):
    lists = [{"name": f"l{k}", "contacts": [{"to": f"06399{k:02}{n:03}"} for n in range(500)]}
             for k in range(80, 91)]
    line = Line(demo, lists=lists)
    assert line.is_refused("ajout*l80*0639981000")
    assert line.is_refused("liste*" + "*".join(entry["name"] for entry in lists) + "#trop")
    line.send("8888", "liste*l80#a tous")
    assert demo.sql("SELECT count(DISTINCT recipient) FROM message WHERE origin = 'centre'"
                    f" AND sender = '{e164(line.number)}'") == "500"
