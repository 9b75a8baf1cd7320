# yaml-language-server: $schema=lapb-gateway.schema.json
#
# Local serial ports, each with a socket for one client. `lapb-gateway ports` lists the stable paths.

defaults:
  line: { type: serial, speed: 19200 }
  service: { type: messages }
  role: dce
  max_payload: 259

links:
  frankfurt:
    line: { path: /dev/ttyS0 }
    service: { listen: 127.0.0.1:7001 }

  # A leased-line modem: the line is down while there is no carrier.
  hamburg:
    line: { path: /dev/ttyUSB0, speed: 9600, flow_control: rtscts, carrier: true }
    role: dte
    t4: 30s
    service: { listen: /run/lapb-gateway/hamburg.sock, events: true }

  # A long delay needs a large window, and selective reject to recover from noise.
  satellite:
    line: { path: /dev/ttyUSB1, speed: 115200 }
    modulo: 128
    window: 127
    srej: true
    service: { listen: 127.0.0.1:7003 }
