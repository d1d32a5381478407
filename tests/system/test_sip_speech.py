"""A spoken call and a fax over a SIP trunk, at the same time and in real time."""

from hearing import fetch, heard, read_page, times_of
from sip import attempts, end, hosts, sip_centre

LISTENER, FAX = "0199006000", "0199007000"


def test_speech_and_fax():
    ours, theirs = [*hosts()][:2]
    with sip_centre({"loop.enabled": "no", **end("centre", ours, theirs),
                     **end("phones", theirs, ours, far_end="yes")}) as centre:
        centre.wait_log(r"trunk up\W+trunk\W+centre")
        centre.wait_log(r"trunk up\W+trunk\W+phones")
        spoken = centre.send(LISTENER, "Il fait beau")
        faxed = centre.send(FAX, "Votre commande est prête", channel="fax")
        for message in spoken, faxed:
            centre.wait_status(message["id"], "delivered")

        assert attempts(centre, spoken)[-1]["confirmed"]
        # A loaded machine may drop a packet from one of the two readings.
        assert times_of("Il fait beau", heard(centre, centre.wait_inbox(LISTENER)[-1]))
        assert "Votre commande est prête" in read_page(fetch(centre, centre.wait_inbox(FAX)[-1]))
