// Links whose callbacks are written down, and a far end that is played by the test or by a second link.
import { expect } from 'vitest';
import * as lapb from '../../src/index.js';
import { LapbModule, type LapbOptions, type LapbParms } from '../../src/index.js';

export const CODES = [
  'OK',
  'BADTOKEN',
  'INVALUE',
  'CONNECTED',
  'NOTCONNECTED',
  'REFUSED',
  'TIMEDOUT',
  'NOMEM',
];

export const bytes = (hex: string) => Uint8Array.from(Buffer.from(hex.replaceAll(' ', ''), 'hex'));
export const hex = (data: Uint8Array) =>
  Array.from(data, (byte) => byte.toString(16).padStart(2, '0')).join(' ');

/** As a modulo-8 DTE sends them. */
export const OUT = {
  sabm: '01 3f',
  disc: '01 53',
  ua: '03 73',
  dmFinal: '03 1f',
  dm: '03 0f',
  poll: '01 11',
};
/** As it receives them. */
export const IN = { sabm: '03 3f', disc: '03 53', ua: '01 73', dmFinal: '01 1f', dm: '01 0f', poll: '03 11' };

export class End {
  /** Runs after the callback of the same name has been written down. */
  readonly on: Record<string, (argument) => unknown> = {};
  #log: string[] = [];

  constructor(
    readonly module: LapbModule,
    readonly token: unknown = {},
  ) {
    const record = (name: string, describe: (argument) => string) => [
      name,
      (given: unknown, argument: unknown) => {
        this.#log.push(Object.is(given, token) ? describe(argument) : 'the wrong token');
        return this.on[name]?.(argument);
      },
    ];
    const callbacks = Object.fromEntries([
      ...['connectConfirmation', 'connectIndication', 'disconnectConfirmation', 'disconnectIndication'].map(
        (name) => record(name, (reason) => `${name} ${CODES[reason]}`),
      ),
      record('dataIndication', (data) => `data ${hex(data)}`),
      record('dataTransmit', hex),
      record('dataDrained', () => 'dataDrained'),
    ]);
    expect(module.register(token, callbacks)).toBe(lapb.LAPB_OK);
  }

  get parms() {
    return this.module.getParms(this.token).parms!;
  }

  set = (parms: Partial<LapbParms>) => this.module.setParms(this.token, { ...this.parms, ...parms });
  connect = () => this.module.connectRequest(this.token);
  disconnect = () => this.module.disconnectRequest(this.token);
  unregister = () => this.module.unregister(this.token);
  send = (data: string) => this.module.dataRequest(this.token, bytes(data));
  hear = (frame: string) => this.module.dataReceived(this.token, bytes(frame));

  /** The frames sent and callbacks made since the last look. */
  take() {
    return this.#log.splice(0);
  }

  /** The same without the frames. */
  takeCallbacks() {
    return this.take().filter((entry) => !entry.startsWith('0'));
  }
}

/** A DTE in the given state, with T1 and T2 at their least and an empty log. */
export function dteIn(state: number, options: LapbOptions, parms: Partial<LapbParms> = {}) {
  const end = new End(new LapbModule(options));
  expect(end.set({ t1: 1, t2: 1, n2: 2, ...parms })).toBe(lapb.LAPB_OK);
  if (state >= 1) end.connect();
  if (state >= 2) end.hear(IN.ua);
  if (state === 2) end.disconnect();
  if (state === 4) end.hear('03 ff');
  expect(end.parms.state).toBe(state);
  end.take();
  return end;
}

/** A DTE and a DCE, each transmitting straight into the other. */
export function wired(first: LapbModule, second: LapbModule, parms: Partial<LapbParms> = {}) {
  const [dte, dce] = [new End(first), new End(second)];
  dte.set(parms);
  dce.set({ ...parms, mode: (parms.mode ?? 0) | lapb.LAPB_DCE });
  dte.on.dataTransmit = (frame) => second.dataReceived(dce.token, frame);
  dce.on.dataTransmit = (frame) => first.dataReceived(dte.token, frame);
  return [dte, dce];
}
