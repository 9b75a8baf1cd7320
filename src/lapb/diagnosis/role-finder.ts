// What a link that is down does about mirrored frames: probe, then name the fault or change its role.
import { type Frame, type ReceivedFrame, oppositeOf } from '../frame.js';
import type { Station } from '../station.js';
import { Probe, type Verdict } from './probe.js';

export class RoleFinder {
  readonly #probe: Probe;

  constructor(private readonly station: Station) {
    this.#probe = new Probe(station.settings.seed);
  }

  get deadlineMs(): number {
    return this.#probe.deadlineMs;
  }

  heardMirrored(frame: ReceivedFrame): void {
    const { settings, diagnosis, nowMs, inService, transfer } = this.station;
    if (!settings.probes || !inService || transfer) return;
    const { suspicion } = diagnosis;
    if (suspicion === 'looped' || suspicion === 'same_role') diagnosis.suspect(suspicion);
    if (!this.#probe.isRunning)
      this.#probe.start(settings.role === 'auto', nowMs + settings.t1Ms, settings.byteMs);
    if (this.#probe.hear(frame)) this.#act('looped');
  }

  stop(): void {
    this.#probe.stop();
  }

  expire(): void {
    this.#act(this.#probe.verdict());
  }

  pull(): Frame | undefined {
    // A SABM still on a looped line when our role changes would come back as the peer's.
    if (this.#probe.isRunning && this.station.settings.role === 'auto') this.station.outbox.length = 0;
    return this.#probe.pull();
  }

  #act(verdict: Verdict): void {
    const { station } = this;
    this.#probe.stop();
    if (verdict === 'change_role') {
      station.outbox.length = 0;
      station.format = { ...station.format, role: oppositeOf(station.format.role) };
      if (station.persists) station.begin();
      else if (station.state === 'disconnected') station.pause();
    } else if (verdict === 'looped' || (verdict === 'same_role' && station.settings.role !== 'auto')) {
      station.diagnosis.suspect(verdict);
    }
  }
}
