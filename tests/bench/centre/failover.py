"""A thousand messages by the first of two providers, and by the second while the first fails."""

import time

from harness import Centre, wait_until
from provider_mocks import Twilio

from figure import Figure
from probes import send_batch

MESSAGES, RECIPIENTS, EXTRA_S = 1000, 250, 10


def _seconds(refusal):
    with Centre({"process.roles": "north, scheduler"}) as centre, Twilio() as first, Twilio() as second:
        for name, mock in (("first", first), ("second", second)):
            centre.admin("PUT", f"/admin/v1/providers/{name}",
                         {**mock.settings, "receipts": False, "receive": False}).expect(201)
        centre.admin("PUT", "/admin/v1/routes/+3363998*",
                     {"via": ["provider:first", "provider:second"]}).expect(200)
        wait_until(lambda: sum(peer["up"] and peer["kind"] == "provider"
                               for peer in centre.admin("GET", "/admin/v1/peers").json["peers"]) == 2)
        first.refusal = refusal
        taker = second if refusal else first
        start = time.monotonic()
        send_batch(centre, [{"to": f"+3363998{n % RECIPIENTS:04}", "text": str(n)} for n in range(MESSAGES)])
        wait_until(lambda: len(taker.sent) >= MESSAGES)
        seconds = time.monotonic() - start
        in_order = sorted(taker.sent, key=lambda sent: sent.to)  # which keeps each one's own order
        assert [int(sent.text) for sent in in_order] == sorted(range(MESSAGES), key=lambda n: n % RECIPIENTS)
        return seconds


def measure():
    usual = _seconds(None)
    for name, refusal in (("500", (500, "broken")), ("429", (429, "busy", {"Retry-After": 60}))):
        seconds = _seconds(refusal)
        yield Figure(f"{MESSAGES:,} texts, in order, while the first of two providers answers {name}",
                     f"{seconds:.1f} s", f"with no failure: {usual:.1f} s", f"{EXTRA_S} s more",
                     seconds <= usual + EXTRA_S)
