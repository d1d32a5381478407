"""YD/T and Protocol 2 over SIP, in real time, with the virtual telephones as the far end."""

from concurrent.futures import ThreadPoolExecutor

from harness import e164
from sip import end, hosts, inbound_texts, sip_centre

TEXTS = {"01990050": "你好", "01990051": "好", "01990052": "Mañana"}


def test_each_family_receives_and_sends():
    ours, theirs = [*hosts()][:2]
    with sip_centre({"loop.enabled": "no", "delivery.retries": ", ".join(["100ms"] * 10),
                     "sim.send_attempts": 10, **end("centre", ours, theirs),
                     **end("phones", theirs, ours, far_end="yes")}) as centre:
        centre.wait_log(r"trunk up\W+trunk\W+centre")
        centre.wait_log(r"trunk up\W+trunk\W+phones")
        sent = [centre.send(f"{prefix}01", text, channel="text") for prefix, text in TEXTS.items()]
        with ThreadPoolExecutor(len(TEXTS)) as pool:
            answers = list(pool.map(
                lambda prefix: centre.phone_send(f"{prefix}02", "3600", TEXTS[prefix]), TEXTS))
        assert all(answer["accepted"] for answer in answers), answers
        assert inbound_texts(centre) == {(e164(f"{prefix}02"), text) for prefix, text in TEXTS.items()}
        for message in sent:
            centre.wait_status(message["id"], "delivered")
            assert {item["text"] for item in centre.inbox(message["to"])} == {message["text"]}
