import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { MessageClient, numbered } from '../support/client.js';
import { TestGateway, messages, ptyPair } from '../support/gateway.js';
import { until } from '../support/until.js';
import { scriptedLink } from './scripted.js';

const GOOD = ['a', 'b', 'c', 'd'];
const goodLinks = () => Object.assign({}, ...GOOD.map((name) => ptyPair(name)));
const socketLine = (name: string, more = {}) => ({ type: 'tcp', listen: `./${name}.line`, ...more });

async function expectGoodLinesUnharmed(gateway: TestGateway) {
  const ends = GOOD.flatMap((name) => [`${name}a`, `${name}b`]);
  const clients = await Promise.all(ends.map((name) => gateway.client(name)));
  await gateway.up(...ends);
  const sent = numbered(2000);
  for (const client of clients) client.send(sent);
  for (const client of clients)
    expect(Buffer.concat(await client.take(2000)).equals(Buffer.concat(sent))).toBe(true);
  for (const name of ends)
    expect(await gateway.link(name)).toMatchObject({ retransmits: 0, t1Timeouts: 0, resets: 0 });
}

/** Writes `bytes` again and again, as fast as they are taken. */
async function babble(path: string, bytes: Buffer) {
  const { socket } = await MessageClient.connect(path);
  socket.removeAllListeners('data').resume();
  const write = (error?: Error | null) => error || socket.write(bytes, (next) => setImmediate(write, next));
  write();
}

test('a line that babbles and a client that never reads harm only themselves', async () => {
  const noise = { line: socketLine('noise'), service: { type: 'echo' } };
  const gateway = await TestGateway.start({
    workers: 1,
    links: { noise, ...ptyPair('stalled'), ...goodLinks() },
  });
  await babble(gateway.path('noise.line'), randomBytes(65_536));
  const [sender, reader] = [await gateway.client('stalleda'), await gateway.client('stalledb')];
  reader.socket.pause();
  sender.send(numbered(2000, 1000));
  await expect.poll(() => gateway.metric('lapb_local_busy', { link: 'stalledb' })).toBe(1);

  await expectGoodLinesUnharmed(gateway);

  expect(await gateway.metric('lapb_frame_errors_total', { link: 'noise' })).toBeGreaterThan(1000);
});

test('a storm of valid frames harms no other line, and does not flood the log', async () => {
  const storm = { line: socketLine('storm', { framing: 'length' }), role: 'dce', service: messages('storm') };
  const gateway = await TestGateway.start({ workers: 1, links: { storm, ...goodLinks() } });
  await babble(gateway.path('storm.line'), Buffer.from('0002013f00020153'.repeat(8192), 'hex'));

  await expectGoodLinesUnharmed(gateway);

  const changes = await gateway.metric('lapb_frames_received_total', { link: 'storm' });
  expect(changes).toBeGreaterThan(5000);
  expect(gateway.logs.filter(({ link }) => link === 'storm').length).toBeLessThan(changes / 20);
});

test('a port that stops taking bytes with a full window loses nothing, and harms no other line', async () => {
  const link = { modulo: 128, window: 127, max_payload: 4000, t1: '60s', role: 'dce', start: 'wait' };
  const stuck = { ...link, line: socketLine('stuck', { framing: 'length' }), service: messages('stuck') };
  const gateway = await TestGateway.start({ workers: 1, links: { stuck, ...goodLinks() } });
  const line = await MessageClient.connect(gateway.path('stuck.line'));
  line.socket.pause();
  line.send([Buffer.of(0x01, 0x7f)]);
  const sent = numbered(127, 4000);
  (await gateway.client('stuck')).send(sent);
  await expect.poll(async () => (await gateway.link('stuck')).unacknowledged).toBe(127);
  // Every poll asks for an answer that the port cannot take.
  line.send(Array.from({ length: 20_000 }, () => Buffer.of(0x01, 0x01, 0x01)));

  await expectGoodLinesUnharmed(gateway);

  line.socket.resume();
  const information = () =>
    line.received.filter((frame) => (frame[1] & 1) === 0).map((frame) => frame.subarray(3));
  await until(() => information().length === 127);
  expect(Buffer.concat(information()).equals(Buffer.concat(sent))).toBe(true);
});

test('a log reader that stalls holds up no line', async () => {
  const noisy = Array.from({ length: 200 }, (_, index) => [
    `${'n'.repeat(60)}${index}`,
    { line: { type: 'pty', path: `./n${index}` }, t1: '20ms', n2: 1, service: { type: 'echo' } },
  ]);
  const links = { ...Object.fromEntries(noisy), ...goodLinks() };
  const gateway = await TestGateway.start({ log: { level: 'debug' }, links });
  gateway.child.stdout!.pause();
  // Two lines of 200 bytes for each failure: far more than a pipe holds.
  await expect.poll(() => gateway.metric('lapb_n2_failures_total')).toBeGreaterThan(3000);
  await expectGoodLinesUnharmed(gateway);
  gateway.child.kill();
  await until(() => gateway.child.exitCode !== null);
  expect(gateway.child.exitCode).toBe(0);
});

test('a process that was paused for longer than T1 does not blame its peer', async () => {
  const { gateway, peer } = await scriptedLink({ t1: '2s', n2: 1 });
  await peer.connect();
  const client = await gateway.client('link');
  const answer = peer.line.onMessage;
  peer.line.onMessage = (frame) => {
    peer.line.onMessage = answer;
    gateway.child.kill('SIGSTOP');
    answer(frame);
  };
  client.send(['sent just before the pause']);
  await until(() => peer.data.length === 1);
  await sleep(3500);
  gateway.child.kill('SIGCONT');

  await expect.poll(() => gateway.metric('lapb_messages_sent_total')).toBe(1);
  expect(await gateway.link('link')).toMatchObject({ state: 'connected', t1Timeouts: 0, n2Failures: 0 });
  expect(await gateway.metric('lapb_worker_restarts_total')).toBe(0);
});

test('a line with lengths that is out of step finds the next frame after a pause', async () => {
  const { peer } = await scriptedLink();
  peer.line.socket.write(Buffer.of(0x1f, 0xff, 0x00));
  // As a real peer repeats its SABM.
  await until(async () => (peer.send('01 3f'), await sleep(700), peer.frames.includes('0173')));
  expect(peer.frames[0]).toBe('0173');
});
