"""`smcgw` itself: help, exit codes, and what `up` refuses before it starts anything."""

import re
import socket

import pytest
from harness import free_port, run


def test_every_command_has_help_with_an_example():
    listing = run("--help").stdout.split("Commands:\n")[1].split("\n\n")[0]
    commands = re.findall(r"^  ([\w-]+)", listing, re.M)
    assert {"up", "migrate", "pdu", "decode"} <= set(commands)
    for command in commands:
        text = run("help", command).stdout
        assert text.startswith(f"Usage: smcgw {command}") and "Example" in text, command


def test_version():
    assert re.fullmatch(r"smcgw \d+\.\d+\.\d+\n", run("--version").stdout)
    assert run("send", "--version").stdout == run("--version").stdout


@pytest.mark.parametrize("args, words", [
    ([], "Usage: smcgw COMMAND"),
    (["migarte"], 'did you mean "migrate"?'),
    (["up"], "--dir DIR is required"),
    (["up", "--dir"], "requires an argument"),
    (["up", "--frob"], "Try `smcgw up --help`"),
    (["migrate", "now"], "takes only options"),
])
def test_wrong_usage_exits_with_2(args, words):
    done = run(*args, check=False)
    assert (done.returncode, done.stdout) == (2, "")
    assert words in done.stderr


def test_output_that_cannot_be_written_is_a_failure():
    with open("/dev/full", "w") as full:
        assert run("config", check=False, capture_output=False, stdout=full).returncode == 1


@pytest.mark.parametrize("config, args, words", [
    ("[http]\n\nlisen = 80\n", [], "smcgw.conf:3: unknown key lisen in [http]; did you mean listen?"),
    ("", ["--config", "absent.conf"], "cannot read absent.conf"),
    ("", ["--http", "nowhere"], "http.listen: expected host:port"),
    ("", ["--set", "log.level"], "expected section.key=value"),
    ("", ["--set", "database.ulr=hunter2"], "did you mean url?"),
    ("[process]\nroles = north, south", [], '"south" is not one of'),
])
def test_wrong_settings_stop_the_start(tmp_path, config, args, words):
    (tmp_path / "smcgw.conf").write_text(config)
    done = run("up", "--dir", ".", *args, check=False, cwd=tmp_path)
    assert done.returncode == 1
    assert words in done.stderr and "hunter2" not in done.stderr
    assert not (tmp_path / "postgres").exists()


def test_port_in_use(tmp_path):
    port = free_port()
    with socket.create_server(("127.0.0.1", port)):
        done = run("up", "--dir", tmp_path, "--http", f"127.0.0.1:{port}", check=False)
    assert done.returncode == 1
    assert f"cannot listen on 127.0.0.1:{port}: Address already in use" in done.stderr
    assert "--http" in done.stderr
