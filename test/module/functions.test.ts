import { describe, expect, test } from 'vitest';
import {
  LAPB_BADTOKEN,
  LAPB_CONNECTED,
  LAPB_DCE,
  LAPB_INVALUE,
  LAPB_NOMEM,
  LAPB_NOTCONNECTED,
  LAPB_OK,
  LapbModule,
} from '../../src/index.js';
import { End, IN, OUT, bytes, dteIn } from './bench.js';
import { TIMES } from './times.js';

describe.each(TIMES)('with %s', (_, start) => {
  test('every function refuses a token that is not registered, or no longer', () => {
    const end = dteIn(3, start());
    end.unregister();
    for (const token of [end.token, {}, undefined]) {
      const { module } = end;
      expect([
        module.unregister(token),
        module.setParms(token, { t1: 1 }),
        module.connectRequest(token),
        module.disconnectRequest(token),
        module.dataRequest(token, bytes('00')),
        module.dataReceived(token, bytes(IN.sabm)),
      ]).toEqual(Array(6).fill(LAPB_BADTOKEN));
      expect(module.getParms(token)).toEqual({ status: LAPB_BADTOKEN, parms: undefined });
    }
    expect(end.take()).toEqual([]);
  });

  test('tokens of every type work, and equal-looking objects are different tokens', () => {
    const module = new LapbModule(start());
    const ends = [{}, {}, 1, '1', 1n, null, NaN, false, '', '__proto__', Symbol(), () => {}].map(
      (token) => new End(module, token),
    );
    for (const end of ends) {
      end.hear(IN.sabm);
      expect(ends.flatMap((each) => each.take())).toEqual([OUT.ua, 'connectIndication OK']);
    }
    expect([module.register(undefined, {}), module.connectRequest(undefined)]).toEqual([LAPB_OK, LAPB_OK]);
  });

  test('registering twice is refused and leaves the link as it was', () => {
    const end = dteIn(3, start());
    expect(end.module.register(end.token, {})).toBe(LAPB_BADTOKEN);
    end.send('aa');
    expect(end.take()).toEqual(['01 00 aa']);
  });

  test('register is refused past maxLinks, until one is unregistered', () => {
    const module = new LapbModule({ ...start(), maxLinks: 2 });
    const codes = [1, 2, 3, 2].map((token) => module.register(token, {}));
    expect(codes).toEqual([LAPB_OK, LAPB_OK, LAPB_NOMEM, LAPB_BADTOKEN]);
    expect([module.unregister(1), module.register(3, {})]).toEqual([LAPB_OK, LAPB_OK]);
  });

  test.each([0, 1, 2, 3, 4])('unregister in state %i leaves no frame, callback or timer', (state) => {
    const time = start();
    const end = dteIn(state, time);
    end.set({ mode: LAPB_DCE });
    end.send('aa');
    end.take();
    expect(time.held()).toBe(1);
    expect(end.unregister()).toBe(LAPB_OK);
    expect([end.take(), time.held()]).toEqual([[], 0]);
    expect(new End(end.module, end.token).parms).toMatchObject({ state: 0, t1: 50, mode: 0 });
  });

  test.each([
    [0, LAPB_OK, [OUT.sabm], 1],
    [1, LAPB_OK, [], 1],
    [2, LAPB_OK, [], 2],
    [3, LAPB_CONNECTED, [], 3],
    [4, LAPB_CONNECTED, [], 4],
  ])('connectRequest in state %i returns %i', (state, code, sent, after) => {
    const end = dteIn(state, start());
    expect([end.connect(), end.take(), end.parms.state]).toEqual([code, sent, after]);
  });

  test('connectRequest while connecting does not start the tries again', async () => {
    const time = start();
    const end = dteIn(1, time);
    await time.ring();
    end.connect();
    await time.ring();
    expect(end.take()).toEqual([OUT.sabm, 'disconnectIndication TIMEDOUT']);
  });

  test('connectRequest while disconnecting waits for the answer to the DISC', () => {
    const end = dteIn(2, start());
    end.connect();
    end.hear(IN.ua);
    end.hear(IN.ua);
    expect(end.take()).toEqual([OUT.sabm, 'disconnectConfirmation OK', 'connectConfirmation OK']);
  });

  test('connectRequest while disconnecting outlives a DISC that goes unanswered', async () => {
    const time = start();
    const end = dteIn(2, time, { n2: 1 });
    end.connect();
    await time.ring();
    await time.ring();
    expect(end.take()).toEqual([
      OUT.sabm,
      'disconnectConfirmation TIMEDOUT',
      'disconnectIndication TIMEDOUT',
    ]);
    expect(time.held()).toBe(0);
  });

  test('a second disconnectRequest withdraws a connectRequest that is waiting', () => {
    const end = dteIn(2, start());
    end.connect();
    end.disconnect();
    end.hear(IN.ua);
    end.hear(IN.sabm);
    expect(end.take()).toEqual(['disconnectConfirmation OK', OUT.ua, 'connectIndication OK']);
  });

  test.each([
    [0, LAPB_NOTCONNECTED, [], 0, 0],
    [1, LAPB_NOTCONNECTED, [OUT.disc], 0, 0],
    [2, LAPB_OK, [], 2, 1],
    [3, LAPB_OK, [OUT.disc], 2, 1],
    [4, LAPB_OK, [OUT.disc], 2, 1],
  ])('disconnectRequest in state %i returns %i', (state, code, sent, after, timers) => {
    const time = start();
    const end = dteIn(state, time);
    expect([end.disconnect(), end.take(), end.parms.state, time.held()]).toEqual([code, sent, after, timers]);
  });

  test.each([
    [0, LAPB_NOTCONNECTED, []],
    [1, LAPB_NOTCONNECTED, []],
    [2, LAPB_NOTCONNECTED, []],
    [3, LAPB_OK, ['01 00 aa']],
    [4, LAPB_OK, []],
  ])('dataRequest in state %i returns %i', (state, code, sent) => {
    const end = dteIn(state, start());
    expect([end.send('aa'), end.take()]).toEqual([code, sent]);
  });

  test('dataRequest queues behind the window up to maxQueued, and dataDrained follows once', () => {
    const end = dteIn(3, { ...start(), maxQueued: 2 }, { window: 1 });
    const codes = ['a0', 'a1', 'a2', 'a3', 'a4'].map(end.send);
    expect(codes).toEqual([LAPB_OK, LAPB_OK, LAPB_OK, LAPB_NOMEM, LAPB_NOMEM]);
    expect(end.take()).toEqual(['01 00 a0']);
    for (const acknowledgement of ['01 21', '01 41', '01 61']) end.hear(acknowledgement);
    expect(end.take()).toEqual(['01 02 a1', 'dataDrained', '01 04 a2']);
  });

  test('a link takes 4096 messages besides its window by default', () => {
    const end = dteIn(3, start());
    let taken = 0;
    while (end.send('aa') === LAPB_OK) taken++;
    expect(taken).toBe(7 + 4096);
  });

  test('queued data ends with its connection, which makes room', () => {
    const end = dteIn(3, { ...start(), maxQueued: 1 }, { window: 1 });
    ['a0', 'a1', 'a2'].forEach(end.send);
    end.hear(IN.disc);
    end.hear(IN.sabm);
    expect(end.take()).toEqual([
      '01 00 a0',
      OUT.ua,
      'disconnectIndication OK',
      'dataDrained',
      OUT.ua,
      'connectIndication OK',
    ]);
  });

  test.each([
    [undefined, 4100],
    [10, 10],
  ])('with maxPayload %s, %i bytes are the most sent or received', (maxPayload, most) => {
    const end = dteIn(3, { ...start(), maxPayload });
    const longest = ' aa'.repeat(most);
    expect([end.send(`${longest} aa`), end.send(longest)]).toEqual([LAPB_INVALUE, LAPB_OK]);
    end.hear(`03 20${longest}`);
    end.hear(`03 22${longest} aa`);
    expect(end.take()).toEqual([`01 00${longest}`, `data${longest}`, '03 87 22 22 04']);
  });
});
