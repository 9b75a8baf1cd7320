// The Linux kernel's own LAPB and X.25 stacks, running under QEMU, as a peer on loopback UDP.
import { EventEmitter } from 'node:events';
import { createInterface } from 'node:readline';
import { type UdpEnd, type UdpPorts, freeUdpPort, udpEnd } from '../../support/udp.js';
import { type Machine, startMachine } from './machine.js';

export const Mode = { EXTENDED: 1, MLP: 2, DCE: 4 } as const;

/** As in the kernel, times are whole seconds. */
export type KernelParms = Record<'t1' | 't2' | 'n2' | 'window' | 'mode', number>;
export type KernelReport = KernelParms & Record<'t1timer' | 't2timer' | 'n2count' | 'state', number>;

/** The module's eight functions, and `drop N`, which refuses the next N data indications. */
export type Verb =
  | `${'' | 'un'}register`
  | `${'get' | 'set'}parms`
  | `${'connect' | 'disconnect' | 'data'}_request`
  | 'data_received'
  | 'drop';

/** The kernel's callbacks, and the answer to `getparms`. */
type Events = Record<
  `${'' | 'dis'}connect_${'confirmation' | 'indication'}`,
  [token: number, reason: number]
> &
  Record<`data_${'indication' | 'dropped' | 'transmit'}`, [token: number, bytes: Buffer]> &
  Record<'parms', [token: number, parms: KernelReport]>;

interface Waiter<Result> {
  resolve(result: Result): void;
  reject(reason: Error): void;
}

/** Broadcast, from a local address, with lapbether's type. Then come a little-endian length and the frame. */
const LAPBETHER_HEADER = Buffer.from('ffffffffffff0200000000016000', 'hex');
const SHELL_DONE = '--done--';

/** A token is a number below 4096. After `close`, what is still awaited is never answered. */
export class LinuxPeer extends EventEmitter<Events> {
  #machine!: Machine;
  readonly #ends: UdpEnd[] = [];
  readonly #ethernets: UdpEnd[] = [];
  readonly #x25Ends: UdpEnd[] = [];
  readonly #calls: Waiter<number>[] = [];
  readonly #commands: Waiter<string>[] = [];
  #printed: string[] = [];
  #closed = false;
  #failure: Error | undefined;

  /** `x25Lines` is how many lapbether devices the guest gets, for `attachX25`. */
  static async boot({ x25Lines = 0 } = {}): Promise<LinuxPeer> {
    const peer = new LinuxPeer().setMaxListeners(0);
    try {
      await peer.#boot(x25Lines);
    } catch (error) {
      peer.close();
      throw error;
    }
    return peer;
  }

  /** Calls lapb_<verb> and resolves to its return code, after the callbacks that it caused. */
  call(token: number, verb: Verb, ...args: (number | Uint8Array)[]): Promise<number> {
    const words = args.map((arg) => (typeof arg === 'number' ? arg : Buffer.from(arg).toString('hex')));
    this.#machine.probe.write(`${[token, verb, ...words].join(' ')}\n`);
    return this.#await(this.#calls);
  }

  async register(token: number, parms: Partial<KernelParms> = {}): Promise<void> {
    const { t1 = 5, t2 = 1, n2 = 10, window = 7, mode = 0 } = parms;
    const codes = await Promise.all([
      this.call(token, 'register'),
      this.call(token, 'setparms', t1, t2, n2, window, mode),
    ]);
    if (codes.some(Boolean)) throw new Error(`The kernel refused link ${token} with codes ${codes}.`);
  }

  /** Undefined for a token that is not registered. */
  async getParms(token: number): Promise<KernelReport | undefined> {
    let report: KernelReport | undefined;
    const keep = (from: number, parms: KernelReport): void => void (from === token && (report = parms));
    this.on('parms', keep);
    await this.call(token, 'getparms');
    this.off('parms', keep);
    return report;
  }

