// Equipment calls a TCP echo server on every channel of one link, and keeps a message in flight on each.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { onCleanUp } from '../../support/cleanup.js';
import { until } from '../../support/until.js';
import { CHANNELS, Type, packetOn, startRig } from './rig.js';

const MESSAGE_BYTES = 128;

function message(channel: number, number: number): Buffer {
  return Buffer.alloc(MESSAGE_BYTES, `${channel} ${number},`);
}

export async function measureCircuits(seconds: number) {
  const server = createServer((socket) =>
    socket
      .setNoDelay()
      .on('error', () => {})
      .pipe(socket),
  );
  await once(server.listen({ host: '127.0.0.1', port: 0, backlog: CHANNELS }), 'listening');
  onCleanUp(() => server.close());

  const echoes = new Uint32Array(CHANNELS + 1);
  let open = 0;
  const send = (channel: number) => {
    const number = echoes[channel];
    rig.terminal.send(Buffer.concat([packetOn(channel, (number % 8) * 0x22), message(channel, number)]));
  };
  const rig = await startRig([{ to: { tcp: (server.address() as AddressInfo).port } }], (channel, packet) => {
    if (packet[2] === Type.accept) return void open++;
    if ((packet[2] & 0x1f) === 0x01) return;
    assert(message(channel, echoes[channel]++).equals(packet.subarray(3)), `channel ${channel} went wrong`);
    send(channel);
  });

  const channels = Array.from({ length: CHANNELS }, (_, index) => index + 1);
  for (const channel of channels) rig.terminal.send(packetOn(channel, Type.call, 0x02, 0x99, 0x00));
  await until(() => open === CHANNELS);
  const startMs = performance.now();
  channels.forEach(send);
  await sleep(1000 * seconds);
  const counts = channels.map((channel) => echoes[channel]);
  const elapsedSeconds = (performance.now() - startMs) / 1000;
  return {
    open: await rig.channelsInUse(),
    fewestEchoes: Math.min(...counts),
    echoesPerSecond: counts.reduce((sum, count) => sum + count) / elapsedSeconds,
    peakBytes: rig.peakBytes(),
  };
}
