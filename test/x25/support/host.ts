// Equipment for the simulation: a packet layer whose legs are played at random, and which checks all that it gets.
//
// A message names its call, its epoch (the resets that its sender has seen) and its number in that epoch. From one
// reset to the next, a receiver must get the messages of one epoch, whole, from number 0 on, with none left out.
import assert from 'node:assert/strict';
import { NO_FIELDS } from '../../../src/x25/call-fields.js';
import { ClearCause, ResetCause } from '../../../src/x25/causes.js';
import { CREDIT_BYTES } from '../../../src/x25/limits.js';
import { PacketLayer, type PacketLayerSettings } from '../../../src/x25/packet-layer.js';
import { type Signal, STANDARD_DEFAULTS, costOf } from '../../../src/x25/signals.js';
import { type Random, below, pick } from '../../support/random.js';

/** The diagnostic of a host's own clear, which nothing in between would use. */
const HANG_UP = 241;
const MOST_CALLS = 6;

export class Conversation {
  open = false;
  epoch = 0;
  sent = 0;
  received = 0;
  outstanding = 0;
  owed = 0;
  unconfirmedResets = 0;
  interrupting = false;
  farEpoch = -1;
  partial: number[] = [];
  far?: Conversation;

  constructor(readonly id: number) {}
}

export class Ledger {
  readonly callers: Conversation[] = [];
  readonly totals = { calls: 0, messages: 0, resets: 0, cleanClears: 0 };
}

function message(id: number, epoch: number, number: number): Uint8Array {
  const length = 6 + ((id * 131 + number * 397) % 700);
  const bytes = new Uint8Array(length).map((_, at) => at + number);
  bytes.set([id >> 8, id, epoch >> 8, epoch, number >> 8, number]);
  return bytes;
}

export class Host {
  readonly layer: PacketLayer;
  readonly conversations = new Map<number, Conversation>();
  nowMs = 0;
  readonly #inbox: [number, Signal][] = [];
  #lastLeg = 0;

