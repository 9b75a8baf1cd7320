# yaml-language-server: $schema=lapb-gateway.schema.json
#
# An X.25 switch between two lines, XOT peers and TCP applications.

defaults:
  line: { type: serial, speed: 19200 }
  service: { type: x25 }
  role: dce

links:
  frankfurt:
    line: { path: /dev/ttyUSB0 }
    service:
      packet_size: 256
      channels: { two_way: 16-64 }
      pvcs:
        1: { listen: 127.0.0.1:6001 }
        2: { link: hamburg, channel: 1 }
  hamburg:
    line: { path: /dev/ttyUSB1 }
    service: { packet_size: 256 }

x25:
  xot: { listen: 127.0.0.1:1998, allow: [127.0.0.0/8] }
  routes:
    - { called: '2624*', to: { link: frankfurt } }
    - { called: '040????', to: { link: hamburg } }
    - { called: '3110*', to: [{ xot: 192.0.2.1:1998 }, { xot: 192.0.2.2:1998 }] }
    - { called: '99', user_data: c0, to: { tcp: 127.0.0.1:5000, framing: rfc1006 } }
    - { called: '98', to: echo }
  listeners:
    - { listen: 127.0.0.1:6000, call: { called: '26241234', calling: '99' } }
