import { readFileSync, statSync } from 'node:fs';
import { expect, test } from 'vitest';
import { inHex, numbered } from '../support/client.js';
import { TestGateway, ptyPair } from '../support/gateway.js';
import { until } from '../support/until.js';
import { launch, scriptedDce, startTrace } from './support.js';

async function withPeer() {
  const peer = await scriptedDce();
  const link = { line: peer.line, service: { type: 'echo' }, t1: '60s', t4: 'off' };
  const gateway = await TestGateway.start({ links: { east: link } });
  await gateway.up();
  return { peer, gateway };
}

test('trace prints each frame decoded, and stops at --count', async () => {
  const { peer, gateway } = await withPeer();
  const tracer = await startTrace(gateway, 'east', '--count', '5');
  for (const frame of ['0311', '5500']) {
    peer.send(frame);
    await tracer.printed(frame === '0311' ? /sent/ : /address/);
  }
  peer.send('03001b5b324a');

  expect(await tracer.exited).toBe(0);
  expect(
    tracer
      .text()
      .replace(/^\d\d:\d\d:\d\d\.\d{3} /gm, '')
      .split('\n'),
  ).toEqual([
    'received RR    cmd P N(R)=0',
    'sent     RR    rsp F N(R)=0',
    'received unknown address: 5500',
    'received I     cmd   N(S)=0 N(R)=0 4 bytes 1b5b324a',
    'sent     I     cmd   N(S)=0 N(R)=1 4 bytes 1b5b324a',
    '',
  ]);
});

test('--pcap writes the same frames to a private file and to a pipe', async () => {
  const { peer, gateway } = await withPeer();
  const file = gateway.path('east.pcap');
  const toFile = await startTrace(gateway, 'east', '--pcap', file, '--count', '2');
  const toPipe = await startTrace(gateway, 'east', '--pcap', '-', '--count', '2');
  peer.send('0311');

  expect([await toFile.exited, await toPipe.exited]).toEqual([0, 0]);
  const record = (direction: string, frame: string) =>
    `.{16}0{6}160{6}16000c00046c61706200230004000000${direction}0{8}${frame}`;
  const capture = new RegExp(`^a1b2c3d4.{32}000000fc${record('01', '0311')}${record('00', '0311')}$`);
  expect(readFileSync(file, 'hex')).toMatch(capture);
  expect(toPipe.bytes().toString('hex')).toMatch(capture);
  expect(statSync(file).mode & 0o777).toBe(0o600);
});

test('a capture that cannot be written, or would go to a terminal, is refused in words', async () => {
  const { gateway } = await withPeer();
  expect(await gateway.cli('trace', 'east', '--pcap', gateway.path('no/such.pcap'))).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^Cannot write .*no such file or folder.*\n$/),
  });
  const tracer = launch(['trace', 'east', '--pcap', '-', '--socket', gateway.socket], { terminal: true });
  expect(await tracer.exited).toBe(2);
  expect(tracer.stderr).toMatch(/not for a terminal/);
});

test('a trace ends quietly on Ctrl-C or a closed pipe, and says so when its link goes', async () => {
  const { peer, gateway } = await withPeer();
  const [interrupted, piped, last] = await Promise.all([0, 1, 2].map(() => startTrace(gateway, 'east')));
  expect(await interrupted.stop()).toBe(0);
  piped.child.stdout!.destroy();
  peer.send('0311');
  expect(await piped.exited).toBe(0);

  await gateway.reload({ links: ptyPair('x') });

  expect(await last.exited).toBe(0);
  expect(last.text()).toMatch(/sent +DISC .*\n.*received UA/);
  expect(last.stderr).toMatch(/east was removed/);
});

test('a slow tracer loses records, which are counted, and the link loses nothing', async () => {
  const gateway = await TestGateway.start({ links: ptyPair('x', { t4: 'off' }, { speed: 4_000_000 }) });
  const [near, far] = [await gateway.client('xa'), await gateway.client('xb')];
  await gateway.up();
  const labels = { link: 'xa' };
  const frames = async () =>
    (await gateway.metric('lapb_frames_sent_total', labels)) +
    (await gateway.metric('lapb_frames_received_total', labels));
  const framesBefore = await frames();
  const tracer = await startTrace(gateway, 'xa');
  tracer.child.kill('SIGSTOP');

  const sent = numbered(800, 1000);
  near.send(sent);
  expect(inHex(await far.take(800)).join() === inHex(sent).join()).toBe(true);
  await until(async () => (await gateway.link('xa')).unacknowledged === 0);
  tracer.child.kill('SIGCONT');

  const dropped = await gateway.metric('lapb_trace_records_dropped_total', labels);
  expect(dropped).toBeGreaterThan(0);
  await expect.poll(() => tracer.stderr).toContain(`${dropped} frames are missing`);
  const printed = () => tracer.text().split('\n').length - 1;
  await expect.poll(printed).toBe((await frames()) - framesBefore - dropped);
  expect(await gateway.metric('lapb_retransmits_total')).toBe(0);
});
