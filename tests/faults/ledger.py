"""What senders were told, what the far ends received, and the comparison of the two."""

import re
from bisect import bisect_left
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from datetime import datetime

from harness import e164

# A second final status would otherwise leave no trace, and nor would a call. finished_at is when
# a transaction began, which on a slow machine can be before the delivery that it records.
WATCH_ENDINGS = """
CREATE TABLE second_ending (id uuid);
CREATE FUNCTION note_second_ending() RETURNS trigger LANGUAGE plpgsql AS
    'BEGIN INSERT INTO second_ending VALUES (OLD.id); RETURN NULL; END';
CREATE TRIGGER watch AFTER UPDATE ON message FOR EACH ROW
    WHEN (OLD.stage = 'done' AND (OLD.status, OLD.finished_at) IS DISTINCT FROM
                                 (NEW.status, NEW.finished_at))
    EXECUTE FUNCTION note_second_ending();

CREATE TABLE ending (id uuid, at timestamptz);
CREATE FUNCTION note_ending() RETURNS trigger LANGUAGE plpgsql AS
    'BEGIN INSERT INTO ending VALUES (NEW.id, clock_timestamp()); RETURN NULL; END';
CREATE TRIGGER ended AFTER UPDATE ON message FOR EACH ROW
    WHEN (OLD.stage <> 'done' AND NEW.stage = 'done') EXECUTE FUNCTION note_ending();

CREATE TABLE call (id bigint PRIMARY KEY, line text, opened timestamptz, closed timestamptz, lapsed boolean,
                   mails integer);
CREATE FUNCTION note_call() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN
    IF TG_OP = ''INSERT'' THEN INSERT INTO call VALUES (NEW.id, NEW.line, clock_timestamp());
    ELSE UPDATE call SET closed = clock_timestamp(), lapsed = OLD.until < clock_timestamp() + ''1 s''
        WHERE id = OLD.id AND closed IS NULL;
    END IF; RETURN NULL; END';
CREATE TRIGGER opened AFTER INSERT ON lease FOR EACH ROW WHEN (NEW.line || NEW.queue IS NOT NULL)
    EXECUTE FUNCTION note_call();
CREATE FUNCTION note_mails() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN
    INSERT INTO call (id, opened, mails) VALUES (NEW.id, clock_timestamp(), cardinality(NEW.message_ids));
    RETURN NULL; END';
CREATE TRIGGER mailing AFTER UPDATE OF message_ids ON lease FOR EACH ROW
    WHEN (NEW.queue LIKE 'mail%' AND OLD.message_ids = '{}') EXECUTE FUNCTION note_mails();
CREATE TRIGGER closed AFTER DELETE OR UPDATE OF holder ON lease FOR EACH ROW
    EXECUTE FUNCTION note_call()"""
FROM_MOBILES = "SELECT sender FROM message WHERE direction = 'in' AND sender LIKE '+3361%'"
GAP = "[…]"  # a telephone shows this around a part that came again after the rest
CLOCKS_AGREE_S = 0.002  # both are this machine's, rounded to milliseconds


@dataclass(slots=True)
class Entry:
    """One text, offered once. Unless it was acknowledged, it may arrive or not."""
    stream: str
    serial: int
    to: str
    text: str
    ending: str = "delivered"
    way: str = "telephones"  # or mobiles, mail, voice, fax
    mailbox: str = None  # to which its line transfers it
    callback: bool = False
    acknowledged: bool = False
    id: str = None
    reference: tuple = None  # from a telephone: (its number, TP-MR)
    receipt: bool = False
    arrivals: list = field(default_factory=list)  # seconds since 1970, or None if unknown


class Ledger:
    """With the database, it is all that an audit needs."""

    def __init__(self):
        self.entries = {}  # by text
        self.acknowledged = 0
        self.at_carrier = []  # (time, number, text)
        self.receipts = defaultdict(list)  # id: each one's stat
        self.reports = defaultdict(list)  # reference: each one's TP-ST
        self.on_lines = {}  # number: (time, text) of each arrival, in order
        self.files = {}  # (number, URL): a call's sound or pages
        self.mails = []  # (address, text, Message-ID)
        self.posts = []  # (path, webhook-id, event, message, text)
        self.from_mobiles = []  # their numbers
        self.kills = []  # (victim, just before, just after)

    def read_telephones(self, exchange):
        entries = self.entries.values()
        lines = {entry.to for entry in entries if entry.way == "telephones"}
        for number in lines | {entry.reference[0] for entry in entries if entry.reference}:
            texts = self.on_lines[number] = []
            for item in exchange.inbox(number):
                if item["kind"] == "report":
                    self.reports[number, item["mr"]].append(item["code"])
                elif GAP not in item["text"]:
                    texts.append((datetime.fromisoformat(item["received_at"]).timestamp(), item["text"]))


