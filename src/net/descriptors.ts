// With no descriptor left, libuv closes each new connection and tells nobody. So we look for ourselves.
import { closeSync, openSync } from 'node:fs';
import { devNull } from 'node:os';
import type { Logger } from 'pino';
import { explain, isOutOfDescriptors } from './errors.js';

const LOOK_EVERY_MS = 1000;

/** Logs when descriptors run out, and when there are some again. Returns how to stop. */
export function watchDescriptors(logger: Logger): () => void {
  let reported: string | undefined;
  const timer = setInterval(() => {
    const shortage = findShortage();
    if (shortage === reported) return;
    reported = shortage;
    if (shortage) logger.error(`New connections are being turned away, as ${shortage}`);
    else logger.info('File descriptors are available again');
  }, LOOK_EVERY_MS).unref();
  return () => clearInterval(timer);
}

function findShortage(): string | undefined {
  try {
    closeSync(openSync(devNull, 'r'));
  } catch (error) {
    if (isOutOfDescriptors(error)) return explain(error);
  }
  return undefined;
}
