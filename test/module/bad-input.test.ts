import { runInNewContext } from 'node:vm';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { LAPB_INVALUE, LAPB_OK, LapbModule } from '../../src/index.js';
import { End, IN, OUT, dteIn, wired } from './bench.js';
import { ManualClock, TIMES } from './times.js';

const throwing = (error: unknown) => () => {
  throw error;
};

describe.each(TIMES)('with %s', (_, start) => {
  test('what is not a Uint8Array is refused, and one from another realm is taken', () => {
    const end = dteIn(3, start());
    for (const value of [null, undefined, 'ab', 3, [3, 0x53], new ArrayBuffer(2), Uint16Array.of(3, 0x53)]) {
      expect(end.module.dataRequest(end.token, value)).toBe(LAPB_INVALUE);
      expect(end.module.dataReceived(end.token, value)).toBe(LAPB_INVALUE);
    }
    end.module.dataRequest(end.token, runInNewContext('Uint8Array.of(7)'));
    expect(end.take()).toEqual(['01 00 07']);
  });

  test('the work is finished before the first error is thrown', () => {
    const end = dteIn(4, start());
    end.on.dataTransmit = throwing(new Error('first'));
    end.on.disconnectIndication = throwing(new Error('second'));
    expect(() => end.hear(IN.sabm)).toThrow('first');
    expect(end.take()).toEqual([OUT.ua, 'disconnectIndication NOTCONNECTED', 'connectIndication OK']);
    delete end.on.dataTransmit;
    expect([end.send('aa'), end.take()]).toEqual([LAPB_OK, ['01 00 aa']]);
  });

  test('data whose dataIndication threw is acknowledged, and not delivered twice', () => {
    const end = dteIn(3, start());
    end.on.dataIndication = throwing(new Error('no'));
    expect(() => end.hear('03 10 aa')).toThrow('no');
    end.hear('03 00 aa');
    expect(end.take()).toEqual(['data aa', '03 31', '03 29']);
  });

  test('a frame whose dataTransmit threw is recovered like a lost one', async () => {
    const time = start();
    const end = dteIn(0, time);
    end.on.dataTransmit = throwing(new Error('no'));
    expect(end.connect).toThrow('no');
    delete end.on.dataTransmit;
    await time.ring();
    end.hear(IN.ua);
    expect(end.take()).toEqual([OUT.sabm, OUT.sabm, 'connectConfirmation OK']);
  });

  test("an error crosses two modules to the outermost caller, and the peer's answer still arrives", () => {
    const time = start();
    const [dte, dce] = wired(new LapbModule(time), new LapbModule(time));
    dce.on.connectIndication = throwing(new Error('far'));
    expect(dte.connect).toThrow('far');
    expect([dte.parms.state, dce.parms.state]).toEqual([3, 3]);
  });
});

test("an inner call does not throw another callback's error, and any value may be thrown", () => {
  const first = dteIn(0, { clock: new ManualClock() });
  const second = new End(first.module);
  const outcomes: unknown[] = [];
  second.on.dataTransmit = throwing(undefined);
  first.on.dataTransmit = () => outcomes.push(second.connect());
  try {
    first.connect();
  } catch (error) {
    outcomes.push(error);
  }
  expect(outcomes).toEqual([LAPB_OK, undefined]);
});

test('an error under a timer comes out of that timer, with the next one set', () => {
  const clock = new ManualClock();
  const end = dteIn(1, { clock });
  end.on.dataTransmit = throwing(new Error('no'));
  expect(() => clock.ring()).toThrow('no');
  clock.ring();
  expect(end.take()).toEqual([OUT.sabm, 'disconnectIndication TIMEDOUT']);
});

test('no bytes given to dataReceived throw, and the link can be used afterwards', () => {
  const frame = fc.oneof(
    fc.uint8Array({ maxLength: 4 }),
    fc
      .tuple(
        fc.constantFrom(1, 3, 7, 15),
        fc.oneof(fc.nat(255), fc.constantFrom(0, 1, 0x3f, 0x7f, 0x53, 0x73, 0x1f, 0x87)),
        fc.uint8Array({ maxLength: 6, size: 'xsmall' }),
      )
      .map(([address, control, rest]) => Uint8Array.of(address, control, ...rest)),
  );
  fc.assert(
    fc.property(fc.nat(7), fc.array(frame, { maxLength: 200, size: 'max' }), (mode, frames) => {
      const clock = new ManualClock();
      const module = new LapbModule({ clock, maxPayload: 3 });
      const end = new End(module);
      end.set({ mode, t1: 2, t2: 1, n2: 3 });
      for (const each of frames) {
        expect(module.dataReceived(end.token, each)).toBe(LAPB_OK);
        if (each[2] % 4 === 0) end.connect();
        if (each[2] % 4 === 1) end.send('aa');
        clock.pass(10);
      }
      end.disconnect();
      clock.pass(1000);
      const peer = new End(module);
      peer.set({ mode: mode ^ 4 });
      end.on.dataTransmit = (sent) => module.dataReceived(peer.token, sent);
      peer.on.dataTransmit = (sent) => module.dataReceived(end.token, sent);
      end.connect();
      end.send('bb');
      expect(peer.takeCallbacks()).toEqual(['connectIndication OK', 'data bb']);
    }),
    { numRuns: 100, seed: 1 },
  );
});

test.each([
  [{ maxLinks: -1 }, 'maxLinks must be a whole number, 0 or more'],
  [{ maxQueued: 0 }, 'maxQueued must be a whole number, 1 or more'],
  [{ maxQueued: Infinity }, 'maxQueued must be a whole number, 1 or more'],
  [{ maxPayload: NaN }, 'maxPayload must be a whole number, 1 or more'],
  [{ clock: { now: Date.now, setTimeout } }, 'clock.clearTimeout must be a function'],
])('the options %o are refused', (options, message) => {
  expect(() => new LapbModule(options)).toThrow(message);
});
