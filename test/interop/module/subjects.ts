// LapbModule and the kernel's module behind one face, and the running of a script on either.
import { setTimeout as sleep } from 'node:timers/promises';
import { LapbModule, NET_RX_DROP, NET_RX_SUCCESS } from '../../../src/index.js';
import { CODES } from '../../module/bench.js';
import { ManualClock } from '../../module/times.js';
import type { KernelParms, LinuxPeer } from '../linux-peer/peer.js';
import { Notation, dataOf, wordsOf } from './notation.js';
import type { Script } from './scripts.js';

/** Longer than any timer that a script waits for. */
const PATIENCE_MS = 12_000;
const CALLBACKS = [
  'connect_confirmation',
  'connect_indication',
  'disconnect_confirmation',
  'disconnect_indication',
  'data_indication',
  'data_dropped',
  'data_transmit',
] as const;

type Listener = (callback: (typeof CALLBACKS)[number], argument: number | Uint8Array) => void;
type Result = number | Promise<number>;

/** Times are in seconds, the kernel's unit. */
interface Subject {
  call(verb: 'register' | 'unregister' | 'connect' | 'disconnect'): Result;
  send(data: Uint8Array): Result;
  hear(frame: Uint8Array): Result;
  setParms(parms: KernelParms): Result;
  getParms(): Promise<(KernelParms & { state: number }) | undefined>;
  dropNext(): unknown;
  pass(ms: number): Promise<unknown> | void;
}

export type Start = (listener: Listener) => Subject;

export const ours: Start = (listener) => {
  const clock = new ManualClock();
  const module = new LapbModule({ clock });
  let dropsNext = false;
  const callbacks = {
    connectConfirmation: (_, reason) => listener('connect_confirmation', reason),
    connectIndication: (_, reason) => listener('connect_indication', reason),
    disconnectConfirmation: (_, reason) => listener('disconnect_confirmation', reason),
    disconnectIndication: (_, reason) => listener('disconnect_indication', reason),
    dataTransmit: (_, frame) => listener('data_transmit', frame),
    dataIndication(_, data) {
      const drop = dropsNext;
      dropsNext = false;
      listener(drop ? 'data_dropped' : 'data_indication', data);
      return drop ? NET_RX_DROP : NET_RX_SUCCESS;
    },
  };
  const calls = {
    register: () => module.register(0, callbacks),
    unregister: () => module.unregister(0),
    connect: () => module.connectRequest(0),
    disconnect: () => module.disconnectRequest(0),
  };
  return {
    call: (verb) => calls[verb](),
    send: (data) => module.dataRequest(0, data),
    hear: (frame) => module.dataReceived(0, frame),
    setParms: (parms) => module.setParms(0, { ...parms, t1: 10 * parms.t1, t2: 10 * parms.t2 }),
    async getParms() {
      const { parms } = module.getParms(0);
      return parms && { ...parms, t1: parms.t1 / 10, t2: parms.t2 / 10 };
    },
    dropNext: () => (dropsNext = true),
    pass: (ms) => clock.pass(ms),
  };
};

export function kernel(peer: LinuxPeer): Start {
  const listeners = new Map<number, Listener>();
  for (const callback of CALLBACKS) {
    peer.on(callback, (token, argument) => listeners.get(token)?.(callback, argument));
  }
  return (listener) => {
    const token = listeners.size;
    listeners.set(token, listener);
    return {
      call: (verb) =>
        peer.call(token, verb === 'connect' || verb === 'disconnect' ? `${verb}_request` : verb),
      send: (data) => peer.call(token, 'data_request', data),
      hear: (frame) => peer.call(token, 'data_received', frame),
      setParms: ({ t1, t2, n2, window, mode }) => peer.call(token, 'setparms', t1, t2, n2, window, mode),
      getParms: () => peer.getParms(token),
      dropNext: () => peer.call(token, 'drop', 1),
      pass: sleep,
    };
  };
}

/** What the steps after the set-up caused: callbacks, frames and any code but OK, then the final state. */
export async function run(start: Start, { state, setUp, steps }: Script, mode: number): Promise<string> {
  const notation = new Notation(mode);
  const seen: string[] = [];
  const subject = start((callback, argument) => {
    if (typeof argument === 'number') seen.push(`${callback} ${CODES[argument]}`);
    else if (callback === 'data_transmit') seen.push(notation.read(argument));
    else seen.push(`${callback} ${wordsOf(argument)}`);
  });

  async function perform(step: string): Promise<number | void> {
    const [verb, ...words] = step.split(' ');
    const parms = verb === 'set' || verb === 'get' ? await subject.getParms() : undefined;
    switch (verb) {
      case 'register':
      case 'unregister':
      case 'connect':
      case 'disconnect':
        return subject.call(verb);
      case 'send':
        return subject.send(dataOf(words));
      case 'bytes':
        return subject.hear(dataOf(words));
      case 'drop':
        return void (await subject.dropNext());
      case 'set': {
        const changes = Object.fromEntries(
          words.map((word) => word.split('=')).map(([key, value]) => [key, Number(value)]),
        );
        return subject.setParms({ t1: 1, t2: 1, n2: 1, window: 1, mode, ...parms, ...changes });
      }
      case 'get':
        return void seen.push(parms ? words.map((key) => `${key}=${parms[key]}`).join(' ') : 'BADTOKEN');
      case 'wait': {
        const before = seen.length;
        for (let ms = 0; ms < PATIENCE_MS && seen.length === before; ms += 50) await subject.pass(50);
        return void (seen.length === before && seen.push('silence'));
      }
      default:
        return subject.hear(notation.write(step));
    }
  }

  for (const step of ['register', `set mode=${mode}`, ...setUp]) {
    if (await perform(step)) throw new Error(`The set-up failed at "${step}".`);
  }
  if ((await subject.getParms())?.state !== state)
    throw new Error(`The set-up did not reach state ${state}.`);
  seen.length = 0;
  const transcript: string[] = [];
  for (const step of steps) {
    const code = await perform(step);
    // The kernel answers this only when a timer that has begun to act is done.
    await subject.getParms();
    transcript.push([...seen.splice(0), ...(code ? [CODES[code] ?? code] : [])].join(', ') || '-');
  }
  const finalState = (await subject.getParms())?.state;
  await subject.call('unregister');
  return `${transcript.join('; ')} => ${finalState ?? 'gone'}`;
}
