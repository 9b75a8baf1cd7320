// Every file in targets/ has a FuzzTarget as its default export, and is known by its file's name.
import { readdirSync } from 'node:fs';
import type { Random } from '../support/random.js';

/** Takes one input, and says whether the parser accepted any of it. It throws if the parser broke a promise. */
export type Feed = (input: Uint8Array) => boolean;

export interface FuzzSubject {
  /** Input that the parser would accept. The fuzzer feeds it as it is, or damaged. */
  valid(): Uint8Array;
  feed: Feed;
}

/** Makes a new parser. Every choice comes from `random`, so that a seed replays a run. */
export type FuzzTarget = (random: Random) => FuzzSubject;

export const targetNames = readdirSync(new URL('targets', import.meta.url))
  .filter((file) => file.endsWith('.ts'))
  .map((file) => file.slice(0, -'.ts'.length));

export async function loadTarget(name: string): Promise<FuzzTarget> {
  return (await import(`./targets/${name}.ts`)).default;
}
