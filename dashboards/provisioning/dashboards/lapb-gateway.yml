# Goes in /etc/grafana/provisioning/dashboards/. Copy fleet.json and link.json to the path below.
apiVersion: 1
providers:
  - name: lapb-gateway
    folder: LAPB
    type: file
    options:
      path: /var/lib/grafana/dashboards/lapb-gateway
