# The demo, Prometheus and Grafana together. From a clone of the repository:
#
#   docker compose -f config/compose/compose.yml up      then open http://127.0.0.1:3000
#
# Untested: this file has never been run under Docker.
#
# The three share one network namespace, so the files written for a single host serve unchanged.

name: lapb-gateway

services:
  demo:
    image: node:20
    init: true
    working_dir: /app
    volumes: ['../..:/source:ro']
    command:
      - sh
      - -c
      - tar -C /source --exclude=node_modules -c . | tar -x && npm start -- --listen 0.0.0.0:9825
    ports:
      - 127.0.0.1:3000:3000
      - 127.0.0.1:9090:9090
      - 127.0.0.1:9825:9825

  prometheus:
    image: prom/prometheus:v3.5.0
    network_mode: service:demo
    volumes: ['../prometheus:/etc/prometheus:ro']

  grafana:
    image: grafana/grafana:12.2.0
    network_mode: service:demo
    environment:
      GF_AUTH_ANONYMOUS_ENABLED: 'true'
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /var/lib/grafana/dashboards/lapb-gateway/fleet.json
    volumes:
      - ../../dashboards/provisioning:/etc/grafana/provisioning:ro
      - ../../dashboards:/var/lib/grafana/dashboards/lapb-gateway:ro
