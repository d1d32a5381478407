"""What a home set-up costs while nothing happens: its memory, and its writes to the disk.

`smcgw setup` makes it, with a modem and one telephone. Their simulator is not counted."""

import contextlib
import os
import re
import subprocess
import tempfile
import time
from array import array
from pathlib import Path

from harness import BIN, DIE_WITH_PARENT, Centre, free_port, request, run, wait_until
from sip import SIP_PORT, hosts, trunk

from figure import Figure

PAGE = os.sysconf("SC_PAGE_SIZE")
PRESENT_FILE_PAGE = 1 << 63 | 1 << 61  # in /proc/PID/pagemap
SETTLE_S = 45  # PostgreSQL follows its last commit with a record of its own, 15 s later
WATCH_S = 120
LIMIT_MB = 100
TELEPHONE, MOBILE = "21", "0639980001"
EXPIRY = "3m"  # the shortest that adapters are reported to ask for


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


@contextlib.contextmanager
def simulator(settings):
    port = free_port()
    options = [word for key, value in {"sim.listen": f"127.0.0.1:{port}", **settings}.items()
               for word in ("--set", f"{key}={value}")]
    with subprocess.Popen([*DIE_WITH_PARENT, BIN / "smcgw-sim", *options],
                          stderr=subprocess.DEVNULL) as process:
        try:
            yield lambda method, path, body=None: request(port, method, path, body).expect(200)
        finally:
            process.terminate()


@contextlib.contextmanager
def home():
    """It has carried a text each way, so that what they need is in memory."""
    registrar, adapter = (f"{host}:{SIP_PORT}" for host in [*hosts()][:2])
    with tempfile.TemporaryDirectory(prefix="smcgw-") as parent:
        os.chmod(parent, 0o777)
        folder, modem = Path(parent, "home"), Path(parent, "modem")
        with simulator({"sim.modem": modem}) as mobiles:
            wait_until(modem.exists, "the modem")
            printed = run("setup", "--dir", folder, "--yes", "--country", "FR", "--phone", TELEPHONE,
                          "--registrar", registrar, "--modem", modem).stdout
            entered = dict(re.findall(r"^  (\w+(?: \w+)?)  +(\S+)", printed, re.M))
            with Centre(demo=False, folder=folder) as centre, simulator({
                    "sim.phones": TELEPHONE, **trunk(
                        TELEPHONE, far_end="yes", listen=adapter, server=registrar, expiry=EXPIRY,
                        user=entered["User"], password=entered["Password"])}) as phones:
                centre.wait_log("state=registered")
                assert phones("POST", f"/phones/{TELEPHONE}/send", {"to": MOBILE, "text": "Salut"})["accepted"]
                wait_until(lambda: mobiles("GET", f"/phones/{MOBILE}/inbox")["items"])
                mobiles("POST", f"/phones/{MOBILE}/send", {"text": "Bonjour"})
                wait_until(lambda: any(item["text"] == "Bonjour" for item in
                                       phones("GET", f"/phones/{TELEPHONE}/inbox")["items"]))
                yield centre
                assert centre.sql("SELECT state FROM sip_login") == "registered"


def measure():
    with home() as centre:
        time.sleep(SETTLE_S)
        writes = list(watch_writes(centre))
        data_mb, code_mb = memory_mb(list(family(centre.process.pid)))
    yield Figure("An idle home's memory, with PostgreSQL",
                 f"{data_mb + code_mb:.0f} MB, of which {code_mb:.0f} MB is code", "",
                 f"{LIMIT_MB} MB", data_mb + code_mb < LIMIT_MB)
    yield Figure(f"Seconds with a write to its disk, of {WATCH_S}", str(len(writes)),
                 ", ".join(sorted(set().union(*writes))), "2", len(writes) <= 2)
