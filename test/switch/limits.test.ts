import { expect, test, vi } from 'vitest';
import { X25Service } from '../../src/shard/services/x25.js';
import { Kind } from '../../src/shared-memory/records.js';
import { CallCounts } from '../../src/switch/records.js';
import { Trunk } from '../../src/switch/trunk.js';
import { Clearing } from '../../src/x25/causes.js';
import { decodeSignal } from '../../src/x25/signal-codec.js';
import { onCleanUp } from '../support/cleanup.js';
import { SETTINGS } from '../x25/support/bench-top.js';
import { bytes } from '../x25/support/hex.js';
import { ACCEPT, callTo, xotClient } from './support/peers.js';
import { startSwitch } from './support/switch.js';

vi.mock('../../src/x25/limits.js', async (original) => ({
  ...(await original<object>()),
  MAX_LISTENER_CONNECTIONS: 2,
  RING_CREDIT: { bytesToSwitch: 400, signalsToWorker: 4 },
}));

test('a connection past the limit of a listener is closed, until another has gone', async () => {
  const gateway = await startSwitch({ routes: [{ to: 'echo' }] });
  const callers = [xotClient(gateway.xot), xotClient(gateway.xot)];
  for (const caller of callers) caller.say(callTo('1'));
  for (const caller of callers) await caller.hear();
  expect(await xotClient(gateway.xot).rest()).toBe('');
  expect(gateway.logs.at(-1)!.msg).toContain('the limit is 2');
  callers[0].socket.destroy();
  const isAnswered = async () => {
    const next = xotClient(gateway.xot);
    next.say(callTo('1'), '10 01 13 00 00');
    return (await next.rest()) !== '';
  };
  await expect.poll(isAnswered).toBe(true);
});

test('an XOT connection that sends no call in time is closed, and one that called is not', async () => {
  const gateway = await startSwitch({ routes: [{ to: 'echo' }] });
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'performance'] });
  onCleanUp(() => vi.useRealTimers());
  const [silent, caller] = [xotClient(gateway.xot), xotClient(gateway.xot)];
  caller.say(callTo('1'));
  await new Promise((resolve) => caller.socket.once('data', resolve));
  vi.advanceTimersByTime(10_000);
  vi.useRealTimers();
  expect(await silent.rest()).toBe('');
  expect(gateway.logs.at(-1)!.trouble).toBe('no call came within 10 s');
  expect(await caller.hear()).toBe(ACCEPT);
  expect(gateway.counts.active).toBe(1);
});

test('a call that floods a stalled worker is cleared, and the credit comes back', async () => {
  const sent: string[] = [];
  const port = { send: (_kind, _leg, payload) => sent.push(decodeSignal(payload).type) };
  const trunk = new Trunk('a', new CallCounts(), port, () => {});
  const leg = trunk.openLeg();
  const cleared = new Promise((resolve) => (leg.onSignal = resolve));
  for (let count = 0; count < 10; count++)
    leg.signal({ type: 'reset', cause: 0, diagnostic: 0, lost: false });
  expect(await cleared).toMatchObject(Clearing.overloaded);
  expect(sent).toEqual(['reset', 'reset', 'reset', 'reset', 'clear']);
  expect(trunk.legs.size).toBe(0);
  trunk.take(Kind.messageCredit, 4, new Uint8Array());
  expect(trunk.send(4, { type: 'reset_confirm' })).toBe(true);
});

test('a link whose switch has stalled is busy until it has credit again', () => {
  const resume = vi.fn();
  const service = new X25Service({ clock: { nowMs: 0 }, send() {}, resume } as never, SETTINGS);
  service.linkUp(1, 'dce');
  service.deliver(bytes('10 00 ff'));
  const taken = Array.from({ length: 20 }, (_, index) =>
    service.deliver(bytes(callTo('1', `11 ${10 + index}`))),
  );
  expect(taken.indexOf(false)).toBe(9);
  expect(service.details().circuits).toHaveLength(9);
  service.take(Kind.messageCredit, 400, new Uint8Array());
  expect(resume).toHaveBeenCalled();
  expect(service.deliver(bytes(callTo('1')))).toBe(true);
});
