// Situations that are met on real lines, each with the frames that are seen there.
import { expect, test } from 'vitest';
import { t1Needed } from '../../src/config/line-timing.js';
import { pairWithClients } from '../simulator/client.js';
import { T1, Tester, hexOf } from './tester.js';

test('a DCE whose DTE never starts sends SABM itself, and goes on after N2', () => {
  const dce = new Tester({ role: 'dce', n2: 3 });
  expect([...dce.call('start'), ...dce.wait(3 * T1)]).toEqual(['03 3f', '03 3f', '03 3f']);
  expect(dce.count('n2_failure')).toBe(1);
  expect(dce.wait(100 * 4 * T1)).toEqual(Array(300).fill('03 3f'));
});

test('an unasked DM makes a disconnected DTE send SABM at once', () => {
  const dte = new Tester({ n2: 1 });
  dte.call('start');
  dte.wait(T1);
  expect(dte.hear('01 0f')).toEqual(['01 3f']);
});

test('the line drops with three frames unacknowledged', () => {
  const dte = Tester.connected();
  dte.offer('a0', 'a1', 'a2');
  expect(dte.call('abandon')).toEqual([]);
  expect(dte.changes.at(-1)).toMatchObject({ reason: 'line_down', ended: true, discarded: 3 });
  expect(dte.link.deadlineMs).toBe(Infinity);
  expect(dte.call('start')).toEqual(['01 3f']);
  dte.hear('01 73');
  expect(dte.offer('a3')).toEqual(['01 00 a3']);
});

test('a frame of two bytes is whole', () => {
  const dce = new Tester({ role: 'dce', start: 'wait' });
  dce.call('start');
  expect(dce.hear('01 3f')).toEqual(['01 73']);
});

test('both ends are DTE', () => {
  const dte = new Tester();
  dte.call('start');
  expect([...dte.hear('01 3f'), ...dte.wait(T1)].filter((frame) => frame.endsWith('73'))).toEqual([]);
  expect([dte.link.state, dte.link.fault]).toEqual(['connecting', 'same_role']);
});

test('the line is looped back', () => {
  const dte = new Tester();
  for (let sent = dte.call('start'); dte.link.fault === undefined && sent.length > 0;)
    sent = dte.hear(...sent);
  expect([dte.link.state, dte.link.fault]).toEqual(['connecting', 'looped']);
});

test('one end is modulo 128', () => {
  const dce = new Tester({ role: 'dce' });
  dce.call('start');
  expect(dce.hear('01 7f')).toEqual(['01 1f']);
  expect([dce.link.state, dce.link.fault]).toEqual(['disconnected', 'modulo_mismatch']);
});

test.each(['01 73', '01 1f'])('a DCE takes SABM only after DISC, which it answers with %s', (answer) => {
  const dte = new Tester({ start: 'disc' });
  expect(dte.call('start')).toEqual(['01 53']);
  expect(dte.hear(answer)).toEqual(['01 3f']);
  dte.hear('01 73');
  expect(dte.link.state).toBe('connected');
});

test('at 2400 bit/s, windows of 1024-byte packets go both ways with no repeat at the default T1', () => {
  const byteMs = 10_000 / 2400;
  const t1Ms = t1Needed({ type: 'pty', framing: 'async', speed: 2400 }, 1027, 0).safeMs;
  const { pair, clients } = pairWithClients({ both: { byteMs, t1Ms }, line: { byteMs } });
  for (const client of clients) Object.assign(client, { size: 1027, waiting: 14 });
  pair.start();
  expect(pair.runUntil(() => clients.every((client) => client.confirmed === 14))).toBe(true);
  for (const end of pair.ends) expect(end.counts).toMatchObject({ retransmit: 0, t1_timeout: 0 });
});

test('N1 differs', () => {
  const dce = Tester.connected({ role: 'dce', maxPayload: 131 });
  expect(dce.hear(`01 00 ${hexOf(new Uint8Array(259))}`)).toEqual(['01 87 00 00 04']);
  expect(dce.link.fault).toBe('frame_too_long');
  expect(dce.events).toEqual(['too_long']);
  expect(dce.hear('01 3f')).toEqual(['01 73']);
  expect(dce.hear(`01 00 ${hexOf(new Uint8Array(131))}`)).toEqual(['01 21']);
});

test('T1 is shorter than the round trip', () => {
  const dte = Tester.connected();
  dte.offer('a0');
  expect(dte.wait(2 * T1)).toEqual(['01 11', '01 11']);
  expect(dte.hear('01 31', '01 31')).toEqual([]);
  expect(dte.link.state).toBe('connected');
  expect(dte.offer('a1')).toEqual(['01 02 a1']);
});

test('a stalled port, with the window full', () => {
  const { pair, a, clientA, clientB } = pairWithClients();
  clientA.waiting = 100;
  pair.start();
  pair.runUntil(() => clientA.taken === 7);
  a.stalledUntilMs = pair.nowMs + 8 * T1;
  pair.run(8 * T1 - 1);
  expect(clientA.taken).toBe(7);
  pair.runUntil(() => clientA.isDrained);
  expect([clientB.delivered, clientA.discarded, a.counts.retransmit]).toEqual([100, 0, 0]);
});

test('silence, with an N2 of 3', () => {
  const dte = new Tester({ n2: 3 });
  expect([...dte.call('start'), ...dte.wait(3 * T1 - 1)]).toEqual(['01 3f', '01 3f', '01 3f']);
  expect(dte.count('n2_failure')).toBe(0);
  expect(dte.wait(1)).toEqual([]);
  expect([dte.link.state, dte.count('n2_failure')]).toEqual(['disconnected', 1]);
});
