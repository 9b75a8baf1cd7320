import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { LAPB_BADTOKEN, LAPB_DCE, LAPB_EXTENDED, LAPB_OK, LapbModule, NET_RX_DROP } from '../../src/index.js';
import { End, IN, OUT, dteIn, wired } from './bench.js';
import { ManualClock, TIMES } from './times.js';

const stackDepth = () => {
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = Infinity;
  const depth = new Error().stack!.split('\n').length;
  Error.stackTraceLimit = stackTraceLimit;
  return depth;
};

describe.each(TIMES)('with %s', (_, start) => {
  describe.each(['two modules', 'two tokens of one module'])('%s wired straight together', (kind) => {
    const pair = (parms) => {
      const options = { ...start(), maxQueued: 50 };
      const first = new LapbModule(options);
      return wired(first, kind === 'two modules' ? new LapbModule(options) : first, parms);
    };

    test('play ping-pong on a flat stack', () => {
      const ends = pair({});
      const depths: number[] = [];
      let count = 0;
      ends[0].on.connectConfirmation = () => ends[0].send('aa');
      for (const end of ends) {
        end.on.dataIndication = () => {
          if (++count % 2000 === 2) depths.push(stackDepth());
          if (count < 10_000) end.send('aa');
        };
      }
      ends[0].connect();
      expect([count, new Set(depths).size]).toEqual([10_000, 1]);
    });

    test('stream both ways in order, driven by dataDrained', () => {
      const ends = pair({ mode: LAPB_EXTENDED, window: 127 });
      const numbers = Array.from({ length: 5000 }, (_, index) => index);
      const received = ends.map((end) => {
        const heard: number[] = [];
        let next = 0;
        const message = () => Uint8Array.of(next >> 8, next);
        const pump = () => {
          while (next < numbers.length && end.module.dataRequest(end.token, message()) === LAPB_OK) next++;
        };
        end.on.connectConfirmation = end.on.connectIndication = end.on.dataDrained = pump;
        end.on.dataIndication = ([high, low]) => void heard.push((high << 8) | low);
        return heard;
      });
      ends[0].connect();
      expect(received).toEqual([numbers, numbers]);
    });

    test('connect and disconnect over and over from their callbacks', () => {
      const [dte, dce] = pair({});
      let rounds = 0;
      dte.on.connectConfirmation = dte.disconnect;
      dte.on.disconnectConfirmation = () => ++rounds < 2000 && dte.connect();
      dte.connect();
      expect(dce.takeCallbacks()).toEqual(
        Array(2000).fill(['connectIndication OK', 'disconnectIndication OK']).flat(),
      );
    });
  });

  test('an answer from dataIndication carries the acknowledgement', () => {
    const end = dteIn(3, start());
    end.on.dataIndication = () => end.send('bb');
    end.hear('03 00 aa');
    expect([end.take(), end.parms.t2timer]).toEqual([['data aa', '01 20 bb'], 0]);
  });

  test('data requested in a callback goes ahead of a DISC requested after it', () => {
    const end = dteIn(3, start());
    end.on.dataIndication = () => void [end.send('bb'), end.disconnect()];
    end.hear('03 00 aa');
    end.hear(IN.ua);
    expect(end.take()).toEqual(['data aa', '01 00 bb', OUT.disc, 'disconnectConfirmation OK']);
  });

  test.each([
    ['dataTransmit', 0, IN.sabm, [OUT.ua]],
    ['connectIndication', 0, IN.sabm, [OUT.ua, 'connectIndication OK']],
    ['dataIndication', 3, '03 10 aa', ['data aa']],
    ['disconnectIndication', 4, IN.sabm, [OUT.ua, 'disconnectIndication NOTCONNECTED']],
  ])('nothing follows an unregister from %s', (callback, state, frame, expected) => {
    const time = start();
    const end = dteIn(state, time);
    const codes: number[] = [];
    let successor!: End;
    end.on[callback] = () => {
      codes.push(end.send('bb'), end.hear(IN.disc), end.unregister(), end.connect());
      successor = new End(end.module, end.token);
    };
    end.hear(frame);
    expect(codes).toEqual([LAPB_OK, LAPB_OK, LAPB_OK, LAPB_BADTOKEN]);
    expect([end.take(), time.held(), successor.take(), successor.parms.state]).toEqual([expected, 0, [], 0]);
  });

  test('frames received during one callback wait, up to 4096 of them', () => {
    const end = dteIn(0, start());
    end.on.connectIndication = () => {
      for (let count = 0; count < 5000; count++) end.hear(IN.poll);
    };
    end.hear(IN.sabm);
    expect(end.take()).toEqual([OUT.ua, 'connectIndication OK', ...Array(4096).fill('03 11')]);
  });
});

test('whatever callbacks call, connects and disconnects alternate and the pair still works', () => {
  const CALLBACKS = [
    ...['connectConfirmation', 'connectIndication', 'disconnectConfirmation', 'disconnectIndication'],
    ...['dataIndication', 'dataDrained', 'dataTransmit'],
  ];
  const ACTIONS: ((end: End) => unknown)[] = [
    () => undefined,
    () => NET_RX_DROP,
    (end) => void end.connect(),
    (end) => void end.disconnect(),
    (end) => void end.send('aa'),
    (end) => void ['a0', 'a1', 'a2', 'a3', 'a4'].forEach(end.send),
    (end) => void end.set({ window: 1 + (end.parms.window % 7) }),
    (end) => void end.hear(end.parms.mode & LAPB_DCE ? '01 ff' : '03 ff'),
    () => {
      throw new Error('planned');
    },
  ];
  const moves = fc.array(fc.tuple(fc.nat(1), fc.nat(ACTIONS.length - 1)), { maxLength: 150, size: 'max' });

  fc.assert(
    fc.property(moves, fc.boolean(), (planned, shares) => {
      const plan = [...planned];
      const clock = new ManualClock();
      const first = new LapbModule({ clock, maxQueued: 2 });
      const ends = wired(first, shares ? first : new LapbModule({ clock }), { t1: 2, t2: 1, n2: 3 });
      const act = () => {
        const [which, action] = plan.pop() ?? [0, 0];
        return ACTIONS[action](ends[which]);
      };
      for (const end of ends) {
        for (const name of CALLBACKS) {
          const wire = end.on[name];
          end.on[name] = (argument) => (wire?.(argument), act());
        }
      }
      while (plan.length > 0) {
        try {
          act();
          clock.pass(50);
        } catch (error) {
          expect((error as Error).message).toBe('planned');
        }
      }
      clock.pass(2000);
      ends[0].connect();
      clock.pass(2000);

      for (const end of ends) {
        let isUp = false;
        for (const entry of end.takeCallbacks()) {
          if (entry.startsWith('connect')) expect(isUp).toBe(false);
          if (entry.startsWith('data ')) expect(isUp).toBe(true);
          if (!entry.startsWith('data')) isUp = entry.startsWith('connect');
        }
        expect([isUp, end.parms.state]).toEqual([true, 3]);
      }
      ends[0].send('01');
      ends[1].send('02');
      expect(ends.map((end) => end.takeCallbacks())).toEqual([['data 02'], ['data 01']]);
      ends.forEach((end) => end.unregister());
      expect(clock.timers.size).toBe(0);
    }),
    { numRuns: 150, seed: 1 },
  );
});
