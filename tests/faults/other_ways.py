"""Mail, speech and fax in the traffic, and texts with a callback. What was spoken or faxed is
recognised in the sound or on the page that the line received."""

import asyncio
import itertools
import random
import time
from concurrent.futures import ThreadPoolExecutor

from hearing import fetch, heard, read_page, times_of
from ledger import Entry
from senders import PAUSE_S, Application
from subscriber import Relay

ROUNDS_A_CALL, MAILS, CALLBACKS = 10, 3, 8  # so many of each in a round
MAILBOXES = {f"01990030{n:02}": f"box{n}@example.org" for n in range(20)}
LINES = {"voice": [f"01990060{n:02}" for n in range(100)],
         "fax": [f"01990070{n:02}" for n in range(100)]}
WORDS = """maison jardin voiture montagne soleil fromage bateau cheval papier cuisine village orange
musique chapeau docteur nuage tambour poisson bouteille marteau valise domaine parapluie salade""".split()
SETTINGS = """
[mail]
relay = {relay}
tls = off
timeout = 10m
[speech]
hours = any
engine_limit = 5m
"""


class SlowRelay(Relay):
    """Its verdict comes late, so that kills fall between a mail and the record of it."""

    def __init__(self, ledger):
        super().__init__()
        self.ledger = ledger

    async def handle_DATA(self, *arguments):
        verdict = await super().handle_DATA(*arguments)
        [address], mail = self.mails.pop()
        self.ledger.mails.append((address, mail.get_content(), str(mail["Message-ID"])))
        await asyncio.sleep(2 * PAUSE_S)
        return verdict


class OtherWays(Application):
    """Its share is fixed, so that no run goes without any of these ways. calls_every is the number
    of messages for each spoken call and fax call, which are dear."""

    def __init__(self, traffic, name, calls_every):
        super().__init__(traffic, name, None)
        self.calls_every, self.round = calls_every, calls_every // ROUNDS_A_CALL
        self.relay = SlowRelay(self.ledger)
        self.settings = SETTINGS.format(relay=self.relay.settings["mail.relay"])
        self.wording = random.Random(0)  # whatever the seed, so that the same words are recognised
        self.covered = 0

    def set_up(self, node):
        self.relay.__enter__()
        for line, address in MAILBOXES.items():
            node.admin("PATCH", f"/admin/v1/subscribers/{line}", {"transfer": {"to": address}}).expect(200)

    def close(self):
        self.relay.__exit__()

    def is_behind(self):
        return self.covered + self.round <= self.ledger.acknowledged

    def work(self):
        while not self.traffic.over:
            if not self.is_behind():
                time.sleep(PAUSE_S)
                continue
            entries = [self.compose(to_mobiles=0.25) for _ in range(CALLBACKS)]
            entries += [self.compose_mail() for _ in range(MAILS)]
            if self.covered % self.calls_every == 0:
                entries += self.compose_call("voice") + self.compose_call("fax")
            self.traffic.claim(len(entries))
            self.submit(entries, [self.row(entry) for entry in entries])
            self.covered += self.round

    def compose_mail(self):
        entry = self.compose()
        entry.way, entry.to = "mail", self.random.choice(list(MAILBOXES))
        entry.mailbox = MAILBOXES[entry.to]
        return entry

    def compose_call(self, channel):
        """Two messages, which will mostly share a call."""
        lines = LINES[channel]
        line, entries = lines[self.covered // self.calls_every % len(lines)], []
        while len(entries) < 2:
            text = " ".join(self.wording.sample(WORDS, 4))
            if not any(map(self.ledger.entries.get, self.alike(text))):
                entries.append(Entry(self.name, next(self.serials), line, text, way=channel))
                self.ledger.entries[text] = entries[-1]
        return entries

    @staticmethod
    def alike(text):
        """The texts that differ from it in one word at most, and might be taken for it."""
        words = text.split()
        for at, word in itertools.product(range(len(words)), WORDS):
            yield " ".join([*words[:at], word, *words[at + 1:]])

    def row(self, entry):
        entry.callback = True
        channel = {"channel": entry.way} if entry.way in LINES else {}
        return {"to": entry.to, "text": entry.text, "callback_url": self.traffic.events.callback_url,
                **channel}

    def fall_quiet(self):
        self.traffic.wait(lambda: not self.is_behind(), "the last round", lambda: self.covered)

    def read_far_end(self):
        exchange, texts = self.traffic.exchange, {}
        # A call reaches its line's inbox as it ends, which is after its messages have.
        self.traffic.wait(lambda: exchange.stats()["in_use"] == 0, "the last calls to end")
        for entry in self.ledger.entries.values():
            if entry.way in LINES:
                texts.setdefault(entry.to, []).append(entry.text)
        with ThreadPoolExecutor(2) as pool:
            for line, found in zip(texts, pool.map(self.recognise, texts, texts.values())):
                self.ledger.on_lines[line] = [(None, text) for text in found]

    def recognise(self, line, texts):
        """Those that the line received, in order, and once for each call that carried them."""
        exchange, found = self.traffic.exchange, []
        for item in exchange.inbox(line):
            self.ledger.files[line, item["url"]] = fetch(exchange, item)
            if item["kind"] == "voice":
                sound = heard(exchange, item)
                places = [(times[0], text) for text in texts if (times := times_of(text, sound))]
            else:
                words = " ".join(read_page(fetch(exchange, {"url": f"{item['url']}/pages/{page + 1}"}))
                                 for page in range(item["pages"])).lower()  # OCR may read s as S.
                places = [(words.index(text), text) for text in texts if text in words]
            found += [text for _, text in sorted(places)]
        return found
