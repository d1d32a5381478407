"""A GSM modem and an HTTP provider in the traffic, with mobiles that write back through both."""

import itertools
import time
from collections import Counter
from datetime import datetime

import smpp_wire as w
from ledger import FROM_MOBILES
from provider_mocks import NUMBER, Twilio
from senders import BY_MODEM, BY_PROVIDER, MOBILES_IN_A_RANGE, PAUSE_S, Customer


class Provider(Twilio):
    def __init__(self, ledger):
        self.ledger, self.by_id = ledger, {}
        super().__init__()

    def take(self, *fields):
        sent = super().take(*fields)
        self.by_id[sent.id] = sent
        self.ledger.at_carrier.append((time.time(), sent.to, sent.text))
        self.requests.clear()
        return sent

    def find(self, id):
        return self.by_id.get(id)

    def resource(self, id, to, sender, text, status):
        fails = status == "delivered" and to.endswith("0")
        return super().resource(id, to, sender, text, "undelivered" if fails else status)


class MobileWays(Customer):
    """Its thread is the mobiles. Each text comes from a number of its own."""

    def __init__(self, traffic, name):
        super().__init__(traffic, name)
        self.provider = Provider(self.ledger)
        self.written, self.quiet = self.ledger.from_mobiles, False
        self.settings = (f"[modem virtual]\ndevice = {traffic.exchange.dir}/modem\n"
                         "reports = stored\npoll = 1s\ninbound_to =\n")

    def set_up(self, node):
        settings = {**self.provider.settings, "dialect": "twilio", "from": NUMBER, "poll": 0.3}
        node.admin("PUT", "/admin/v1/providers/mock", settings).expect(201)
        w.route(node, f"{BY_MODEM}*", "virtual", "modem")
        w.route(node, f"{BY_PROVIDER}*", "mock", "provider")

    def close(self):
        self.provider.__exit__()

    def work(self):
        for serial in itertools.count():
            while serial > 100 + self.ledger.acknowledged // 500 and not (self.traffic.over or self.quiet):
                time.sleep(10 * PAUSE_S)
            if self.traffic.over or self.quiet:
                return
            self.written += [f"+3361300{serial:04}", f"+3361400{serial:04}"]
            self.provider.receive(self.written[-2], "Hello")
            reply = self.traffic.exchange.call("POST", f"/phones/{self.written[-1]}/send",
                                               {"text": "In two parts. " * 15})
            assert reply.expect(200)["accepted"]
            time.sleep(10 * PAUSE_S)

    def stored(self):
        """How many texts the inbox has from each mobile."""
        try:
            return Counter(self.traffic.sql(FROM_MOBILES).split())
        except AssertionError:
            return Counter()

    def fall_quiet(self):
        self.quiet = True
        self.join()
        self.traffic.wait(lambda: self.stored().keys() >= set(self.written), "the mobiles' texts",
                          lambda: len(self.stored()), pause=0.3)

    def read_far_end(self):
        for number in (f"{BY_MODEM}{n:04}" for n in range(MOBILES_IN_A_RANGE)):
            self.ledger.at_carrier += [
                (datetime.fromisoformat(item["received_at"]).timestamp(), number, item["text"])
                for item in self.traffic.exchange.inbox(number)]
        print(f"{len(self.provider.sent)} texts to the provider, "
              f"{self.traffic.exchange.call('GET', '/modem').json['sent']} to the modem, "
              f"and {len(self.written)} from mobiles")
