// The unnumbered frames that end or reset a link that is up, in transfer and in frame reject alike.
import type { ReceivedFrame } from '../frame.js';
import { saysTooLong } from '../frmr.js';
import type { Station } from '../station.js';
import { answerSetUp } from './set-up.js';

/** Returns false for a frame that is none of them. */
export function receiveEnding(station: Station, frame: ReceivedFrame): boolean {
  switch (frame.type) {
    case 'sabm':
    case 'sabme':
      answerSetUp(station, frame);
      return true;
    case 'disc':
      station.answer('ua', frame);
      station.becomeDisconnected('peer_disconnected');
      return true;
    case 'dm':
      if (station.persists) station.reset('peer_not_connected');
      else station.becomeDisconnected('peer_not_connected');
      return true;
    case 'frmr':
      station.lastFrmr = { sent: false, info: Uint8Array.from(frame.info.subarray(0, 5)) };
      if (saysTooLong(frame.info)) station.diagnosis.suspect('frame_too_long');
      station.reset('peer_rejected_frame');
      return true;
    default:
      return false;
  }
}
