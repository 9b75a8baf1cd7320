import { expect, test } from 'vitest';
import { hex, run } from '../x25/support/hex.js';
import {
  ACCEPT,
  callTo,
  hearPastRr,
  refusingPort,
  serve,
  tcpClient,
  tcpServer,
  type XotEnd,
  xotClient,
  xotRecord,
  xotServer,
} from './support/peers.js';
import { startSwitch } from './support/switch.js';

async function callServer(framing = 'length', facilities?: string) {
  const server = await tcpServer();
  const gateway = await startSwitch({ routes: [{ to: { tcp: server.port, framing } }] });
  const caller = xotClient(gateway.xot);
  caller.say(callTo('99', '10 01', facilities));
  expect(await caller.hear()).toMatch(/^10 01 0f/);
  return { gateway, caller, called: await server.next() };
}

test.each([
  ['length', '01 01'],
  ['rfc1006', '03 00 01 05'],
  ['oftp', '10 00 01 05'],
  ['rbp', 'd7 4a 01 01 00 00'],
])('packets with M = 1, 1, 0 are one %s message, and the same the other way', async (framing, header) => {
  const { caller, called } = await callServer(framing, '06 42 07 07 43 03 03');
  const parts = [run('01', 128), run('02', 128), '03'];
  caller.say(`10 01 10 ${parts[0]}`, `10 01 12 ${parts[1]}`, `10 01 04 ${parts[2]}`);
  const message = `${header} ${parts.join(' ')}`;
  expect(await called.read(message.split(' ').length)).toBe(message);
  called.write(message);
  for (const [index, type] of ['70', '72', '64'].entries())
    expect(await hearPastRr(caller)).toBe(`10 01 ${type} ${parts[index]}`);
});

test('raw passes data on before its message ends', async () => {
  const { caller, called } = await callServer('raw');
  caller.say(`10 01 10 ${run('01', 128)}`);
  expect(await called.read(128)).toBe(run('01', 128));
});

test('rbp carries the Q bit both ways', async () => {
  const { caller, called } = await callServer('rbp');
  caller.say('90 01 00 04');
  expect(await called.read(7)).toBe('d7 4a 00 01 02 00 04');
  called.write('d7 4a 00 01 02 00 05');
  expect(await hearPastRr(caller)).toBe('90 01 20 05');
});

test('data before a clear is delivered, and what cannot be is counted', async () => {
  const { gateway, caller, called } = await callServer('length', '06 42 07 07 43 03 03');
  caller.say('90 01 00 04', '10 01 02 61', `10 01 14 ${run('62', 128)}`, '10 01 13 00 00');
  expect(await called.rest()).toBe('00 01 61');
  expect(gateway.calls()).toMatchObject([{ bytesFromCaller: 130, discardedBytes: 129 }]);
});

test("data before the connection's end waits for the window, and the clear comes behind it", async () => {
  const { caller, called } = await callServer();
  called.write('00 01 61 00 01 62 00 01 63');
  called.socket.end();
  expect([await caller.hear(), await caller.hear()]).toEqual(['10 01 00 61', '10 01 02 62']);
  caller.say('10 01 41');
  expect([await caller.hear(), await caller.hear()]).toEqual(['10 01 04 63', '10 01 13 00 00']);
});

test.each([
  ['a bad header', '04 00 00 05 61', 'Not a valid rfc1006 header'],
  ['half a message', '03 00 00 06 61', 'in the middle of a message'],
])('%s from the server clears the call as abnormal', async (_, text, trouble) => {
  const { gateway, caller, called } = await callServer('rfc1006');
  called.write(text);
  called.socket.end();
  expect(await caller.hear()).toBe('10 01 13 00 f2');
  expect(gateway.calls()[0].trouble).toContain(trouble);
});

test('a message longer than its framing can count clears the call', async () => {
  const { gateway, caller, called } = await callServer('length', '06 42 0c 0c 43 01 01');
  for (let number = 0; number < 16; number++) {
    caller.say(`10 01 1${((number % 8) * 2).toString(16)} ${run('61', 4096)}`);
    if (number < 15) await caller.hear();
  }
  expect(await hearPastRr(caller)).toBe('10 01 13 21 27');
  expect(await called.rest()).toBe('');
  expect(gateway.calls()).toMatchObject([{ discardedBytes: 65_536 }]);
});

