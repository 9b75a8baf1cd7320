// SABM is sent. Only unnumbered frames count until it is answered.
import type { ReceivedFrame } from '../frame.js';
import type { Phase, Station } from '../station.js';
import { answerSetUp, moduloAskedBy } from './set-up.js';

/**
 * Two `auto` ends that each took the other's modulo would only swap. So both stop and the DTE goes first,
 * and should their commands cross again, the DTE keeps its modulo.
 */
function giveWay(station: Station, frame: ReceivedFrame): void {
  const isDte = station.format.role === 'dte';
  station.answer('dm', frame);
  station.gaveWay = !(isDte && station.gaveWay);
  if (station.gaveWay) station.adoptModulo(moduloAskedBy(frame));
  station.becomeDisconnected('wrong_modulo');
  if (isDte && station.persists) station.deadlineMs = station.nowMs + station.settings.t1Ms / 2;
}

function refused(station: Station): void {
  const isAuto = station.settings.modulo === 'auto';
  if (isAuto) station.adoptModulo(station.format.modulo === 8 ? 128 : 8);
  if (++station.refusals > Number(isAuto)) station.diagnosis.suspect('refused');
  station.becomeDisconnected('refused');
}

export const connecting: Phase = {
  receive(station, frame) {
    switch (frame.type) {
      case 'sabm':
      case 'sabme':
        // Crossing SABMs: we are up on sending our UA, since our own SABM may have been lost.
        if (station.settings.modulo !== 'auto' || moduloAskedBy(frame) === station.format.modulo) {
          answerSetUp(station, frame);
        } else {
          giveWay(station, frame);
        }
        break;
      case 'disc':
        station.answer('dm', frame);
        station.becomeDisconnected('refused');
        break;
      case 'ua':
        if (!station.isAnswer(frame)) break;
        station.unansweredSabms--;
        station.becomeConnected('accepted');
        break;
      case 'dm':
        // Without F it was sent before our SABM arrived.
        if (station.isAnswer(frame)) refused(station);
        break;
    }
  },

  expire: (station) => station.repeat(),
};
