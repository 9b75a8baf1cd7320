# `critical` means that traffic has stopped; `warning`, that it is suffering. Every rule about a link asks for
# lapb_link_enabled, so a link that was taken down on purpose raises nothing.

groups:
  - name: lapb-links
    rules:
      - alert: LapbLinkDown
        expr: lapb_link_up == 0 and lapb_link_enabled == 1
        for: 2m
        labels: { severity: critical }
        annotations:
          # The cause is not a label, because a change of diagnosis would then start a new alert.
          summary: >-
            Link {{ $labels.link }} on {{ $labels.instance }} is down
            {{- range printf "lapb_link_fault{instance=%q,link=%q}" $labels.instance $labels.link | query }}
            ({{ .Labels.cause }}){{ end }}
          runbook: docs/runbook.md#lapblinkdown

      - alert: LapbLinkFlapping
        expr: |
          (changes(lapb_link_up[15m]) >= 6 or increase(lapb_link_resets_total[15m]) >= 3)
          and min_over_time(lapb_link_enabled[15m]) == 1
        labels: { severity: warning }
        annotations:
          summary: Link {{ $labels.link }} on {{ $labels.instance }} keeps dropping or resetting
          runbook: docs/runbook.md#lapblinkflapping

      - alert: LapbN2Failures
        # A link that stays down fails again and again, and has LapbLinkDown already.
        expr: |
          increase(lapb_n2_failures_total[10m]) > 0
          and max_over_time(lapb_link_up[10m]) == 1
          and lapb_link_enabled == 1
        labels: { severity: warning }
        annotations:
          summary: The peer of link {{ $labels.link }} on {{ $labels.instance }} stopped answering
          runbook: docs/runbook.md#lapbn2failures

      - alert: LapbRetransmitRatioHigh
        expr: |
          rate(lapb_retransmits_total[5m])
            / ignoring (frame_type) rate(lapb_frames_sent_total{frame_type="i"}[5m]) > 0.05
          and increase(lapb_retransmits_total[5m]) >= 5
          and lapb_link_enabled == 1
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: >-
            Link {{ $labels.link }} on {{ $labels.instance }} sends {{ $value | humanizePercentage }}
            of its frames again
          runbook: docs/runbook.md#lapbretransmitratiohigh

      - alert: LapbFcsErrors
        expr: |
          sum without (reason) (increase(lapb_frame_errors_total{reason="fcs"}[5m])) >= 5
            > 0.01 * sum without (frame_type) (increase(lapb_frames_received_total[5m]))
          and lapb_link_enabled == 1
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: Link {{ $labels.link }} on {{ $labels.instance }} receives damaged frames
          runbook: docs/runbook.md#lapbfcserrors

      - alert: LapbPeerBusy
        expr: lapb_peer_busy == 1 and lapb_link_enabled == 1
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: The peer of link {{ $labels.link }} on {{ $labels.instance }} is not taking data
          runbook: docs/runbook.md#lapbpeerbusy

      - alert: LapbNoClient
        expr: lapb_link_fault{cause="no_client"} == 1 and ignoring (cause) lapb_link_enabled == 1
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: No client is reading link {{ $labels.link }} on {{ $labels.instance }}, and data is waiting
          runbook: docs/runbook.md#lapbnoclient

      - alert: LapbMessagesDiscarded
        expr: increase(lapb_messages_discarded_total[10m]) > 0 and min_over_time(lapb_link_enabled[10m]) == 1
        labels: { severity: warning }
        annotations:
          summary: Link {{ $labels.link }} on {{ $labels.instance }} discarded messages
          runbook: docs/runbook.md#lapbmessagesdiscarded

  - name: lapb-gateways
    rules:
      - alert: LapbGatewayDown
        expr: up{job="lapb-gateway"} == 0
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: The gateway {{ $labels.instance }} does not answer
          runbook: docs/runbook.md#lapbgatewaydown

      - alert: LapbWorkerRestarted
        expr: increase(lapb_worker_restarts_total[15m]) > 0
        labels: { severity: warning }
        annotations:
          summary: Worker {{ $labels.worker }} on {{ $labels.instance }} was replaced, which reset its links
          runbook: docs/runbook.md#lapbworkerrestarted

      - alert: LapbReloadFailed
        expr: lapb_config_last_reload_successful == 0
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: The gateway {{ $labels.instance }} refused its new configuration and runs the old one
          runbook: docs/runbook.md#lapbreloadfailed
