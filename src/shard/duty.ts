import type { Link } from '../lapb/link.js';

/** How long a link that is being removed waits for its DISC to be answered. */
const REMOVAL_DISC_MS = 800;

/** Keeps a link in service exactly while it is enabled and has a line, and lets it finish before it stops. */
export class Duty {
  #enabled = false;
  #connectWanted = false;
  #lineUp = false;
  /** Finite while the link sends what it holds before it disconnects. */
  #drainUntilMs = Infinity;
  #removing = false;
  #giveUpAtMs = Infinity;

  constructor(
    private readonly link: Link,
    private readonly clock: { readonly nowMs: number },
  ) {}

  get deadlineMs(): number {
    return Math.min(this.#drainUntilMs, this.#giveUpAtMs);
  }

  get removed(): boolean {
    return this.#removing && this.#drainUntilMs === Infinity && this.link.state === 'disconnected';
  }

  /** A frame that would end later could keep the DISC of a removal off the line. */
  get lastFrameByMs(): number {
    return this.#removing ? this.#drainUntilMs + REMOVAL_DISC_MS / 2 : Infinity;
  }

  /** Whether all that is left is to send DISC and hear the answer. */
  get leaving(): boolean {
    return this.#giveUpAtMs !== Infinity;
  }

  setLine(up: boolean): void {
    this.#lineUp = up;
    if (up) this.#startIfWanted();
    else this.link.abandon(this.clock.nowMs);
  }

  enable(): void {
    this.#enabled = !this.#removing;
    this.#startIfWanted();
  }

  /** Also a link that would wait for its peer. If it cannot start now, it does so when it can. */
  connect(): void {
    this.#connectWanted = this.#enabled;
    this.#startIfWanted();
  }

  disable(drainMs: number): void {
    this.#enabled = this.#connectWanted = false;
    this.#drainUntilMs = Math.min(this.#drainUntilMs, this.clock.nowMs + drainMs);
  }

  remove(drainMs: number): void {
    this.#removing = true;
    this.disable(drainMs);
  }

  advance(serviceIsIdle: boolean): void {
    const { link } = this;
    const { nowMs } = this.clock;
    if (nowMs >= this.#giveUpAtMs) link.abandon(nowMs);
    if (this.#drainUntilMs === Infinity) return;
    const hasWork = link.state === 'connected' && (!serviceIsIdle || link.unacknowledged > 0);
    if (hasWork && nowMs < this.#drainUntilMs) return;
    this.#drainUntilMs = Infinity;
    if (this.#removing) this.#giveUpAtMs = nowMs + REMOVAL_DISC_MS;
    link.stop(nowMs);
    this.#startIfWanted();
  }

  #startIfWanted(): void {
    if (!this.#enabled || !this.#lineUp || this.#drainUntilMs !== Infinity) return;
    this.link.start(this.clock.nowMs);
    if (this.#connectWanted) this.link.connect(this.clock.nowMs);
    this.#connectWanted = false;
  }
}
