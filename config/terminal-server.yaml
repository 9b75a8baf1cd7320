# yaml-language-server: $schema=lapb-gateway.schema.json
#
# Lines that arrive over the network. Replace the addresses with those of your equipment.

links:
  # The gateway sets the port's speed and parity through RFC 2217.
  port1:
    line: { type: rfc2217, connect: 192.0.2.10:2001, speed: 19200 }
    service: { type: messages, listen: 127.0.0.1:7001 }

  # A raw TCP port is set up on the server. Here `speed` only paces the gateway.
  port2:
    line: { type: tcp, connect: 192.0.2.10:2002, speed: 9600 }
    service: { type: messages, listen: 127.0.0.1:7002 }

  # A synchronous line behind a server that hands over whole frames.
  sync1:
    line: { type: tcp, connect: 192.0.2.20:3001, framing: length, speed: 64000 }
    role: auto
    modulo: auto
    service: { type: messages, listen: 127.0.0.1:7003 }

  # A router's serial interface in GNS3 or Dynamips.
  lab:
    line: { type: udp, bind: 127.0.0.1:10001, remote: 127.0.0.1:10002 }
    role: dce
    service: { type: echo }
