import { expect, test } from 'vitest';
import { run } from '../x25/support/hex.js';
import { ACCEPT, callTo, hearPastRr, refusingPort, xotClient, xotServer } from './support/peers.js';
import { startSwitch } from './support/switch.js';

const ECHO = { called: '98', to: 'echo' };

test('a call to echo gets its data back, and leaves a record and counts', async () => {
  const gateway = await startSwitch({ routes: [ECHO] });
  const caller = xotClient(gateway.xot);
  caller.say(callTo('98'));
  expect(await caller.hear()).toBe(ACCEPT);
  caller.say('90 01 00 61 62 63');
  expect(await hearPastRr(caller)).toBe('90 01 20 61 62 63');
  expect(gateway.counts.active).toBe(1);
  caller.say('10 01 13 00 f1');
  expect(await caller.rest()).toBe('00 00 00 03 10 01 17');
  expect(gateway.calls()).toMatchObject([
    {
      called: '98',
      calling: '56',
      to: 'echo',
      durationMs: expect.any(Number),
      bytesFromCaller: 3,
      bytesFromCalled: 3,
      clearedBy: 'caller',
      cause: 'DTE originated',
      diagnostic: 'normal disconnection',
    },
  ]);
  expect(gateway.counts).toMatchObject({ active: 0, incoming: 1, outgoing: 0 });
  expect(gateway.clears('dte_originated')).toBe(1);
});

test.each([
  ['has no route', callTo('97'), '0d 43', 'not_obtainable'],
  ['has a letter for a digit', '10 01 0b 02 9a 00', '13 43', 'local_procedure_error'],
  ['asks for a window of 0', callTo('98', '10 01', '03 43 00 00'), '03 42', 'invalid_facility_request'],
])('a call that %s is cleared and counted', async (_, call, reason, label) => {
  const gateway = await startSwitch({ routes: [ECHO] });
  const caller = xotClient(gateway.xot);
  caller.say(call);
  expect(await caller.rest()).toBe(`00 00 00 05 10 01 13 ${reason}`);
  expect(gateway.clears(label)).toBe(1);
  expect(gateway.calls()).toMatchObject([{ accepted: false, clearedBy: 'gateway' }]);
});

test('XOT to XOT passes data, an interrupt, a reset and the clear', async () => {
  const far = await xotServer();
  const gateway = await startSwitch({ routes: [{ to: { xot: far.port } }] });
  const caller = xotClient(gateway.xot);
  caller.say(callTo('1234', '10 07', '00 01 00 00 00'));
  const called = await far.next();
  expect(await called.hear()).toBe(callTo('1234', '10 01', '06 42 07 07 43 02 02 01 00 00 00'));
  called.say('10 01 0f');
  expect(await caller.hear()).toBe('10 07 0f 00 06 42 07 07 43 02 02');
  caller.say(`10 07 10 ${run('aa', 128)}`, '10 07 02 bb');
  expect(await called.hear()).toBe(`10 01 10 ${run('aa', 128)}`);
  expect(await called.hear()).toBe('10 01 02 bb');
  called.say('10 01 23 07');
  expect(await hearPastRr(caller)).toBe('10 07 23 07');
  caller.say('10 07 27', '10 07 1b 00 05');
  expect([await called.hear(), await called.hear()]).toEqual(['10 01 27', '10 01 1b 00 05']);
  called.say('10 01 1f', '10 01 00 cc', '10 01 13 80 09');
  expect([await caller.hear(), await caller.hear()]).toEqual(['10 07 1f', '10 07 00 cc']);
  expect(await caller.hear()).toBe('10 07 13 80 09');
  expect(await called.hear()).toBe('10 01 17');
});

test('targets are tried in order, past a refusal, a hang-up and a busy one', async () => {
  const far = await xotServer();
  const to = [{ xot: await refusingPort() }, { xot: far.port }, { xot: far.port }, 'echo'];
  const caller = xotClient((await startSwitch({ routes: [{ to }] })).xot);
  caller.say(callTo('1'));
  (await far.next()).socket.end();
  const busy = await far.next();
  await busy.hear();
  busy.say('10 01 13 01 00');
  expect(await caller.hear()).toBe(ACCEPT);
});

