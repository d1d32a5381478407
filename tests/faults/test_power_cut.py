"""The centre's disk is an image file. What the kernel has not yet written to that image is lost in the
cut, as it is when the power fails."""

import os
import signal
import subprocess
import tempfile
from pathlib import Path

import pytest

from harness import is_running, wait_until
from rig import Exchange, Node, children_of, send_signal
from traffic import Traffic

CUTS, MESSAGES_EACH = 2, 400


class Disk:
    def __init__(self, folder):
        self.image, self.point = folder / "disk", folder / "mounted"
        self.point.mkdir()
        subprocess.run(["mkfs.ext4", "-q", self.image, "2G"], check=True, capture_output=True)

    def mount(self):
        """The journal is left alone for long, so that only a sync saves anything."""
        return subprocess.run(["mount", "-o", "loop,commit=600", self.image, self.point]).returncode == 0

    def unmount(self):
        if self.point.is_mount():
            wait_until(lambda: subprocess.run(["umount", self.point]).returncode == 0, "the disk to be free")

    def cut(self):
        (self.point / "unsynced").write_text("still in the cache")
        as_written = self.image.with_name("as written")
        subprocess.run(["cp", "--sparse=always", self.image, as_written], check=True)
        self.unmount()
        as_written.replace(self.image)
        assert self.mount()
        witness = self.point / "unsynced"
        assert not (witness.exists() and witness.read_text()), "the cut lost nothing"
        witness.unlink(missing_ok=True)


@pytest.fixture
def disk():
    if os.geteuid() != 0:
        pytest.skip("mounting an image needs root")
    with tempfile.TemporaryDirectory(prefix="smcgw-") as folder:
        os.chmod(folder, 0o755)
        made = Disk(Path(folder))
        if not made.mount():
            pytest.skip("this machine cannot mount an image")
        try:
            yield made
        finally:
            made.unmount()


def test_what_was_acknowledged_outlives_a_power_cut(disk):
    with Exchange() as exchange, Node(exchange, folder=disk.point / "state") as node, \
            Traffic(exchange, [node]) as traffic:
        for turn in range(CUTS):
            traffic.allow(MESSAGES_EACH)
            traffic.wait_acknowledged(turn * MESSAGES_EACH + MESSAGES_EACH // 2)
            server = node.pid("postgres")
            writers = [server, *children_of(server)]
            send_signal(writers, signal.SIGSTOP)
            send_signal([node.process.pid, *writers], signal.SIGKILL)
            node.crash()
            wait_until(lambda: not any(map(is_running, writers)), "the database to be gone")
            disk.cut()
            node.start()
        traffic.audit().assert_clean()
