"""Metrics, status and the slowing of failed logins."""

import json
import re
import subprocess
import time

from harness import ROOT, fresh_number, wait_until

ALERTS = ROOT / "deploy/monitoring/alerts.yml"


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


def promtool(*arguments):
    done = subprocess.run(["promtool", *arguments], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


# For each alert: series of a sick centre, and the values that they would have in a sound one.
SYMPTOMS = {
    "SmcgwNotAnswering": [('up{job="smcgw"}', "0x60", "1x60")],
    "SmcgwProcessMissing": [('smcgw_processes{role="scheduler"}', "0x60", "1x60")],
    "SmcgwWorkersMissing": [('smcgw_processes{role="channel"}', "1 0x59", "1x60"),
                            ('smcgw_port_up{port="pbx"}', "1 stale", "1x60")],
    "SmcgwPortDown": [('smcgw_port_up{port="e1"}', "0x60", "1x57 0 0 0")],
    "SmcgwPeerDown": [('smcgw_peer_up{kind="smpp",peer="a"}', "0x60", "0x60"),
                      ('smcgw_peer_waiting_messages{kind="smpp",peer="a"}', "3x60", "0x60")],
    "SmcgwPeerFailing": [('smcgw_peer_failing{kind="smpp",peer="b"}', "1x60", "0x60")],
    "SmcgwQueueOld": [("smcgw_queue_age_seconds", "90000x60", "40000x60")],
    "SmcgwNetworkFaults": [('smcgw_attempts_total{outcome="network"}', "0+2x60", "0+2x60"),
                           ('smcgw_attempts_total{outcome="delivered"}', "0+5x60", "0+50x60")],
    "SmcgwChannelsBusy": [('smcgw_refused_calls_total{port="e1",reason="no_channel"}', "0+2x60", "5x60")],
    "SmcgwPacketLoss": [('smcgw_packet_loss_ratio_sum{port="pbx"}', "0+0.05x60", "0+0.001x60"),
                        ('smcgw_packet_loss_ratio_count{port="pbx"}', "0+1x60", "0+1x60")],
    "SmcgwWebhooksFailing": [('smcgw_webhook_attempts_total{outcome="retry"}', "0+2x60", "0+2x60"),
                             ('smcgw_webhook_attempts_total{outcome="delivered"}', "0+1x60", "0+9x60")],
    "SmcgwFailedLogins": [("smcgw_failed_sip_logins_total", "0+120x60", "0+2x60")],
}


def test_each_alert_fires_for_its_symptom_and_not_otherwise(tmp_path):
    def case(series, firing):
        samples = [{"labels": f'{{alertname="{name}"}}', "value": 1} for name in firing]
        return {"interval": "1m", "input_series": [{"series": name, "values": values} for name, values in series],
                "promql_expr_test": [{"expr": 'count by (alertname) (ALERTS{alertstate="firing"})',
                                      "eval_time": "60m", "exp_samples": samples}]}

    assert set(SYMPTOMS) == set(re.findall(r"alert: (\w+)", ALERTS.read_text()))
    cases = [case([(name, sick) for name, sick, _ in rows], [alert]) for alert, rows in SYMPTOMS.items()]
    cases.append(case([(name, sound) for rows in SYMPTOMS.values() for name, _, sound in rows], []))
    cases.append(case([('smcgw_processes{role="channel"}', "1 0x59")], []))  # a centre without lines
    (tmp_path / "cases.yml").write_text(json.dumps({"rule_files": [str(ALERTS)], "tests": cases}))
    promtool("check", "rules", ALERTS)
    promtool("test", "rules", tmp_path / "cases.yml")


def test_the_alerts_and_the_dashboard_ask_for_metrics_that_exist(demo, tmp_path):
    panels = json.loads((ROOT / "deploy/monitoring/dashboard.json").read_text())["panels"]
    queries = [target["expr"].replace("$__rate_interval", "5m") for panel in panels for target in panel["targets"]]
    rules = [{"record": f"panel_{serial}", "expr": query} for serial, query in enumerate(queries)]
    (tmp_path / "panels.yml").write_text(json.dumps({"groups": [{"name": "panels", "rules": rules}]}))
    promtool("check", "rules", tmp_path / "panels.yml")

    offered = set(re.findall(r"^# TYPE (\w+)", demo.rest("GET", "/metrics", key="").text, re.M))
    asked = {re.sub("_(bucket|sum|count)$", "", name) for name in re.findall(r"smcgw_\w+", ALERTS.read_text() + str(queries))}
    assert len(asked) > 10 and asked <= offered
