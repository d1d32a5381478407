"""The manual's examples run, and its links lead somewhere."""

import os
import re
import subprocess

import pytest

from harness import BIN, DEADLINE_S, ROOT, Centre, run, wait_until

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def run_examples(centre, page, folder):
    """Runs the page's shell blocks as one script, against this centre. Returns what it printed."""
    blocks = re.findall(r"^```sh\n(.*?)^```", (ROOT / page).read_text(), re.S | re.M)
    script = "".join(block for block in blocks if not block.startswith("make "))
    for shown, real in {":8080": f":{centre.http_port}", ":8081": f":{centre.sim_port}",
                        "build/bin": str(BIN), "DIR/": ".demo/", "/var/lib/smcgw": ".demo",
                        "/var/backups/": ""}.items():
        script = script.replace(shown, real)
    (folder / ".demo").symlink_to(centre.dir)
    environment = {**os.environ, "no_proxy": "*", "PATH": f"{BIN}:{os.environ['PATH']}"}
    done = subprocess.run(["bash", "-eo", "pipefail", "-c", script], cwd=folder, timeout=DEADLINE_S,
                          capture_output=True, encoding="utf-8", env=environment)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_readme_examples(demo, tmp_path):
    assert "你好" in run_examples(demo, "README.md", tmp_path)
    assert demo.wait_inbox("0199000001")[0]["text"] == "Bonjour !"


def test_rest_examples(demo, tmp_path):
    output = run_examples(demo, "docs/reference/rest.md", tmp_path)
    assert "Your table is ready." in output
    assert re.findall(r'"status":(\d+)', output) == ["422"]  # the batch's row that is meant to fail


def test_trying_it(demo, tmp_path):
    output = run_examples(demo, "docs/guides/try-it.md", tmp_path)
    assert re.findall(r"delivered as (\w+)", output) == ["text", "voice"]
    assert re.search(r"199009021 +failed", output)
    assert demo.wait_inbox("0199000022")[0]["text"] == "Your table is ready."
    assert demo.wait_inbox("0199000023")[0]["text"] == "Salut"
    assert demo.wait_inbox("0199000021", kind="report")[0]["code"] == 0


def test_moving(demo, tmp_path):
    run_examples(demo, "docs/guides/moving.md", tmp_path)
    items = [demo.wait_inbox(f"019900003{last}")[0] for last in "123"]
    assert [(item["from"], item["text"], item["box"]) for item in items] == [
        ("3602", "Bonjour", box) for box in (0, 0, 1)]


def test_menu_example(demo, tmp_path):
    assert "发送成功" in run_examples(demo, "docs/reference/menus.md", tmp_path)
    assert demo.wait_inbox("0199005001")[0]["text"] == "十二点送到。"


def test_runbook(demo, tmp_path):
    wait_until(lambda: run("status", "--dir", demo.dir, check=False).returncode == 0, "the modem")
    assert "Texts reach this telephone." in run_examples(demo, "docs/guides/runbook.md", tmp_path)


def test_runbook_lists_every_alert():
    alerts = re.findall(r"alert: (\w+)", (ROOT / "deploy/monitoring/alerts.yml").read_text())
    runbook = (ROOT / "docs/guides/runbook.md").read_text()
    assert alerts and sorted(re.findall(r"^\| `(Smcgw\w+)`", runbook, re.M)) == sorted(alerts)


def test_backup_guide(demo, tmp_path):
    sent = demo.wait_status(demo.send("0199000051", "À garder")["id"], "delivered")
    run_examples(demo, "docs/guides/backup.md", tmp_path)
    with Centre(folder=tmp_path / ".demo-new") as restored:
        assert restored.rest("GET", f"/v1/messages/{sent['id']}").expect(200) == sent


def test_commands_and_settings_that_are_named_exist():
    """Also where an example cannot be run here, because it needs root, Docker or equipment."""
    text = "".join(page.read_text() for page in [*PAGES, ROOT / "CHANGELOG.md"])
    code = "\n".join(re.findall(r"^```.*?^```|`[^`]+`", text, re.S | re.M))
    commands = re.findall(r"^  ([\w-]+)  ", run("--help").stdout, re.M)
    helps = {command: run("help", command).stdout for command in commands}
    typed = re.findall(r"(?:^|[`(]|[$] |sudo )smcgw ([a-z][\w-]*) ?([a-z][\w-]*(?![=.\w]))?([^`|\n]*)", code, re.M)
    assert len(typed) > 100
    for command, verb, rest in typed:
        if command in ("help", "is"):  # "smcgw is ready."
            continue
        assert command in helps, command
        if verb and "Fields are those" in helps[command]:
            assert f"smcgw {command} {verb}" in helps[command]
        assert [each for each in re.findall(r" (--[\w-]+)", rest) if each not in helps[command]] == [], command

    targets = re.findall(r"^([\w -]+):", "".join(each.read_text() for each in [ROOT / "Makefile", *ROOT.glob("mk/*.mk")]), re.M)
    assert set(re.findall(r"(?:^|`|sudo )make ([a-z][\w-]*)", code, re.M)) <= set(" ".join(targets).split())

    sections = re.findall(r"^;?\[(\w+)[^\n]*\](.*?)(?=^;?\[|\Z)", run("config").stdout, re.S | re.M)
    keys = {name: re.findall(r"^;(\w+) =", body, re.M) for name, body in sections}
    named = [(section, key) for section, key in re.findall(r"`(\w+)\.(\w+)(?:`| =)", code) if section in keys]
    unknown = {f"{section}.{key}" for section, key in named if key not in keys[section]}
    assert len(named) > 50 and unknown <= {"postgres.log"}  # a file


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", each).lower().replace(" ", "-")
                              for each in headings], f"{target}#{anchor}"


def test_readme_lists_every_page():
    readme = (ROOT / "README.md").read_text()
    assert [page.name for page in PAGES[1:] if str(page.relative_to(ROOT)) not in readme] == []