test("the called end's own refusal is final", async () => {
  const far = await xotServer();
  const caller = xotClient((await startSwitch({ routes: [{ to: [{ xot: far.port }, 'echo'] }] })).xot);
  caller.say(callTo('1'));
  const called = await far.next();
  await called.hear();
  called.say('10 01 13 0b 46');
  expect(await caller.hear()).toBe('10 01 13 0b 46');
});

test('the caller clears while the onward call is pending: confirmed, and no late accept', async () => {
  const far = await xotServer();
  const caller = xotClient((await startSwitch({ routes: [{ to: [{ xot: far.port }, 'echo'] }] })).xot);
  caller.say(callTo('1'));
  const called = await far.next();
  await called.hear();
  caller.say('10 01 13 00 00');
  expect(await called.hear()).toBe('10 01 13 00 00');
  called.say('10 01 0f');
  expect(await caller.rest()).toBe('00 00 00 03 10 01 17');
});

test('a lost connection clears the far end as out of order, behind its data', async () => {
  const far = await xotServer();
  const caller = xotClient((await startSwitch({ routes: [{ to: { xot: far.port } }] })).xot);
  caller.say(callTo('1'));
  const called = await far.next();
  await called.hear();
  called.say('10 01 0f', '10 01 00 61');
  called.socket.end();
  expect([await caller.hear(), await caller.hear()]).toEqual([ACCEPT, '10 01 00 61']);
  expect(await caller.hear()).toBe('10 01 13 09 00');
});

test.each([
  ['47 45 54 20 2f', 'version 18245'],
  ['00 00 ff ff', 'length 65535'],
])('the header %s closes the connection, and the log says why', async (header, why) => {
  const gateway = await startSwitch({ routes: [ECHO] });
  const caller = xotClient(gateway.xot);
  caller.write(header);
  expect(await caller.rest()).toBe('');
  expect(gateway.logs.at(-1)!.trouble).toContain(why);
});

test('a reload changes the routes and the listener, and clears no call', async () => {
  const gateway = await startSwitch({ routes: [ECHO] });
  const before = xotClient(gateway.xot);
  before.say(callTo('98'));
  await before.hear();
  await gateway.apply({ xot: { listen: './moved' }, routes: [{ called: '97', to: 'echo' }] });
  before.say('10 01 00 61');
  expect(await hearPastRr(before)).toBe('10 01 20 61');
  const [old, fresh] = [xotClient(gateway.path('moved')), xotClient(gateway.path('moved'))];
  old.say(callTo('98'));
  fresh.say(callTo('97'));
  expect([await old.hear(), await fresh.hear()]).toEqual(['10 01 13 0d 43', ACCEPT]);
  expect(await xotClient(gateway.xot).rest()).toBe('');
});

test('a caller that is not on the allow list is closed, until a reload lists it', async () => {
  const section = (allow: string) => ({ xot: { listen: '127.0.0.1:0', allow: [allow] }, routes: [ECHO] });
  const gateway = await startSwitch(section('192.0.2.0/24'));
  const port = Number(String(gateway.logs[0].address).split(':')[1]);
  const stranger = xotClient(port);
  stranger.say(callTo('98'));
  expect(await stranger.rest()).toBe('');
  expect(gateway.logs.at(-1)).toMatchObject({ msg: expect.stringContaining('x25.xot.allow') });
  await gateway.apply(section('127.0.0.1/32'));
  const friend = xotClient(port);
  friend.say(callTo('98'));
  expect(await friend.hear()).toBe(ACCEPT);
});

test('stopping clears every call for maintenance', async () => {
  const gateway = await startSwitch({ routes: [ECHO] });
  const caller = xotClient(gateway.xot);
  caller.say(callTo('98'));
  await caller.hear();
  await gateway.exchange.stop();
  expect(await caller.rest()).toBe('00 00 00 05 10 01 13 09 7a');
});
