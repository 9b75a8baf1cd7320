import { expect, test } from 'vitest';
import { TestGateway } from '../support/gateway.js';
import { until } from '../support/until.js';
import { plug, x25Link } from './support/equipment.js';
import { hearPastRr, refusingPort, tcpClient, tcpServer } from './support/peers.js';

const [OUT_OF_ORDER, OPERATIONAL, CONFIRM] = ['10 01 1b 01 00', '10 01 1b 09 00', '10 01 1f'];

const start = (pvc: object, more = {}) =>
  TestGateway.start({ workers: 2, links: { ...x25Link('a', { pvcs: { 1: pvc } }), ...more } });

test('a listening PVC takes one client at a time, and tells the equipment when it goes and comes', async () => {
  const gateway = await start({ listen: './pvc' });
  const early = tcpClient(gateway.path('pvc'));
  early.write('00 01 61');
  expect(await tcpClient(gateway.path('pvc')).rest()).toBe('');
  const a = await plug(gateway, 'a');
  expect(await a.hear()).toBe('10 01 00 61');
  a.say('10 01 20 62');
  expect(await early.read(3)).toBe('00 01 62');
  expect(await gateway.metric('x25_circuits_active', { link: 'a' })).toBe(1);

  early.socket.end();
  expect(await hearPastRr(a)).toBe(OUT_OF_ORDER);
  a.say(CONFIRM);
  const next = tcpClient(gateway.path('pvc'));
  next.write('00 01 63');
  expect(await a.hear()).toBe(OPERATIONAL);
  a.say(CONFIRM);
  expect(await a.hear()).toBe('10 01 00 63');
  a.say('10 00 fb 00 00');
  expect(await next.rest()).toBe('');
});

test('a client that writes, closes and connects again at once is not taken for a second one', async () => {
  const gateway = await start({ listen: './pvc' });
  const a = await plug(gateway, 'a');
  const first = tcpClient(gateway.path('pvc'));
  a.say('10 01 00 60');
  await first.read(3);
  gateway.child.kill('SIGSTOP');
  await new Promise((resolve) => first.socket.end(Buffer.of(0, 1, 0x61), resolve));
  const second = tcpClient(gateway.path('pvc'));
  await new Promise((resolve) => second.socket.write(Buffer.of(0, 1, 0x62), resolve));
  gateway.child.kill('SIGCONT');
  expect([await hearPastRr(a), await a.hear()]).toEqual(['10 01 20 61', OUT_OF_ORDER]);
  a.say(CONFIRM);
  expect(await a.hear()).toBe(OPERATIONAL);
  a.say(CONFIRM);
  expect(await a.hear()).toBe('10 01 00 62');
  expect(await gateway.logged(/^PVC disconnected$/)).toMatchObject({
    from: 'link a PVC 1',
    bytesFromCalled: 1,
  });
});

test('data waits for the client of a PVC', async () => {
  const gateway = await start({ listen: './pvc', framing: 'rfc1006' });
  const a = await plug(gateway, 'a');
  a.say('10 01 00 61', '10 01 02 62');
  await until(async () => (await gateway.link('a')).messagesReceived === 3);
  expect(await tcpClient(gateway.path('pvc')).read(10)).toBe('03 00 00 05 61 03 00 00 05 62');
});

test('a PVC connects to its server once the link is ready, and again when it hangs up', async () => {
  const server = await tcpServer();
  const gateway = await start({ tcp: server.port });
  const a = await plug(gateway, 'a');
  const first = await server.next();
  a.say('10 01 00 61');
  expect(await first.read(3)).toBe('00 01 61');
  first.socket.end();
  expect(await hearPastRr(a)).toBe(OUT_OF_ORDER);
  a.say(CONFIRM);
  (await server.next()).write('00 01 62');
  expect(await a.hear()).toBe(OPERATIONAL);
  a.say(CONFIRM);
  expect(await a.hear()).toBe('10 01 00 62');
  expect(await gateway.stop()).toBe(0);
  expect(server.waiting).toEqual([]);
});

test('a PVC whose server refuses says so, and shows as waiting', async () => {
  const gateway = await start({ tcp: await refusingPort() });
  await plug(gateway, 'a');
  expect(await gateway.logged(/cannot reach its server/, 'a')).toMatchObject({
    channel: 1,
    trouble: expect.stringContaining('refused'),
  });
  expect((await gateway.link('a')).x25.circuits).toMatchObject([{ channel: 1, state: 'waiting' }]);
});

test('a PVC joins two links, and outlasts the loss of one', async () => {
  const gateway = await start({ link: 'b', channel: 2 }, x25Link('b'));
  const a = await plug(gateway, 'a');
  a.say('10 01 00 61');
  const b = await plug(gateway, 'b');
  expect(await b.hear()).toBe('10 02 00 61');
  b.terminal.unplug();
  expect(await hearPastRr(a)).toBe(OUT_OF_ORDER);
  a.say(CONFIRM);
  const again = await plug(gateway, 'b');
  expect(await a.hear()).toBe(OPERATIONAL);
  a.say(CONFIRM);
  again.say('10 02 00 62');
  expect(await a.hear()).toBe('10 01 00 62');
});
