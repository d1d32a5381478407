"""The centre's customers, a thread each. They write in the ledger what they were told."""

import http.client
import itertools
import json
import random
import re
import select
import struct
import threading
import time
from collections import deque

import smpp_wire as w
from ledger import Entry
from rig import PASSWORD

PAUSE_S = 0.02
MOBILES, BY_MODEM, BY_PROVIDER = "+3363998", "+3361100", "+3361200"
MOBILES_IN_A_RANGE = 100
RSYSERR = 0x08


class Customer(threading.Thread):
    def __init__(self, traffic, name):
        super().__init__(name=name, daemon=True)
        self.traffic, self.ledger = traffic, traffic.ledger
        self.random = random.Random(f"{traffic.seed} {name}")
        self.serials = itertools.count()
        self.error = None

    def run(self):
        try:
            self.work()
        except BaseException as error:
            self.error = error

    def compose(self, to_mobiles=0.0, long=0.0):
        """A new entry. Mobiles that end in 0 are out of the carrier's and the provider's reach."""
        serial = next(self.serials)
        entry = Entry(self.name, serial, self.random.choice(self.traffic.lines),
                      f"{self.name} {serial}")
        if self.random.random() < to_mobiles:
            way = self.random.choice(self.traffic.mobile_ranges)
            entry.way, entry.to = "mobiles", f"{way}{self.random.randrange(MOBILES_IN_A_RANGE):04}"
            entry.ending = "failed" if entry.to.endswith("0") and way != BY_MODEM else "delivered"
        elif self.random.random() < long:
            entry.text += " and so on" * 32
        self.ledger.entries[entry.text] = entry
        return entry


class Application(Customer):
    """REST, as the manual advises: the same Idempotency-Key until the answer is 202."""

    def __init__(self, traffic, name, most_rows):
        super().__init__(traffic, name)
        self.most_rows = most_rows
        self.connection = None

    def work(self):
        while count := self.traffic.draw(self.random.randint(1, self.most_rows)):
            entries = [self.compose(to_mobiles=0.25, long=0.02) for _ in range(count)]
            self.submit(entries, [{"to": entry.to, "text": entry.text} for entry in entries])

    def submit(self, entries, rows):
        key = f"{self.name}-{entries[0].serial}"
        if self.most_rows == 1:
            answers = [self.insist("/v1/messages", rows[0], key)]
        else:
            answers = self.insist("/v1/batches", {"messages": rows}, key)["messages"]
        for entry, answer in zip(entries, answers, strict=True):
            entry.id = answer["id"]
            self.traffic.resolve(entry, True)

    def offer(self, path, body, headers):
        """None unless it is acknowledged."""
        headers = {"Authorization": f"Bearer {self.traffic.api_key}",
                   "Content-Type": "application/json", **headers}
        try:
            if not self.connection or not self.connection.sock:
                node = self.random.choice(self.traffic.nodes)
                self.connection = http.client.HTTPConnection("127.0.0.1", node.http_port)
                self.connection.sock = node.connect(node.http_port)
            self.connection.request("POST", path, json.dumps(body).encode(), headers)
            reply = self.connection.getresponse()
            answer = reply.read()
            if reply.status == 202:
                return json.loads(answer)
            assert reply.status == 503, answer
        except (OSError, http.client.HTTPException):
            pass
        self.connection.close()
        return None

    def insist(self, path, body, key):
        while not self.traffic.over:
            if answer := self.offer(path, body, {"Idempotency-Key": key}):
                return answer
            time.sleep(PAUSE_S)
        raise SystemExit


class Mailshot(Application):
    """Now and then a batch with no key, long enough to be streamed, and offered only once."""

    def work(self):
        while count := self.traffic.draw(self.most_rows):
            entries = [self.compose(long=0.3) for _ in range(count)]
            rows = [{"to": entry.to, "text": entry.text} for entry in entries]
            answer = self.offer("/v1/batches", {"messages": rows}, {})
            for entry, row in zip(entries, answer["messages"] if answer else [{}] * count):
                entry.id = row.get("id")
                self.traffic.resolve(entry, "id" in row)
            time.sleep(self.random.uniform(0, 250 * PAUSE_S))


