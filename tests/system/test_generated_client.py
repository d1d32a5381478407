"""The OpenAPI document, as other people's tools read it."""

import json
import os
import shutil
import subprocess

import pytest

from harness import DEADLINE_S, DIE_WITH_PARENT, fresh_number, request
from smpp_peers import PEERS

TOOLS = PEERS / "node_modules/.bin"
OFFLINE = {"PATH": os.environ["PATH"], "REDOCLY_TELEMETRY": "off", "REDOCLY_SUPPRESS_UPDATE_NOTICE": "true"}


@pytest.fixture
def tool(demo, tmp_path):
    (tmp_path / "openapi.json").write_bytes(request(demo.http_port, "GET", "/openapi.json").body)

    def run(*command):
        done = subprocess.run([*DIE_WITH_PARENT, *command], cwd=tmp_path, env=OFFLINE, capture_output=True,
                              encoding="utf-8", timeout=3 * DEADLINE_S)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    return run


def test_redocly_finds_no_error(tool):
    report = json.loads(tool(TOOLS / "redocly", "lint", "--format=json", "openapi.json"))
    assert report["totals"]["errors"] == 0, report


def test_a_generated_client_compiles_and_works(demo, tool, tmp_path):
    (tmp_path / "node_modules").symlink_to(PEERS / "node_modules")
    (tmp_path / "package.json").write_text('{"type": "module"}')
    shutil.copy(PEERS / "generated_client.ts", tmp_path)
    tool(TOOLS / "openapi-typescript", "openapi.json", "-o", "api.ts")
    tool(TOOLS / "tsc", "--strict", "--skipLibCheck", "--module", "nodenext", "generated_client.ts")

    number = fresh_number()
    script = 'import("./generated_client.js").then(({ main }) => main(...process.argv.slice(1))).then(JSON.stringify).then(console.log)'
    said = tool("node", "-e", script, f"http://127.0.0.1:{demo.http_port}", demo.credentials["api_key"],
                demo.credentials["admin_token"], number)
    assert json.loads(said) == ["Typed", "text", 202, "p2", "precondition", "typed"]
    assert [item["text"] for item in demo.wait_inbox(number, 2)] == ["Typed", "In a batch"]
