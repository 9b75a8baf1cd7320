import { describe, expect, test } from 'vitest';
import { LAPB_DCE, LAPB_OK, LapbModule, NET_RX_DROP, NET_RX_SUCCESS } from '../../src/index.js';
import { IN, OUT, bytes, dteIn, hex, wired } from './bench.js';
import { TIMES } from './times.js';

const RESET = 'disconnectIndication NOTCONNECTED';

describe.each(TIMES)('with %s', (_, start) => {
  test.each([
    [0, 'SABM', IN.sabm, [OUT.ua, 'connectIndication OK'], 3],
    [0, 'an unasked DM', IN.dm, [], 0],
    [0, 'DISC', IN.disc, [OUT.dmFinal], 0],
    [0, 'SABME', '03 7f', [OUT.dmFinal], 0],
    [1, 'UA', IN.ua, ['connectConfirmation OK'], 3],
    [1, 'a crossing SABM', IN.sabm, [OUT.ua, 'connectConfirmation OK'], 3],
    [1, 'DM', IN.dmFinal, ['disconnectIndication REFUSED'], 0],
    [1, 'an unasked DM', IN.dm, [], 1],
    [2, 'UA', IN.ua, ['disconnectConfirmation OK'], 0],
    [2, 'DM', IN.dmFinal, ['disconnectConfirmation NOTCONNECTED'], 0],
    [3, 'DISC', IN.disc, [OUT.ua, 'disconnectIndication OK'], 0],
    [3, 'DM', IN.dm, ['disconnectIndication NOTCONNECTED'], 0],
    [3, 'a repeated SABM', IN.sabm, [OUT.ua], 3],
    [3, 'FRMR', '01 87 00 00 01', [OUT.sabm, RESET], 1],
    [3, 'an undefined frame', '03 ff', ['03 97 ff 00 01'], 4],
    [4, 'SABM', IN.sabm, [OUT.ua, RESET, 'connectIndication OK'], 3],
    [4, 'DISC', IN.disc, [OUT.ua, 'disconnectIndication OK'], 0],
  ])('state %i hears %s', (state, _name, frame, expected, after) => {
    const end = dteIn(state, start());
    expect([end.hear(frame), end.take(), end.parms.state]).toEqual([LAPB_OK, expected, after]);
  });

  test.each([
    ['connectRequest', 0, (end) => end.connect(), [OUT.sabm, OUT.sabm, OUT.sabm], 'disconnectIndication'],
    [
      'disconnectRequest',
      3,
      (end) => end.disconnect(),
      [OUT.disc, OUT.disc, OUT.disc],
      'disconnectConfirmation',
    ],
    [
      'dataRequest',
      3,
      (end) => end.send('aa'),
      ['01 00 aa', OUT.poll, OUT.poll, OUT.dm],
      'disconnectIndication',
    ],
  ])('%s times out after N2 tries, T1 apart', async (_name, state, request, sent, callback) => {
    const time = start();
    const end = dteIn(state, time, { n2: 3 });
    const startMs = time.now();
    request(end);
    for (const count of [0, 1, 2]) {
      expect(end.parms.n2count).toBe(count);
      await time.ring();
      time.expectSince(startMs, 100 * (count + 1));
    }
    expect([end.take(), end.parms.state, time.held()]).toEqual([[...sent, `${callback} TIMEDOUT`], 0, 0]);
  });

  test("the peer's reset is a disconnect and a connect, and no data is sent twice", () => {
    const end = dteIn(3, start(), { window: 1 });
    ['a0', 'a1'].forEach(end.send);
    end.hear(IN.sabm);
    end.send('a2');
    expect(end.take()).toEqual(['01 00 a0', OUT.ua, RESET, 'connectIndication OK', '01 00 a2']);
  });

  test.each([
    [IN.ua, 'connectIndication OK'],
    [IN.dmFinal, 'disconnectIndication REFUSED'],
  ])('our own reset, answered by %s, ends in %s', (answer, outcome) => {
    const end = dteIn(3, start());
    end.on.disconnectIndication = (reason) => reason === 4 && end.connect();
    end.hear('01 87 00 00 01');
    end.hear(answer);
    expect(end.take()).toEqual([OUT.sabm, RESET, outcome]);
  });

  test('an idle DCE announces itself with DM at each T1, and never sends SABM', async () => {
    const time = start();
    const end = dteIn(0, time, { n2: 1 });
    const startMs = time.now();
    end.set({ mode: LAPB_DCE });
    expect(end.take()).toEqual([]);
    for (const count of [1, 2, 3, 4]) {
      await time.ring();
      time.expectSince(startMs, 100 * count);
      expect(end.take()).toEqual(['01 0f']);
    }
    end.hear('01 3f');
    expect(time.held()).toBe(0);
    end.hear('01 53');
    end.take();
    await time.ring();
    expect(end.take()).toEqual(['01 0f']);
    end.set({ mode: 0 });
    expect(time.held()).toBe(0);
  });

  test.each([0, 3])('an idle DTE in state %i holds no timer', (state) => {
    const time = start();
    dteIn(state, time).hear(IN.poll);
    expect(time.held()).toBe(0);
  });

  test.each([undefined, NET_RX_SUCCESS, null, true, 2])(
    'data is acknowledged after T2 when dataIndication returns %s',
    async (result) => {
      const time = start();
      const end = dteIn(3, time, { t2: 2 });
      end.on.dataIndication = () => result;
      const startMs = time.now();
      end.hear('03 00 aa bb');
      expect(end.take()).toEqual(['data aa bb']);
      await time.ring();
      time.expectSince(startMs, 200);
      expect([end.take(), time.held()]).toEqual([['03 21'], 0]);
    },
  );

  test('dropped data is not acknowledged, and is taken when it comes again', () => {
    const time = start();
    const end = dteIn(3, time);
    end.on.dataIndication = () => NET_RX_DROP;
    end.hear('03 00 aa');
    end.hear(IN.poll);
    expect([end.take(), time.held()]).toEqual([['data aa', '03 11'], 0]);
    end.on.dataIndication = () => NET_RX_SUCCESS;
    end.hear('03 10 aa');
    expect(end.take()).toEqual(['data aa', '03 31']);
  });

  test('a receiver that keeps dropping is offered the data once a T1, past N2, and loses nothing', async () => {
    const time = start();
    const [dte, dce] = wired(new LapbModule(time), new LapbModule(time), { t1: 1, n2: 2 });
    dte.connect();
    dce.on.dataIndication = () => NET_RX_DROP;
    dce.take();
    ['a0', 'a1', 'a2'].forEach(dte.send);
    expect(dce.take()).toEqual(['data a0', '01 09', 'data a0']);
    for (let round = 0; round < 3; round++) {
      await time.ring();
      expect(dce.takeCallbacks()).toEqual(['data a0']);
    }
    delete dce.on.dataIndication;
    await time.ring();
    expect(dce.takeCallbacks()).toEqual(['data a0', 'data a1', 'data a2']);
  });

  const names = [
    ...['connectConfirmation', 'connectIndication', 'disconnectConfirmation', 'disconnectIndication'],
    ...['dataIndication', 'dataTransmit', 'dataDrained'],
  ];
  test.each([{}, Object.fromEntries(names.map((name) => [name, null])), null, undefined])(
    'each callback may be absent or null: %j',
    (callbacks) => {
      const module = new LapbModule({ ...start(), maxQueued: 1 });
      const hear = (frame: string) => module.dataReceived(1, bytes(frame));
      module.register(1, callbacks);
      module.connectRequest(1);
      [IN.ua, '03 00 aa'].forEach(hear);
      expect(module.getParms(1).parms!.t2timer).toBe(10);
      while (module.dataRequest(1, bytes('aa')) === LAPB_OK);
      [IN.disc, IN.sabm].forEach(hear);
      module.disconnectRequest(1);
      hear(IN.ua);
      expect(module.getParms(1).parms!.state).toBe(0);
    },
  );

  test('callbacks are called as methods', () => {
    const owner = {
      sent: [] as string[],
      dataTransmit(_token, frame) {
        this.sent.push(hex(frame));
      },
    };
    const module = new LapbModule(start());
    module.register(1, owner);
    module.connectRequest(1);
    expect(owner.sent).toEqual([OUT.sabm]);
  });

  test('a callback owns its array: plain, whole, and never looked at again', () => {
    const end = dteIn(3, start());
    const given: Uint8Array[] = [];
    end.on.dataTransmit = end.on.dataIndication = (array) => void given.push(array.fill(0xee));
    end.module.dataRequest(end.token, Buffer.from('..hi').subarray(2));
    end.module.dataReceived(end.token, Buffer.from('ff0300aabb', 'hex').subarray(1));
    end.hear('01 09');
    expect(end.take()).toEqual(['01 00 68 69', 'data aa bb', '01 20 68 69']);
    for (const array of given) {
      expect([array.constructor, array.buffer.byteLength]).toEqual([Uint8Array, array.length]);
    }
  });
});
