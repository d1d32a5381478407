"""What a home set-up costs while nothing happens: its memory, and its writes to the disk."""

import os
import re
import time
from array import array
from pathlib import Path

from harness import Centre

from figure import Figure

PAGE = os.sysconf("SC_PAGE_SIZE")
PRESENT_FILE_PAGE = 1 << 63 | 1 << 61  # in /proc/PID/pagemap
SETTLE_S = 45  # PostgreSQL follows its last commit with a record of its own, 15 s later
WATCH_S = 120
LIMIT_MB = 100


def family(pid):
    yield pid
    for children in Path(f"/proc/{pid}/task").glob("*/children"):
        for child in children.read_text().split():
            yield from family(int(child))


def file_pages(pid):
    """The pages of programs and libraries that the process has in memory."""
    with open(f"/proc/{pid}/pagemap", "rb") as pagemap:
        for line in Path(f"/proc/{pid}/maps").read_text().splitlines():
            span, mode, offset, device, inode = line.split()[:5]
            if inode == "0" or mode[3] == "s":
                continue
            first, last = (int(address, 16) // PAGE for address in span.split("-"))
            entries = array("Q", os.pread(pagemap.fileno(), 8 * (last - first), 8 * first))
            for index, entry in enumerate(entries, int(offset, 16) // PAGE):
                if entry & PRESENT_FILE_PAGE == PRESENT_FILE_PAGE:
                    yield device, inode, index


def memory_mb(pids):
    """Data, and code. Each page counts once and whole, whatever else on the machine maps it."""
    data_kb = sum(int(size) for pid in pids for size in re.findall(
        r"^Pss_(?:Anon|Shmem): +(\d+)", Path(f"/proc/{pid}/smaps_rollup").read_text(), re.M))
    code = {page for pid in pids for page in file_pages(pid)}
    return data_kb * 1024 / 1e6, len(code) * PAGE / 1e6


def files(centre):
    paths = [centre.log_path, *centre.dir.rglob("*")]
    return {path: path.stat().st_mtime_ns for path in paths if path.exists()}


def watch_writes(centre):
    """For each second in which something was written, the names of the files."""
    before = files(centre)
    for _ in range(WATCH_S):
        time.sleep(1)
        now = files(centre)
        if changed := {path.name for path, _ in now.items() ^ before.items()}:
            yield changed
        before = now


def measure():
    with Centre(demo=False) as centre:
        time.sleep(SETTLE_S)
        writes = list(watch_writes(centre))
        data_mb, code_mb = memory_mb(list(family(centre.process.pid)))
    yield Figure("An idle home's memory, with PostgreSQL",
                 f"{data_mb + code_mb:.0f} MB, of which {code_mb:.0f} MB is code", "",
                 f"{LIMIT_MB} MB", data_mb + code_mb < LIMIT_MB)
    yield Figure(f"Seconds with a write to its disk, of {WATCH_S}", str(len(writes)),
                 ", ".join(sorted(set().union(*writes))), "2", len(writes) <= 2)
