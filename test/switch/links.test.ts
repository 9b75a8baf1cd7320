import { expect, test } from 'vitest';
import { TestGateway } from '../support/gateway.js';
import { until } from '../support/until.js';
import { run } from '../x25/support/hex.js';
import { plug, x25Link } from './support/equipment.js';
import {
  ACCEPT,
  callTo,
  hearPastRr,
  refusingPort,
  tcpClient,
  xotClient,
  xotServer,
} from './support/peers.js';

const CALL_B = callTo('2', '10 05', '00');
const ROUTES = [
  { called: '1', to: { link: 'a' } },
  { called: '2', to: { link: 'b' } },
  { called: '98', to: 'echo' },
];

const configOf = (x25 = {}, b = x25Link('b')) => ({
  workers: 2,
  links: { ...x25Link('a'), ...b },
  x25: { xot: { listen: './xot' }, routes: ROUTES, ...x25 },
});

/** A call from channel 5 of a, open on channel 1 of b. */
async function connected(options = {}) {
  const gateway = await TestGateway.start(configOf(), options);
  const [a, b] = await Promise.all([plug(gateway, 'a'), plug(gateway, 'b')]);
  a.say(CALL_B);
  expect(await b.hear()).toBe(callTo('2', '10 01', '00'));
  b.say('10 01 0f');
  expect(await a.hear()).toBe('10 05 0f 00 00');
  return { gateway, a, b };
}

test('a call between links on two workers shows in status, trace, metrics and the log', async () => {
  const { gateway, a, b } = await connected();
  expect(new Set((await gateway.links()).map(({ worker }) => worker)).size).toBe(2);
  a.say('10 05 00 61 62 63');
  expect(await b.hear()).toBe('10 01 00 61 62 63');
  const { stdout } = await gateway.cli('status', 'a');
  expect(stdout).toMatch(/^X\.25 +ready, 1 circuit$/m);
  expect(stdout).toMatch(/^ +5 +open +incoming +2 +56 +128 +2 +0 +3 +0$/m);
  expect(await gateway.metric('x25_circuits_active', { link: 'b' })).toBe(1);

  const chatter = setInterval(() => b.say('10 01 21'), 20);
  const trace = await gateway.cli('trace', 'b', '--count', '6').finally(() => clearInterval(chatter));
  expect(trace.stdout).toContain('ch 1 RR P(R)=1');

  b.say('10 01 13 00 f1');
  expect([await hearPastRr(a), await b.hear()]).toEqual(['10 05 13 00 f1', '10 01 17']);
  const record = await gateway.logged(/^Call cleared$/);
  expect(record).toMatchObject({ from: 'link a', to: 'link b', bytesFromCaller: 3, clearedBy: 'called' });
  const scrape = await gateway.scrape();
  expect(scrape.sum('x25_circuits_active')).toBe(0);
  expect(scrape.sum('x25_calls_total', { link: 'a', direction: 'incoming' })).toBe(1);
  expect(scrape.sum('x25_calls_total', { link: 'b', direction: 'outgoing' })).toBe(1);
  expect(scrape.sum('x25_clears_total', { link: 'a', cause: 'dte_originated' })).toBe(1);
  expect(scrape.sum('x25_clears_total', { link: 'a', cause: 'number_busy' })).toBe(0);
});

test('only links that carry X.25 have its series', async () => {
  const gateway = await TestGateway.start({ links: { ...x25Link('a'), ...x25Link('b', { type: 'echo' }) } });
  expect((await gateway.scrape()).find('x25_circuits_active').map(({ labels }) => labels.link)).toEqual([
    'a',
  ]);
});

