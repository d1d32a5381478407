"""The installed files, the package and the Compose files, before their own checkers."""

import os
import re
import shutil
from pathlib import Path

import pytest

COMPOSE = Path(__file__).resolve().parents[2] / "deploy/compose"


@pytest.fixture(scope="module")
def prefix(make, tmp_path_factory):
    prefix = tmp_path_factory.mktemp("prefix")
    make("install", f"PREFIX={prefix}")
    return prefix


def test_the_link_finds_the_other_programs(run, prefix):
    assert "recorded call" in run(prefix / "bin/smcgw", "decode", "--help")


def test_the_files_that_the_manual_names_are_installed(prefix):
    manual = "".join(page.read_text() for page in prefix.glob("share/doc/smcgw/docs/**/*.md"))
    named = set(re.findall(r"(share/doc/smcgw/[^`]+)`", manual))
    assert named and [path for path in named if not (prefix / path).exists()] == []


def test_settings_outlive_install_and_uninstall(make, tmp_path):
    settings = tmp_path / "etc/smcgw/smcgw.conf"
    settings.parent.mkdir(parents=True)
    settings.write_text("# mine\n")
    make("install", f"DESTDIR={tmp_path}")
    assert (tmp_path / "usr/local/bin/smcgw").is_file()
    make("uninstall", f"DESTDIR={tmp_path}")
    assert [path for path in tmp_path.rglob("*") if not path.is_dir()] == [settings]
    assert settings.read_text() == "# mine\n"


def test_man_pages_hold_every_word_of_the_help(run, prefix):
    pages = sorted(prefix.glob("share/man/man?/*"))
    assert {"smcgw.1", "smcgw-send.1", "smcgw.conf.5"} <= {page.name for page in pages}
    for page in pages:
        arguments = ["config"] if page.suffix == ".5" else ["help", *page.stem.split("-", 1)[1:]]
        wanted = run(prefix / "bin/smcgw", *arguments).removeprefix("Usage:")
        shown = run("man", "--warnings", "-l", page, env={**os.environ, "LC_ALL": "C.UTF-8"})
        assert "troff:" not in shown
        assert set(re.findall(r"\w+", wanted.lower())) <= set(re.findall(r"\w+", shown.lower()))


@pytest.mark.parametrize("shell", ["bash", "zsh"])
@pytest.mark.parametrize("line, offered, not_offered", [
    ("smcgw s", "send", "--wait"),
    ("smcgw help ", "up", "--version"),
    ("smcgw send --", "--wait", "--demo"),
    ("smcgw subscriber ", "import", "send"),
    ("smcgw up --set ", "log.level=", "--dir"),
])
def test_completion(run, prefix, shell, line, offered, not_offered):
    script = {
        "bash": '. "$0/bash-completion/completions/smcgw"; COMP_WORDS=("$@"); '
                'COMP_CWORD=$(($# - 1)); _smcgw; echo "${COMPREPLY[@]}"',
        "zsh": 'fpath=($0/zsh/site-functions); autoload _smcgw; words=("$@"); CURRENT=$#; '
               'compadd() { echo ${(P)@[-1]} }; _smcgw',
    }[shell]
    words = run(shell, "-c", script, prefix / "share", *line.split(" "),
                env={"PATH": f"{prefix}/bin:/usr/bin:/bin"}).split()
    assert offered in words and not_offered not in words


def test_unit(run, prefix):
    unit = prefix / "lib/systemd/system/smcgw.service"
    assert run("systemd-analyze", "verify", unit,
               env={**os.environ, "MANPATH": f"{prefix}/share/man"}) == ""
    run("systemd-analyze", "security", "--offline=true", "--threshold=20", unit)


def test_lintian(run, package):
    run("lintian", "--allow-root", "--fail-on", "error,warning", package)


@pytest.mark.parametrize("files, expected", [
    (["compose.yaml"], "smcgw-scheduler"),
    (["compose.yaml", "sip.yaml"], "network_mode: host"),
    (["compose.yaml", "sip.yaml", "dahdi.yaml"], "/dev/dahdi/channel"),
    (["dahdi-test.yaml"], "Dockerfile.dahdi-test"),
])
def test_compose(run, tmp_path, files, expected):
    folder = shutil.copytree(COMPOSE, tmp_path / "deploy/compose")
    run(folder / "make-secrets")
    assert expected in run("docker-compose", *(f"--file={name}" for name in files), "config",
                           cwd=folder)
