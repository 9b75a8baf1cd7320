// DISC is sent: to take the link down, or to clear the way for a SABM.
import type { Phase, Station } from '../station.js';
import type { Reason } from '../user.js';

function finish(station: Station, reason: Reason): void {
  const { connectsNext } = station;
  station.becomeDisconnected(reason);
  if (connectsNext) station.sendSabm('starting');
}

export const disconnecting: Phase = {
  receive(station, frame) {
    switch (frame.type) {
      case 'sabm':
      case 'sabme':
        station.answer('dm', frame);
        // A SABM sent now would take the answer to our DISC for its own.
        if (!station.connectsNext) finish(station, 'peer_not_connected');
        break;
      case 'disc':
        station.answer('ua', frame);
        break;
      case 'ua':
        if (station.isAnswer(frame)) finish(station, 'confirmed');
        break;
      case 'dm':
        if (station.isAnswer(frame)) finish(station, 'peer_not_connected');
        break;
    }
  },

  expire: (station) => station.repeat(),
};
