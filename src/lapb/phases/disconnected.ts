// No link. We take a SABM if in service, tell anyone who asks that we are not connected,
// and, one T1 after the last attempt, make the next.
import { type ReceivedFrame, response } from '../frame.js';
import type { Phase, Station } from '../station.js';
import { answerSetUp } from './set-up.js';

function answerPoll(station: Station, frame: ReceivedFrame): void {
  if (frame.command && frame.pf) station.answer('dm', frame);
}

export const disconnected: Phase = {
  receive(station, frame) {
    switch (frame.type) {
      case 'sabm':
      case 'sabme':
        if (station.inService) answerSetUp(station, frame);
        else station.answer('dm', frame);
        break;
      case 'disc':
        station.answer('dm', frame);
        break;
      case 'dm':
        if (frame.pf) break;
        if (station.persists) station.begin();
        else station.diagnosis.suspect('refused');
        break;
      default:
        answerPoll(station, frame);
    }
  },

  receiveDefective: answerPoll,

  expire(station) {
    if (station.persists) return station.begin();
    // A waiting DCE asks the DTE to start.
    station.send(response('dm', false));
    station.pause();
  },
};
