"""scripts/install-packages, as an ordinary user whose sudo only notes what it is asked."""

import shutil
import subprocess

import pytest
from harness import ROOT


@pytest.fixture
def install(tmp_path):
    mocks = {"id": "echo 1000",
             "dpkg-query": r"printf 'installed make\ninstalled gcc-12\nconfig-files sox\n'",
             "sudo": f'echo "$*" >>{tmp_path}/asked; [ "$1" != tee ] || cat >/dev/null'}
    for folder in ("bin", "scripts", "deploy/packages"):
        (tmp_path / folder).mkdir(parents=True)
    for name, body in mocks.items():
        (tmp_path / "bin" / name).write_text(f"#!/bin/sh\n{body}\n")
        (tmp_path / "bin" / name).chmod(0o755)
    (tmp_path / "deploy/packages/there.txt").write_text("# a comment\nmake\n")
    (tmp_path / "deploy/packages/more.txt").write_text("gcc # why\n\nmake\nsox\n")
    (tmp_path / "deploy/packages/cards.txt").write_text("make\nlibpri-dev # DAHDI\n")
    (tmp_path / "asked").touch()
    script = shutil.copy(ROOT / "scripts/install-packages", tmp_path / "scripts")

    def run(*groups, **variables):
        done = subprocess.run([script, *groups], capture_output=True, text=True, timeout=60,
                              env={"PATH": f"{tmp_path}/bin:/usr/bin:/bin", **variables})
        return done.returncode, done.stdout + done.stderr, (tmp_path / "asked").read_text()

    return run


def test_does_nothing_when_all_is_there(install):
    assert install("there") == (0, "", "")


def test_names_and_installs_only_what_is_missing(install):
    code, said, asked = install("there", "more")
    assert (code, said) == (0, "Installing the missing packages: gcc sox\n")
    assert "install -y --no-install-recommends gcc sox\n" in asked


def test_a_build_without_dahdi_needs_none_of_its_packages(install):
    assert install("cards", DAHDI="no") == (0, "", "")
    assert install("cards")[1] == "Installing the missing packages: libpri-dev\n"


def test_unknown_group(install):
    code, said, asked = install("less")
    assert (code, asked) == (1, "")
    assert "no group less" in said
