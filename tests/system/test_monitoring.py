"""Metrics, status and the slowing of failed logins."""

import re
import subprocess
import time

from harness import fresh_number, wait_until


def test_metrics_follow_traffic_and_promtool_accepts_them(demo):
    number = fresh_number()
    demo.wait_status(demo.send(number, "Bonjour")["id"], "delivered")
    demo.send(number, "later", send_at=time.strftime("%FT%TZ", time.gmtime(time.time() + 3600)))
    assert demo.phone_send(number, "3600", "Merci")["accepted"]
    wanted = [
        r'smcgw_queue_messages\{status="scheduled"\} 1',
        r'smcgw_processes\{role="scheduler"\} 1',
        r'smcgw_port_channels\{port="loop",.*\} 30',
        r'smcgw_attempts_total\{channel="text",outcome="delivered",.*\} 1',
        r'smcgw_telephone_submissions_total\{result="accepted",.*\} 1',
        r'smcgw_call_duration_seconds_bucket\{port="loop",.*le="5"\} 2',
        r'smcgw_signal_loss_db_bucket\{port="loop",.*le="12"\} 0',
        r'smcgw_signal_loss_db_bucket\{port="loop",.*le="18"\} 2',
    ]

    def complete_page():
        page = demo.rest("GET", "/metrics", key="").text
        return all(re.search(f"^{line}$", page, re.M) for line in wanted) and page

    page = wait_until(complete_page)
    checked = subprocess.run(["promtool", "check", "metrics"], input=page, text=True,
                             capture_output=True)
    assert checked.returncode == 0, checked.stderr
    assert "demo" not in page and number[1:] not in page

    traffic = demo.rest("GET", "/v1/traffic").expect(200)
    totals = {key: sum(minute[key] for minute in traffic["minutes"])
              for key in ("accepted", "delivered", "received")}
    assert totals == {"accepted": 2, "delivered": 1, "received": 1}
    assert (traffic["queue"]["scheduled"], traffic["queue"]["queued"]) == (1, 0)

    processes = demo.admin("GET", "/admin/v1/status").expect(200)["processes"]
    [port] = [port for process in processes for port in process["ports"]]
    assert (port["driver"], port["up"], port["channels"]) == ("loop", True, 30)


def test_failed_logins_are_slowed_and_a_right_key_still_works(demo):
    started = time.monotonic()
    for _ in range(7):
        demo.rest("GET", "/v1/messages", key="wrong").expect(401)
    assert time.monotonic() - started >= 0.95
    demo.rest("GET", "/v1/messages").expect(200)
