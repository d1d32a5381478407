"""Mixed traffic by every way in and out, released as a test wishes and audited at the end."""

import os
import threading
import time

import pytest

import smpp_wire as w
from events import Events
from harness import DEADLINE_S
from ledger import WATCH_ENDINGS, Audit, Ledger
from mobile_ways import MobileWays
from other_ways import OtherWays
from senders import (BY_MODEM, BY_PROVIDER, MOBILES, PAUSE_S, Application, Carrier, Esme, Mailshot,
                     Telephones)

SEED = int(os.environ.get("SEED") or 1)


class Traffic:
    """sql runs a statement on the database of the moment; by default, that of the first node.
    calls_every brings in every other way out, with a spoken call and a fax for so many messages."""

    def __init__(self, exchange, nodes, sql=None, lines=400, seed=SEED, mailshots=False,
                 calls_every=None):
        self.exchange, self.nodes, self.seed = exchange, nodes, seed
        self.sql = sql or nodes[0].sql
        self.lines = [f"0199001{n:03}" for n in range(lines)]  # these only ever receive
        self.api_key = nodes[0].credentials["api_key"]
        self.ledger = Ledger()
        self.over = False
        self._changed = threading.Condition()
        self._allowed = self._under_way = 0
        self.peers = [Esme(self, "smpp1", "shop"), Esme(self, "smpp2", "shop"),
                      Carrier(self, "carrier1", "mobiles"), Carrier(self, "carrier2", "mobiles")]
        self.customers = [
            *self.peers, Application(self, "rest1", 1), Application(self, "rest2", 1),
            Application(self, "batch1", 30),
            *(Telephones(self, f"phones{n}", [f"0199002{n}{i:02}" for i in range(100)])
              for n in range(4))]
        if mailshots:  # which would crowd the others out of a short test
            self.customers.append(Mailshot(self, "mailshot1", 150))
        self.mobile_ranges, self.ways, self.witnesses = [MOBILES], [], []
        if calls_every:
            self.mobile_ranges = [MOBILES] * 6 + [BY_MODEM, BY_PROVIDER]
            self.events = Events(self.ledger)
            self.ways = [MobileWays(self, "mobiles1"), OtherWays(self, "others1", calls_every)]
            self.witnesses = [*self.ways, self.events]
            self.customers += self.ways

    def __enter__(self):
        node = self.nodes[0]
        self.sql(WATCH_ENDINGS)
        node.add_account("shop")
        w.route(node, f"{MOBILES}*", node.add_account("mobiles", await_receipts=True))
        if self.witnesses:
            node.reload("".join(witness.settings for witness in self.witnesses))
        for witness in self.witnesses:
            witness.set_up(node)
        for customer in self.customers:
            customer.start()
        self.wait(lambda: all(peer.binds for peer in self.peers), "the peers to bind")
        return self

    def __exit__(self, *_):
        with self._changed:
            self.over = True
            self._changed.notify_all()
        for witness in self.witnesses:
            witness.close()

    # For the customers

    def draw(self, most, wait=True):
        """How many texts may be offered now."""
        with self._changed:
            if wait:
                self._changed.wait_for(lambda: self.over or self._room() > 0)
            count = 0 if self.over else max(0, min(most, self._room()))
            self._under_way += count
            return count

    def claim(self, count):
        """Offers that many out of turn."""
        with self._changed:
            self._under_way += count

    def resolve(self, entry, acknowledged):
        with self._changed:
            entry.acknowledged = acknowledged
            self.ledger.acknowledged += acknowledged
            self._under_way -= 1
            if not acknowledged:
                self._changed.notify_all()

    def _room(self):
        return self._allowed - self.ledger.acknowledged - self._under_way

    # For the test

    def allow(self, count):
        """Lets that many more be acknowledged."""
        with self._changed:
            self._allowed += count
            self._changed.notify_all()

    def arrived(self):
        return (self.exchange.stats()["messages"] + len(self.ledger.at_carrier)
                + len(self.ledger.mails))

    def wait(self, condition, what, progress=lambda: None, pause=PAUSE_S):
        """Gives up only after DEADLINE_S without progress."""
        last, since = progress(), time.monotonic()
        while not condition():
            for customer in self.customers:
                if customer.error:
                    raise customer.error
            if (now := progress()) != last:
                last, since = now, time.monotonic()
            if time.monotonic() - since > DEADLINE_S:
                pytest.fail(f"waited {DEADLINE_S} s for {what}; unfinished:\n{self.unfinished()}")
            time.sleep(pause)

    def wait_acknowledged(self, count=None):
        """By default, all that were allowed."""
        count = self._allowed if count is None else count
        self.wait(lambda: self.ledger.acknowledged >= count, f"{count} acknowledgements",
                  lambda: self.ledger.acknowledged, pause=0.01)

    def unfinished(self):
        """Empty when all have ended."""
        try:
            return self.sql("SELECT kind, channel, stage, cause, count(*), count(lease_id)"
                            " FROM message WHERE stage <> 'done' GROUP BY 1, 2, 3, 4"
                            " UNION ALL SELECT 'event', event, status, error, count(*), 0"
                            " FROM webhook_delivery WHERE due_at IS NOT NULL GROUP BY 2, 3, 4")
        except AssertionError:
            return "the database is away"

    def audit(self):
        self.wait_acknowledged()
        self.wait(lambda: self._under_way == 0, "the last answers")
        for way in self.ways:
            way.fall_quiet()
        self.wait(lambda: not self.unfinished(), "every message to end",
                  lambda: self.arrived() + len(self.ledger.posts), pause=0.3)
        self.ledger.read_telephones(self.exchange)
        for way in self.ways:
            way.read_far_end()
        for node in self.nodes:
            node.assert_no_crash()
        return Audit(self.ledger, self.sql)
