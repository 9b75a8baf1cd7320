// A real gateway with one X.25 link of 4,095 channels, and ways to look into its process.
import { readFileSync, readdirSync } from 'node:fs';
import { onCleanUp } from '../../support/cleanup.js';
import { TestGateway } from '../../support/gateway.js';
import { until } from '../../support/until.js';
import { Terminal } from '../../switch/support/terminal.js';
import { PROBE_ARGS, retained } from '../retained.js';

export const CHANNELS = 4095;
export const Type = { call: 0x0b, accept: 0x0f, clear: 0x13, clearConfirm: 0x17, restart: 0xfb } as const;

export const packetOn = (channel: number, ...rest: number[]) =>
  Buffer.of(0x10 | (channel >> 8), channel, ...rest);

export async function startRig(routes: object[], onPacket: (channel: number, packet: Uint8Array) => void) {
  const line = { type: 'tcp', listen: './line', framing: 'length' };
  const service = { type: 'x25', channels: { two_way: `1-${CHANNELS}` } };
  const gateway = await TestGateway.start(
    {
      workers: 1,
      links: { trunk: { line, role: 'dce', modulo: 128, window: 127, service } },
      x25: { xot: { listen: '127.0.0.1:0' }, routes },
    },
    { nodeArgs: PROBE_ARGS },
  );
  const terminal: Terminal = new Terminal(gateway.path('line'), {
    extended: true,
    onPacket(packet) {
      if (packet[2] === Type.restart) terminal.send(packetOn(0, 0xff));
      else onPacket(((packet[0] & 0x0f) << 8) | packet[1], packet);
    },
  });
  onCleanUp(() => terminal.unplug());
  await until(async () => (await gateway.link('trunk')).x25.state === 'ready');

  const proc = `/proc/${gateway.child.pid}`;
  return {
    gateway,
    terminal,
    xotPort: Number((await gateway.logged(/^Listening for XOT$/)).address.split(':')[1]),
    channelsInUse: async (): Promise<number> => (await gateway.link('trunk')).x25.circuits.length,
    peakBytes: () => 1024 * Number(/VmHWM:\s+(\d+)/.exec(readFileSync(`${proc}/status`, 'utf8'))![1]),
    descriptors: () => readdirSync(`${proc}/fd`).length,
    cpuSeconds: () => gateway.metric('process_cpu_seconds_total'),
    retainedBytes: async () => (await retained(gateway, 'trunk')).bytes,
  };
}
