// The peer against itself, so that a failure here is never the gateway's.
import { once } from 'node:events';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { wire } from '../../support/wire.js';
import { LinuxPeer, Mode } from './peer.js';

let peer: LinuxPeer;
beforeAll(async () => void (peer = await LinuxPeer.boot({ x25Lines: 1 })));
afterAll(() => peer?.close());

test('two kernel links carry a message across a wire', async () => {
  await peer.register(1);
  await peer.register(2, { mode: Mode.DCE });
  const [dte, dce] = [await peer.attach(1), await peer.attach(2)];
  const line = await wire(dte.port, dce.port, { bitRate: 64_000, delayMs: 10 });
  onTestFinished(line.close);
  [dte.remotePort, dce.remotePort] = [line.sideA, line.sideB];

  await peer.call(1, 'connect_request');
  await expect.poll(async () => (await peer.getParms(1))?.state).toBe(3);
  const delivery = once(peer, 'data_indication');
  await peer.call(1, 'data_request', Buffer.from('hello'));
  expect(await delivery).toEqual([2, Buffer.from('hello')]);
});

test('the X.25 stack brings its link up and sends a Restart', async () => {
  await peer.register(3, { mode: Mode.DCE });
  const dce = await peer.attach(3);
  const packets: string[] = [];
  peer.on('data_indication', (token, data) => token === 3 && packets.push(data.toString('hex')));
  await peer.attachX25(0, { remotePort: dce.port });
  await peer.shell('x25tool call 111 222 1 10 >/dev/null &');
  await expect.poll(() => packets[0]).toMatch(/^1000fb/);
});
