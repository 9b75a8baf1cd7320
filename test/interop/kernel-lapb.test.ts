// A real gateway against the Linux kernel's LAPB, with every combination on a wire of its own.
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { onCleanUp } from '../support/cleanup.js';
import { inHex, numbered } from '../support/client.js';
import { TestGateway, messages } from '../support/gateway.js';
import type { Scrape } from '../support/scrape.js';
import { LOOPBACK, freeUdpPort } from '../support/udp.js';
import { until } from '../support/until.js';
import { wire } from '../support/wire.js';
import { LinuxPeer, Mode } from './linux-peer/peer.js';

/** More than 128, so that the numbers wrap in both moduli. */
const COUNT = 150;
const SIZE = 131;
const S_TYPES = ['rr', 'rnr', 'rej', 'srej'];
const U_TYPES: Record<number, string> = {
  0x2f: 'sabm',
  0x6f: 'sabme',
  0x43: 'disc',
  0x0f: 'dm',
  0x63: 'ua',
  0x87: 'frmr',
};

let peer: LinuxPeer;
let lastToken = 0;
beforeAll(async () => void (peer = await LinuxPeer.boot()));
afterAll(() => peer?.close());

const typeOf = ([, control]: Buffer) =>
  control % 2 === 0 ? 'i' : control % 4 === 1 ? S_TYPES[(control >> 2) % 4] : U_TYPES[control & ~0x10];

/** The kernel's link in `mode`, and the configuration of the link that matches it. */
async function kernelLink(mode: number, lossRate: number) {
  const token = ++lastToken;
  const link = {
    role: mode & Mode.DCE ? 'dte' : 'dce',
    modulo: mode & Mode.EXTENDED ? 128 : 8,
    addresses: mode & Mode.MLP ? 'multilink' : 'single',
    window: mode & Mode.EXTENDED ? 20 : 7,
  };
  const name = `${link.role}-${link.modulo}-${link.addresses}`;
  await peer.register(token, { mode, window: link.window, t1: 2, t2: 1, n2: 30 });
  const [end, port] = [await peer.attach(token), await freeUdpPort()];
  const seen = { sent: [] as Buffer[], received: [] as Buffer[], lost: 0, delivered: [] as Buffer[] };
  const line = await wire(port, end.port, {
    lossRate,
    seed: token,
    onFrame(from, frame, lost) {
      seen.lost += Number(lost);
      if (from === 'a') seen.sent.push(frame);
      else if (!lost) seen.received.push(frame);
    },
  });
  onCleanUp(() => (line.close(), peer.call(token, 'unregister')));
  peer.on('data_indication', (from, data) => from === token && seen.delivered.push(data));
  // The kernel learns the wire's port from our first frame, so it sends nothing that we cannot count.
  const udp = { type: 'udp', bind: `${LOOPBACK}:${port}`, remote: `${LOOPBACK}:${line.sideA}` };
  return {
    name,
    token,
    seen,
    config: { ...link, line: udp, t1: '2s', n2: 30, t4: 'off', service: messages(name) },
  };
}

type KernelLink = Awaited<ReturnType<typeof kernelLink>>;

function onTheWire({ seen }: KernelLink) {
  const count = (frames: Buffer[], type: string) => frames.filter((frame) => typeOf(frame) === type).length;
  const byType = (frames: Buffer[]) =>
    Object.fromEntries(
      ['i', ...S_TYPES, ...Object.values(U_TYPES)].map((type) => [type, count(frames, type)]),
    );
  return {
    frames_sent: byType(seen.sent),
    frames_received: byType(seen.received),
    retransmits: count(seen.sent, 'i') - COUNT,
    rej_sent: count(seen.sent, 'rej'),
    rej_received: count(seen.received, 'rej'),
    payload_sent_bytes: COUNT * SIZE,
    payload_received_bytes: COUNT * SIZE,
    frame_errors: 0,
    link_resets: 0,
    n2_failures: 0,
    messages_discarded: 0,
  };
}

function counted(link: KernelLink, scrape: Scrape) {
  const read = (key: string) => {
    const [name, labels] = [`lapb_${key}_total`, { link: link.name }];
    if (!key.startsWith('frames_')) return scrape.sum(name, labels);
    return Object.fromEntries(scrape.find(name, labels).map((one) => [one.labels.frame_type, one.value]));
  };
  return Object.fromEntries(Object.keys(onTheWire(link)).map((key) => [key, read(key)]));
}

test.each([0, 5])('all eight modes carry messages both ways with %i frames in 100 lost', async (percent) => {
  const links: KernelLink[] = [];
  for (let mode = 0; mode < 8; mode++) links.push(await kernelLink(mode, percent / 100));
  const gateway = await TestGateway.start({
    links: Object.fromEntries(links.map(({ name, config }) => [name, config])),
  });
  await gateway.up();
  const [ours, theirs] = [numbered(COUNT, SIZE), numbered(COUNT, SIZE, 1000)];

  await Promise.all(
    links.map(async ({ name, token, seen }) => {
      const client = await gateway.client(name);
      await until(async () => (await peer.getParms(token))?.state === 3);
      client.send(ours);
      await Promise.all(theirs.map((message) => peer.call(token, 'data_request', message)));
      expect(inHex(await client.take(COUNT, 150_000)), name).toEqual(inHex(theirs));
      await until(() => seen.delivered.length >= COUNT, 150_000);
      expect(inHex(seen.delivered), name).toEqual(inHex(ours));
    }),
  );

  // They agree once the last acknowledgements have crossed.
  for (const link of links) {
    await vi.waitFor(
      async () => expect(counted(link, await gateway.scrape()), link.name).toEqual(onTheWire(link)),
      30_000,
    );
    expect(link.seen.lost > 0, link.name).toBe(percent > 0);
    expect(onTheWire(link).retransmits > 0, link.name).toBe(percent > 0);
  }
  expect(gateway.stderr).toBe('');
});
