// Half of the inputs go to one parser that lives for the whole run, where a leak adds up. The others go to
// parsers that are replaced often, which covers their options and their first states.
import { Script, createContext } from 'node:vm';
import { retainedBytes } from '../support/memory.js';
import { seeded } from '../support/random.js';
import { nextInput } from './inputs.js';
import type { FuzzTarget } from './target.js';

const BATCH = 500;
const MEMORY_CHECKS = 4;
const MEAN_SHORT_LIFE = 50;
/** Above what compiled code and a parser's full buffers take. */
const GROWTH_LIMIT_BYTES = 2 * 2 ** 20;

export interface FuzzOptions {
  readonly seed: number;
  readonly count: number;
  /** A batch of inputs that takes longer has hung. */
  readonly hangMs?: number;
}

export interface FuzzResult {
  readonly accepted: number;
  readonly growthBytes: number;
}

// Only a script's timeout can stop a loop that never yields.
const script = new Script('batch(end)');
const context = createContext();

/** Throws, naming the seed and the input, when the parser throws, hangs or keeps memory. */
export function fuzz(target: FuzzTarget, { seed, count, hangMs = 30_000 }: FuzzOptions): FuzzResult {
  const random = seeded(seed);
  const subjects = [target(random), target(random)];
  let input: Uint8Array = new Uint8Array(0);
  let done = 0;
  let accepted = 0;

  function batch(end: number): void {
    while (done < end) {
      if (done++ % 2 === 0 && random() < 1 / MEAN_SHORT_LIFE) subjects[1] = target(random);
      const subject = subjects[done % 2];
      input = nextInput(random, () => subject.valid());
      if (subject.feed(input)) accepted++;
    }
  }

  context.batch = batch;
  let leastBytes = Infinity;
  let growthBytes = 0;
  try {
    for (let check = 1; check <= MEMORY_CHECKS; check++) {
      const checkAt = Math.ceil((count * check) / MEMORY_CHECKS);
      while (done < checkAt) {
        context.end = Math.min(checkAt, done + BATCH);
        script.runInContext(context, { timeout: hangMs, displayErrors: false });
      }
      const bytes = retainedBytes();
      // From the lowest reading, since an early one may still count what was there before this run.
      leastBytes = Math.min(leastBytes, bytes);
      growthBytes = Math.max(growthBytes, bytes - leastBytes);
      if (growthBytes > GROWTH_LIMIT_BYTES) throw new Error(`memory grew by ${growthBytes} bytes`);
    }
  } catch (cause) {
    const hung = (cause as { code?: string })?.code === 'ERR_SCRIPT_EXECUTION_TIMEOUT';
    const hex = Buffer.from(input).toString('hex');
    throw new Error(`Seed ${seed}, input ${done} (${hex}): ${hung ? 'the parser hung' : cause}`, { cause });
  }
  return { accepted, growthBytes };
}
