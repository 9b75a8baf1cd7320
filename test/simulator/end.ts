// A link and what drives it, as a worker does: frames in, timers when due, frames out when the line has room.
import type { Fault } from '../../src/lapb/diagnosis/faults.js';
import { FRAME_TYPES, type FrameType } from '../../src/lapb/frame.js';
import { Link } from '../../src/lapb/link.js';
import { DEFAULT_SETTINGS, type LinkSettings } from '../../src/lapb/settings.js';
import type { LinkMonitor, LinkUser, StateChange } from '../../src/lapb/user.js';
import type { Transit, Wire } from './wire.js';

/** A paced end pulls its next frame this long before the line goes idle. */
const LEAD_MS = 5;

export type User = LinkUser & Pick<LinkMonitor, 'acknowledged'>;

export class End {
  readonly link: Link;
  /** With `byteMs` the end is paced; without, it hands the line all that it has. */
  readonly settings: LinkSettings;
  readonly counts = { retransmit: 0, t1_timeout: 0, n2_failure: 0, reset: 0, early_poll: 0 };
  readonly sent = Object.fromEntries(FRAME_TYPES.map((type) => [type, 0])) as Record<FrameType, number>;
  readonly changes: StateChange[] = [];
  /** Every diagnosis so far, in order. */
  readonly faults: Fault[] = [];
  /** Connections that have ended, which numbers the present one. */
  connection = 0;
  /** The port takes no bytes until then. */
  stalledUntilMs = -Infinity;
  onSend?: (bytes: Uint8Array) => void;
  onReceive?: (transit: Transit) => void;
  #pullAtMs = Infinity;
  #fault: Fault | undefined;

  constructor(
    settings: Partial<LinkSettings>,
    user: User,
    readonly output: Wire,
    public input: Wire,
  ) {
    this.settings = { ...DEFAULT_SETTINGS, ...settings };
    const changed = (change: StateChange) => {
      this.changes.push(change);
      if (change.ended) this.connection++;
      user.changed(change);
    };
    this.link = new Link(
      this.settings,
      { next: () => user.next(), deliver: (data) => user.deliver(data), changed },
      {
        count: (event) => this.counts[event]++,
        frameSent: (type) => this.sent[type]++,
        acknowledged: (message, delayMs) => user.acknowledged?.(message, delayMs),
      },
    );
  }

  get nextMs() {
    return Math.min(this.input.arrivalMs, this.link.deadlineMs, this.#pullAtMs);
  }

  step(nowMs: number) {
    if (this.input.arrivalMs <= nowMs) this.#receive(this.input.inFlight.shift()!, nowMs);
    else if (this.link.deadlineMs <= nowMs) this.link.advance(nowMs);
    this.pump(nowMs);
  }

  pump(nowMs: number) {
    const isStalled = nowMs < this.stalledUntilMs;
    this.#pullAtMs = isStalled ? this.stalledUntilMs : Infinity;
    if (!isStalled) while (this.#sendOne(nowMs));
    const { fault } = this.link;
    if (fault && fault !== this.#fault) this.faults.push(fault);
    this.#fault = fault;
  }

  #sendOne(nowMs: number) {
    const idleAtMs = this.settings.byteMs > 0 ? this.output.idleAtMs : nowMs;
    if (idleAtMs - LEAD_MS > nowMs) {
      this.#pullAtMs = idleAtMs - LEAD_MS;
      return false;
    }
    const bytes = this.link.pull(nowMs, Math.max(nowMs, idleAtMs));
    if (!bytes) return false;
    this.onSend?.(bytes);
    this.output.send(bytes, nowMs, this.connection);
    return true;
  }

  #receive(transit: Transit, nowMs: number) {
    this.link.heardBytes(nowMs);
    if (transit.corrupt) return;
    this.onReceive?.(transit);
    this.link.receive(transit.bytes, nowMs);
    // A real driver uses the buffer again, so a link that kept it would show.
    transit.bytes.fill(0xee);
  }
}
