export const Exit = { ok: 0, failure: 1, usage: 2, badConfiguration: 78 } as const;

/** Settles on SIGTERM or SIGINT. Later ones are ignored: stopping takes a bounded time. */
export function stopSignal(): Promise<string> {
  return new Promise((resolve) => process.on('SIGTERM', resolve).on('SIGINT', resolve));
}

/** Of the five seconds that stopping may take, what is left is for the log. */
export const STOP_MS = 4400;
