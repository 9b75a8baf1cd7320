// The peer's SABM or SABME, which every state but one treats alike.
import type { Modulo, ReceivedFrame } from '../frame.js';
import type { Station } from '../station.js';

export function moduloAskedBy(frame: ReceivedFrame): Modulo {
  return frame.type === 'sabme' ? 128 : 8;
}

/** Answers UA and brings the link up, or answers DM and leaves it down. */
export function answerSetUp(station: Station, frame: ReceivedFrame): void {
  const modulo = moduloAskedBy(frame);
  if (station.settings.modulo === 'auto') station.adoptModulo(modulo);
  if (modulo === station.format.modulo) {
    if (station.transfer) station.noteReset();
    station.answer('ua', frame);
    station.becomeConnected('peer_connected');
    return;
  }
  station.answer('dm', frame);
  station.diagnosis.suspect('modulo_mismatch');
  if (station.state !== 'disconnected') station.becomeDisconnected('wrong_modulo');
}
