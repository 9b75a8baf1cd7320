import { setTimeout as sleep } from 'node:timers/promises';

/** Waits for `read` to give something truthy, and returns it. */
export async function until<T>(read: () => T | Promise<T>, timeoutMs = 40_000): Promise<NonNullable<T>> {
  const failure = new Error(`Waited ${timeoutMs} ms for: ${read}`);
  for (const endMs = performance.now() + timeoutMs; performance.now() < endMs; await sleep(15)) {
    const value = await read();
    if (value) return value;
  }
  throw failure;
}
