import { afterEach, expect, test, vi } from 'vitest';
import { LapbModule } from '../../src/index.js';
import { End, OUT, dteIn } from './bench.js';
import { ManualClock } from './times.js';

afterEach(() => void vi.restoreAllMocks().useRealTimers());

test.each([
  ['everything', undefined],
  ['only the timers', ['setTimeout', 'clearTimeout']],
])('fake timers that replace %s may be installed after a link is registered', (_, toFake) => {
  const end = new End(new LapbModule());
  vi.useFakeTimers(toFake && { toFake });
  // Real time that passed before the first timer is set would rightly shorten it.
  if (toFake) vi.spyOn(performance, 'now').mockReturnValue(performance.now());
  end.connect();
  vi.advanceTimersByTime(14_999);
  expect(end.take()).toEqual([OUT.sabm, OUT.sabm, OUT.sabm]);
  vi.advanceTimersByTime(1);
  expect(end.take()).toEqual([OUT.sabm]);
});

test('a real timer is cleared even after fake timers have been installed', () => {
  const timers = () => process.getActiveResourcesInfo().filter((name) => name === 'Timeout').length;
  const before = timers();
  const end = dteIn(1, {});
  expect(timers()).toBe(before + 1);
  vi.useFakeTimers();
  end.unregister();
  expect(timers()).toBe(before);
});

test('a T1 longer than setTimeout can wait runs its full length', () => {
  vi.useFakeTimers();
  const end = dteIn(1, {}, { t1: 2 ** 27 });
  vi.advanceTimersByTime(100 * 2 ** 27 - 1);
  expect([end.take(), end.parms.t1timer]).toEqual([[], 1]);
  vi.advanceTimersByTime(1);
  expect(end.take()).toEqual([OUT.sabm]);
});

test('the globals make a clock as they are', async () => {
  const end = dteIn(1, { clock: { now: Date.now, setTimeout, clearTimeout } });
  await new Promise((resolve) => (end.on.disconnectIndication = resolve));
  expect(end.take()).toEqual([OUT.sabm, 'disconnectIndication TIMEDOUT']);
});

test('a timer that fires during a callback waits for it to return', () => {
  const clock = new ManualClock();
  const end = dteIn(3, { clock });
  let during: string[] = [];
  end.send('aa');
  end.on.dataIndication = () => {
    clock.pass(100);
    during = end.take();
  };
  end.hear('03 00 bb');
  expect([during, end.take()]).toEqual([
    ['01 00 aa', 'data bb'],
    ['03 21', '01 31'],
  ]);
});

test('a clock that is set back does not lengthen T1', () => {
  const clock = new ManualClock(50_000);
  const end = dteIn(0, { clock });
  clock.nowMs = 0;
  end.connect();
  clock.pass(200);
  expect(end.take()).toEqual([OUT.sabm, OUT.sabm, 'disconnectIndication TIMEDOUT']);
});
