# yaml-language-server: $schema=lapb-gateway.schema.json
#
# Two links that face each other over loopback, so no hardware is needed. What a client sends to
# port 7001 crosses the line, is echoed by the far end and comes back:
#
#   lapb-gateway run config/minimal.yaml
#   printf '\0\5hello' | nc 127.0.0.1 7001

links:
  near:
    line: { type: tcp, connect: 127.0.0.1:7000 }
    service: { type: messages, listen: 127.0.0.1:7001 }
  far:
    line: { type: tcp, listen: 127.0.0.1:7000 }
    role: dce
    service: { type: echo }
