import { describe, expect, test } from 'vitest';
import { LAPB_DCE, LAPB_EXTENDED, LAPB_INVALUE, LAPB_MLP, LAPB_OK, LapbModule } from '../../src/index.js';
import { End, dteIn } from './bench.js';
import { ManualClock, TIMES } from './times.js';

const NEVER_VALID = [-1, 1.5, NaN, Infinity, 2 ** 53, '1', null, undefined, 1n, true];
const INVALID = {
  t1: [0, ...NEVER_VALID],
  t2: [0, ...NEVER_VALID],
  n2: [0, ...NEVER_VALID],
  window: [0, 8, ...NEVER_VALID],
  mode: [...Array.from({ length: 30 }, (_, bit) => 8 * 2 ** bit), ...NEVER_VALID],
};

describe.each(TIMES)('with %s', (_, start) => {
  test('the defaults', () => {
    const { module, token } = new End(new LapbModule(start()));
    expect(module.getParms(token)).toEqual({
      status: LAPB_OK,
      parms: { t1: 50, t2: 10, n2: 20, window: 7, mode: 0, t1timer: 0, t2timer: 0, n2count: 0, state: 0 },
    });
  });

  test('what is set is read back, and neither object is shared', () => {
    const end = dteIn(0, start());
    const parms = { t1: 3, t2: 4, n2: 1, window: 127, mode: 7 };
    expect(end.module.setParms(end.token, parms)).toBe(LAPB_OK);
    end.parms.t2 = parms.t1 = 99;
    expect(end.parms).toMatchObject({ ...parms, t1: 3 });
  });

  test('a parameter that is left out keeps its value', () => {
    const end = dteIn(0, start());
    const before = end.parms;
    expect(end.module.setParms(end.token, { n2: 9 })).toBe(LAPB_OK);
    expect(end.parms).toEqual({ ...before, n2: 9 });
  });

  test.each([0, 3])('an invalid value in state %i changes nothing', (state) => {
    const time = start();
    const end = dteIn(state, time);
    const before = end.parms;
    for (const [name, values] of Object.entries(INVALID)) {
      for (const value of values) {
        const code = end.set({ t1: 7, t2: 7, n2: 7, window: 3, mode: LAPB_DCE, [name]: value });
        expect(code, `${name} ${value}`).toBe(LAPB_INVALUE);
      }
    }
    for (const parms of [null, undefined, 5])
      expect(end.module.setParms(end.token, parms)).toBe(LAPB_INVALUE);
    expect([end.parms, time.held()]).toEqual([before, 0]);
  });

  test('the read-only fields are ignored when set', () => {
    const end = dteIn(0, start());
    const before = end.parms;
    expect(end.set({ t1timer: -5, t2timer: NaN, n2count: 3, state: 3 })).toBe(LAPB_OK);
    expect(end.parms).toEqual(before);
  });

  test('the largest window follows the mode that results from the call', () => {
    const end = dteIn(0, start());
    expect(end.set({ mode: LAPB_EXTENDED, window: 128 })).toBe(LAPB_INVALUE);
    expect(end.set({ mode: LAPB_EXTENDED, window: 127 })).toBe(LAPB_OK);
    expect(end.set({ mode: 0 })).toBe(LAPB_INVALUE);
    end.hear('03 7f');
    expect(end.set({ mode: 0, window: 100 })).toBe(LAPB_OK);
    end.take();
    for (let count = 0; count < 120; count++) end.send('aa');
    expect(end.take()).toHaveLength(100);
    expect(dteIn(3, { clock: new ManualClock() }).set({ mode: LAPB_EXTENDED, window: 8 })).toBe(LAPB_INVALUE);
  });

  test.each([1, 2, 3, 4])('a change of mode in state %i is ignored, and the rest is taken', (state) => {
    const end = dteIn(state, start());
    expect(end.set({ mode: 7, n2: 5 })).toBe(LAPB_OK);
    end.disconnect();
    end.hear('01 73');
    end.take();
    end.connect();
    expect([end.parms, end.take()]).toMatchObject([{ mode: 0, n2: 5 }, ['01 3f']]);
  });

  test('a wider window is used at once', () => {
    const end = dteIn(3, start(), { window: 1 });
    ['a0', 'a1', 'a2'].forEach(end.send);
    end.set({ window: 2 });
    expect(end.take()).toEqual(['01 00 a0', '01 02 a1']);
  });

  test.each([
    [0, '01', '03'],
    [LAPB_DCE, '03', '01'],
    [LAPB_MLP, '07', '0f'],
    [LAPB_MLP | LAPB_DCE, '0f', '07'],
  ])('mode %i sends commands to %s and takes them at %s', (mode, theirs, ours) => {
    const time = start();
    for (const [extended, sabm, control] of [
      [0, '3f', '00'],
      [LAPB_EXTENDED, '7f', '00 00'],
    ] as const) {
      const end = dteIn(0, time, { mode: mode | extended });
      end.connect();
      end.hear(`${theirs} 73`);
      end.send('aa');
      end.hear(`${ours} ${control} bb`);
      expect(end.take()).toEqual([
        `${theirs} ${sabm}`,
        'connectConfirmation OK',
        `${theirs} ${control} aa`,
        'data bb',
      ]);
    }
  });
});

test('t1timer and t2timer count down in units of 100 ms', () => {
  const clock = new ManualClock(0.1);
  const end = dteIn(3, { clock }, { t1: 50, t2: 10 });
  end.send('aa');
  end.hear('03 00 bb');
  expect(end.parms).toMatchObject({ t1timer: 50, t2timer: 10 });
  clock.pass(750);
  expect(end.parms).toMatchObject({ t1timer: 43, t2timer: 3 });
  clock.pass(250);
  end.hear('01 21');
  expect(end.parms).toMatchObject({ t1timer: 0, t2timer: 0 });
});
