/** Why a link will not come up or move data, and what to change. */
export const FAULTS = {
  line_down:
    'The port or socket is not open: check the device, its cable, and the path or address of the line.',
  silent: 'Nothing is heard from the peer: check the cable, and that the far end is switched on and started.',
  garbled: 'Bytes arrive but make no frames: set the same speed, parity and framing at both ends.',
  same_role: 'Both ends have the same role: make one of them DTE and the other DCE, or set role: auto.',
  looped:
    'The link hears its own frames: remove the loopback plug or test loop, or turn off echo on the line.',
  modulo_mismatch: 'One end uses modulo 8 and the other 128: set the same modulo at both, or modulo: auto.',
  mlp_mismatch: 'One end uses multilink addresses and the other does not: set the same addresses at both.',
  frame_too_long: 'One end sends longer frames than the other takes: set the same max_payload (N1) at both.',
  refused:
    'The peer says that it is not connected: put its link in service, and check its modulo and who starts.',
  peer_busy: 'The peer is not taking data (RNR): check the application behind it.',
  no_client: 'Data is waiting and no client is reading it: connect a client to the service, or make it read.',
} as const;

export type Fault = keyof typeof FAULTS;
