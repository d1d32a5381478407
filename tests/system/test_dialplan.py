"""The dial plan's settings, as `smcgw up` meets them."""

import pytest

from harness import run


def test_an_unusable_plan_stops_the_start(tmp_path):
    done = run("up", "--dir", tmp_path, "--set", "dialplan.country=other", check=False)
    assert done.returncode == 1
    assert "dialplan.country_code" in done.stderr


@pytest.mark.parametrize("setting, named", [
    ("centre.number=0193010; 0900326690", "centre.number"),
    ("centre.calling_number=0193010, 0900326690", "centre.calling_number"),
    ("speech.calling_number=0193010{bx}", "speech.calling_number"),
    ("access.old.number=sales", "access.number"),
    ("trunk.pbx.caller_rules=9", "[trunk pbx] caller_rules"),
    ("span.e1.called_rules=>x", "[span e1] called_rules")])
def test_a_number_or_a_rule_that_cannot_work_is_named(tmp_path, setting, named):
    for command in ("up", "check"):
        done = run(command, "--dir", tmp_path, "--set", setting, check=False)
        assert done.returncode == 1
        assert named in done.stdout + done.stderr
