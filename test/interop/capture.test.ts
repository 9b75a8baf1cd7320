// Wireshark, with no settings, reads what `trace --pcap` writes.
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { startTrace } from '../cli/support.js';
import { TestGateway, ptyPair } from '../support/gateway.js';
import { randomBytes, seeded } from '../support/random.js';
import { until } from '../support/until.js';

const FIELDS = {
  source: '_ws.col.Source',
  protocol: '_ws.col.Protocol',
  info: '_ws.col.Info',
  direction: 'exported_pdu.p2p_dir',
  sendNumber: 'lapb.control.n_s',
  malformed: '_ws.malformed',
  bytes: 'exported_pdu.exported_pdu',
};

async function read(file: string) {
  const args = ['-r', file, '-T', 'fields', ...Object.values(FIELDS).flatMap((field) => ['-e', field])];
  const { stdout } = await promisify(execFile)('tshark', args, { maxBuffer: 2 ** 26 });
  const decode = (line: string) =>
    Object.fromEntries(Object.keys(FIELDS).map((key, index) => [key, line.split('\t')[index]]));
  return stdout.split('\n').filter(Boolean).map(decode);
}

/** The DTE connects, sends `messages`, gets one back and disconnects. Both ends are captured. */
async function capture(messages: (Uint8Array | string)[], both = {}) {
  const links = ptyPair('x', { t1: '60s', t4: 'off', ...both });
  links.xa.start = 'wait';
  const gateway = await TestGateway.start({ links });
  const reaches = (state: string) =>
    until(async () => (await gateway.links()).every((link) => link.state === state && !link.unacknowledged));
  await reaches('connected');
  await gateway.cli('link', 'down', 'xb');
  await reaches('disconnected');
  const tracers = await Promise.all(
    ['xa', 'xb'].map((name) => startTrace(gateway, name, '--pcap', gateway.path(`${name}.pcap`))),
  );
  await gateway.cli('link', 'up', 'xb');
  const [dce, dte] = [await gateway.client('xa'), await gateway.client('xb')];
  dte.send(messages);
  await dce.take(messages.length);
  dce.send(['and back']);
  await dte.take(1);
  await gateway.cli('link', 'down', 'xb');
  await reaches('disconnected');
  await gateway.stop();
  await Promise.all(tracers.map(({ exited }) => exited));
  return [await read(gateway.path('xa.pcap')), await read(gateway.path('xb.pcap'))];
}

const CALL_REQUEST = Buffer.from('10010b2412349900', 'hex');

test('from SABM on, the directions are right at a DCE and at a DTE', async () => {
  for (const frames of await capture([CALL_REQUEST, 'hello, world'])) {
    const summary = frames.map(({ source, info }) => `${source} ${info}`);
    expect(summary.slice(0, 2)).toEqual(['DTE U P, func=SABM', 'DCE U F, func=UA']);
    expect(summary.slice(-2)).toEqual(['DTE U P, func=DISC', 'DCE U F, func=UA']);
    expect(frames.filter(({ sendNumber }) => sendNumber !== '')).toMatchObject([
      { direction: '0', sendNumber: '0', info: expect.stringMatching(/^Call req/) },
      { source: 'DTE', sendNumber: '1' },
      { source: 'DCE', sendNumber: '0' },
    ]);
    expect(frames.filter(({ malformed }) => malformed)).toEqual([]);
  }
});

test.each([8, 128])(
  'at modulo %i no message is called malformed, and every byte is there',
  async (modulo) => {
    const random = seeded(modulo);
    const messages = Array.from({ length: 3000 }, (_, index) =>
      Buffer.from(randomBytes(random, 1 + (index % (index % 2 ? 12 : 200)))),
    );
    messages.push(
      ...['a', 'ok', 'PING\r\n', '{"amount":1}', '\0'.repeat(40)].map((text) => Buffer.from(text)),
    );
    const headerDigits = modulo === 8 ? 4 : 6;
    const isIFrame = (hex: string) => (parseInt(hex.slice(2, 4), 16) & 1) === 0;

    for (const frames of await capture(messages, { modulo })) {
      expect(frames.filter(({ malformed }) => malformed)).toEqual([]);
      const fromDte = frames.filter(({ direction, bytes }) => direction === '0' && isIFrame(bytes));
      expect(fromDte.map(({ bytes }) => bytes.slice(headerDigits))).toEqual(
        messages.map((message) => message.toString('hex')),
      );
      const numberOf = ({ sendNumber, protocol }: (typeof frames)[0]) =>
        Number(sendNumber || /^LAPB DTE I cmd (?:P )?N\(S\)=(\d+)/.exec(protocol)?.[1]);
      expect(fromDte.map(numberOf)).toEqual(messages.map((_, index) => index % modulo));
    }
  },
);

test.each([8, 128])('the packets of an X.25 link are decoded at modulo %i', async (modulo) => {
  const gateway = await TestGateway.start({ links: ptyPair('x', { modulo, service: { type: 'x25' } }) });
  await gateway.up();
  const file = gateway.path('x25.pcap');
  const tracer = await startTrace(gateway, 'xa', '--pcap', file);
  const received = async () => (await gateway.link('xa')).messagesReceived;
  const before = await until(received);
  await gateway.cli('link', 'reset', 'xa');
  await until(async () => (await received()) > before);
  await gateway.stop();
  await tracer.exited;

  const frames = await read(file);
  expect(frames.filter(({ info }) => info.startsWith('Restart'))).not.toEqual([]);
  expect(frames.filter(({ malformed }) => malformed)).toEqual([]);
});
