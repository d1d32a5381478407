"""How many calls a worker carries, and how long each holds its line."""

import contextlib
import os
import time
from pathlib import Path

from harness import Centre
from sip import end, hosts

from figure import Figure
from probes import (TEXT, Database, cpu_seconds, family, memory_kb, send_batch, settled_metrics,
                    telephone)

LOOP_CALLS = 960
SIP_CALLS = 2000, 1000, 500  # the target, and what is tried if it is missed
PARTS_A_CALL = 8
FULL_TEXT = (TEXT * 3)[:160]

# The defaults of [p1] and [loop].
BAUD, LEADER_BITS, T10_S, T11_S, DELAY_S = 1200, 80, 0.3, 0.1, 0.02
BARE_FRAME_BYTES = 3


def _pin(pids, cores):
    for pid in pids:
        for task in Path(f"/proc/{pid}/task").glob("*"):
            os.sched_setaffinity(int(task.name), cores)


def _many_calls(calls, settings):
    """Returns the figures of the load, and the worker's memory for a call in KB."""
    over = " over SIP" if "loop.enabled" in settings else ""
    with Centre(settings) as centre, Database(centre) as database:
        if over:
            centre.wait_log("trunk up", 2)
        worker = centre.pid("channel")
        cores = sorted(os.sched_getaffinity(0))
        _pin(family(centre.process.pid) + [os.getpid()], cores[:-1] or cores)
        _pin([worker], cores[-1:])
        idle_kb = memory_kb(worker, "VmRSS")
        # Long enough that all calls overlap.
        send_batch(centre, [{"to": telephone(i), "text": (TEXT * 30)[:153 * PARTS_A_CALL]}
                            for i in range(calls)])
        time.sleep(4)
        before, most = cpu_seconds(worker), 0
        start = time.monotonic()
        while time.monotonic() < start + 10:
            most = max(most, centre.sim("GET", "/stats").expect(200)["in_use"])
            time.sleep(1)
        share = sum((cpu_seconds(worker) - before).values()) / (time.monotonic() - start)
        with contextlib.suppress(AssertionError):  # What an overload leaves counts as undelivered.
            database.wait_until_drained(0.5, within_s=30)
        call_kb = (memory_kb(worker) - idle_kb) / calls
        delivered = database.number("SELECT count(*) FROM message WHERE status = 'delivered'")
        metrics = settled_metrics(centre)
        _pin([os.getpid()], cores)
    late = metrics["smcgw_late_blocks_total"]
    blocks = metrics["smcgw_call_duration_seconds_sum"] / 0.02
    return [Figure(f"Calls at once on one core{over}, in real time",
                   f"{most:,}, using {share:.0%} of it; {delivered:,.0f} delivered", "", f"{calls:,}",
                   most == delivered == calls),
            Figure(f"Late 20 ms blocks{over}", f"{late:,.0f} of {blocks:,.0f}", "", "none",
                   late == 0)], call_kb


def _loop_calls():
    # The delay absorbs the exchange's own hesitations, which are not the worker's.
    figures, call_kb = _many_calls(LOOP_CALLS, {
        "loop.real_time": "yes", "loop.channels": LOOP_CALLS, "loop.held_back": 0,
        "loop.delay": "100ms"})
    return [*figures, Figure("Memory for a call", f"{call_kb:.0f} KB", "", "64 KB", call_kb < 64)]


def _sip_calls():
    ours, theirs = [*hosts()][:2]
    for calls in SIP_CALLS:
        figures, call_kb = _many_calls(calls, {
            "loop.enabled": "no", "delivery.retries": "1s, 1s",
            **end("centre", ours, theirs, channels=calls),
            **end("phones", theirs, ours, channels=calls, far_end="yes", redundancy=0,
                  dtmf="inband")})
        yield from figures
        if all(figure.met for figure in figures):
            break
    yield Figure("Memory for a call over SIP", f"{call_kb:.0f} KB")


def _least_seconds(exchanged_bytes):
    """EST, then DATA and ACK frames of these sizes, then REL."""
    frames = [BARE_FRAME_BYTES, *exchanged_bytes, BARE_FRAME_BYTES]
    bits = sum(LEADER_BITS + 10 * size for size in frames)
    return T10_S + bits / BAUD + (len(frames) - 1) * (T11_S + DELAY_S)


def _line_time():
    cases = (("one text of 20 characters", [TEXT[:20]]), ("one of 160", [FULL_TEXT]),
             ("five of 160 that wait together", [FULL_TEXT] * 5))
    with Centre() as centre, Database(centre) as database:
        before = settled_metrics(centre)
        for index, (name, texts) in enumerate(cases):
            database.lines("TRUNCATE attempt")
            send_batch(centre, [{"to": telephone(index), "text": text} for text in texts])
            database.wait_until_drained()
            least = _least_seconds(map(int, database.lines(
                "SELECT length(frame ->> 'hex') / 2 FROM attempt,"
                " jsonb_array_elements(trace -> 'frames') frame"
                " WHERE frame ->> 'type' IN ('DATA', 'ACK')")))
            after = settled_metrics(centre)
            seconds, calls = (after[name] - before.get(name, 0) for name in (
                "smcgw_call_duration_seconds_sum", "smcgw_call_duration_seconds_count"))
            before = after
            yield Figure(f"Line time, {name}", f"{seconds:.2f} s in {calls:.0f} call",
                         f"least possible: {least:.2f} s", "within 5%",
                         calls == 1 and seconds <= least * 1.05)


def measure():
    yield from _loop_calls()
    yield from _sip_calls()
    yield from _line_time()
