"""Fixtures and reporting that all system tests share. harness.py has the helpers."""

import ctypes
import os
import shutil
import signal

import pytest

pytest.register_assert_rewrite("harness")
import harness

LOG_LINES_SHOWN = 120
PR_SET_PDEATHSIG = 1

if "PYTEST_XDIST_WORKER" in os.environ:  # or it would go on, with its centres, after a killed run
    ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL))


@pytest.fixture(scope="session", autouse=True)
def run_folder(tmp_path_factory):
    own = tmp_path_factory.getbasetemp()
    harness.run_folder = own.parent if "PYTEST_XDIST_WORKER" in os.environ else own
    yield
    if harness.run_folder == own:
        shutil.rmtree(own / "template", ignore_errors=True)


@pytest.fixture(scope="module")
def demo():
    """A running demo that the module's tests share."""
    with harness.Centre() as centre:
        yield centre


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_makereport():
    report = (yield).get_result()
    centres = list(dict.fromkeys(harness.recent_centres))
    if report.failed:
        for centre in centres:
            lines = centre.log.splitlines()[-LOG_LINES_SHOWN:]
            report.sections.append((f"log of {centre.dir}", "\n".join(lines)))
    harness.recent_centres[:] = [centre for centre in centres if centre.process]
