// A synchronous line between two UDP endpoints, in real time: it paces, delays and loses frames.
import { type Random, seeded } from './random.js';
import { udpEnd } from './udp.js';

/** A flag and the FCS cross the line with every frame. */
export const LINE_OVERHEAD = 3;

export interface WireOptions {
  /** By default, frames take no time to send. */
  readonly bitRate?: number;
  /** One way. It is read for each frame, so it may change while the wire is in use. */
  delayMs?: number;
  /** A frame with a bit error is dropped, as a receiver's FCS check would drop it. */
  readonly bitErrorRate?: number;
  /** The share of frames lost whatever their length. It is read for each frame too. */
  lossRate?: number;
  readonly seed?: number;
  /** Sees every frame as it enters the wire. */
  readonly onFrame?: (from: 'a' | 'b', frame: Buffer, lost: boolean) => void;
}

export interface Wire {
  /** The port that endpoint A sends to, and hears from. */
  readonly sideA: number;
  readonly sideB: number;
  close(): void;
}

/** A row of test/bench/scenarios.json. `size` is that of the information field. */
export interface Scenario {
  readonly name: string;
  readonly bitRate: number;
  readonly delayMs: number;
  readonly bitErrorRate: number;
  readonly modulo: 8 | 128;
  readonly window: number;
  readonly size: number;
}

/** Frames a second that arrive intact when the line never idles and repeats only what it lost. */
export function lineLimit({ bitRate, bitErrorRate, modulo, size }: Scenario): number {
  const bits = 8 * (size + (modulo === 8 ? 2 : 3) + LINE_OVERHEAD);
  return (bitRate / bits) * (1 - bitErrorRate) ** bits;
}

/** Joins the endpoints on ports `a` and `b`. A port given as 0 is learned from that endpoint's first frame. */
export async function wire(a: number, b: number, options: WireOptions = {}): Promise<Wire> {
  const { seed = 1 } = options;
  const fromA = direction('a', options, seeded(2 * seed), (frame) => endB.send(frame));
  const fromB = direction('b', options, seeded(2 * seed + 1), (frame) => endA.send(frame));
  const [endA, endB] = await Promise.all([
    udpEnd(fromA.carry, { remotePort: a }),
    udpEnd(fromB.carry, { remotePort: b }),
  ]);
  return {
    sideA: endA.port,
    sideB: endB.port,
    close: () => [fromA, fromB, endA, endB].forEach((part) => part.close()),
  };
}

function direction(from: 'a' | 'b', options: WireOptions, random: Random, arrive: (frame: Buffer) => void) {
  const inFlight: { frame: Buffer; arrivalMs: number }[] = [];
  let idleAtMs = 0;
  let timer: NodeJS.Timeout | undefined;

  function deliver(): void {
    while (inFlight.length > 0 && inFlight[0].arrivalMs <= performance.now()) arrive(inFlight.shift()!.frame);
    if (inFlight.length > 0) timer = setTimeout(deliver, inFlight[0].arrivalMs - performance.now());
  }

  function carry(frame: Buffer): void {
    const { bitRate = Infinity, delayMs = 0, bitErrorRate = 0, lossRate = 0 } = options;
    const bits = 8 * (frame.length + LINE_OVERHEAD);
    idleAtMs = Math.max(idleAtMs, performance.now()) + (1000 * bits) / bitRate;
    const lost = random() >= (1 - lossRate) * (1 - bitErrorRate) ** bits;
    options.onFrame?.(from, frame, lost);
    if (!lost && inFlight.push({ frame, arrivalMs: idleAtMs + delayMs }) === 1) deliver();
  }

  return { carry, close: () => clearTimeout(timer) };
}