class Telephones(Customer):
    """Each text comes from the next of its lines, so that number and TP-MR tell them apart."""

    def __init__(self, traffic, name, numbers):
        super().__init__(traffic, name)
        self.numbers = numbers * 255  # TP-MR would then come round

    def work(self):
        for number in self.numbers:
            if not self.traffic.draw(1):
                return
            entry = self.compose()
            entry.stream = f"phone{number}"
            reply = self.traffic.exchange.call("POST", f"/phones/{number}/send",
                                               {"to": entry.to, "text": entry.text, "report": True})
            accepted = reply.status == 200 and reply.json["accepted"]
            if accepted:
                entry.reference = number, reply.json["mr"]
            self.traffic.resolve(entry, accepted)
            time.sleep(PAUSE_S if accepted else 10 * PAUSE_S)


class Peer(Customer):
    """An SMPP transceiver that binds again, to any node, when it is dropped or refused."""
    WINDOW = 16

    def __init__(self, traffic, name, account):
        super().__init__(traffic, name)
        self.account = account
        self.binds = 0
        self.unanswered = {}

    def work(self):
        while not self.traffic.over:
            node = self.random.choice(self.traffic.nodes)
            try:
                with w.Wire(node.connect(node.smpp_port)) as wire:
                    wire.ask(w.BIND_TRANSCEIVER, w.bind_body(self.account, PASSWORD))
                    if (answer := wire.read()) and answer.status == 0:
                        self.binds += 1
                        self.converse(wire)
            except (OSError, struct.error, ValueError):  # the last two: a PDU was cut short
                pass
            for request in self.unanswered.values():
                self.answered(request, None)
            self.unanswered.clear()
            w.heard_from_centre.clear()
            time.sleep(5 * PAUSE_S)

    def converse(self, wire):
        refusals = 0
        while not self.traffic.over and (refusals < self.WINDOW or self.unanswered):
            while (refusals < self.WINDOW and len(self.unanswered) < self.WINDOW
                   and (next_up := self.next_request())):
                sequence = next(wire.sequences)
                self.unanswered[sequence], body = next_up
                wire.socket.sendall(w.frame(w.SUBMIT_SM, body, sequence))
            if not select.select([wire.socket], [], [], PAUSE_S)[0]:
                continue
            if not (pdu := wire.read()):
                return
            if pdu.command == w.SUBMIT_SM | w.RESPONSE:
                assert pdu.status in (0, RSYSERR, w.RTHROTTLED), hex(pdu.status)
                refusals += pdu.status != 0
                self.answered(self.unanswered.pop(pdu.sequence), None if pdu.status else pdu.id)
            else:
                wire.answer(pdu, self.received(pdu) if pdu.command == w.DELIVER_SM else "")


class Esme(Peer):
    """Asks for some receipts. SMPP has no safe retry, so what gets no id is not offered again."""

    def next_request(self):
        if not self.traffic.draw(1, wait=False):
            return None
        entry = self.compose(to_mobiles=0.15)
        entry.receipt = entry.serial % 4 == 0
        return entry, w.message(entry.to, entry.text.encode(), receipt=int(entry.receipt))

    def answered(self, entry, message_id):
        entry.id = message_id
        self.traffic.resolve(entry, message_id is not None)

    def received(self, pdu):
        message_id, stat = re.match(r"id:(\S+) .*? stat:(\w+)", pdu.text.decode()).groups()
        self.ledger.receipts[message_id].append(stat)
        return ""


class Carrier(Peer):
    """Takes the texts for mobiles, and offers each receipt until it is acknowledged."""

    def __init__(self, traffic, name, account):
        super().__init__(traffic, name, account)
        self.owed = deque()

    def received(self, pdu):
        self.ledger.at_carrier.append((time.time(), f"+{pdu.to}", pdu.text.decode()))
        remote_id = f"{self.name}-{next(self.serials)}"
        self.owed.append(w.receipt(f"+{pdu.to}", remote_id,
                                   "UNDELIV" if pdu.to.endswith("0") else "DELIVRD"))
        return remote_id

    def next_request(self):
        return (self.owed[0], self.owed.popleft()) if self.owed else None

    def answered(self, body, message_id):
        if message_id is None:
            self.owed.append(body)
