# prometheus --config.file config/prometheus/prometheus.yml

global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files:
  - alerts.yml

scrape_configs:
  - job_name: lapb-gateway # the alert LapbGatewayDown knows the gateways by this name
    static_configs:
      - targets: [127.0.0.1:9825] # each gateway's http.listen
