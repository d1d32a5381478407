# Prometheus alert rules for smcgw. Name this file in rule_files, and call the scrape job smcgw.
# Every node answers for all of them, so the gauges are taken with max.
groups:
  - name: smcgw
    rules:
      - alert: SmcgwNotAnswering
        expr: >-
          up{job="smcgw"} == 0
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: "The node {{ $labels.instance }} does not give its metrics."
          description: "It is down, or its database is. Run smcgw check on it."
      - alert: SmcgwProcessMissing
        expr: >-
          max by (role) (smcgw_processes{role="scheduler"}) == 0
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: "No {{ $labels.role }} is running, so nothing is dispatched."
          description: "See smcgw status, and the log for \"process died\"."
      # A port is reported only while its worker runs, so the last day says whether there are lines.
      - alert: SmcgwWorkersMissing
        expr: >-
          max(smcgw_processes{role="channel"}) == 0
          and count(last_over_time(smcgw_port_up[1d])) > 0
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: "No channel worker is running, so no call is made or answered."
          description: "See smcgw status, and the log for \"process died\"."
      - alert: SmcgwPortDown
        expr: >-
          max by (port) (smcgw_port_up) == 0
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: "The span or trunk {{ $labels.port }} is down."
          description: "smcgw status gives the reason."
      - alert: SmcgwPeerDown
        expr: >-
          max by (kind, peer) (smcgw_peer_up) == 0
          and max by (kind, peer) (smcgw_peer_waiting_messages) > 0
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: "Messages wait for {{ $labels.peer }}, which is down."
          description: "smcgw peer list gives its last error."
      - alert: SmcgwPeerFailing
        expr: >-
          max by (kind, peer) (smcgw_peer_failing) > 0
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.peer }} can be reached, but keeps failing."
          description: "smcgw peer list gives its last error."
      - alert: SmcgwQueueOld
        expr: >-
          max(smcgw_queue_age_seconds) > 86400
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: "A message has been queued for more than a day."
          description: "smcgw queue show says what it waits for."
      - alert: SmcgwNetworkFaults
        expr: >-
          sum(increase(smcgw_attempts_total{outcome="network"}[15m])) > 10
          and sum(rate(smcgw_attempts_total{outcome="network"}[15m]))
          / sum(rate(smcgw_attempts_total[15m])) > 0.1
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: "More than a tenth of attempts end in a network fault."
          description: "Look at the signal and the packet loss of each port."
      - alert: SmcgwChannelsBusy
        expr: >-
          sum by (port) (increase(smcgw_refused_calls_total{reason="no_channel"}[15m])) > 10
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "Calls to {{ $labels.port }} are refused for lack of a channel."
          description: "See docs/reference/sizing.md."
      - alert: SmcgwPacketLoss
        expr: >-
          sum by (port) (rate(smcgw_packet_loss_ratio_sum[30m]))
          / sum by (port) (rate(smcgw_packet_loss_ratio_count[30m])) > 0.01
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: "Calls on {{ $labels.port }} lose more than 1% of their packets."
          description: "Modems bear little loss. Check the network to that peer."
      - alert: SmcgwWebhooksFailing
        expr: >-
          sum(increase(smcgw_webhook_attempts_total{outcome!="delivered"}[30m])) > 10
          and sum(rate(smcgw_webhook_attempts_total{outcome!="delivered"}[30m]))
          / sum(rate(smcgw_webhook_attempts_total[30m])) > 0.5
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: "More than half of the webhook attempts fail."
          description: "smcgw webhook deliveries TENANT shows the errors."
      - alert: SmcgwFailedLogins
        expr: >-
          sum(rate(smcgw_failed_logins_total[10m])) > 1
          or sum(rate(smcgw_failed_sip_logins_total[10m])) > 1
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: "More than one login a second is failing."
          description: "The log has the addresses."