test('a reset that loses nothing is confirmed, and one that loses data ends the call', async () => {
  const { caller, called } = await callServer();
  called.write('00 01 61');
  await caller.hear();
  caller.say('10 01 21', '10 01 1b 00 00');
  expect(await caller.hear()).toBe('10 01 1f');
  called.write('00 01 62');
  expect(await caller.hear()).toBe('10 01 00 62');
  caller.say('10 01 1b 00 00');
  expect([await caller.hear(), await caller.hear()]).toEqual(['10 01 1f', '10 01 13 00 f2']);
  expect(await called.rest()).toBe('');
});

test('a refused connection clears the call and is counted, and the next call works', async () => {
  const routes = [
    { called: '1', to: { tcp: await refusingPort() } },
    { called: '2', to: { tcp: await serve(() => {}) } },
  ];
  const gateway = await startSwitch({ routes });
  const [first, second] = [xotClient(gateway.xot), xotClient(gateway.xot)];
  first.say(callTo('1'));
  expect(await first.hear()).toBe('10 01 13 05 78');
  expect(gateway.calls()[0].trouble).toContain('ECONNREFUSED');
  expect(gateway.clears('network_congestion')).toBe(1);
  second.say(callTo('2'));
  expect(await second.hear()).toBe(ACCEPT);
});

test('a listener places its call, leading zeros and all, and holds early data for the accept', async () => {
  const far = await xotServer();
  const gateway = await startSwitch({
    routes: [{ called: '00*', user_data: 'c0', to: { xot: far.port } }],
    listeners: [{ listen: './in', call: { called: '0012', calling: '056', user_data: 'c0ff' } }],
  });
  const client = tcpClient(gateway.path('in'));
  client.write('00 02 68 69');
  const called = await far.next();
  expect(await called.hear()).toBe('10 01 0b 34 00 12 05 60 06 42 07 07 43 02 02 c0 ff');
  called.say('10 01 0f');
  expect(await called.hear()).toBe('10 01 00 68 69');
  called.say('10 01 13 00 00');
  expect(await client.rest()).toBe('');
});

/** Sends full packets with the M bit, one at a time, for as long as they are acknowledged. */
function pour(caller: XotEnd, most: number) {
  const progress = { packets: 0 };
  const send = () => {
    if (progress.packets === most) return;
    const header = Buffer.of(0x10, 0x01, 0x10 | ((progress.packets % 8) << 1));
    caller.socket.write(xotRecord(Buffer.concat([header, Buffer.alloc(4096, progress.packets++)])));
  };
  caller.socket.removeAllListeners('data').on('data', send);
  send();
  return progress;
}

test('a slow reader closes the window of its own call only, and then gets a raw sequence of 32 MiB whole', async () => {
  const server = await tcpServer();
  const gateway = await startSwitch({
    routes: [{ called: '99', to: { tcp: server.port, framing: 'raw' } }, { to: 'echo' }],
  });
  const [slow, other] = [xotClient(gateway.xot), xotClient(gateway.xot)];
  slow.say(callTo('99', '10 01', '06 42 0c 0c 43 01 01'));
  other.say(callTo('98'));
  await Promise.all([slow.hear(), other.hear()]);
  const { socket } = await server.next();
  socket.removeAllListeners('data').pause();
  const progress = pour(slow, 8192);

  // The other call makes round trips until the first has stood still for twenty of them.
  for (let number = 0, still = 0; still < 20; number++) {
    const before = progress.packets;
    other.say(hex(Uint8Array.of(0x10, 0x01, ((number % 8) << 5) | ((number % 8) << 1), 0x61)));
    expect(await hearPastRr(other)).toMatch(/ 61$/);
    still = progress.packets === before ? still + 1 : 0;
  }
  expect(progress.packets).toBeLessThan(8192);

  let [read, wrong] = [0, 0];
  socket.resume().on('data', (chunk: Buffer) => {
    for (let at = 0; at < chunk.length; at++) if (chunk[at] !== ((read++ >> 12) & 0xff)) wrong++;
  });
  await expect.poll(() => read, { timeout: 50_000 }).toBe(8192 * 4096);
  expect(wrong).toBe(0);
});
