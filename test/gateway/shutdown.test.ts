import { existsSync, lstatSync } from 'node:fs';
import { expect, test } from 'vitest';
import { inHex, numbered } from '../support/client.js';
import { TestGateway, ptyPair } from '../support/gateway.js';
import { until } from '../support/until.js';
import { scriptedLink, texts } from './scripted.js';

test.each(['SIGTERM', 'SIGINT'] as const)(
  '%s sends what is waiting, then DISC, and exits 0',
  async (signal) => {
    const { gateway, peer } = await scriptedLink();
    await peer.connect();
    peer.acknowledgeUpTo = 0;
    (await gateway.client('link')).send(numbered(400));
    await until(() => peer.data.length > 0);

    const exited = gateway.stop(signal);

    await gateway.logged(/Stopping/);
    peer.acknowledge(Infinity);
    await peer.expect('03 53');
    peer.send('03 73');
    expect(inHex(peer.data)).toEqual(inHex(numbered(400)));
    expect(await exited).toBe(0);
    expect(gateway.logs.filter(({ discarded }) => discarded)).toEqual([]);
  },
);

test('what was acknowledged is delivered, and what a peer will not take is counted and logged', async () => {
  const { gateway, peer } = await scriptedLink();
  await peer.connect();
  const client = await gateway.client('link');
  client.socket.pause();
  peer.sendData('a', 'b');
  peer.acknowledgeUpTo = 4;
  client.send(numbered(1000));
  await expect.poll(() => gateway.metric('lapb_messages_sent_total')).toBe(4);

  expect(await gateway.stop()).toBe(0);

  client.socket.resume();
  expect(texts(await client.take(2))).toEqual(['a', 'b']);
  expect(peer.frames).toContain('0353');
  expect(await gateway.logged(/discarded/, 'link')).toMatchObject({ discarded: 996 });
});

test.each([9600, 2400])(
  'a full line at %i bit/s, with frames of seconds, still gets its DISC',
  async (speed) => {
    const { gateway, peer } = await scriptedLink({
      line: { type: 'tcp', listen: './line.sock', framing: 'length', speed },
    });
    await peer.connect();
    (await gateway.client('link')).send(numbered(20, 1500));
    await until(() => peer.data.length > 0);
    expect(await gateway.stop()).toBe(0);
    await peer.expect('03 53');
  },
);

test('no socket or symlink is left behind', async () => {
  const gateway = await TestGateway.start({ links: ptyPair('x') });
  await gateway.up();
  const left = () =>
    ['x.pty', 'xa.sock', 'control.sock'].filter((name) =>
      lstatSync(gateway.path(name), { throwIfNoEntry: false }),
    );
  expect(left()).toHaveLength(3);
  expect(await gateway.stop()).toBe(0);
  expect([left(), existsSync(gateway.file)]).toEqual([[], true]);
});

test('a worker that hangs does not keep the gateway from exiting', async () => {
  const gateway = await TestGateway.start({ links: ptyPair('x') }, { saboteur: true });
  gateway.sabotage('hang');
  await until(
    async () => (void gateway.link('xa').catch(() => {}), (await gateway.metric('lapb_worker_up')) === 0),
  );
  expect(await gateway.stop()).toBe(0);
});
