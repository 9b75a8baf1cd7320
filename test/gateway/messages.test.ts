// The delivery promise, as a client of the `messages` service sees it.
import { once } from 'node:events';
import { connect } from 'node:net';
import { expect, test } from 'vitest';
import { MessageClient, framed, inHex, numbered } from '../support/client.js';
import { TestGateway, messages, ptyPair } from '../support/gateway.js';
import { until } from '../support/until.js';
import { scriptedLink, texts } from './scripted.js';

test('an I frame that finds no client gets RNR, and is taken once there is one', async () => {
  const { gateway, peer } = await scriptedLink();
  await peer.connect();
  await gateway.link('link');
  expect(peer.frames, 'an idle link sends no RNR').toEqual([]);

  peer.sendData('hello');
  await peer.expect('01 05');
  await expect.poll(async () => (await gateway.link('link')).fault).toBe('no_client');
  expect(await gateway.metric('lapb_local_busy')).toBe(1);

  const client = await gateway.client('link');
  await expect.poll(() => peer.frames.at(-1)).toMatch(/^010[19]$/);
  peer.goBack(1);
  peer.sendData('hello');
  expect(texts(await client.take(1))).toEqual(['hello']);
  await peer.expect('01 21');
  expect((await gateway.link('link')).fault).toBe(null);
});

test('what a client sends before the link is up waits for it, also if the client has left', async () => {
  const { gateway, peer, discarded } = await scriptedLink();
  const first = await gateway.client('link');
  first.send(['one']);
  // In two reads, as the first must not stop the gateway from seeing the end.
  await gateway.link('link');
  first.socket.end(framed(['two']));
  (await gateway.client('link')).send(['three']);
  await peer.connect();
  await expect.poll(() => texts(peer.data)).toEqual(['one', 'two', 'three']);
  expect(await discarded()).toBe(0);
});

test('a second client is closed at once, and the first carries on', async () => {
  const { gateway, peer } = await scriptedLink();
  await peer.connect();
  const first = await gateway.client('link');
  const second = await MessageClient.connect(gateway.path('link.sock'));
  await until(() => second.ended);
  peer.sendData('for the first');
  expect(texts(await first.take(1))).toEqual(['for the first']);
});

test('a client that reconnects at once is never taken for a second one', async () => {
  const { gateway, peer } = await scriptedLink();
  await peer.connect();
  for (let round = 1; round <= 30; round++) {
    const client = await MessageClient.connect(gateway.path('link.sock'));
    client.send([`round ${round}`]);
    await until(() => peer.data.length === round || client.ended);
    client.socket.destroy();
  }
  expect(peer.data).toHaveLength(30);
});

test('a message over max_payload closes its client, after the ones before it', async () => {
  const { gateway, peer, discarded } = await scriptedLink({ max_payload: 10 });
  await peer.connect();
  const client = await gateway.client('link');
  client.send(['fits', '0123456789', '0123456789a', 'after']);
  await until(() => client.ended);
  expect((await gateway.logged(/Closing a client/)).problem).toMatch(/11 bytes.*limit is 10/);
  (await gateway.client('link')).send(['next client']);
  await expect.poll(() => gateway.logs.filter(({ msg }) => /Closing/.test(msg))).toHaveLength(2);
  expect(texts(peer.data)).toEqual(['fits', '0123456789']);
  expect(await discarded()).toBe(2);
});

test('half a message from a client that leaves is counted', async () => {
  const { gateway, peer, discarded } = await scriptedLink();
  await peer.connect();
  (await gateway.client('link')).socket.end(framed(['whole', 'half']).subarray(0, -2));
  await gateway.logged(/middle of a message/);
  await expect.poll(() => texts(peer.data)).toEqual(['whole']);
  expect(await discarded()).toBe(1);
});

test('on a reset the client gets all that was received, then the end; all that it sent in vain is counted', async () => {
  const { gateway, peer, discarded } = await scriptedLink();
  await peer.connect();
  await until(async () => !(await gateway.link('link')).service.client);
  const client = await MessageClient.connect(gateway.path('link.sock'), { allowHalfOpen: true });
  client.socket.pause();
  peer.acknowledgeUpTo = 5;
  client.send(numbered(3000));
  await expect.poll(() => gateway.metric('lapb_messages_sent_total')).toBe(5);
  peer.sendData('a', 'b', 'c');
  await expect.poll(() => gateway.metric('lapb_messages_received_total')).toBe(3);

  await peer.connect();

  client.socket.resume();
  await until(() => client.ended);
  expect([texts(client.received), client.error]).toEqual([['a', 'b', 'c'], undefined]);
  await expect.poll(discarded).toBe(2995);
  expect(await gateway.metric('lapb_link_resets_total')).toBe(1);

  peer.acknowledgeUpTo = Infinity;
  peer.data.length = 0;
  (await gateway.client('link')).send(['fresh']);
  await expect.poll(() => texts(peer.data)).toEqual(['fresh']);
});

