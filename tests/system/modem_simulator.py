"""A simulated GSM modem outside any centre."""

import contextlib
import os
import subprocess
import tempfile
from pathlib import Path

import harness
from harness import free_port, request, wait_until

SIM_NUMBER = "+33536490000"


class Simulator:
    """smcgw-sim with nothing but its modem, as the manual starts it."""

    def __init__(self, folder):
        self.folder, self.device, self.port = folder, folder / "modem", free_port()
        self.process = subprocess.Popen(
            [*harness.DIE_WITH_PARENT, harness.BIN / "smcgw-sim", "--set", "dialplan.country=FR",
             "--set", f"sim.modem={self.device}", "--set", f"sim.listen=127.0.0.1:{self.port}"])
        wait_until(self.device.exists, "the modem's device")
        wait_until(self.listens, "its routes")

    def listens(self):
        with contextlib.suppress(ConnectionError):
            return self.call("GET", "/modem")

    def call(self, method, path, body=None):
        return request(self.port, method, path, body).expect(200)

    def wait_text(self, number):
        items = wait_until(lambda: self.call("GET", f"/phones/{number}/inbox")["items"])
        assert items[0]["from"] == SIM_NUMBER
        return items[0]["text"]


@contextlib.contextmanager
def simulated_modem():
    with tempfile.TemporaryDirectory(prefix="smcgw-") as folder:
        os.chmod(folder, 0o777)
        simulator = Simulator(Path(folder))
        try:
            yield simulator
        finally:
            simulator.process.terminate()
        assert simulator.process.wait(harness.DEADLINE_S) == 0
        assert not simulator.device.is_symlink()
