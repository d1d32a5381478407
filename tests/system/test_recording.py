"""The operator's recordings of calls."""

import json

from harness import Centre, fresh_number, run, wait_until


def texts_in(path):
    decoded = run("decode", "--json", path, check=False).stdout
    return [frame["text"] for frame in map(json.loads, decoded.splitlines()) if frame.get("text")]


def test_chosen_lines_are_recorded_within_the_limit():
    chosen, other = fresh_number(), fresh_number()
    settings = {"recording.folder": "calls", "recording.lines": chosen, "recording.total_mb": 1}
    with Centre(settings) as centre:
        folder = centre.dir / "calls"
        centre.wait_status(centre.send(other, "private")["id"], "delivered")
        message = centre.wait_status(centre.send(chosen, "Bonjour")["id"], "delivered")
        [attempt] = centre.rest("GET", f"/v1/messages/{message['id']}/attempts").json["attempts"]
        first = folder / attempt["trace"]["recording"]
        assert [frame["type"] for frame in attempt["trace"]["frames"]] == ["EST", "DATA", "ACK"]
        assert -15 <= attempt["trace"]["level_dbm0"] <= -11
        wait_until(lambda: texts_in(first) == ["Bonjour"])
        assert list(folder.iterdir()) == [first] and first.stat().st_mode & 0o777 == 0o600

        (folder / "notes.wav").write_text("not ours")
        for n in range(12):
            assert centre.phone_send(chosen, "3600", f"{n:02}" * 80)["accepted"]
        centre.stop()
        kept = sorted(folder.glob("call-*"))
        assert first not in kept and (folder / "notes.wav").exists()
        assert sum(path.stat().st_size for path in kept) <= 1000 * 1000
        assert texts_in(kept[-1]) == ["11" * 80]