test.each([
  ['dce', 'dte', ['0d 43', '09 a2', '01 47', '05 78']],
  ['dte', 'dce', ['8d 43', '89 a2', '81 47', '85 78']],
] as const)(
  'a %s has a cause each for no route, a link that is down, no channel and a refusal',
  async (role, farRole, reasons) => {
    const gateway = await TestGateway.start({
      links: { ...x25Link('a', { channels: { two_way: '5-5' } }, { role }), ...x25Link('b') },
      x25: { routes: [...ROUTES, { called: '3', to: { tcp: await refusingPort() } }] },
    });
    const a = await plug(gateway, 'a', farRole);
    for (const [index, called] of ['7', '2', '1', '3'].entries()) {
      a.say(callTo(called, '10 05'));
      expect(await a.hear()).toBe(`10 05 13 ${reasons[index]}`);
      a.say('10 05 17');
    }
    a.say(callTo('98', '10 05'));
    expect(await a.hear()).toMatch(/^10 05 0f/);
  },
);

test('a route by source link falls back from a link that is down to XOT, with sizes stated', async () => {
  const far = await xotServer();
  const routes = [{ from: 'a', to: [{ link: 'b' }, { xot: far.port }] }];
  const gateway = await TestGateway.start(configOf({ routes }));
  const a = await plug(gateway, 'a');
  a.say(CALL_B, callTo('2', '10 06', '00'));
  for (const called of [await far.next(), await far.next()]) expect(await called.hear()).toBe(callTo('2'));
  const stranger = xotClient(gateway.path('xot'));
  stranger.say(callTo('2'));
  expect(await stranger.hear()).toBe('10 01 13 0d 43');
});

test('a modulo-8 XOT call for 2048-byte packets reaches a modulo-128 line whose N1 is 1503', async () => {
  const gateway = await TestGateway.start(configOf({}, x25Link('b', { modulo: 128 })));
  const b = await plug(gateway, 'b');
  const caller = xotClient(gateway.path('xot'));
  caller.say(callTo('2', '10 01', '06 42 0b 0b 43 07 07'));
  expect(await b.hear()).toBe(callTo('2', '20 01', '06 42 0a 0a 43 07 07'));
  b.say('20 01 0f', `20 01 00 00 ${run('61', 1024)}`);
  expect(await caller.hear()).toBe('10 01 0f 00 06 42 0a 0a 43 07 07');
  expect(await caller.hear()).toBe(`10 01 00 ${run('61', 1024)}`);
});

test('a thousand clears that XOT peers never confirm leave every channel free', async () => {
  const gateway = await TestGateway.start(configOf({}, x25Link('b', { channels: { two_way: '1-50' } })));
  const b = await plug(gateway, 'b');
  for (let round = 0; round < 20; round++) {
    const callers = Array.from({ length: 50 }, () => xotClient(gateway.path('xot')));
    for (const caller of callers) caller.say(callTo('2'));
    await expect.poll(() => b.heard.length).toBe(50);
    for (const call of b.heard.splice(0)) b.say(`${call.slice(0, 5)} 0f`, `${call.slice(0, 5)} 13 00 00`);
    for (const caller of callers) {
      expect([await caller.hear(), await caller.hear()]).toEqual([ACCEPT, '10 01 13 00 00']);
      caller.socket.destroy();
    }
    await expect.poll(() => b.heard.length).toBe(50);
    expect(b.heard.splice(0).every((packet) => packet.endsWith(' 17'))).toBe(true);
  }
  expect((await gateway.link('b')).x25.circuits).toEqual([]);
  expect(await gateway.metric('x25_circuits_active')).toBe(0);
  expect(await gateway.metric('x25_clears_total', { link: 'b' })).toBe(1000);
});

test('a reader that stalls holds up its own circuit on a line, and no other', async () => {
  const listeners = [{ listen: './in', framing: 'raw', call: { called: '2' } }];
  const gateway = await TestGateway.start(
    configOf({ listeners }, x25Link('b', { packet_size: 1024, window: 1 })),
  );
  const b = await plug(gateway, 'b');
  const client = tcpClient(gateway.path('in'));
  client.socket.pause();
  await b.hear();
  b.say('10 01 0f', callTo('98', '10 09', '00'));
  await b.hear();

  // Each round offers a packet to both circuits. The echo's answer is behind any RR that the other earned.
  let [sent, open] = [0, true];
  for (let round = 0, still = 0; still < 20; round++) {
    if (open) b.say(`10 01 1${((sent++ % 8) * 2).toString(16)} ${run('61', 1024)}`);
    b.say(`10 09 ${((round % 8) * 0x22).toString(16).padStart(2, '0')} 62`);
    open = false;
    for (let packet; !/^10 09 .. 62$/.test((packet = await b.hear()));) open ||= packet.startsWith('10 01');
    still = open ? 0 : still + 1;
    expect(sent).toBeLessThan(5000);
  }
  client.socket.resume();
  await expect.poll(() => client.received.length).toBe(sent * 1024);
  expect(await b.hear()).toMatch(/^10 01 .1$/);
});

