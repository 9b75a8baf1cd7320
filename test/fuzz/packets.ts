// What the X.25 and XOT targets have in common: a peer that follows the numbering well enough to keep calls
// going, and the checks on all that it is sent.
import assert from 'node:assert/strict';
import { type CallFields, NO_FIELDS } from '../../src/x25/call-fields.js';
import type { Profile } from '../../src/x25/circuit/port.js';
import { describePacket } from '../../src/x25/describe.js';
import { type ValidPacket, channelOf, decodePacket, encodePacket, moduloOf } from '../../src/x25/packet.js';
import { type Random, below, pick } from '../support/random.js';
import { someBytes, someLength } from './inputs.js';

const FACILITIES = [[], [], [0x01, 0x80], [0x01, 0xc0], [0x02, 0xaa, 0x00, 0x0f, 0xc9, 0x02, 0x01, 0x10]];

function someFields(random: Random): CallFields {
  const digits = () => String(below(random, 1e15)).slice(0, below(random, 16));
  const pair = (one: () => number) =>
    random() < 0.3 ? { fromCalled: one(), fromCalling: one() } : undefined;
  return {
    called: digits(),
    calling: digits(),
    packetSize: pair(() => 16 << below(random, 9)),
    window: pair(() => 1 + below(random, 8)),
    facilities: Uint8Array.from(pick(random, FACILITIES)),
    userData: someBytes(random, random() < 0.7 ? 0 : someLength(random, 130)),
  };
}

export class RoughPeer {
  readonly #numbers = new Map<number, { sendNumber: number; receiveNumber: number }>();
  #answers: Uint8Array[] = [];

  constructor(
    private readonly random: Random,
    /** The gateway's, toward this peer. */
    private readonly profile: Pick<Profile, 'role' | 'modulo' | 'maxPacketBytes'>,
    private readonly channels: readonly number[],
  ) {}

  next(): Uint8Array {
    const { random } = this;
    if (this.#answers.length > 0 && random() < 0.8) return this.#answers.shift()!;
    if (random() < 0.002) return this.#encode({ type: 'restart', cause: 0, diagnostic: 0 }, 0);
    const channel = pick(random, this.channels);
    return this.#encode(this.#somePacket(channel), channel);
  }

  /** Most answers go undamaged, or circuits would spend their lives waiting for one. */
  answer(take: (packet: Uint8Array) => void): void {
    while (this.#answers.length > 0 && this.random() < 0.7) take(this.#answers.shift()!);
  }

  hear(bytes: Uint8Array): void {
    const { role, modulo, maxPacketBytes } = this.profile;
    const [packet, channel] = [decodePacket(bytes), channelOf(bytes)];
    if (packet.type === 'malformed') assert.fail(`we sent ${describePacket(bytes)}`);
    assert(role === 'xot' || moduloOf(bytes) === modulo, 'we sent the other modulo');
    assert(bytes.length <= maxPacketBytes, 'we sent a packet that is longer than N1');
    if (role === 'dte' && 'cause' in packet)
      assert(packet.cause === 0 || packet.cause > 0x7f, "a DCE's cause");
    const { type } = packet;
    if (type === 'data') this.#numbersOn(channel).receiveNumber = (packet.sendNumber + 1) % modulo;
    else if (type !== 'rr' && !type.startsWith('interrupt')) this.#numbers.delete(channel);
    if (type === 'call')
      this.#owe(
        { type: 'accept', fields: this.random() < 0.7 ? NO_FIELDS : someFields(this.random), delivery: true },
        channel,
      );
    else if (type === 'clear' || type === 'reset' || type === 'restart' || type === 'interrupt')
      this.#owe({ type: `${type}_confirm` }, channel);
  }

  #owe(packet: ValidPacket, channel: number): void {
    this.#answers = [...this.#answers.slice(-8), this.#encode(packet, channel)];
  }

  #somePacket(channel: number): ValidPacket {
    const { random } = this;
    const [chance, cause, diagnostic] = [random(), below(random, 256), below(random, 256)];
    const isNew = !this.#numbers.has(channel);
    const numbers = this.#numbersOn(channel);
    if (isNew && chance < 0.5) return { type: 'call', fields: someFields(random), delivery: chance < 0.1 };
    if (chance < 0.7) {
      const [more, qualified, delivery] = [random() < 0.3, random() < 0.02, random() < 0.1];
      const data = someBytes(random, random() < 0.2 ? 128 : someLength(random, 128));
      const packet = { type: 'data', ...numbers, data, more, qualified, delivery } as const;
      numbers.sendNumber = (numbers.sendNumber + 1) % this.profile.modulo;
      return packet;
    }
    if (chance < 0.9) return { type: chance < 0.87 ? 'rr' : 'rnr', receiveNumber: numbers.receiveNumber };
    if (chance < 0.94) return { type: 'interrupt', data: someBytes(random, 1 + below(random, 32)) };
    if (chance < 0.97) return { type: 'reset', cause, diagnostic };
    return { type: 'clear', cause, diagnostic, fields: random() < 0.5 ? someFields(random) : undefined };
  }

  #numbersOn(channel: number) {
    if (!this.#numbers.has(channel)) this.#numbers.set(channel, { sendNumber: 0, receiveNumber: 0 });
    return this.#numbers.get(channel)!;
  }

  #encode(packet: ValidPacket, channel: number): Uint8Array {
    return encodePacket(packet, channel, this.profile.modulo);
  }
}
