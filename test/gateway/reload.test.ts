import { existsSync, readlinkSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { scriptedDce, takenPort } from '../cli/support.js';
import { onCleanUp } from '../support/cleanup.js';
import { MessageClient, inHex, numbered } from '../support/client.js';
import { TestGateway, messages, ptyPair } from '../support/gateway.js';
import { freeUdpPort, udpEnd } from '../support/udp.js';
import { until } from '../support/until.js';

const RELOADED = 'lapb_config_last_reload_successful';

const onPty = (name: string, listen: string, more = {}) => ({
  [name]: { line: { type: 'pty', path: `./${name}.pty` }, service: { type: 'messages', listen }, ...more },
});

/** A pair of links `xa` and `xb` that have carried three messages. */
async function inUse(others = {}) {
  const links = { ...ptyPair('x'), ...others };
  const gateway = await TestGateway.start({ links });
  const [near, far] = [await gateway.client('xa'), await gateway.client('xb')];
  let count = 0;
  async function carriesOn() {
    near.send(numbered(3, 131, count));
    expect(await far.take(3)).toEqual(numbered(3, 131, count));
    count += 3;
    await expect
      .poll(() => gateway.link('xa'))
      .toMatchObject({ va: count % 8, messagesSent: count, resets: 0, service: { client: true } });
  }
  await carriesOn();
  return { gateway, links, carriesOn };
}

test('reload prints what it did, and a kept link keeps its numbers, client and counters', async () => {
  const { gateway, carriesOn } = await inUse({
    ...onPty('old', './old.sock'),
    ...onPty('tuned', './tuned.sock'),
  });
  // The kept links move in the file, and one of them spells out a default.
  const { xa, xb } = ptyPair('x');
  const others = { ...onPty('new', './new.sock'), ...onPty('tuned', './tuned.sock', { n2: 3 }) };
  gateway.write({ links: { ...others, xb, xa: { ...xa, window: 7 } } });

  expect(await gateway.cli('reload')).toEqual({
    code: 0,
    stdout: 'kept 2: xb xa\nadded 1: new\nrestarted 1: tuned\nremoved 1: old\n',
    stderr: '',
  });
  await carriesOn();
  expect(['old.sock', 'old.pty'].filter((name) => existsSync(gateway.path(name)))).toEqual([]);
});

describe('the old configuration stays', () => {
  test('when the file is bad, until it is mended', async () => {
    const { gateway, links, carriesOn } = await inUse();
    expect(await gateway.metric(RELOADED)).toBe(1);
    writeFileSync(gateway.file, 'links:\n\teast: {}\n');

    const { code, stderr } = await gateway.cli('reload');

    expect(code).toBe(78);
    expect(stderr).toMatch(/^\S+gateway\.json:2:1: [^]*Nothing was changed/);
    expect((await gateway.logged(/reload was refused/)).errors[0]).toMatch(/:2:1: /);
    expect(await gateway.metric(RELOADED)).toBe(0);
    await carriesOn();
    await gateway.reload({ links });
    expect(await gateway.metric(RELOADED)).toBe(1);
  });

  test('when something cannot listen, and no link is stopped to find that out', async () => {
    const [taken, ours] = [await takenPort(), await takenPort()];
    await ours.release();
    const { gateway, carriesOn } = await inUse(onPty('east', ours.address));
    writeFileSync(gateway.path('file.sock'), '');
    const udp = await udpEnd(() => {});
    onCleanUp(udp.close);
    const onTakenUdp = { type: 'udp', bind: `127.0.0.1:${udp.port}`, remote: taken.address };
    const cases: [object, RegExp][] = [
      [onPty('east', taken.address), /^Link east: Cannot listen on .*in use/],
      [onPty('east', ours.address, { line: { type: 'tcp', listen: taken.address } }), /^Link east: .*in use/],
      [onPty('east', ours.address, { line: onTakenUdp }), /^Link east: cannot bind .*in use/],
      [onPty('east', './file.sock'), /not a socket/],
      [onPty('east', './no/such.sock'), /no such file or folder/],
    ];
    for (const [east, error] of cases) {
      const reply = await gateway.reload({ links: { ...ptyPair('x', { n2: 3 }), ...east } });
      expect(reply).toEqual({ errors: [expect.stringMatching(error)], warnings: [] });
      expect(await gateway.metric(RELOADED)).toBe(0);
      await carriesOn();
    }
  });
});

test('a removed link gets DISC, and its series go and are not inherited', async () => {
  const peer = await scriptedDce();
  const gateway = await TestGateway.start({
    links: { east: { line: peer.line, service: messages('east') } },
  });
  await gateway.up();
  const client = await gateway.client('east');

  await gateway.reload({ links: onPty('west', './west.sock') });

  expect(peer.heard.at(-1)).toBe('0153');
  await until(() => client.ended);
  const scrape = await gateway.scrape();
  expect(scrape.text).not.toContain('link="east"');
  expect(scrape.sum('lapb_frames_received_total', { link: 'west' })).toBe(0);
});

test('ports and pseudo-terminals pass between links', async () => {
  const [one, two] = [await takenPort(), await takenPort()];
  await Promise.all([one.release(), two.release()]);
  const { east, west } = { ...onPty('east', one.address), ...onPty('west', two.address) };
  const gateway = await TestGateway.start({ links: { east, west } });

  const { changes } = await gateway.reload({ links: { east: west, north: east } });

  expect(changes).toEqual({ kept: [], added: ['north'], restarted: ['east'], removed: ['west'] });
  await MessageClient.connect(one.address);
  await expect
    .poll(() => gateway.links())
    .toMatchObject([
      { name: 'east', line: { up: true }, service: { address: two.address, client: false } },
      { name: 'north', line: { up: true }, service: { address: one.address, client: true } },
    ]);
});

test('a UDP port passes between links', async () => {
  const [bind, remote] = [`127.0.0.1:${await freeUdpPort()}`, `127.0.0.1:${await freeUdpPort()}`];
  const link = { line: { type: 'udp', bind, remote }, service: { type: 'echo' } };
  const gateway = await TestGateway.start({ links: { first: link } });

  const { errors } = await gateway.reload({ links: { second: link } });

  expect(errors).toEqual([]);
  await gateway.logged(/^Line up/, 'second');
});

test('a restarted link keeps its pseudo-terminal and its counters', async () => {
  const { gateway, links } = await inUse();
  const device = readlinkSync(gateway.path('x.pty'));

  const { changes } = await gateway.reload({ links: { ...links, xa: { ...ptyPair('x').xa, window: 2 } } });

  expect(changes.restarted).toEqual(['xa']);
  await gateway.up();
  expect(readlinkSync(gateway.path('x.pty'))).toBe(device);
  expect(gateway.logs.filter(({ msg }) => msg.startsWith('Line down'))).toEqual([]);
  expect((await gateway.link('xa')).messagesSent).toBe(3);
});

test('the log level and more workers take effect, and a new HTTP address is said to need a restart', async () => {
  const { gateway, links, carriesOn } = await inUse();
  const { warnings } = await gateway.reload({
    http: { listen: 'localhost:0' },
    log: { level: 'debug' },
    workers: 2,
    links: { ...links, ...onPty('new', './new.sock') },
  });
  expect(warnings).toEqual(['A change of "http" needs a restart.']);
  expect((await gateway.link('new')).worker).toBe(1);
  await gateway.client('new');
  await gateway.logged(/Client connected/, 'new');
  await carriesOn();
});

test('a stop in the middle of a slow reload does not wait for it to send DISC', async () => {
  const peers = [await scriptedDce(), await scriptedDce()];
  const [kept, removed] = ['kept', 'removed'].map((name, index) => ({
    line: peers[index].line,
    service: messages(name),
  }));
  const gateway = await TestGateway.start({ links: { kept, removed } });
  await gateway.up();
  // Neither peer acknowledges, so each link drains for as long as it may.
  for (const name of ['kept', 'removed']) {
    (await gateway.client(name)).send(['unacknowledged']);
    await until(async () => (await gateway.link(name)).unacknowledged === 1);
  }
  gateway.write({ workers: 2, links: { kept } });
  gateway.child.kill('SIGHUP');
  await until(async () => (await gateway.scrape()).find('lapb_worker_restarts_total').length === 2);

  expect(await gateway.stop()).toBe(0);

  expect(peers.map(({ heard }) => heard.at(-1))).toEqual(['0153', '0153']);
  expect(gateway.stderr).toBe('');
});

test('twenty reloads under traffic on 24 other links lose no message and reset none', async () => {
  const steady = Object.assign({}, ...Array.from({ length: 12 }, (_, index) => ptyPair(`steady${index}`)));
  const linksOf = (round: number) => ({
    ...ptyPair(`passing${round}`),
    ...steady,
    ...ptyPair('changing', { n2: 5 + round }),
  });
  const gateway = await TestGateway.start({ workers: 2, links: linksOf(0) });
  const names = Object.keys(steady);
  const clients = await Promise.all(names.map((name) => gateway.client(name)));
  await gateway.up();
  let sent = 0;
  const traffic = setInterval(() => {
    const batch = numbered(2, 131, sent);
    sent += batch.length;
    for (const client of clients) client.send(batch);
  }, 20);

  try {
    for (let round = 1; round <= 20; round++) {
      const sentBefore = sent;
      const { changes } = await gateway.reload({ workers: 2, links: linksOf(round) });
      expect(changes).toEqual({
        kept: names,
        added: Object.keys(ptyPair(`passing${round}`)),
        restarted: ['changinga', 'changingb'],
        removed: Object.keys(ptyPair(`passing${round - 1}`)),
      });
      expect(sent).toBeGreaterThan(sentBefore);
    }
  } finally {
    clearInterval(traffic);
  }

  await gateway.up();
  const expected = inHex(numbered(sent)).join();
  for (const client of clients) expect(inHex(await client.take(sent)).join() === expected).toBe(true);
  const untouched = { state: 'connected', resets: 0, discarded: 0, messagesReceived: sent };
  const reports = (await gateway.links()).filter(({ name }) => name in steady);
  expect(reports).toMatchObject(names.map(() => untouched));
}, 180_000);
