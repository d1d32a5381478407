"""What senders were told, what the far ends received, and the comparison of the two."""

import re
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

CREATE TABLE call (id bigint PRIMARY KEY, line text, opened timestamptz, closed timestamptz, lapsed boolean);
CREATE FUNCTION note_call() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN
    IF TG_OP = ''INSERT'' THEN INSERT INTO call VALUES (NEW.id, NEW.line, clock_timestamp());
    ELSE UPDATE call SET closed = clock_timestamp(), lapsed = OLD.until < clock_timestamp() + ''1 s''
        WHERE id = OLD.id AND closed IS NULL;
    END IF; RETURN NULL; END';
CREATE TRIGGER opened AFTER INSERT ON lease FOR EACH ROW WHEN (NEW.line || NEW.queue IS NOT NULL)
    EXECUTE FUNCTION note_call();
CREATE TRIGGER closed AFTER DELETE OR UPDATE OF holder ON lease FOR EACH ROW
    EXECUTE FUNCTION note_call()"""
GAP = "[…]"  # a telephone shows this around a part that came again after the rest
CLOCKS_AGREE_S = 0.002  # both are this machine's, rounded to milliseconds


@dataclass
class Entry:
    """One text, offered once. Unless it was acknowledged, it may arrive or not."""
    stream: str
    serial: int
    to: str
    text: str
    ending: str = "delivered"
    acknowledged: bool = False
    id: str = None
    reference: tuple = None  # from a telephone: (its number, TP-MR)
    receipt: bool = False
    arrivals: list = field(default_factory=list)  # seconds since 1970


class Ledger:
    def __init__(self):
        self.entries = {}  # by text
        self.acknowledged = 0
        self.at_carrier = []  # (time, number, text)
        self.receipts = defaultdict(list)  # id: each one's stat
        self.reports = defaultdict(list)  # reference: each one's TP-ST


class Audit:
    """Made once all is quiet. `findings` is empty if the promise was kept."""

    def __init__(self, ledger, exchange, sql):
        self.ledger, self.sql = ledger, sql
        self.findings = defaultdict(list)
        self.repeats = Counter()
        self._read_far_ends(exchange)
        self._read_database()
        for entry in ledger.entries.values():
            self._check(entry)
        self.findings = dict(self.findings)

    def _arrive(self, at, number, text, latest):
        entry = self.ledger.entries.get(text)
        if not entry or number not in (entry.to, e164(entry.to)):
            self.findings["never sent there"].append((number, text))
            return
        if latest is not None and entry.acknowledged and not entry.arrivals:
            if entry.serial < latest.get(entry.stream, -1):
                self.findings["out of order"].append(entry)
            latest[entry.stream] = entry.serial
        entry.arrivals.append(at)

    def _read_far_ends(self, exchange):
        entries = self.ledger.entries.values()
        lines = {entry.to for entry in entries if not entry.to.startswith("+")}
        for number in lines | {entry.reference[0] for entry in entries if entry.reference}:
            latest = {}
            for item in exchange.inbox(number):
                if item["kind"] == "report":
                    self.ledger.reports[number, item["mr"]].append(item["code"])
                elif GAP not in item["text"]:
                    at = datetime.fromisoformat(item["received_at"]).timestamp()
                    self._arrive(at, number, item["text"], latest)
        for at, number, text in self.ledger.at_carrier:
            self._arrive(at, number, text, None)

    def _rows(self, statement):
        return [line.split("|") for line in self.sql(statement).splitlines()]

    def _read_database(self):
        self.stored, self.stored_from_lines = {}, defaultdict(list)
        for key, status, sender, mr, origin, recorded in self._rows(
                "SELECT id, status, sender, mr, origin, extract(epoch FROM coalesce(at, finished_at))"
                " FROM message LEFT JOIN ending USING (id) WHERE kind = 'text'"):
            self.stored[key] = status, float(recorded or "inf")
            if origin == "line":
                self.stored_from_lines[sender, int(mr)].append(self.stored[key])
        for name, statement in {
            "stuck": "SELECT id, kind, stage, queue, lease_id FROM message WHERE stage <> 'done'",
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
            if rows := self._rows(statement):
                self.findings[name] = rows

    def _stored_copies(self, entry):
        if entry.reference:
            return self.stored_from_lines[e164(entry.reference[0]), entry.reference[1]]
        return [self.stored[entry.id]] if entry.id in self.stored else []

    def _check(self, entry):
        way = "mobiles" if entry.to.startswith("+") else "telephones"
        self.repeats[way] += len(entry.arrivals[1:])
        if not entry.acknowledged:
            return
        copies = self._stored_copies(entry)
        if not entry.arrivals or not copies:
            self.findings["lost"].append(entry)
            return
        if [status for status, _ in copies] != [entry.ending]:
            self.findings["stored wrongly"].append((entry, copies))
        # The one excuse for a repeat is that the delivery before it was not yet committed.
        if max(entry.arrivals) > copies[0][1] + CLOCKS_AGREE_S:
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

    def check_repeats(self, kill_times):
        """A line may get one repeat for each call to it that was under way at a kill, or whose lease
        lapsed on a starved machine."""
        allowed, repeated = Counter(), Counter()
        for line, opened, closed, lapsed in self._rows(
                "SELECT line, extract(epoch FROM opened), extract(epoch FROM closed), lapsed FROM call"):
            allowed[line] += lapsed == "t" or any(
                float(opened) <= after and before <= float(closed or "inf") for before, after in kill_times)
        for entry in self.ledger.entries.values():
            if not entry.to.startswith("+"):
                repeated[e164(entry.to)] += len(entry.arrivals[1:])
        for (number, _), codes in self.ledger.reports.items():
            repeated[e164(number)] += len(codes[1:])
        print(f"{repeated.total()} repeats on lines, for {allowed.total()} calls under way at a kill")
        if excess := repeated - allowed:
            self.findings["more repeats than calls cut short"] = list(excess.items())

    def summary(self):
        ways = Counter(re.sub(r"\d", "", entry.stream) for entry in self.ledger.entries.values()
                       if entry.acknowledged)
        return (f"acknowledged {ways.total()} of {len(self.ledger.entries)} {dict(ways)}; "
                f"repeats {dict(self.repeats)}")

    def assert_clean(self, repeats=True):
        print(self.summary())
        assert not self.findings, {name: (len(cases), cases[:3])
                                   for name, cases in self.findings.items()}
        assert repeats or not self.repeats.total(), self.repeats
