// A PVC that a TCP client connects to, one at a time. A client that comes before the link is ready waits.
import { type Socket, createServer } from 'node:net';
import type { PvcConfig } from '../../config/model.js';
import type { LimitedLog } from '../../log/limited.js';
import { listen } from '../../net/listener.js';
import { Clearing } from '../../x25/causes.js';
import { clearSignal } from '../../x25/signals.js';
import { Call, type CallContext } from '../call.js';
import type { Leg } from '../legs/leg.js';
import { peerOf } from '../legs/sockets.js';
import { TcpLeg } from '../legs/tcp.js';
import { type Pvc, isWaiting } from './pvc.js';

/** A client that closes and connects again can be seen to connect before it is seen to have closed. */
const HANDOVER_MS = 50;

export class ListeningPvc implements Pvc {
  readonly #server = createServer((socket) => this.#greet(this.context.sockets.adopt(socket)));
  #offered: Leg | undefined;
  #client: Leg | undefined;

  constructor(
    private readonly context: CallContext,
    private readonly config: PvcConfig & { readonly type: 'listen' },
    private readonly log: LimitedLog,
  ) {}

  async open(): Promise<void> {
    const { channel } = this.config;
    const onTrouble = (trouble: string): void => this.log.write('warn', { channel }, trouble);
    const address = await listen(this.#server, this.config.listen, { onTrouble });
    this.log.write('info', { channel, address }, 'A PVC is listening');
  }

  offer(leg: Leg): void {
    this.#offered = leg;
    this.#join();
  }

  close(): void {
    this.#server.close();
    this.#client?.signal(clearSignal(Clearing.linkDown));
  }

  #greet(socket: Socket): void {
    if (isWaiting(this.#client)) setTimeout(() => setImmediate(() => this.#admit(socket)), HANDOVER_MS);
    else this.#admit(socket);
  }

  #admit(socket: Socket): void {
    if (socket.destroyed || !this.#server.listening) return void socket.destroy();
    if (isWaiting(this.#client)) {
      const fields = { channel: this.config.channel, peer: peerOf(socket) };
      this.log.write('warn', fields, 'Closed a second client of a PVC: it takes one at a time');
      return void socket.destroy();
    }
    this.#client = new TcpLeg(socket, this.config.framing, peerOf(socket));
    this.#join();
  }

  #join(): void {
    if (!isWaiting(this.#offered) || !isWaiting(this.#client)) return;
    Call.bind(this.context, this.#offered, this.#client);
    this.#offered = undefined;
  }
}
