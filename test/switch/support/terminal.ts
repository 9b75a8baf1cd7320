// LAPB for whatever plays the equipment on a gateway's `tcp` line with the `length` framing.
import { type Socket, connect } from 'node:net';
import { createLineFraming } from '../../../src/framing/lines.js';
import { LAPB_DCE, LAPB_EXTENDED, LapbModule } from '../../../src/index.js';

export interface TerminalOptions {
  readonly role?: 'dte' | 'dce';
  readonly extended?: boolean;
  onUp?(): void;
  onPacket(packet: Uint8Array): void;
}

export class Terminal {
  readonly #lapb = new LapbModule({ maxQueued: 1 << 20 });
  readonly #socket: Socket;

  constructor(path: string, { role, extended, onUp, onPacket }: TerminalOptions) {
    const socket = (this.#socket = connect(path).on('error', () => {}));
    const framing = createLineFraming(
      { framing: 'length', fcs: false, xonxoff: false, maxFrame: 4103 },
      { frame: (frame) => this.#lapb.dataReceived(this, new Uint8Array(frame)), error() {} },
    );
    socket.on('data', (chunk: Buffer) => framing.decode(chunk));
    this.#lapb.register(this, {
      connectIndication: onUp,
      connectConfirmation: onUp,
      dataIndication: (_, packet) => void onPacket(packet),
      dataTransmit(_, frame) {
        if (!socket.writableCorked) process.nextTick(() => socket.uncork(), socket.cork());
        socket.write(framing.encode(frame).slice());
      },
    });
    const mode = (role === 'dce' ? LAPB_DCE : 0) | (extended ? LAPB_EXTENDED : 0);
    this.#lapb.setParms(this, { mode, window: extended ? 127 : 7, t2: 1 });
    this.#lapb.connectRequest(this);
  }

  send(packet: Uint8Array): void {
    this.#lapb.dataRequest(this, packet);
  }

  unplug(): void {
    this.#lapb.unregister(this);
    this.#socket.destroy();
  }
}
