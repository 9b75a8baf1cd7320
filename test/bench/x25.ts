// The packet layer's figures, on a real gateway.
import { cleanUp } from '../support/cleanup.js';
import { print, progress, verdict } from './report.js';
import { measureCalls } from './x25/calls.js';
import { measureCircuits } from './x25/circuits.js';
import { CHANNELS } from './x25/rig.js';

const SECONDS = 30;
const CALLS = 20_000;
/** The heaps drift as code is compiled, so one round could not tell a small leak from that. */
const ROUNDS = 5;
/** Less than any object that a call could leave behind. */
const BYTES_A_CALL = 16;

export async function run(): Promise<void> {
  progress(`${CHANNELS} circuits for ${SECONDS} s`);
  const circuits = await measureCircuits(SECONDS).finally(cleanUp);
  progress(`${CALLS} calls to warm up, and ${ROUNDS} times as many`);
  const calls = await measureCalls(CALLS, ROUNDS).finally(cleanUp);
  const figures = {
    'circuits open at once on one link': circuits.open,
    'echoes a second on all of them': circuits.echoesPerSecond,
    'echoes on the slowest': circuits.fewestEchoes,
    'peak memory, MB': circuits.peakBytes / 1e6,
    'XOT calls set up and cleared a second': calls.callsPerSecond,
    'CPU time a call, µs': calls.cpuMicrosecondsPerCall,
    'channels left': calls.channelsLeft,
    'sockets left': calls.descriptorsLeft,
    'growth of the heaps, kB': calls.bytesLeft / 1000,
  };
  print([['', 'gateway'], ...Object.entries(figures).map(([name, value]) => [name, Math.round(value)])]);
  verdict(
    '4,095 circuits on one link, each exchanging data, in under 300 MB',
    circuits.open === CHANNELS && circuits.fewestEchoes > 0 && circuits.peakBytes < 300e6,
  );
  verdict('2,000 calls a second over XOT', calls.callsPerSecond >= 2000);
  verdict(
    `${ROUNDS} × 20,000 calls leave no channel, no socket and under ${BYTES_A_CALL} bytes each`,
    calls.channelsLeft === 0 &&
      calls.descriptorsLeft === 0 &&
      calls.bytesLeft < ROUNDS * CALLS * BYTES_A_CALL,
  );
}
