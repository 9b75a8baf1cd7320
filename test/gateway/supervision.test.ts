import { expect, test } from 'vitest';
import { inHex, numbered } from '../support/client.js';
import { TestGateway, messages, ptyPair } from '../support/gateway.js';
import { until } from '../support/until.js';
import { scriptedLink } from './scripted.js';

test.each(['throw', 'exit', 'hang', 'kill'] as const)(
  'a worker that meets with "%s" is replaced, and the other notices nothing',
  async (action) => {
    // Both ends of a line weigh the same, and so land on the same worker.
    const links = { ...ptyPair('x', {}, { speed: 2_000_000 }), ...ptyPair('y', {}, { speed: 2_000_000 }) };
    const gateway = await TestGateway.start({ workers: 2, links }, { saboteur: true });
    await gateway.up();
    const clients = {};
    for (const name of Object.keys(links)) clients[name] = await gateway.client(name);
    for (const name of ['x', 'y']) clients[`${name}a`].send(numbered(100));
    for (const name of ['x', 'y']) await clients[`${name}b`].take(100);
    const before = await gateway.scrape();

    gateway.sabotage(action);

    // Waking the workers, with a request that a hung one never answers.
    await until(
      async () => (void gateway.link('xa').catch(() => {}), gateway.metric('lapb_worker_restarts_total')),
    );
    await until(() => clients['xa'].ended || clients['ya'].ended);
    const [hit, spared] = clients['xa'].ended ? ['x', 'y'] : ['y', 'x'];
    await until(() => clients[`${hit}b`].ended);
    await gateway.up();
    expect((await fetch(`${gateway.url}/-/healthy`)).status).toBe(200);
    for (const end of [`${hit}a`, `${hit}b`]) clients[end] = await gateway.client(end);
    for (const name of ['x', 'y']) {
      clients[`${name}a`].send(numbered(50));
      expect(inHex(await clients[`${name}b`].take(50))).toEqual(inHex(numbered(50)));
    }

    const after = await gateway.scrape();
    expect(after.sum('lapb_worker_restarts_total')).toBe(1);
    expect(after.sum('lapb_link_resets_total', { link: `${hit}a` })).toBe(1);
    expect(after.sum('lapb_link_resets_total', { link: `${spared}a` })).toBe(0);
    for (const { name, labels, value } of before.series.filter(({ name }) => /^lapb_.*_total$/.test(name))) {
      expect(after.sum(name, labels), name).toBeGreaterThanOrEqual(value);
    }
  },
);

test('a dead worker has its unacknowledged messages counted, and its client is told', async () => {
  const service = messages('link', { events: true });
  const { gateway, peer, discarded } = await scriptedLink({ service }, { saboteur: true });
  await peer.connect();
  const client = await gateway.client('link');
  peer.acknowledgeUpTo = 3;
  client.send(Array.from({ length: 20 }, () => '\0data'));
  await expect.poll(() => gateway.metric('lapb_messages_sent_total')).toBe(3);
  gateway.sabotage('kill');
  expect(inHex(await client.take(2))).toEqual(['01', '0200000003']);
  expect(await discarded()).toBe(17);
});

test('what an echo service held when its worker died is counted', async () => {
  const { gateway, peer, discarded } = await scriptedLink({ service: { type: 'echo' } }, { saboteur: true });
  await peer.connect();
  peer.acknowledgeUpTo = 0;
  peer.sendData('a', 'b', 'c');
  await until(() => peer.data.length > 0);
  gateway.sabotage('kill');
  await expect.poll(discarded).toBe(3);
});

test('health is about the workers, not the peers, and a hung worker stops no scrape', async () => {
  const links = { alone: { line: { type: 'serial', path: './missing' }, service: { type: 'echo' } } };
  const gateway = await TestGateway.start({ links }, { saboteur: true });
  const health = async () => (await fetch(`${gateway.url}/-/healthy`)).status;
  expect(await health()).toBe(200);
  gateway.sabotage('hang');
  await until(async () => (void gateway.link('alone').catch(() => {}), (await health()) === 503));
  expect(await gateway.metric('lapb_link_up')).toBe(0);
  await gateway.logged(/hangs/);
  await expect.poll(health).toBe(200);
});

test('links are spread by load, not by count', async () => {
  const link = (name, speed) => [
    name,
    { line: { type: 'pty', path: `./${name}`, speed }, service: { type: 'echo' } },
  ];
  const slow = Array.from({ length: 10 }, (_, index) => link(`slow${index}`, 9600));
  const gateway = await TestGateway.start({
    workers: 2,
    links: Object.fromEntries([...slow, link('e1', 2_048_000)]),
  });
  const links = await gateway.links();
  expect(links.filter(({ worker }) => worker === links.at(-1).worker).map(({ name }) => name)).toEqual([
    'e1',
  ]);
});

test('packets that an x25 link had not got through when its worker died are counted', async () => {
  const { gateway, peer, discarded } = await scriptedLink({ service: { type: 'x25' } }, { saboteur: true });
  peer.acknowledgeUpTo = 0;
  await peer.connect();
  await until(() => peer.data.length > 0);
  gateway.sabotage('kill');
  await expect.poll(discarded).toBe(1);
});
