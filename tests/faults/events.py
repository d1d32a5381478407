"""The tenant's web server, and the check of the events that were posted to it."""

import time
from collections import defaultdict

from senders import PAUSE_S
from tenancy import Receiver

PER_RECEIVER = 4
REPEATS_A_KILL = 2 * 3 * PER_RECEIVER  # three windows, of the webhook and of the callbacks
SPARES_EVENTS = ("scheduler", "channel")
SETTINGS = f"""
[webhook]
timeout = 2s
per_receiver = {PER_RECEIVER}
retries = {", ".join(["500ms"] * 8 + ["3s"] * 24)}
"""
WATCH_FAILURES = """
CREATE TABLE failed_post (id uuid);
CREATE FUNCTION note_failed_post() RETURNS trigger LANGUAGE plpgsql AS
    'BEGIN INSERT INTO failed_post VALUES (NEW.id); RETURN NULL; END';
CREATE TRIGGER failed AFTER UPDATE OF error ON webhook_delivery FOR EACH ROW
    WHEN (NEW.status <> 'delivered') EXECUTE FUNCTION note_failed_post()"""


class Events(Receiver):
    """A webhook hears of every failure and incoming text, and a callback of all about its message."""

    class Handler(Receiver.Handler):
        def end_headers(self):
            self.server.note()
            super().end_headers()

    def __init__(self, ledger):
        super().__init__()
        self.ledger, self.settings = ledger, SETTINGS
        self.callback_url = self.url("/callback")

    def set_up(self, node):
        node.sql(WATCH_FAILURES)
        node.rest("POST", "/v1/webhooks", {"url": self.url("/webhook"), "events": [
            "message.failed", "message.received"]}).expect(201)

    def close(self):
        self.__exit__()

    def handle_error(self, *_):
        """A killed centre drops its connections."""

    def note(self):
        """Some answers come late, so that kills fall between a post and the record of it."""
        post = self.posts.pop()
        self.ledger.posts.append((post.path, post.headers["webhook-id"], post.event["type"],
                                  post.event["data"]["id"], post.event["data"]["text"]))
        if len(self.ledger.posts) % 8 == 0:
            time.sleep(2 * PAUSE_S)


def events_due(audit):
    """(path, message, event): its text."""
    due = {("/webhook", key, "message.received"): None for [key] in audit.rows(
        "SELECT m.id FROM message m JOIN tenant t ON t.id = tenant_id"
        " WHERE name = 'demo' AND status = 'received'")}
    for entry in audit.ledger.entries.values():
        if entry.id and entry.ending == "failed":
            due["/webhook", entry.id, "message.failed"] = entry.text
        if entry.callback:
            due["/callback", entry.id, f"message.{entry.ending}"] = entry.text
        if entry.callback and entry.way in ("mail", "mobiles"):
            due["/callback", entry.id, "message.sent"] = entry.text
    return due


def check_events(audit):
    due, ids = events_due(audit), defaultdict(list)
    unacknowledged = {entry.text for entry in audit.ledger.entries.values()
                      if entry.ending == "failed" and not entry.id}
    for path, delivery, event, message, text in audit.ledger.posts:
        key = path, message, event
        ids[key].append(delivery)
        if (due[key] not in (None, text)) if key in due else (text not in unacknowledged):
            audit.findings["an event that did not happen"].append((key, text))
    for key in due.keys() - ids.keys():
        audit.findings["lost events"].append(key)

    attempts = dict(audit.rows("SELECT id, attempts FROM webhook_delivery WHERE status = 'delivered'"))
    for key, posted in ids.items():
        if len(set(posted)) > 1:
            audit.findings["an event made twice"].append((key, posted))
        elif len(posted) > int(attempts.get(posted[0], 0)):
            audit.findings["posts that the centre did not record"].append((key, posted))

    repeats = audit.repeats["events"] = len(audit.ledger.posts) - len(ids)
    kills = sum(victim not in SPARES_EVENTS for victim, *_ in audit.ledger.kills)
    [[failures]] = audit.rows("SELECT count(*) FROM failed_post")
    print(f"{len(ids)} events and {repeats} repeats, for {kills} kills and {failures} failed posts")
    if repeats > kills * REPEATS_A_KILL + int(failures):
        audit.findings["more repeats than events under way"].append(repeats)
