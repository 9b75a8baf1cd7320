// Every type of line with every framing, through a real gateway.
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { bytesOf, lineOf } from '../framing/harness.js';
import { FLAG, bitsOf, bodyOf, fcsBits, framesIn, pack } from '../framing/reference.js';
import { TestGateway, messages, temporaryFolder } from '../support/gateway.js';
import { until } from '../support/until.js';
import { ECHO, KINDS, type LineKind, expectEchoes, farEnd, linesUp } from './support.js';

interface Case {
  kind: LineKind;
  framing?: 'async' | 'sync' | 'x25-asy' | 'length';
  fcs?: boolean;
  flow_control?: string;
}

const STREAM_FRAMINGS = [
  { framing: 'async' },
  { framing: 'sync' },
  { framing: 'x25-asy' },
  { framing: 'length' },
  { framing: 'length', fcs: true },
] as const;
const CASES: Case[] = [
  ...KINDS.filter((kind) => kind !== 'udp').flatMap((kind) =>
    STREAM_FRAMINGS.map((one) => ({ kind, ...one })),
  ),
  { kind: 'udp' },
  { kind: 'udp', fcs: true },
  { kind: 'serial', framing: 'async', flow_control: 'xonxoff' },
  { kind: 'rfc2217', framing: 'async', flow_control: 'xonxoff' },
];
const nameOf = (one: Case) => Object.values(one).join('-');

/** A frame as it is on the line, worked out without src/framing. None of those used here needs an escape. */
function onLine({ framing, fcs }: Case, hex: string): Buffer {
  const frame = bytesOf(hex);
  if (framing === 'sync') return Buffer.from(pack(FLAG + bodyOf(frame) + FLAG));
  const body = [...frame, ...(fcs || framing === 'async' ? pack(fcsBits(bitsOf(frame))) : [])];
  return Buffer.from(
    !framing ? body : framing === 'length' ? [0, body.length, ...body] : [0x7e, ...body, 0x7e],
  );
}

/** A waiting DCE for each case, with the test at the far end. */
async function waitingLinks(cases: Case[]) {
  const folder = temporaryFolder();
  const links: Record<string, object> = {};
  const ends = [];
  for (const one of cases) {
    const [{ kind, ...settings }, name] = [one, nameOf(one)];
    const end = await farEnd(kind, folder, name);
    const heard: Buffer[] = [];
    end.onData = (bytes) => heard.push(bytes);
    links[name] = {
      line: { ...end.line, ...settings },
      role: 'dce',
      start: 'wait',
      t1: '60s',
      service: ECHO,
    };
    const hasHeard = (hex: string) =>
      one.framing === 'sync'
        ? framesIn(bitsOf(Buffer.concat(heard))).includes(hex)
        : Buffer.concat(heard).equals(onLine(one, hex));
    ends.push({ ...end, ...one, name, hasHeard });
  }
  const gateway = await TestGateway.start({ links }, { folder });
  await Promise.all(ends.map((end) => end.attach()));
  await linesUp(gateway);
  return { gateway, ends };
}

test('every byte value crosses every type of line in every framing', async () => {
  const folder = temporaryFolder();
  const links: Record<string, object> = {};
  const ends = [];
  for (const { kind, ...settings } of CASES) {
    const name = nameOf({ kind, ...settings });
    const pair = [await farEnd(kind, folder, name), await farEnd(kind, folder, `${name}-echo`)];
    [pair[0].onData, pair[1].onData] = [pair[1].write, pair[0].write];
    links[name] = { line: { ...pair[0].line, ...settings }, t1: '1s', service: messages(name) };
    const line = { ...pair[1].line, ...settings };
    links[`${name}-echo`] = { line, role: 'dce', t1: '1s', service: ECHO };
    ends.push(...pair);
  }
  const gateway = await TestGateway.start({ links }, { folder });
  await Promise.all(ends.map((end) => end.attach()));
  await gateway.up();

  await Promise.all(CASES.map((one) => expectEchoes(gateway, nameOf(one))));

  expect(await gateway.metric('lapb_frame_errors_total')).toBe(0);
  expect(gateway.stderr).toBe('');
});

test('a SABM that arrives a byte at a time is answered on every line and framing', async () => {
  const { gateway, ends } = await waitingLinks(CASES);
  await Promise.all(
    ends.map(async (end) => {
      const sabm = onLine(end, '01 3f');
      for (const piece of end.kind === 'udp' ? [sabm] : [...sabm].map((byte) => Buffer.of(byte))) {
        end.write(piece);
        await sleep(20);
      }
    }),
  );
  await expect.poll(() => ends.filter((end) => !end.hasHeard('01 73')).map(({ name }) => name)).toEqual([]);
  expect(await gateway.metric('lapb_frame_errors_total')).toBe(0);
});

test('what is no frame is counted by its reason, and the next frame is taken', async () => {
  const cases = CASES.filter(
    ({ kind, framing }) => kind === 'connect' || kind === 'udp' || framing === 'async',
  );
  const { gateway, ends } = await waitingLinks(cases);
  const expected: Record<string, object> = {};
  for (const end of ends) {
    const { framing } = end;
    const hasFlags = framing !== undefined && framing !== 'length';
    const hasFcs = end.fcs || framing === 'async' || framing === 'sync';
    const damaged = onLine(end, '01 53');
    damaged[framing === 'length' ? 2 : Number(hasFlags)] ^= 2;
    const abort = framing === 'sync' ? pack(`${FLAG}${'0'.repeat(40)}11111111`) : bytesOf('7e 01 53 7d 7e');
    const endless = hasFlags
      ? Buffer.concat([Buffer.of(0x7e), Buffer.alloc(300_000, 0x55), Buffer.of(0x7e)])
      : lineOf(framing ?? 'datagram').encode(Buffer.alloc(9000));
    const pieces = [onLine(end, '01'), onLine(end, '55 3f'), endless];
    for (const piece of [...pieces, ...(hasFcs ? [damaged] : []), ...(hasFlags ? [abort] : [])])
      end.write(piece);
    end.write(onLine(end, '01 3f'));
    expected[end.name] = {
      short: 1,
      address: 1,
      too_long: 1,
      fcs: Number(!!hasFcs),
      abort: Number(hasFlags),
    };
  }
  await until(() => ends.every((end) => end.hasHeard('01 73')));

  const scrape = await gateway.scrape();
  const errorsOf = (link: string) =>
    Object.fromEntries(
      scrape.find('lapb_frame_errors_total', { link }).map(({ labels, value }) => [labels.reason, value]),
    );
  expect(Object.fromEntries(ends.map(({ name }) => [name, errorsOf(name)]))).toEqual(expected);
});
