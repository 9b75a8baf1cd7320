// One link, with the test as its peer and its clock. Frames are hex, from the address on.
import { Link } from '../../src/lapb/link.js';
import { DEFAULT_SETTINGS, type LinkSettings } from '../../src/lapb/settings.js';
import type { StateChange } from '../../src/lapb/user.js';

export const T1 = DEFAULT_SETTINGS.t1Ms;
export const bytesOf = (hex: string) => Uint8Array.from(Buffer.from(hex.replaceAll(' ', ''), 'hex'));
export const hexOf = (bytes: Iterable<number>) =>
  [...bytes].map((byte) => byte.toString(16).padStart(2, '0')).join(' ');

export class Tester {
  readonly link: Link;
  readonly settings: LinkSettings;
  nowMs = 0;
  busy = false;
  /** How many of the next messages the user drops. */
  drops = 0;
  readonly queue: string[] = [];
  readonly delivered: string[] = [];
  readonly acknowledged: string[] = [];
  readonly changes: StateChange[] = [];
  /** What the monitor counted, and why it dropped frames. */
  readonly events: string[] = [];

  /** Early polls are off unless asked for, so that only T1, T2 and T4 make anything happen. */
  constructor(settings: Partial<LinkSettings> = {}) {
    this.settings = { ...DEFAULT_SETTINGS, earlyPolls: false, ...settings };
    this.link = new Link(
      this.settings,
      {
        next: () => (this.queue.length > 0 ? bytesOf(this.queue.shift()!) : undefined),
        deliver: (data) =>
          !this.busy && (this.drops-- > 0 ? 'dropped' : this.delivered.push(hexOf(data)) > 0),
        changed: (change) => this.changes.push(change),
      },
      {
        count: (event) => this.events.push(event),
        frameDropped: (reason) => this.events.push(reason),
        acknowledged: (message) => this.acknowledged.push(hexOf(message)),
      },
    );
  }

  /** A link that has sent SABM and had its UA. */
  static connected(settings: Partial<LinkSettings> = {}) {
    const tester = new Tester(settings);
    const [sabm] = tester.call('start');
    tester.hear(`${sabm.slice(0, 2)} 73`);
    return tester;
  }

  get status() {
    return this.link.status(this.nowMs);
  }

  count(event: string) {
    return this.events.filter((counted) => counted === event).length;
  }

  // Each of these returns the frames that the link sent.

  call(method: 'start' | 'stop' | 'abandon' | 'connect' | 'disconnect' | 'reset' | 'resume') {
    this.link[method](this.nowMs);
    return this.pull();
  }

  hear(...frames: string[]) {
    for (const frame of frames) this.link.receive(bytesOf(frame), this.nowMs);
    return this.pull();
  }

  offer(...messages: string[]) {
    this.queue.push(...messages);
    return this.pull();
  }

  wait(forMs: number) {
    const untilMs = this.nowMs + forMs;
    const sent: string[] = [];
    for (let turns = 0; this.link.deadlineMs <= untilMs; turns++) {
      if (turns > 10_000) throw new Error('the deadline does not move');
      this.nowMs = Math.max(this.nowMs, this.link.deadlineMs);
      this.link.advance(this.nowMs);
      sent.push(...this.pull());
    }
    this.nowMs = untilMs;
    return sent;
  }

  pull() {
    const sent: string[] = [];
    for (let frame; (frame = this.link.pull(this.nowMs));) sent.push(hexOf(frame));
    return sent;
  }
}
