// One link, `link`, whose peer is the test itself: a modulo-8 DTE that sends and expects frames in hex.
import { expect } from 'vitest';
import { MessageClient } from '../support/client.js';
import { type StartOptions, TestGateway, messages } from '../support/gateway.js';
import { until } from '../support/until.js';

export class ScriptedPeer {
  /** The information of every I frame from the gateway. */
  readonly data: Buffer[] = [];
  /** Every other frame but polls, which are answered. */
  readonly frames: string[] = [];
  /** How many of the gateway's I frames to acknowledge, on this connection. */
  acknowledgeUpTo = Infinity;
  #received = 0;
  #sent = 0;

  constructor(readonly line: MessageClient) {
    line.onMessage = (frame) => this.#take(frame);
  }

  send(hex: string): void {
    this.line.send([Buffer.from(hex.replaceAll(' ', ''), 'hex')]);
  }

  sendData(...texts: string[]): void {
    const control = () => (this.#nr << 5) | ((this.#sent++ % 8) << 1);
    this.line.send(texts.map((text) => Buffer.of(0x01, control(), ...Buffer.from(text))));
  }

  goBack(count: number): void {
    this.#sent -= count;
  }

  acknowledge(upTo: number, final = false): void {
    this.acknowledgeUpTo = upTo;
    // RNR, unless it takes all: then the gateway does not repeat what is left unacknowledged.
    const busy = this.#received > upTo;
    this.line.send([Buffer.of(0x03, (this.#nr << 5) | (final ? 0x10 : 0) | (busy ? 0x05 : 0x01))]);
  }

  /** Waits for a frame, and forgets it and those before it. */
  async expect(hex: string): Promise<void> {
    const wanted = hex.replaceAll(' ', '');
    await expect.poll(() => this.frames).toContain(wanted);
    this.frames.splice(0, this.frames.indexOf(wanted) + 1);
  }

  /** Also resets a link that is up. */
  async connect(): Promise<void> {
    this.#received = this.#sent = 0;
    this.send('01 3f');
    await this.expect('01 73');
  }

  get #nr(): number {
    return Math.min(this.#received, this.acknowledgeUpTo) % 8;
  }

  #take(frame: Buffer): void {
    const [address, control] = frame;
    const isInformation = (control & 1) === 0;
    const isPoll = address === 0x03 && (control & 3) !== 3 && (control & 0x10) !== 0;
    if (isInformation && ((control >> 1) & 7) === this.#received % 8) {
      this.#received++;
      this.data.push(frame.subarray(2));
    }
    if (isInformation || isPoll) this.acknowledge(this.acknowledgeUpTo, isPoll);
    else this.frames.push(frame.toString('hex'));
  }
}

export async function scriptedLink(link: object = {}, options: StartOptions = {}) {
  const line = { type: 'tcp', listen: './line.sock', framing: 'length' };
  const config = {
    links: { link: { line, role: 'dce', start: 'wait', t1: '60s', service: messages('link'), ...link } },
  };
  const gateway = await TestGateway.start(config, options);
  const peer = new ScriptedPeer(await MessageClient.connect(gateway.path('line.sock')));
  await until(async () => (await gateway.link('link')).line.up);
  const discarded = () => gateway.metric('lapb_messages_discarded_total');
  return { gateway, peer, discarded };
}

export const texts = (buffers: Buffer[]): string[] => buffers.map(String);
