// Two packet layers, A and B, with a switch between them that sends every call to the other one.
// A test plays the equipment on both lines, in hex, on a clock of its own.
import type { Role } from '../../../src/x25/channels.js';
import { PacketLayer, type PacketLayerSettings } from '../../../src/x25/packet-layer.js';
import { decodeSignal, encodeSignal } from '../../../src/x25/signal-codec.js';
import type { Signal } from '../../../src/x25/signals.js';
import { bytes, hex } from './hex.js';
import { Patch } from './patch.js';

export const SETTINGS: PacketLayerSettings = {
  modulo: 8,
  packetSize: 128,
  window: 2,
  channels: { twoWay: { first: 1, last: 1024 } },
  permanentChannels: [],
  maxPacketBytes: 1503,
};

export type LineOptions = Partial<PacketLayerSettings> & { role?: Role };

export class Line {
  readonly layer: PacketLayer;
  readonly signals: Signal[] = [];

  constructor(
    private readonly top: BenchTop,
    side: 0 | 1,
    readonly options: LineOptions,
  ) {
    this.layer = new PacketLayer({ ...SETTINGS, ...options }, (leg, signal) => {
      this.signals.push(signal);
      top.patch.emit(side, leg, decodeSignal(encodeSignal(signal)));
    });
  }

  /** Hands in packets, and returns all that the layer then has to send on this line. */
  say(...packets: string[]): string[] {
    for (const packet of packets) this.layer.receive(bytes(packet), this.top.nowMs);
    return this.heard();
  }

  heard(): string[] {
    const packets: string[] = [];
    for (;;) {
      this.top.patch.run(this.top.nowMs);
      const packet = this.layer.pull(this.top.nowMs);
      if (!packet) return packets;
      packets.push(hex(packet));
    }
  }

  start(): void {
    this.layer.linkUp(this.options.role ?? 'dce', this.top.nowMs);
    this.say(this.options.modulo === 128 ? '20 00 ff' : '10 00 ff');
  }
}

export class BenchTop {
  nowMs = 0;
  readonly a: Line;
  readonly b: Line;
  readonly patch: Patch;

  constructor(a: LineOptions = {}, b: LineOptions = {}) {
    this.a = new Line(this, 0, a);
    this.b = new Line(this, 1, b);
    this.patch = new Patch([this.a.layer, this.b.layer]);
  }

  wait(seconds: number): void {
    this.nowMs += seconds * 1000;
    for (const { layer } of [this.a, this.b]) if (layer.deadlineMs <= this.nowMs) layer.expire(this.nowMs);
  }
}

export function ready(a: LineOptions = {}, b: LineOptions = {}): BenchTop {
  const top = new BenchTop(a, b);
  top.a.start();
  top.b.start();
  return top;
}

/** From 56 to 1234, with no facilities. */
export const CALL = '0b 24 12 34 56 00';

/** A call from channel 5 of A, open on channel 1 of B. */
export function connected(a: LineOptions = {}, b: LineOptions = {}): BenchTop {
  const top = ready(a, b);
  top.a.say(`10 05 ${CALL}`);
  top.b.heard();
  top.b.say('10 01 0f');
  top.a.heard();
  return top;
}