test('a repeated SABM before any I frame is no reset', async () => {
  const { gateway, peer } = await scriptedLink();
  const client = await gateway.client('link');
  await peer.connect();
  await peer.connect();
  peer.sendData('still here');
  expect(texts(await client.take(1))).toEqual(['still here']);
  expect(await gateway.metric('lapb_link_resets_total')).toBe(0);
});

test('a line that drops with three frames unacknowledged discards them, and starts again from 0', async () => {
  const { gateway, peer, discarded } = await scriptedLink({ start: 'sabm' });
  await peer.expect('03 3f');
  peer.send('03 73');
  const client = await gateway.client('link');
  peer.line.onMessage = (frame) => (frame[1] & 1) === 0 && peer.data.push(frame);
  client.send(['a', 'b', 'c']);
  await until(() => peer.data.length === 3);

  peer.line.socket.destroy();

  await until(() => client.ended);
  expect(await discarded()).toBe(3);
  expect(await gateway.link('link')).toMatchObject({
    state: 'disconnected',
    fault: 'line_down',
    t1LeftMs: null,
  });
  const line = await MessageClient.connect(gateway.path('line.sock'));
  expect(inHex(await line.take(1))).toEqual(['033f']);
  line.send([Buffer.of(0x03, 0x73)]);
  (await gateway.client('link')).send(['d']);
  expect(inHex(await line.take(1))).toEqual(['030064']);
});

test('a client that stops reading stops its sender, and then gets everything', async () => {
  const gateway = await TestGateway.start({ links: ptyPair('x') });
  const [sender, reader] = [await gateway.client('xa'), await gateway.client('xb')];
  reader.socket.pause();
  const sent = numbered(3000, 1000);
  sender.send(sent);
  await expect.poll(async () => (await gateway.link('xa')).fault).toBe('peer_busy');
  expect(await gateway.metric('lapb_peer_busy', { link: 'xa' })).toBe(1);
  expect(sender.socket.writableLength, 'the sender is not read').toBeGreaterThan(0);

  reader.socket.resume();

  expect(Buffer.concat(await reader.take(3000)).equals(Buffer.concat(sent))).toBe(true);
  expect(await gateway.metric('lapb_messages_discarded_total')).toBe(0);
});

test('echo sends every message back, also to a client that falls behind', async () => {
  const links = ptyPair('x', { modulo: 128, window: 127 });
  links.xb.service = { type: 'echo' };
  const gateway = await TestGateway.start({ links });
  const client = await gateway.client('xa');
  client.socket.pause();
  const sent = numbered(4000, 500);
  client.send(sent);
  await expect.poll(() => gateway.metric('lapb_local_busy', { link: 'xb' })).toBe(1);
  client.socket.resume();
  expect(Buffer.concat(await client.take(4000)).equals(Buffer.concat(sent))).toBe(true);
});

test.each([
  ['rfc1006', '0300000668 69', '03000006 796f'],
  ['oftp', '10000006 6869', '10000006 796f'],
  ['rbp', 'd74a00020000 6869', 'd74a00020000 796f'],
  ['raw', '6869', '796f'],
])('%s framing marks messages both ways', async (framing, hi, yo) => {
  const { gateway, peer } = await scriptedLink({ service: messages('link', { framing }) });
  await peer.connect();
  const socket = connect(gateway.path('link.sock'));
  socket.write(hi.replace(' ', ''), 'hex');
  await expect.poll(() => texts(peer.data)).toEqual(['hi']);
  peer.sendData('yo');
  expect((await once(socket, 'data'))[0].toString('hex')).toBe(yo.replace(' ', ''));
  socket.destroy();
});

test('a raw stream is cut at max_payload', async () => {
  const { gateway, peer } = await scriptedLink({
    max_payload: 100,
    service: messages('link', { framing: 'raw' }),
  });
  await peer.connect();
  const stream = Buffer.concat(numbered(500));
  (await gateway.client('link')).socket.write(stream);
  await expect.poll(() => Buffer.concat(peer.data).equals(stream)).toBe(true);
  expect(Math.max(...peer.data.map(({ length }) => length))).toBe(100);
});

test('an empty message, which LAPB does not hand up, is counted where it ends', async () => {
  const gateway = await TestGateway.start({ links: ptyPair('x') });
  const [sender, reader] = [await gateway.client('xa'), await gateway.client('xb')];
  sender.send(['before', '', 'after']);
  expect(texts(await reader.take(2))).toEqual(['before', 'after']);
  expect(await gateway.metric('lapb_messages_discarded_total', { link: 'xb' })).toBe(1);
});
