// Three kinds of time behind one face, so that the same test runs on each.
import { expect, onTestFinished, vi } from 'vitest';
import type { LapbClock } from '../../src/index.js';

export interface Time {
  readonly clock?: LapbClock;
  /** How many timers are set. */
  held(): number;
  /** Lets the next timer fire. */
  ring(): Promise<void> | void;
  now(): number;
  /** Real timers may be late by any amount; the others are exact. */
  expectSince(startMs: number, elapsedMs: number): void;
}

export class ManualClock implements LapbClock<object> {
  readonly timers = new Set<{ atMs: number; callback: () => void }>();

  constructor(public nowMs = 0) {}

  now() {
    return this.nowMs;
  }

  setTimeout(callback: () => void, delayMs: number) {
    const timer = { atMs: this.nowMs + delayMs, callback };
    this.timers.add(timer);
    return timer;
  }

  clearTimeout(timer) {
    expect(this.timers.delete(timer), 'only a timer that is set is cleared').toBe(true);
  }

  ring() {
    const [first] = [...this.timers].sort((a, b) => a.atMs - b.atMs);
    this.timers.delete(first);
    this.nowMs = Math.max(this.nowMs, first.atMs);
    first.callback();
  }

  pass(elapsedMs: number) {
    const endMs = this.nowMs + elapsedMs;
    while ([...this.timers].some(({ atMs }) => atMs <= endMs)) this.ring();
    this.nowMs = endMs;
  }
}

function injected(): Time {
  const clock = new ManualClock(1_000_000);
  return {
    clock,
    held: () => clock.timers.size,
    ring: () => clock.ring(),
    now: () => clock.nowMs,
    expectSince: (startMs, elapsedMs) => expect(clock.nowMs - startMs).toBe(elapsedMs),
  };
}

function faked(): Time {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  return {
    held: () => vi.getTimerCount(),
    ring: () => void vi.advanceTimersToNextTimer(),
    now: () => Date.now(),
    expectSince: (startMs, elapsedMs) => expect(Date.now() - startMs).toBe(elapsedMs),
  };
}

/** Node's own timers, watched. */
function real(): Time {
  const { setTimeout: set, clearTimeout: clear } = globalThis;
  const timers = new Set<NodeJS.Timeout>();
  let waiter = Promise.resolve.bind(Promise) as () => void;
  vi.stubGlobal('setTimeout', (callback, delayMs) => {
    const timer = set(() => {
      timers.delete(timer);
      callback();
      waiter();
    }, delayMs);
    timers.add(timer);
    return timer;
  });
  vi.stubGlobal('clearTimeout', (timer) => {
    timers.delete(timer);
    clear(timer);
  });
  onTestFinished(() => {
    vi.unstubAllGlobals();
    timers.forEach(clear);
  });
  return {
    held: () => timers.size,
    ring: () => new Promise((resolve) => (waiter = resolve)),
    now: () => performance.now(),
    expectSince: (startMs, elapsedMs) =>
      expect(performance.now() - startMs).toBeGreaterThan(elapsedMs * 0.95),
  };
}

export const TIMES: [string, () => Time][] = [
  ['an injected clock', injected],
  ['real timers', real],
  ['fake timers', faked],
];
