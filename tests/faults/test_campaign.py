"""kill -9 at seeded moments in the traffic, to every kind of process but the witness."""

import os
import random
import signal
import time
from collections import Counter
from pathlib import Path

from rig import Exchange, Node, send_signal
from traffic import SEED, Traffic

KILLS, MESSAGES = (1000, 1_000_000) if os.environ.get("FULL") else (21, 4200)
VICTIMS = ("north", "scheduler", "channel", "postgres", "backend", "up", "channel")
BACKLOG_MAX = 2000  # beyond this, the kills would be over before most deliveries began


def make_prepaid(node):
    """The audit then holds the ledger to the messages."""
    tenant = "/admin/v1/tenants/demo"
    prices = [{"range": "*", "per_part": "0.03"}, {"range": "+336*", "channel": "smpp", "per_part": "0.07"}]
    node.admin("PUT", f"{tenant}/prices", {"prices": prices}).expect(200)
    node.admin("POST", f"{tenant}/credit", {"amount": "1000000"}).expect(200)
    node.admin("PATCH", tenant, {"prepaid": True}).expect(200)


def campaign(victims, messages, program=None):
    """Each kill falls somewhere in its own share of the messages, recovered from the last or not."""
    chance = random.Random(SEED)
    kill_times = []  # (just before, just after)
    share = messages // len(victims)
    with Exchange() as exchange:
        node = Node(exchange)
        node.program = program or node.program
        with node, Traffic(exchange, [node], mailshots=True,
                           mobile_ways=not program) as traffic:
            make_prepaid(node)
            for turn, victim in enumerate(chance.sample(victims, len(victims))):
                traffic.wait(lambda: traffic.arrived() + BACKLOG_MAX >= turn * share,
                             "deliveries to keep up", traffic.arrived)
                traffic.allow(share)
                traffic.wait_acknowledged(turn * share + chance.randrange(share))
                time.sleep(chance.uniform(0, 0.03))
                pid, before = node.pid(victim), time.time()
                send_signal([pid], signal.SIGKILL)
                kill_times.append((before, time.time()))
                if victim == "up":
                    node.crash()
                    node.start()
            audit = traffic.audit()
            audit.check_repeats(kill_times)
            return audit


def test_kills_lose_nothing():
    victims = [VICTIMS[n % len(VICTIMS)] for n in range(KILLS)]
    started = time.monotonic()
    audit = campaign(victims, MESSAGES)
    print(f"seed {SEED}, {time.monotonic() - started:.0f} s; kills {dict(Counter(victims))}")
    audit.assert_clean()


def test_the_campaign_catches_an_acknowledgement_before_the_commit():
    audit = campaign(["north"] * 6, 600, Path(os.environ["SMCGW_MUTANT"]))
    assert audit.findings["lost"]
