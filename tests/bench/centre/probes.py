"""Looks at a running centre from outside: /proc, /metrics and its database."""

import re
import subprocess
import time
from collections import Counter
from pathlib import Path

from harness import request

TICKS_A_SECOND = 100
PULSE_S = 2.5  # by then every process has published its metrics again
TEXT = "Your table for four is ready. Please come to the desk within ten minutes."


def family(pid):
    """A process and its descendants."""
    found = [pid]
    for children in Path(f"/proc/{pid}/task").glob("*/children"):
        try:
            for child in children.read_text().split():
                found += family(int(child))
        except OSError:
            continue
    return found


def cpu_seconds(*roots):
    """What these processes and their descendants have used so far, by program."""
    used = Counter()
    for pid in (pid for root in roots for pid in family(root)):
        try:
            head, _, tail = Path(f"/proc/{pid}/stat").read_text().rpartition(") ")
        except OSError:
            continue
        used[head.partition("(")[2]] += sum(map(int, tail.split()[11:15])) / TICKS_A_SECOND
    return used


def cpu_each(used, count):
    database = used["postgres"] / count * 1e6
    total = f"{sum(used.values()) / count * 1e6:,.0f} µs"
    return f"{total}, of which PostgreSQL {database:,.0f}" if database else total


def memory_kb(pid, field="VmHWM"):
    return int(re.search(rf"{field}:\s+(\d+)", Path(f"/proc/{pid}/status").read_text())[1])


def largest_process(centre, names):
    """The peak of resident memory in MB, shared libraries included, and whose it is."""
    return max((memory_kb(centre.pid(name)) / 1024, name) for name in names)


def settled_metrics(centre):
    """By name, summed over the labels."""
    time.sleep(PULSE_S)
    text = request(centre.http_port, "GET", "/metrics").text
    sums = Counter(dict.fromkeys(re.findall(r"^# TYPE (\w+) counter$", text, re.M), 0))
    for name, value in re.findall(r"^(\w+)(?:\{.*\})? (\S+)$", text, re.M):
        sums[name] += float(value)
    return dict(sums)


def telephone(index):
    """One of the demo's 4,900 Protocol 1 telephones."""
    return f"019900{index:04}"


def send_batch(centre, messages):
    answer = request(centre.http_port, "POST", "/v1/batches", {"messages": messages},
                     token=centre.credentials["api_key"]).expect(202)
    assert answer["accepted"] == len(messages), answer["messages"][0]


class Database:
    """One psql for many statements, so that asking costs next to nothing."""

    def __init__(self, centre):
        self.psql = subprocess.Popen(
            ["psql", "-XAtq", "-v", "ON_ERROR_STOP=1", "-d", centre.database_url,
             "-c", "SET client_min_messages = error", "-f", "-"],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, encoding="utf-8", bufsize=1)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.psql.communicate()

    def lines(self, script):
        self.psql.stdin.write(f"{script}\n;\n\\echo .\n")
        found = []
        while (line := self.psql.stdout.readline()) != ".\n":
            assert line, f"psql failed on: {script}"
            found.append(line.rstrip("\n"))
        return found

    def number(self, query):
        return float(self.lines(query)[0])

    def seconds_for(self, script):
        start = time.monotonic()
        self.lines(script)
        return time.monotonic() - start

    def wait_for_none(self, condition, pause_s=0.02, within_s=120):
        """Until none of the demo tenant's queued messages meets the condition."""
        deadline = time.monotonic() + within_s
        while self.lines(
                "SELECT 1 FROM message WHERE kind <> 'part'"
                " AND tenant_id = (SELECT id FROM tenant WHERE name = 'demo')"
                " AND direction COLLATE \"C\" = 'out' AND status COLLATE \"C\" = 'queued'"
                f" AND {condition} ORDER BY created_at DESC, seq DESC LIMIT 1"):
            assert time.monotonic() < deadline, f"messages remain with {condition}"
            time.sleep(pause_s)

    def wait_until_drained(self, pause_s=0.02, within_s=120):
        self.wait_for_none("true", pause_s, within_s)
