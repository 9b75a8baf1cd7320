// FRMR is sent. We repeat it, on T1 and to every command, until the peer resets or ends the link.
import { type ReceivedFrame, response } from '../frame.js';
import type { Phase, Station } from '../station.js';
import { receiveEnding } from './ending.js';

function repeatRejection(station: Station, frame: ReceivedFrame): void {
  if (frame.command) station.send(response('frmr', frame.pf, 0, station.lastFrmr!.info));
}

export const frameReject: Phase = {
  receive(station, frame) {
    if (!receiveEnding(station, frame)) repeatRejection(station, frame);
  },

  receiveDefective(station, frame) {
    // An FRMR with a command's address is our own, on a line that has just been looped.
    if (frame.type === 'frmr') station.reset('peer_rejected_frame');
    else repeatRejection(station, frame);
  },

  expire: (station) => station.repeat(),
};
