// The link is up. Numbered frames go to `transfer/`; this file keeps what can end the connection.
import type { ReceivedFrame } from '../frame.js';
import { Defect, encodeRejection } from '../frmr.js';
import type { Phase, Station } from '../station.js';
import { receiveEnding } from './ending.js';
import { moduloAskedBy } from './set-up.js';

function reject(station: Station, frame: ReceivedFrame, bytes: Uint8Array, defect: Defect): void {
  const { vs } = station.transfer!.sender;
  const { vr } = station.transfer!.receiver;
  if (defect === Defect.tooLong) {
    station.monitor.frameDropped?.('too_long');
    station.diagnosis.suspect('frame_too_long');
  }
  const info = encodeRejection({ bytes, wasResponse: !frame.command, defect, vs, vr }, station.format.modulo);
  station.sendFrmr(info, frame.command && frame.pf);
}

export const connected: Phase = {
  receive(station, frame, bytes) {
    const transfer = station.transfer!;
    switch (frame.type) {
      case 'i':
      case 'rr':
      case 'rnr':
      case 'rej':
      case 'srej':
        if (transfer.sender.accepts(frame.nr)) transfer.receive(frame);
        else reject(station, frame, bytes, Defect.sequence);
        return;
      case 'ua':
        // The answer to a crossed or repeated SABM is harmless, unless the peer has numbered frames since.
        if (station.unansweredSabms > 0 && !transfer.receiver.hasReceived) station.unansweredSabms--;
        else station.reset('unexpected_ua');
        return;
      case 'sabm':
      case 'sabme':
        // The peer missed our UA, and nothing has happened yet that a reset would undo.
        if (transfer.isUnused && moduloAskedBy(frame) === station.format.modulo) {
          station.answer('ua', frame);
          return station.becomeConnected('peer_connected');
        }
    }
    receiveEnding(station, frame);
  },

  receiveDefective: reject,

  expire(station) {
    if (station.transfer!.recovery.expire() === 'failed') station.fail();
  },
};