class Audit:
    """Made once all is quiet. `findings` is empty if the promise was kept."""

    def __init__(self, ledger, sql):
        self.ledger, self.sql = ledger, sql
        self.findings = defaultdict(list)
        self.repeats = Counter()
        self._read_far_ends()
        self._read_database()
        for entry in ledger.entries.values():
            self._check(entry)

    def _arrive(self, at, number, text, latest):
        entry = self.ledger.entries.get(text)
        if not entry or number not in ([entry.mailbox] if entry.mailbox else [entry.to, e164(entry.to)]):
            self.findings["never sent there"].append((number, text))
            return
        if latest is not None and entry.acknowledged and not entry.arrivals:
            if entry.serial < latest.get(entry.stream, -1):
                self.findings["out of order"].append(entry)
            latest[entry.stream] = entry.serial
        entry.arrivals.append(at)

    def _read_far_ends(self):
        for entry in self.ledger.entries.values():
            entry.arrivals.clear()
        for number, texts in self.ledger.on_lines.items():
            latest = {}
            for at, text in texts:
                self._arrive(at, number, text, latest)
        message_ids = {}
        for address, text, message_id in self.ledger.mails:
            self._arrive(None, address, text, None)
            if message_ids.setdefault(text, message_id) != message_id:
                self.findings["mailed again under another Message-ID"].append(text)
        for at, number, text in self.ledger.at_carrier:
            self._arrive(at, number, text, None)

    def rows(self, statement):
        return [line.split("|") for line in self.sql(statement).splitlines()]

    def _read_database(self):
        self.stored, self.stored_from_lines = {}, defaultdict(list)
        for key, status, sender, mr, origin, recorded in self.rows(
                "SELECT id, status, sender, mr, origin, extract(epoch FROM coalesce(at, finished_at))"
                " FROM message LEFT JOIN ending USING (id) WHERE kind = 'text'"):
            self.stored[key] = status, float(recorded or "inf")
            if origin == "line":
                self.stored_from_lines[sender, int(mr)].append(self.stored[key])
        for name, statement in {
            "stuck": "SELECT id, kind, stage, queue, lease_id FROM message WHERE stage <> 'done'",
            "a mobile's text stored twice": f"{FROM_MOBILES} GROUP BY 1 HAVING count(*) > 1",
            "ended twice": "SELECT id FROM second_ending",
            "told twice": "SELECT parent_id FROM message WHERE kind IN ('report', 'receipt')"
                          " GROUP BY 1 HAVING count(*) > 1",
            "a balance that is not its ledger's sum":
                "SELECT tenant_id FROM (SELECT tenant_id, amount FROM ledger UNION ALL"
                " SELECT tenant_id, -amount FROM ledger_month) t GROUP BY 1 HAVING sum(amount) <> 0",
            "a price that is not what was paid":
                "SELECT id, subject FROM message FULL JOIN (SELECT subject, sum(amount) FROM ledger"
                " WHERE kind <> 'credit' GROUP BY 1) paid ON subject = id"
                " WHERE coalesce(price, 0) <> -coalesce(sum, 0)",
            "paid for and undelivered, or delivered for nothing":
                "SELECT m.id FROM message m JOIN tenant t ON t.id = tenant_id WHERE prepaid"
                " AND kind = 'text' AND direction = 'out'"
                " AND (status = 'delivered') <> (coalesce(price, 0) > 0)",
        }.items():
            if rows := self.rows(statement):
                self.findings[name] = rows

    def _stored_copies(self, entry):
        if entry.reference:
            return self.stored_from_lines[e164(entry.reference[0]), entry.reference[1]]
        return [self.stored[entry.id]] if entry.id in self.stored else []

    def _check(self, entry):
        self.repeats[entry.way] += len(entry.arrivals[1:])
        if not entry.acknowledged:
            return
        copies = self._stored_copies(entry)
        if not entry.arrivals or not copies:
            self.findings["lost"].append(entry)
            return
        if [status for status, _ in copies] != [entry.ending]:
            self.findings["stored wrongly"].append((entry, copies))
        # The one excuse for a repeat is that the delivery before it was not yet committed.
        if max(at or 0 for at in entry.arrivals) > copies[0][1] + CLOCKS_AGREE_S:
            self.findings["sent after its end was committed"].append((entry, copies))
        if entry.receipt:
            self._check_told(entry, "receipts", self.ledger.receipts[entry.id],
                             "DELIVRD" if entry.ending == "delivered" else "UNDELIV")
        if entry.reference:
            self._check_told(entry, "reports", self.ledger.reports[entry.reference], 0)

    def _check_told(self, entry, kind, told, expected):
        self.repeats[kind] += len(told[1:])
        if set(told) != {expected}:
            self.findings[f"missing or wrong {kind}"].append((entry, told))

    def check_repeats(self):
        """A line may get one repeat for each call to it that was under way at a kill, or whose lease
        lapsed on a starved machine. So may the relay, for each mail that was leased then."""
        allowed, repeated = Counter(), Counter()
        kills = self.ledger.kills
        for line, mails, opened, closed, lapsed in self.rows(
                "SELECT line, mails, extract(epoch FROM opened), extract(epoch FROM closed), lapsed"
                " FROM call"):
            first = bisect_left(kills, float(opened), key=lambda kill: kill[2])
            if lapsed == "t" or first < len(kills) and kills[first][1] <= float(closed or "inf"):
                allowed[line or "mail"] += int(mails or 1)
        for entry in self.ledger.entries.values():
            if entry.way != "mobiles":
                repeated["mail" if entry.mailbox else e164(entry.to)] += len(entry.arrivals[1:])
        for (number, _), codes in self.ledger.reports.items():
            repeated[e164(number)] += len(codes[1:])
        print(f"{repeated.total() - repeated['mail']} repeats on lines, for "
              f"{allowed.total() - allowed['mail']} calls under way at a kill; "
              f"{repeated['mail']} of mails, for {allowed['mail']} under way")
        if excess := repeated - allowed:
            self.findings["more repeats than calls cut short"] = list(excess.items())

    def summary(self):
        entries = [entry for entry in self.ledger.entries.values() if entry.acknowledged]
        senders = Counter(re.sub(r"\d", "", entry.stream) for entry in entries)
        ways = Counter(entry.way for entry in entries)
        return (f"acknowledged {len(entries)} of {len(self.ledger.entries)}, from {dict(senders)} "
                f"to {dict(ways)}; repeats {dict(self.repeats)}")

    def assert_clean(self, repeats=True):
        print(self.summary())
        assert not self.findings, {name: (len(cases), cases[:3])
                                   for name, cases in self.findings.items()}
        assert repeats or not self.repeats.total(), self.repeats
