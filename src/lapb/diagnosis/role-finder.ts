// What a link that is down does about mirrored frames: probe, then name the fault or change its role.
import { type Frame, type ReceivedFrame, oppositeOf } from '../frame.js';
import type { Station } from '../station.js';
import { Probe, type Verdict } from './probe.js';

/** A DTE that waits gives nothing away, so after this many tries in silence `auto` takes the other role. */
const SILENT_TRIES = 2;

export class RoleFinder {
  readonly #probe: Probe;
  #triesLeft = SILENT_TRIES;

  constructor(private readonly station: Station) {
    this.#probe = new Probe(station.settings.seed);
  }

  get deadlineMs(): number {
    return this.#probe.deadlineMs;
  }

  heardMirrored(frame: ReceivedFrame): void {
    const { settings, diagnosis, nowMs, inService, transfer } = this.station;
    this.#triesLeft = SILENT_TRIES;
    if (!settings.probes || !inService || transfer) return;
    const { suspicion } = diagnosis;
    if (suspicion === 'looped' || suspicion === 'same_role') diagnosis.suspect(suspicion);
    if (!this.#probe.isRunning)
      this.#probe.start(settings.role === 'auto', nowMs + settings.t1Ms, settings.byteMs);
    if (this.#probe.hear(frame)) this.#act('looped');
  }

  /** The station's own timer has run out. */
  timedOut(): void {
    const { settings, state, connectsNext } = this.station;
    if (settings.role !== 'auto' || this.#probe.isRunning) return;
    if ((state === 'connecting' || connectsNext) && --this.#triesLeft === 0) this.#changeRole();
  }

  /** A role that fits the peer is kept through an outage, for a whole attempt. */
  heardPeer(): void {
    this.#triesLeft = this.station.settings.n2 + SILENT_TRIES;
    this.stop();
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

  #changeRole(): void {
    const { station } = this;
    this.#triesLeft = SILENT_TRIES;
    station.format = { ...station.format, role: oppositeOf(station.format.role) };
  }

  #act(verdict: Verdict): void {
    const { station } = this;
    this.#probe.stop();
    if (verdict === 'change_role') {
      station.outbox.length = 0;
      this.#changeRole();
      if (station.persists) station.begin();
      else if (station.state === 'disconnected') station.pause();
    } else if (verdict === 'looped' || (verdict === 'same_role' && station.settings.role !== 'auto')) {
      station.diagnosis.suspect(verdict);
    }
  }
}
