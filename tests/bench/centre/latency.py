"""How long one message takes on an idle centre."""

import statistics
import time

from harness import Centre, request

from figure import Figure
from probes import TEXT, Database, telephone

SAMPLES = 300


def measure():
    with Centre() as centre, Database(centre) as database:
        key = centre.credentials["api_key"]
        database.lines("CREATE TABLE lone (text text)")
        answers, starts, commits = [], [], []
        for i in range(SAMPLES):
            body = {"to": telephone(i), "text": TEXT}
            sent_at = time.time()
            message = request(centre.http_port, "POST", "/v1/messages", body, token=key).expect(202)
            answers.append(time.time() - sent_at)
            database.wait_until_drained()
            starts.append(database.number("SELECT extract(epoch FROM min(started_at)) FROM attempt"
                                          f" WHERE message_id = '{message['id']}'") - sent_at)
            commits.append(database.seconds_for(f"INSERT INTO lone VALUES ('{TEXT}')"))
    yield Figure("A lone request's answer, median", f"{statistics.median(answers) * 1000:.1f} ms",
                 f"one `INSERT`: {statistics.median(commits) * 1000:.1f} ms")
    start_ms = statistics.quantiles(starts, n=100)[98] * 1000
    yield Figure("From that request to dialling, 99th percentile", f"{start_ms:.0f} ms", "",
                 "50 ms", start_ms <= 50)
