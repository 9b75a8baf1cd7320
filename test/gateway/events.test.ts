// The `messages` service with `events: true`.
import { expect, test } from 'vitest';
import { inHex, numbered } from '../support/client.js';
import { messages } from '../support/gateway.js';
import { until } from '../support/until.js';
import { scriptedLink, texts } from './scripted.js';

const [CONNECT, DISCONNECT] = ['\x01', '\x02'];
const data = (text: string) => `\x00${text}`;
const withEvents = (link = {}) => scriptedLink({ service: messages('link', { events: true }), ...link });

test('a new client is told the state, and then of each change', async () => {
  const { gateway, peer } = await withEvents();
  const early = await gateway.client('link');
  expect(inHex(await early.take(1))).toEqual(['0200000000']);
  await peer.connect();
  peer.sendData('hi');
  expect(inHex(await early.take(2))).toEqual(['01', '006869']);
  early.socket.destroy();
  expect(inHex(await (await gateway.client('link')).take(1))).toEqual(['01']);
});

test('a disconnect says how many messages arrived, and data is discarded until the client connects', async () => {
  const { gateway, peer, discarded } = await withEvents();
  await peer.connect();
  const client = await gateway.client('link');
  peer.acknowledgeUpTo = 2;
  client.send(['a', 'b', 'c', 'd'].map(data));
  await expect.poll(() => gateway.metric('lapb_messages_sent_total')).toBe(2);

  await peer.connect();

  expect(inHex(await client.take(3))).toEqual(['01', '0200000002', '01']);
  peer.acknowledgeUpTo = Infinity;
  peer.data.length = 0;
  client.send([data('stale'), CONNECT, data('c')]);
  await expect.poll(() => gateway.metric('lapb_messages_sent_total')).toBe(3);
  expect([texts(peer.data), await discarded()]).toEqual([['c'], 3]);
  peer.send('01 53');
  expect(inHex(await client.take(1))).toEqual(['0200000003']);
  expect(client.ended).toBe(false);
});

test("the count leaves out an earlier client's messages", async () => {
  const { gateway, peer } = await withEvents();
  await peer.connect();
  peer.acknowledgeUpTo = 0;
  const first = await gateway.client('link');
  first.send(['a', 'b'].map(data));
  first.socket.end();
  const second = await gateway.client('link');
  second.send([data('c')]);
  peer.acknowledge(Infinity);
  await expect.poll(() => gateway.metric('lapb_messages_sent_total')).toBe(3);
  peer.send('01 53');
  expect(inHex(await second.take(2))).toEqual(['01', '0200000001']);
});

test("a client's connect brings up a link that waits, and its data follows", async () => {
  const { gateway, peer } = await withEvents();
  (await gateway.client('link')).send([CONNECT, data('first')]);
  await peer.expect('03 3f');
  peer.send('03 73');
  await expect.poll(() => texts(peer.data)).toEqual(['first']);
});

test("a client's disconnect follows its data, and keeps the link down until it connects or leaves", async () => {
  const { gateway, peer } = await withEvents({ start: 'sabm' });
  await peer.expect('03 3f');
  peer.send('03 73');
  await gateway.up();
  const client = await gateway.client('link');
  client.send([...numbered(20).map((message) => Buffer.concat([Buffer.of(0), message])), DISCONNECT]);
  await peer.expect('03 53');
  expect(peer.data).toHaveLength(20);
  peer.send('03 73');
  expect(inHex(await client.take(2))).toEqual(['01', '0200000014']);
  peer.send('01 3f');
  await peer.expect('01 1f');
  expect(await gateway.metric('lapb_link_enabled')).toBe(0);

  client.send([CONNECT]);
  await peer.expect('03 3f');
  peer.send('03 73');
  expect(inHex(await client.take(1))).toEqual(['01']);
  client.send([DISCONNECT]);
  await peer.expect('03 53');
  peer.send('03 73');

  client.socket.destroy();
  await peer.expect('03 3f');
});

test('while the link is down the client is always read, in bounded memory', async () => {
  const { gateway, discarded } = await withEvents();
  const client = await gateway.client('link');
  client.send([CONNECT, ...Array.from({ length: 5000 }, () => data('x'.repeat(1000)))]);
  await expect.poll(discarded).toBe(5000);
  expect(inHex(await client.take(2))).toEqual(['0200000000', '0200000000']);
});

test.each(['', '\x07'])('a message of type %j closes the client, with the reason', async (message) => {
  const { gateway } = await withEvents();
  const client = await gateway.client('link');
  client.send([message]);
  await until(() => client.ended);
  expect((await gateway.logged(/Closing a client/)).problem).toMatch(/starts with 0/);
});

test('a connect that names the disconnects it has seen does not lift a later one', async () => {
  const { gateway, peer, discarded } = await withEvents();
  await peer.connect();
  const client = await gateway.client('link');
  for (let resets = 0; resets < 2; resets++) {
    peer.send('01 53');
    await peer.expect('01 73');
    await peer.connect();
  }
  client.send(['\x01\0\0\0\x01', data('resent too early'), '\x01\0\0\0\x02', data('resent')]);
  await expect.poll(() => texts(peer.data)).toEqual(['resent']);
  expect(await discarded()).toBe(1);
});

test('a connect straight after a disconnect brings back a link that waits', async () => {
  const { gateway, peer } = await withEvents();
  await peer.connect();
  (await gateway.client('link')).send([DISCONNECT, CONNECT]);
  await peer.expect('03 53');
  peer.send('03 73');
  await peer.expect('03 3f');
});

test('a storm of requests closes the client, but a connect before every message does not', async () => {
  const { gateway, peer } = await withEvents();
  await peer.connect();
  const client = await gateway.client('link');
  client.send(Array.from({ length: 2000 }, () => [CONNECT, data('x')]).flat());
  await until(() => peer.data.length === 2000);
  client.send(Array.from({ length: 50_000 }, () => [DISCONNECT, CONNECT]).flat());
  expect((await gateway.logged(/Closing a client/)).problem).toMatch(/1000 connects and disconnects/);
});
