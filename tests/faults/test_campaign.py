"""kill -9 at seeded moments in the traffic, to every kind of process but the witness."""

import contextlib
import os
import pickle
import random
import signal
import time
from collections import Counter
from pathlib import Path

from events import check_events
from rig import Exchange, Node, send_signal
from traffic import SEED, Traffic

FULL = float(os.environ.get("FULL") or 0)  # 0.05 is a twentieth of the full campaign
KILLS, MESSAGES, CALLS_EVERY = (
    (round(1000 * FULL), round(1_000_000 * FULL), 5000) if FULL else (21, 4200, 1400))
VICTIMS = ("north", "scheduler", "channel", "postgres", "backend", "up", "channel")
BACKLOG_MAX = 2000  # beyond this, the kills would be over before most deliveries began


def make_prepaid(node):
    """The audit then holds the ledger to the messages."""
    tenant = "/admin/v1/tenants/demo"
    prices = [{"range": "*", "per_part": "0.03"}, {"range": "+336*", "channel": "smpp", "per_part": "0.07"}]
    node.admin("PUT", f"{tenant}/prices", {"prices": prices}).expect(200)
    node.admin("POST", f"{tenant}/credit", {"amount": "1000000"}).expect(200)
    node.admin("PATCH", tenant, {"prepaid": True}).expect(200)


@contextlib.contextmanager
def evidence_kept(node, ledger, folder):
    """`smcgw up --dir state` opens the database again, and Audit takes that and the ledger."""
    try:
        yield
    except BaseException:
        node.keep(folder)
        with open(folder / "ledger.pickle", "wb") as file:
            pickle.dump(ledger, file)
        print(f"the state, the log and the ledger are in {folder}")
        raise


@contextlib.contextmanager
def campaign(victims, messages, folder, program=None, calls_every=None):
    """Each kill falls somewhere in its own share of the messages, recovered from the last or not."""
    chance = random.Random(SEED)
    share = messages // len(victims)
    with Exchange() as exchange:
        node = Node(exchange)
        node.program = program or node.program
        with node, Traffic(exchange, [node], mailshots=True, calls_every=calls_every) as traffic, \
                evidence_kept(node, traffic.ledger, folder):
            make_prepaid(node)
            for turn, victim in enumerate(chance.sample(victims, len(victims))):
                traffic.wait(lambda: traffic.arrived() + BACKLOG_MAX >= turn * share,
                             "deliveries to keep up", traffic.arrived)
                traffic.allow(share)
                traffic.wait_acknowledged(turn * share + chance.randrange(share))
                time.sleep(chance.uniform(0, 0.03))
                pid, before = node.pid(victim), time.time()
                send_signal([pid], signal.SIGKILL)
                traffic.ledger.kills.append((victim, before, time.time()))
                if victim == "up":
                    node.crash()
                    node.start()
                if turn % 50 == 49:
                    print(f"{time.strftime('%X')} {turn + 1} kills", flush=True)
            audit = traffic.audit()
            audit.check_repeats()
            yield audit


def test_kills_lose_nothing(tmp_path):
    victims = [VICTIMS[n % len(VICTIMS)] for n in range(KILLS)]
    started = time.monotonic()
    with campaign(victims, MESSAGES, tmp_path, calls_every=CALLS_EVERY) as audit:
        check_events(audit)
        print(f"seed {SEED}, {time.monotonic() - started:.0f} s; kills {dict(Counter(victims))}")
        audit.assert_clean()


def test_the_campaign_catches_an_acknowledgement_before_the_commit(tmp_path):
    with campaign(["north"] * 6, 600, tmp_path, Path(os.environ["SMCGW_MUTANT"])) as audit:
        assert audit.findings["lost"]
