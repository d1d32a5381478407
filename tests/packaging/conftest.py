"""What the packaging tests share. `make test-packaging` builds the package first."""

import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("SMCGW_BIN", ROOT / "build/bin")).parent


@pytest.fixture(scope="session")
def run():
    """Runs a command from the project's root. It must succeed; returns all that it printed."""
    def run(*command, **options):
        done = subprocess.run(command, **{"cwd": ROOT, **options}, encoding="utf-8",
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        assert done.returncode == 0, done.stdout[-20000:]
        return done.stdout
    return run


@pytest.fixture(scope="session")
def make(run):
    return lambda *arguments: run("make", f"BUILD={os.path.relpath(BUILD, ROOT)}", *arguments)


@pytest.fixture(scope="session")
def package():
    return max(BUILD.glob("smcgw_*.deb"), key=os.path.getmtime)
