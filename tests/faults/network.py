"""Hosts of our own: network namespaces on one switch, which leads nowhere else."""

import contextlib
import ctypes
import glob
import os
import secrets
import shutil
import signal
import subprocess
import tempfile
from pathlib import Path

from harness import DEADLINE_S, wait_until

CLONE_NEWNET = 0x40000000
libc = ctypes.CDLL(None, use_errno=True)


def ip(*args):
    subprocess.run(["ip", *args], check=True)


def enter(namespace):
    if libc.setns(namespace.fileno(), CLONE_NEWNET) != 0:
        raise OSError(ctypes.get_errno(), "setns")


class Host:
    def __init__(self, network, number):
        self.switch, self.cable = network.switch, f"port{number}"
        self.namespace, self.address = network.add_namespace(), f"192.0.2.{number}"
        ip("-n", self.switch, "link", "add", self.cable, "up", "master", "switch", "type", "veth",
           "peer", "name", "eth0", "netns", self.namespace)
        ip("-n", self.namespace, "address", "add", f"{self.address}/24", "dev", "eth0")
        for device in ("lo", "eth0"):
            ip("-n", self.namespace, "link", "set", device, "up")

    @contextlib.contextmanager
    def entered(self):
        """Sockets and processes that this thread makes meanwhile belong to the host."""
        with open("/proc/thread-self/ns/net") as home, open(f"/run/netns/{self.namespace}") as own:
            enter(own)
            try:
                yield
            finally:
                enter(home)

    def cut_off(self):
        """Its packets vanish, and neither end is told."""
        ip("-n", self.switch, "link", "set", self.cable, "nomaster")

    def reconnect(self):
        ip("-n", self.switch, "link", "set", self.cable, "master", "switch")


class Network(contextlib.ExitStack):
    def __init__(self):
        super().__init__()
        self.hosts = 0
        self.switch = self.add_namespace()
        ip("-n", self.switch, "link", "add", "switch", "up", "type", "bridge")

    def add_namespace(self):
        name = f"smcgw-test-{secrets.token_hex(6)}"
        ip("netns", "add", name)
        self.callback(ip, "netns", "delete", name)
        return name

    def add_host(self):
        self.hosts += 1
        return Host(self, self.hosts)


class Server:
    """PostgreSQL on a new host: a primary that waits for a standby, or that standby."""

    def __init__(self, network, primary=None):
        self.host = network.add_host()
        self.dir = Path(tempfile.mkdtemp(prefix="smcgw-"))
        network.callback(shutil.rmtree, self.dir)
        shutil.chown(self.dir, "postgres")
        self.url = f"host={self.dir} user=smcgw dbname=postgres"
        if primary:
            self._run("pg_basebackup", "-D", "data", "-R", "--checkpoint=fast", "--no-sync",
                      "-h", primary.host.address, "-U", "smcgw")
        else:
            self._run("initdb", "-D", "data", "-U", "smcgw", "-A", "trust", "-E", "UTF8", "--no-sync")
            with open(self.dir / "data/pg_hba.conf", "a") as rules:
                print("host all,replication smcgw 192.0.2.0/24 trust", file=rules)
        options = [] if primary else ["-c", "synchronous_standby_names=*"]
        process = self._start("postgres", "-D", "data", "-h", self.host.address, "-k", self.dir,
                              "-c", "max_connections=200", "-c", "log_min_messages=fatal", *options)
        network.callback(process.wait, DEADLINE_S)
        network.callback(process.send_signal, signal.SIGQUIT)
        wait_until(lambda: subprocess.run(["pg_isready", "-qd", self.url]).returncode == 0)

    def _start(self, program, *args):
        path = max(glob.glob(f"/usr/lib/postgresql/*/bin/{program}"))
        with self.host.entered():
            return subprocess.Popen(
                ["setpriv", "--reuid=postgres", "--regid=postgres", "--clear-groups",
                 "--pdeathsig=QUIT", path, *args],
                cwd=self.dir, stdout=subprocess.DEVNULL, env={"PATH": os.defpath, "LC_ALL": "C"})

    def _run(self, *command):
        assert self._start(*command).wait(DEADLINE_S) == 0
