// A PVC that a TCP client connects to, one at a time. A client that comes before the link is ready waits.
import type { Socket } from 'node:net';
import type { Logger } from 'pino';
import type { ListenAddress, MessageFraming } from '../../config/model.js';
import { Clearing } from '../../x25/causes.js';
import { clearSignal } from '../../x25/signals.js';
import { Call, type CallContext } from '../call.js';
import type { Leg } from '../legs/leg.js';
import { peerOf } from '../legs/sockets.js';
import { TcpLeg } from '../legs/tcp.js';
import { type Listener, listen } from '../listen.js';
import { type Pvc, isWaiting } from './pvc.js';

export class ListeningPvc implements Pvc {
  #listener: Listener | undefined;
  #offered: Leg | undefined;
  #client: Leg | undefined;

  constructor(
    private readonly context: CallContext,
    private readonly config: { readonly listen: ListenAddress; readonly framing: MessageFraming },
    private readonly log: Logger,
  ) {}

  async open(): Promise<void> {
    this.#listener = await listen(this.config.listen, 'a PVC', this.log, (socket) => this.#admit(socket));
  }

  offer(leg: Leg): void {
    this.#offered = leg;
    this.#join();
  }

  close(): void {
    this.#listener?.close();
    this.#client?.signal(clearSignal(Clearing.linkDown));
  }

  #admit(socket: Socket): void {
    if (isWaiting(this.#client)) {
      this.log.warn({ peer: peerOf(socket) }, 'Closed a second client of a PVC: it takes one at a time');
      return void socket.destroy();
    }
    this.#client = new TcpLeg(this.context.sockets.adopt(socket), this.config.framing, peerOf(socket));
    this.#join();
  }

  #join(): void {
    if (!isWaiting(this.#offered) || !isWaiting(this.#client)) return;
    Call.bind(this.context, this.#offered, this.#client);
    this.#offered = undefined;
  }
}