test('a reload of the routes clears no call, and one that restarts a link clears only its calls', async () => {
  const { gateway, a, b } = await connected();
  a.say(callTo('98', '10 06', '00'));
  await a.hear();
  const routes = [{ called: '97', to: 'echo' }];
  expect((await gateway.reload(configOf({ routes }))).changes.kept).toEqual(['a', 'b']);
  a.say('10 05 00 61', callTo('2', '10 07'));
  expect([await b.hear(), await hearPastRr(a)]).toEqual(['10 01 00 61', '10 07 13 0d 43']);

  await gateway.reload(configOf({ routes }, x25Link('b', { window: 3 })));
  expect(await hearPastRr(a)).toBe('10 05 13 09 a2');
  a.say('10 06 00 62');
  expect(await hearPastRr(a)).toBe('10 06 20 62');
  expect(await gateway.metric('x25_calls_total', { link: 'b' })).toBe(1);
});

test('a reload that cannot bind a listener is refused, and calls go on', async () => {
  const { gateway, a, b } = await connected();
  const listeners = [{ listen: (await xotServer()).port, call: { called: '98' } }];
  expect((await gateway.reload(configOf({ listeners }))).errors[0]).toContain('in use');
  a.say('10 05 00 61');
  expect(await b.hear()).toBe('10 01 00 61');
});

test('a line that drops clears the far end, behind the data that it had brought', async () => {
  const { a, b } = await connected();
  b.say('10 01 00 61', '10 01 02 62');
  await b.hear();
  b.terminal.unplug();
  expect([await a.hear(), await a.hear(), await a.hear()]).toEqual([
    '10 05 00 61',
    '10 05 02 62',
    '10 05 13 09 a2',
  ]);
});

test("a worker's death clears its calls, and new ones work after the restart", async () => {
  const gateway = await TestGateway.start({ ...configOf(), workers: 1 }, { saboteur: true });
  const b = await plug(gateway, 'b');
  const [onLink, onEcho] = [xotClient(gateway.path('xot')), xotClient(gateway.path('xot'))];
  onLink.say(callTo('2'));
  onEcho.say(callTo('98'));
  await b.hear();
  b.say('10 01 0f');
  await Promise.all([onLink.hear(), onEcho.hear()]);
  gateway.sabotage('kill');
  expect(await onLink.hear()).toBe('10 01 13 09 a2');
  expect((await gateway.logged(/^Call cleared$/)).trouble).toContain('worker died');
  onEcho.say('10 01 00 61');
  expect(await hearPastRr(onEcho)).toBe('10 01 20 61');
  await until(async () => (await gateway.link('b')).advice?.startsWith('Nothing has connected'));
  const again = await plug(gateway, 'b');
  again.say(callTo('98'));
  expect(await again.hear()).toBe(ACCEPT);
  expect(await gateway.metric('x25_circuits_active', { link: 'b' })).toBe(1);
});

test('a stop sends what a circuit holds, then its clear, before the link goes down', async () => {
  const { gateway, a, b } = await connected();
  for (const packet of ['10 05 00 61', '10 05 02 62', '10 05 04 63']) {
    a.say(packet);
    await a.hear();
  }
  const exited = gateway.stop();
  expect(await a.hear()).toBe('10 05 13 09 7a');
  expect([await b.hear(), await b.hear()]).toEqual(['10 01 00 61', '10 01 02 62']);
  b.say('10 01 41');
  expect([await b.hear(), await b.hear()]).toEqual(['10 01 04 63', '10 01 13 09 7a']);
  expect(await exited).toBe(0);
});
