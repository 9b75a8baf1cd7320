import { expect, test } from 'vitest';
import { BenchTop, CALL, connected, ready } from './support/bench-top.js';

test.each([
  ['dce', '10 00 fb 07 00'],
  ['dte', '10 00 fb 00 00'],
])('a %s restarts when the link comes up, and takes no call until that is done', (role, restart) => {
  const { a } = new BenchTop();
  a.layer.linkUp(role, 0);
  expect(a.say(`10 01 ${CALL}`)).toEqual([restart]);
  expect(a.signals).toEqual([]);
  expect(a.say('10 00 ff')).toEqual([]);
  expect(a.layer.state).toBe('ready');
});

test('both ends restart at link-up: ready, with no confirmation and no loop', () => {
  const { a } = new BenchTop();
  a.layer.linkUp('dce', 0);
  expect(a.say('10 00 fb 00 00')).toEqual(['10 00 fb 07 00']);
  expect(a.layer.state).toBe('ready');
  expect(a.layer.deadlineMs).toBe(Infinity);
  // Even with a peer that confirms all the same.
  expect(a.say('10 00 ff')).toEqual([]);
});

test('a restart at any other time is confirmed, and clears every call', () => {
  const { a, b } = connected();
  expect(a.say('10 00 fb 00')).toEqual(['10 00 ff']);
  expect(a.layer.channelsInUse).toBe(0);
  expect(b.heard()).toEqual(['10 01 13 09 a2']);
});

test('a confirmation that nobody asked for causes a restart', () => {
  expect(ready().a.say('10 00 ff')).toEqual(['10 00 fb 01 11']);
});

test('an unanswered restart is repeated', () => {
  const top = new BenchTop();
  top.a.layer.linkUp('dce', 0);
  top.a.heard();
  top.wait(59);
  expect(top.a.heard()).toEqual([]);
  top.wait(1);
  expect(top.a.heard()).toEqual(['10 00 fb 07 34']);
});

test('a link that goes down delivers what it had received, then clears', () => {
  const { a, b } = connected();
  a.say('10 05 00 aa');
  a.layer.linkDown();
  expect(b.heard()).toEqual(['10 01 00 aa', '10 01 13 09 a2']);
});

test.each([
  ['one byte', '10', '10 00 f1 26 10'],
  ['the other modulo', '20 01 01 00', '10 00 f1 28 20 01 01'],
  ['a channel in no range', `18 00 ${CALL}`, '10 00 f1 24 18 00 0b'],
  ['a call on channel 0', `10 00 ${CALL}`, '10 00 f1 24 10 00 0b'],
  ['a restart with no cause', '10 00 fb', '10 00 f1 26 10 00 fb'],
  ['a restart that is too long', '10 00 fb 00 00 00', '10 00 f1 27 10 00 fb'],
])('%s gets a diagnostic from a DCE and nothing from a DTE', (_, packet, diagnostic) => {
  expect(ready().a.say(packet)).toEqual([diagnostic]);
  expect(ready({ role: 'dte' }).a.say(packet)).toEqual([]);
});

test('a diagnostic is never answered', () => {
  expect(ready().a.say('10 00 f1 24 18 00 0b')).toEqual([]);
});
