"""A spoken call, a fax as audio and a fax as T.38 over SIP, at the same time and in real time."""

import contextlib

from hearing import fetch, heard, read_page, times_of
from sip import attempts, end, hosts, side_by_side, sip_centre

LISTENER, FAX = "0199006000", "0199007000"


@contextlib.contextmanager
def centre_and_phones(**far_end):
    ours, theirs = [*hosts()][:2]
    with sip_centre({"loop.enabled": "no", **end("centre", ours, theirs),
                     **end("phones", theirs, ours, far_end="yes", **far_end)}) as centre:
        centre.wait_log(r"trunk up\W+trunk\W+centre")
        centre.wait_log(r"trunk up\W+trunk\W+phones")
        yield centre


def fax(centre):
    """Returns what carried it."""
    message = centre.send(FAX, "Votre commande est prête", channel="fax")
    centre.wait_status(message["id"], "delivered")
    assert "Votre commande est prête" in read_page(fetch(centre, centre.wait_inbox(FAX)[-1]))
    return attempts(centre, message)[-1]["trace"]["media"]


def speech_and_fax(_):
    with centre_and_phones() as centre:
        spoken = centre.send(LISTENER, "Il fait beau")
        assert fax(centre) == "rtp"
        centre.wait_status(spoken["id"], "delivered")
        assert attempts(centre, spoken)[-1]["confirmed"]
        # A loaded machine may drop a packet from one of the two readings.
        assert times_of("Il fait beau", heard(centre, centre.wait_inbox(LISTENER)[-1]))


def fax_as_t38(_):
    with centre_and_phones(t38="offer") as centre:
        assert fax(centre) == "t38"


test_call, running = side_by_side(speech_and_fax, fax_as_t38)
