// XOT callers, each on a new TCP connection: call, wait for the accept, clear, wait for the confirmation.
import assert from 'node:assert/strict';
import { connect } from 'node:net';
import { until } from '../../support/until.js';
import { XotDecoder, encodeXotRecord } from '../../../src/x25/xot-records.js';
import { quantile } from '../report.js';
import { Type, packetOn, startRig } from './rig.js';

const CALLERS = 64;
const CALL = encodeXotRecord(packetOn(1, Type.call, 0x22, 0x99, 0x56, 6, 0x42, 7, 7, 0x43, 2, 2));
const CLEAR = encodeXotRecord(packetOn(1, Type.clear, 0, 0));

function placeCall(port: number): Promise<void> {
  return new Promise((resolve, reject) => {
    const decoder = new XotDecoder();
    const heard: number[] = [];
    const socket = connect({ host: '127.0.0.1', port, noDelay: true }).on('error', reject);
    socket.write(CALL);
    socket.on('data', (chunk: Buffer) => {
      for (const packet of decoder.push(chunk)) if (heard.push(packet[2]) === 1) socket.write(CLEAR);
    });
    socket.on('close', () => {
      if (heard.join() === [Type.accept, Type.clearConfirm].join()) resolve();
      else reject(new Error(`A caller heard packets of the types ${heard}.`));
    });
  });
}

async function placeCalls(port: number, count: number): Promise<void> {
  let left = count;
  const caller = async () => {
    while (left-- > 0) await placeCall(port);
  };
  await Promise.all(Array.from({ length: CALLERS }, caller));
}

/** Every call goes on to equipment on the link, which answers it, and leaves its record in the log. */
export async function measureCalls(count: number, rounds: number) {
  let cleared = 0;
  const rig = await startRig([{ to: { link: 'trunk' } }], (channel, packet) => {
    assert(packet[2] === Type.call || packet[2] === Type.clear, `channel ${channel} went wrong`);
    if (packet[2] === Type.clear) cleared++;
    rig.terminal.send(packetOn(channel, packet[2] === Type.call ? Type.accept : Type.clearConfirm));
  });
  /** Lingering sockets get a moment; any that stay are reported. */
  const settle = (descriptors: number) => until(() => rig.descriptors() <= descriptors, 5000).catch(() => {});

  /** Returns calls a second. */
  const round = async () => {
    const startMs = performance.now();
    cleared = rig.gateway.logs.length = 0;
    await placeCalls(rig.xotPort, count);
    await until(() => cleared === count);
    return (1000 * count) / (performance.now() - startMs);
  };

  await rig.cpuSeconds();
  const descriptors = rig.descriptors();
  await round();
  await settle(descriptors);
  const before = { bytes: await rig.retainedBytes(), cpuSeconds: await rig.cpuSeconds() };
  const rates: number[] = [];
  while (rates.length < rounds) rates.push(await round());
  const cpuSeconds = (await rig.cpuSeconds()) - before.cpuSeconds;
  await settle(descriptors);
  return {
    callsPerSecond: quantile(rates, 0.5),
    cpuMicrosecondsPerCall: (1e6 * cpuSeconds) / (rounds * count),
    descriptorsLeft: Math.max(0, rig.descriptors() - descriptors),
    channelsLeft: await rig.channelsInUse(),
    bytesLeft: (await rig.retainedBytes()) - before.bytes,
  };
}
