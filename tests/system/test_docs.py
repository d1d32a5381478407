"""The manual's examples run, and its links lead somewhere."""

import os
import re
import subprocess

import pytest

from harness import BIN, DEADLINE_S, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def run_examples(centre, page, folder):
    """Runs the page's shell blocks as one script, against this centre. Returns what it printed."""
    blocks = re.findall(r"^```sh\n(.*?)^```", (ROOT / page).read_text(), re.S | re.M)
    script = "".join(block for block in blocks if not block.startswith("make "))
    for shown, real in {":8080": f":{centre.http_port}", ":8081": f":{centre.sim_port}",
                        "build/bin": str(BIN), "DIR/": ".demo/"}.items():
        script = script.replace(shown, real)
    (folder / ".demo").symlink_to(centre.dir)
    done = subprocess.run(["bash", "-eo", "pipefail", "-c", script], cwd=folder, timeout=DEADLINE_S,
                          capture_output=True, encoding="utf-8", env={**os.environ, "no_proxy": "*"})
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_readme_examples(demo, tmp_path):
    assert "你好" in run_examples(demo, "README.md", tmp_path)
    assert demo.wait_inbox("0199000001")[0]["text"] == "Bonjour !"


def test_rest_examples(demo, tmp_path):
    output = run_examples(demo, "docs/reference/rest.md", tmp_path)
    assert "Your table is ready." in output
    assert re.findall(r'"status":(\d+)', output) == ["422"]  # the batch's row that is meant to fail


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
