// The packet layer's figures, on a real gateway: npm run build && npx tsx test/bench/x25.ts
import { fileURLToPath } from 'node:url';
import { cleanUp } from '../support/cleanup.js';
import { measureCalls } from './x25/calls.js';
import { measureCircuits } from './x25/circuits.js';
import { CHANNELS } from './x25/rig.js';

const SECONDS = 15;
const CALLS = 20_000;
/** Less than any object that a call could leave behind, and more than the compiler's own drift. */
const BYTES_A_CALL = 16;

export interface Figure {
  readonly name: string;
  readonly value: number;
  /** Both are absent where the figure is only reported. */
  readonly target?: string;
  readonly met?: boolean;
}

const reported = (name: string, value: number): Figure => ({ name, value: Math.round(value) });
const atLeast = (name: string, value: number, least: number): Figure => ({
  ...reported(name, value),
  target: `≥ ${least}`,
  met: value >= least,
});
const under = (name: string, value: number, limit: number): Figure => ({
  ...reported(name, value),
  target: `< ${limit}`,
  met: value < limit,
});

export async function run(): Promise<Figure[]> {
  const circuits = await measureCircuits(SECONDS).finally(cleanUp);
  const calls = await measureCalls(CALLS).finally(cleanUp);
  return [
    atLeast('circuits open at once on one link', circuits.open, CHANNELS),
    atLeast(`echoes on the slowest of them in ${SECONDS} s`, circuits.fewestEchoes, 1),
    reported('echoes a second on all of them', circuits.echoesPerSecond),
    under("the gateway's peak memory with them, MB", circuits.peakBytes / 1e6, 300),
    atLeast('XOT calls set up and cleared a second', calls.callsPerSecond, 2000),
    reported("the gateway's CPU time for a call, µs", calls.cpuMicrosecondsPerCall),
    under(`channels left by ${CALLS} calls`, calls.channelsLeft, 1),
    under(`sockets left by ${CALLS} calls`, calls.descriptorsLeft, 1),
    under(`memory left by ${CALLS} calls, kB`, calls.bytesLeft / 1000, (CALLS * BYTES_A_CALL) / 1000),
  ];
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const figures = await run();
  console.table(figures);
  process.exitCode = figures.some(({ met }) => met === false) ? 1 : 0;
}
