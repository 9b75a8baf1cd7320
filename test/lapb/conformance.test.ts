// Each case is one frame, given to a link in a known state: what does it send, and where does it end up?
// Frames are spelt here from the tables of the standard, so the codec is under test too.
import { describe, expect, test } from 'vitest';
import { STIMULI, type Situation, expected } from './conformance-table.js';
import { T1, Tester, bytesOf, hexOf } from './tester.js';

const MAX_PAYLOAD = 8;
const S_CODES = { rr: 0x01, rnr: 0x05, rej: 0x09, srej: 0x0d };
const U_CODES = { disc: 0x43, dm: 0x0f, ua: 0x63, frmr: 0x87, ui: 0x03, xid: 0xaf, test: 0xe3 };
const REASON_BITS = { W: 0x01, WX: 0x03, Y: 0x04, Z: 0x08 };

const STATIONS = [
  { role: 'dte', multilink: false, ours: 0x03, peers: 0x01 },
  { role: 'dce', multilink: false, ours: 0x01, peers: 0x03 },
  { role: 'dte', multilink: true, ours: 0x0f, peers: 0x07 },
  { role: 'dce', multilink: true, ours: 0x07, peers: 0x0f },
].flatMap((station) => [8, 128].map((modulo) => ({ ...station, modulo })));

describe.each(STATIONS)('$role, modulo $modulo, multilink $multilink', ({ ours, peers, ...settings }) => {
  const extended = settings.modulo === 128;
  const unnumbered = { ...U_CODES, sabm: extended ? 0x6f : 0x2f, 'sabm-other': extended ? 0x2f : 0x6f };

  function control(type, pf, nr = 0, ns = 0) {
    if (type in unnumbered) return [unnumbered[type] | (pf << 4)];
    const code = type === 'i' ? ns << 1 : S_CODES[type];
    return extended ? [code, (nr << 1) | pf] : [(nr << 5) | (pf << 4) | code];
  }

  const command = (type, pf, nr = 0, ns = 0, ...info) => hexOf([ours, ...control(type, pf, nr, ns), ...info]);
  const response = (type, pf, nr = 0) => hexOf([peers, ...control(type, pf, nr)]);

  function stimulus(name, isCommand, pf) {
    const address = isCommand ? ours : peers;
    if (name === 'short') return hexOf([address, ...control('rr', pf, 1)].slice(0, -1));
    if (name === 'foreign') return hexOf([address ^ 0x80, ...control('disc', pf)]);
    const [type, variant] = name === 'sabm-other' ? [name] : name.split('-');
    const header = [address, ...control(type, pf, variant === 'bad' ? 3 : 1, variant === 'ahead' ? 2 : 1)];
    const properLength = { i: MAX_PAYLOAD, frmr: extended ? 5 : 3 }[type] ?? 0;
    const length = variant === 'empty' ? 0 : properLength + Number(variant === 'long');
    return hexOf([...header, ...Array(length).fill(0)]);
  }

  /** V(S) is 2 and V(R) is 1 whenever a frame is rejected. */
  function rejection(rejected, reason) {
    const [address, first, second] = bytesOf(rejected);
    const wasResponse = Number(address === peers);
    if (!extended) return [first, (1 << 5) | (wasResponse << 4) | (2 << 1), REASON_BITS[reason]];
    return [first, (first & 3) === 3 ? 0 : second, 2 << 1, (1 << 1) | wasResponse, REASON_BITS[reason]];
  }

  function answer(cell, to) {
    const [type, ...words] = cell.split(' ');
    const pf = /^[PF]$/.test(words[0]) ? Number(Boolean(words.shift())) : 0;
    if (type === 'sabm') return hexOf([peers, ...control(type, pf)]);
    if (type === 'i') {
      // After a reset, frame 0 carries the third message.
      const [ns, nr] = words.map(Number);
      return hexOf([peers, ...control('i', pf, nr, ns), ns === 0 ? 0xa2 : 0xa0 + ns]);
    }
    if (type !== 'frmr') return hexOf([ours, ...control(type, pf, Number(words[0] ?? 0))]);
    const info = words[0] === 'again' ? rejection(command('xid', 0), 'W') : rejection(to, words[0]);
    return hexOf([ours, ...control(type, pf), ...info]);
  }

  const common = { ...settings, maxPayload: MAX_PAYLOAD, probes: false };
  const after = (tester, act) => (act(tester), tester);
  const started = (more) => after(new Tester({ ...common, ...more }), (tester) => tester.call('start'));
  const transferring = (act, more = {}) =>
    after(Tester.connected({ ...common, ...more }), (tester) => {
      tester.offer('a0', 'a1');
      tester.hear(command('i', 0, 0, 0, 0xb0));
      act(tester);
      tester.delivered.length = 0;
    });

  const situations: Partial<Record<Situation, [state: string, reach: () => Tester]>> = {
    'out of service': ['disconnected', () => new Tester(common)],
    waiting: ['disconnected', () => started({ start: 'wait' })],
    'between attempts': ['disconnected', () => after(started({ n2: 1 }), (tester) => tester.wait(T1))],
    'SABM sent': ['connecting', () => started({})],
    'DISC sent': ['disconnecting', () => transferring((tester) => tester.call('stop'))],
    transfer: ['connected', () => transferring(() => {})],
    'REJ sent': ['connected', () => transferring((tester) => tester.hear(command('i', 0, 0, 3, 0xb3)))],
    busy: ['connected', () => transferring((t) => ((t.busy = true), t.hear(command('i', 0, 0, 1, 0xb1))))],
    'peer busy': ['connected', () => transferring((t) => (t.hear(response('rnr', 0)), t.offer('a2')))],
    'timer recovery': ['connected', () => transferring((t) => (t.wait(T1), t.offer('a2')))],
    'FRMR sent': ['frame_reject', () => transferring((tester) => tester.hear(command('xid', 0)))],
  };
  if (extended) situations['selective reject'] = ['connected', () => transferring(() => {}, { srej: true })];

  /** What a poll brings tells the state from outside. */
  function expectState(tester, state, context) {
    expect(tester.link.state, context).toBe(state);
    const [first] = tester.hear(command('rr', 1, tester.status.va));
    const answers = {
      disconnected: [answer('dm F')],
      connected: ['rr', 'rnr', 'srej'].map((type) => answer(`${type} F ${tester.status.vr}`)),
      frame_reject: [hexOf([ours, 0x97, ...(tester.status.lastFrmr?.info ?? [])])],
    };
    expect(answers[state] ?? [undefined], context).toContain(first);
  }

  test.each(Object.keys(situations))('%s', (situation: Situation) => {
    const [stateBefore, reach] = situations[situation]!;
    for (const name of Object.values(STIMULI).flat()) {
      for (const [isCommand, pf] of [0, 1, 2, 3].map((bits) => [bits > 1, bits & 1])) {
        const frame = stimulus(name, isCommand, pf);
        const context = `${name} as a ${isCommand ? 'command' : 'response'} with P/F ${pf}: ${frame}`;
        const { frames, delivers, state = stateBefore } = expected(situation, name, isCommand, pf === 1);
        const tester = reach();
        expect(tester.link.state).toBe(stateBefore);
        expect(tester.hear(frame), context).toEqual(frames.map((cell) => answer(cell, frame)));
        expect(tester.delivered.length, context).toBe(Number(delivers));
        expectState(tester, state, context);
      }
    }
  });
});
