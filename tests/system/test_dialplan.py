"""The dial plan's settings, as `smcgw up` meets them."""

from harness import run


def test_an_unusable_plan_stops_the_start(tmp_path):
    done = run("up", "--dir", tmp_path, "--set", "dialplan.country=other", check=False)
    assert done.returncode == 1
    assert "dialplan.country_code" in done.stderr
