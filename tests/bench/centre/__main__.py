"""Measures the running centre, and prints the figures of docs/design/performance.md. See mk/bench.mk."""

import os
import sys
import tempfile
from pathlib import Path

import harness

import acceptance
import failover
import fairness
import growth
import idle
import latency
import lines
import noise
import packet_loss
import search
import whole_path
from figure import HEADING

PARTS = {"acceptance": acceptance, "latency": latency, "lines": lines, "path": whole_path,
         "growth": growth, "fairness": fairness, "failover": failover,
         "search": search, "noise": noise, "loss": packet_loss, "idle": idle}


def main(names):
    if unknown := set(names) - set(PARTS):
        sys.exit(f"bench: no part {', '.join(unknown)}; there are {', '.join(PARTS)} and modem")
    print(f"{os.cpu_count()} cores, load average {os.getloadavg()[0]:.1f} at the start\n")
    print(HEADING, flush=True)
    missed = 0
    with tempfile.TemporaryDirectory(prefix="smcgw-bench-") as folder:
        os.chmod(folder, 0o755)  # under root, the database runs as another user
        harness.run_folder = Path(folder)
        for name in names or PARTS:
            for figure in PARTS[name].measure():
                print(figure, flush=True)
                missed += bool(figure.target) and not figure.met
    if missed:
        sys.exit(f"bench: {missed} missed")


main(sys.argv[1:])
