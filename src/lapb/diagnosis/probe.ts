// A looped line and a peer with our own role look alike: both bring frames addressed as ours are.
// So we send a random run of two harmless frames, DISC for 1 and DM for 0, which no peer would copy.
//
// When the peer is a gateway too it sends a run of its own, and the greater run changes its role.
// An `auto` end's run starts with 1 and a fixed end's with 0, so the one that can change is the one to.
import { type Frame, type ReceivedFrame, command, response } from '../frame.js';

const RUN_LENGTH = 16;
const FRAME_BYTES = 6;

export type Verdict = 'looped' | 'same_role' | 'change_role' | 'unsure';

export class Probe {
  deadlineMs = Infinity;
  #random: number;
  #run = '';
  #sent = 0;
  #heard = '';

  constructor(seed: number) {
    this.#random = Math.imul(seed, 0x9e3779b1) | 1;
  }

  get isRunning(): boolean {
    return this.deadlineMs !== Infinity;
  }

  start(isAuto: boolean, waitUntilMs: number, byteMs: number): void {
    this.#run = String(Number(isAuto));
    while (this.#run.length < RUN_LENGTH) this.#run += this.#nextBit();
    this.#sent = 0;
    this.#heard = '';
    this.deadlineMs = waitUntilMs + RUN_LENGTH * FRAME_BYTES * byteMs;
  }

  stop(): void {
    this.deadlineMs = Infinity;
  }

  pull(): Frame | undefined {
    if (!this.isRunning || this.#sent === RUN_LENGTH) return undefined;
    return this.#run[this.#sent++] === '1' ? command('disc', false) : response('dm', false);
  }

  /** Takes a mirrored frame, and returns whether our whole run has now come back. */
  hear({ type, pf }: ReceivedFrame): boolean {
    if (pf || (type !== 'disc' && type !== 'dm')) return false;
    this.#heard = (this.#heard + Number(type === 'disc')).slice(-RUN_LENGTH);
    return this.#heard === this.#run;
  }

  /** What to make of a run that did not come back whole. */
  verdict(): Verdict {
    const heard = this.#heard;
    const isPartial = heard.length < RUN_LENGTH;
    // Much of a run, with frames missing, could be ours on a noisy loop.
    if (isPartial && 2 * heard.length >= RUN_LENGTH && isSubsequence(heard, this.#run)) return 'unsure';
    const isAuto = this.#run.startsWith('1');
    return isAuto && (isPartial || this.#run > heard) ? 'change_role' : 'same_role';
  }

  #nextBit(): number {
    this.#random ^= this.#random << 13;
    this.#random ^= this.#random >>> 17;
    this.#random ^= this.#random << 5;
    return this.#random >>> 31;
  }
}

function isSubsequence(part: string, whole: string): boolean {
  let matched = 0;
  for (const bit of whole) if (bit === part[matched]) matched++;
  return matched === part.length;
}