  /** Carries a link's frames (address, control, information; no FCS), one a datagram. */
  async attach(token: number, ports?: UdpPorts): Promise<UdpEnd> {
    const end = await this.#open((frame) => {
      if (frame.length > 0) void this.call(token, 'data_received', frame);
    }, ports);
    this.on('data_transmit', (from, frame) => from === token && end.send(frame));
    return end;
  }

  /** Brings up the kernel's X.25 stack (a DTE, modulo 8) on device lapb<index>, framed as in `attach`. */
  async attachX25(index: number, ports?: UdpPorts): Promise<UdpEnd> {
    const ethernet = this.#ethernets[index];
    if (!ethernet) throw new RangeError(`Line ${index} needs boot({ x25Lines: ${index + 1} }).`);
    const end = await this.#open((frame) => {
      ethernet.send(Buffer.concat([LAPBETHER_HEADER, Buffer.of(frame.length, frame.length >> 8), frame]));
    }, ports);
    this.#x25Ends[index] = end;
    await this.shell(`ip link set eth${index} up; ip link set lapb${index} up; x25tool route lapb${index}`);
    return end;
  }

  /** Runs a command in the guest and resolves to what it printed. guest/x25tool.c lists that tool's commands. */
  shell(command: string): Promise<string> {
    this.#machine.shell.write(`${command}\necho ${SHELL_DONE}\n`);
    return this.#await(this.#commands);
  }

  close(): void {
    this.#closed = true;
    for (const end of this.#ends) end.close();
    this.#machine?.stop();
    this.#machine?.probe.destroy();
    this.#machine?.shell.destroy();
  }

  async #boot(x25Lines: number): Promise<void> {
    for (let index = 0; index < x25Lines; index++) {
      const remotePort = await freeUdpPort();
      this.#ethernets.push(await this.#open((packet) => this.#onPacket(index, packet), { remotePort }));
    }
    const cables = this.#ethernets.map(({ port, remotePort }) => ({ hostPort: port, guestPort: remotePort }));
    this.#machine = await startMachine(cables);
    void this.#machine.ended.then((reason) => this.#closed || this.#fail(reason));
    for (const [port, onLine] of [
      [this.#machine.probe, this.#onProbeLine],
      [this.#machine.shell, this.#onShellLine],
    ] as const) {
      createInterface(port)
        .on('line', onLine.bind(this))
        .on('error', () => {});
    }
    // What is written before the guest opens a port is lost, so the guest speaks first.
    await this.#await(this.#commands);
  }

  async #open(onFrame: (frame: Buffer) => void, ports?: UdpPorts): Promise<UdpEnd> {
    const end = await udpEnd(onFrame, ports);
    this.#ends.push(end);
    return end;
  }

  #await<Result>(waiters: Waiter<Result>[]): Promise<Result> {
    if (this.#failure) return Promise.reject(this.#failure);
    return new Promise((resolve, reject) => waiters.push({ resolve, reject }));
  }

  #fail(reason: Error): void {
    this.#failure = reason;
    for (const waiter of [...this.#calls.splice(0), ...this.#commands.splice(0)]) waiter.reject(reason);
  }

  #onPacket(index: number, packet: Buffer): void {
    if (!packet.subarray(12, 14).equals(LAPBETHER_HEADER.subarray(12))) return;
    this.#x25Ends[index]?.send(packet.subarray(16, 16 + packet.readUInt16LE(14)));
  }

  #onProbeLine(line: string): void {
    const [token, name, ...rest] = line.split(' ');
    if (name === 'returns') this.#calls.shift()?.resolve(Number(rest[0]));
    else (this as EventEmitter).emit(name, Number(token), argumentOf(name, rest));
  }

  #onShellLine(line: string): void {
    if (line !== SHELL_DONE) return void this.#printed.push(line);
    this.#commands.shift()?.resolve(this.#printed.join('\n'));
    this.#printed = [];
  }
}

function argumentOf(event: string, words: string[]): unknown {
  if (event.startsWith('data_')) return Buffer.from(words[0] ?? '', 'hex');
  if (event !== 'parms') return Number(words[0]);
  return Object.fromEntries(words.map((pair) => pair.split('=')).map(([key, value]) => [key, Number(value)]));
}