  constructor(
    settings: PacketLayerSettings,
    private readonly random: Random,
    private readonly ledger: Ledger,
  ) {
    this.layer = new PacketLayer(settings, (leg, signal) => this.#inbox.push([leg, signal]));
  }

  listen(): void {
    while (this.#inbox.length > 0) this.#hear(...this.#inbox.shift()!);
  }

  /** Does one thing at random. */
  act(): void {
    const chance = this.random();
    if (chance < 0.05 && this.conversations.size < MOST_CALLS) return this.#call();
    if (this.conversations.size === 0) return;
    const [leg, talk] = pick(this.random, [...this.conversations]);
    if (chance < 0.07) return this.#hangUp(leg);
    if (!talk.open) return;
    if (chance < 0.08) {
      talk.unconfirmedResets++;
      this.#startOver(talk);
      this.#tell(leg, { type: 'reset', cause: 0, diagnostic: 0, lost: false });
    } else if (chance < 0.12 && !talk.interrupting) {
      talk.interrupting = true;
      this.#tell(leg, { type: 'interrupt', data: Uint8Array.of(1) });
    } else if (chance < 0.6) this.send(leg, talk);
    else this.#pay(leg, talk);
  }

  send(leg: number, talk: Conversation): void {
    if (talk.outstanding >= CREDIT_BYTES) return;
    const data = message(talk.id, talk.epoch, talk.sent);
    const payload = { data, more: false, qualified: talk.sent++ % 3 === 0, delivery: this.random() < 0.1 };
    talk.outstanding += costOf(payload);
    this.#tell(leg, { type: 'data', ...payload });
  }

  payAll(): void {
    for (const [leg, talk] of this.conversations) this.#pay(leg, talk);
  }

  hangUpCalls(): void {
    for (const [leg, talk] of this.conversations) if (talk.id > 0) this.#hangUp(leg);
  }

  #call(): void {
    const { random, ledger } = this;
    const talk = new Conversation(ledger.callers.length + 1);
    ledger.callers.push(talk);
    const pair = (one: () => number) =>
      random() < 0.5 ? { fromCalled: one(), fromCalling: one() } : undefined;
    const sizes = {
      packetSize: pair(() => 32 << below(random, 7)),
      window: pair(() => 1 + below(random, 12)),
    };
    const fields = { ...NO_FIELDS, called: `${talk.id}`, ...sizes };
    this.conversations.set((this.#lastLeg += 2), talk);
    this.#tell(this.#lastLeg, { type: 'call', fields, delivery: true, defaults: STANDARD_DEFAULTS });
  }

  #hear(leg: number, signal: Signal): void {
    if (signal.type === 'call' || signal.type === 'offer') {
      const answer = new Conversation(signal.type === 'call' ? Number(signal.fields.called) : 0);
      answer.open = true;
      answer.far = this.ledger.callers[answer.id - 1];
      if (answer.far) answer.far.far = answer;
      this.conversations.set(leg, answer);
      return this.#tell(leg, { type: 'accept', fields: NO_FIELDS, delivery: true });
    }
    assert.notEqual(signal.type, 'refusal');
    const talk = this.conversations.get(leg);
    if (!talk) return;
    switch (signal.type) {
      case 'accept':
        this.ledger.totals.calls++;
        talk.open = true;
        break;
      case 'data':
        talk.owed += costOf(signal);
        if (talk.unconfirmedResets === 0) this.#check(talk, signal);
        break;
      case 'credit':
        talk.outstanding -= signal.amount;
        assert.ok(talk.outstanding >= 0, 'more credit came back than was spent');
        break;
      case 'interrupt':
        if (talk.unconfirmedResets === 0) this.#tell(leg, { type: 'interrupt_confirm' });
        break;
      case 'interrupt_confirm':
        if (talk.unconfirmedResets === 0) talk.interrupting = false;
        break;
      case 'reset':
        this.#expectNoError(signal, [ResetCause.localProcedureError, ResetCause.remoteProcedureError]);
        this.ledger.totals.resets++;
        this.#startOver(talk);
        this.#tell(leg, { type: 'reset_confirm' });
        break;
      case 'reset_confirm':
        talk.unconfirmedResets--;
        break;
      case 'clear':
        this.#expectNoError(signal, [ClearCause.localProcedureError, ClearCause.remoteProcedureError, 0x03]);
        this.conversations.delete(leg);
        if (signal.diagnostic !== HANG_UP || talk.id === 0 || talk.epoch > 0 || talk.far?.epoch !== 0) break;
        assert.equal(talk.received, talk.far.sent, `call ${talk.id} was cleared ahead of its data`);
        this.ledger.totals.cleanClears++;
    }
  }

  #check(talk: Conversation, { data, more, qualified }: Signal & { type: 'data' }): void {
    assert.equal(qualified, talk.received % 3 === 0, `call ${talk.id} has the wrong Q bit`);
    talk.partial.push(...data);
    if (more) return;
    const epoch = (talk.partial[2] << 8) | talk.partial[3];
    // A PVC's far end starts from epoch 0 whenever it comes back.
    if (talk.received > 0)
      assert.equal(epoch, talk.farEpoch, `call ${talk.id} changed epoch without a reset`);
    else if (talk.id > 0) assert.ok(epoch > talk.farEpoch, `call ${talk.id} repeats an epoch`);
    talk.farEpoch = epoch;
    const expected = message(talk.id, epoch, talk.received++);
    assert.ok(Buffer.from(talk.partial).equals(expected), `call ${talk.id} lost or damaged a message`);
    talk.partial = [];
    this.ledger.totals.messages++;
  }

  /** Every party here keeps the rules, so none may find fault with another. */
  #expectNoError({ cause, diagnostic }: { cause: number; diagnostic: number }, errors: number[]): void {
    assert.ok(!errors.includes(cause & 0x7f), `procedure error: cause ${cause}, diagnostic ${diagnostic}`);
  }

  #startOver(talk: Conversation): void {
    Object.assign(talk, { epoch: talk.epoch + 1, sent: 0, received: 0, partial: [], interrupting: false });
  }

  #pay(leg: number, talk: Conversation): void {
    if (talk.owed > 0) this.#tell(leg, { type: 'credit', amount: talk.owed });
    talk.owed = 0;
  }

  #hangUp(leg: number): void {
    this.conversations.delete(leg);
    this.#tell(leg, { type: 'clear', cause: 0, diagnostic: HANG_UP });
  }

  #tell(leg: number, signal: Signal): void {
    this.layer.signal(leg, signal, this.nowMs);
  }
}
