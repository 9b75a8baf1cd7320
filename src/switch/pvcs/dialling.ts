// A PVC that connects to a TCP server, and keeps trying for as long as its link is ready.
import type { Socket } from 'node:net';
import { formatAddress } from '../../config/address.js';
import type { PvcConfig } from '../../config/model.js';
import type { LimitedLog } from '../../log/limited.js';
import { explain } from '../../net/errors.js';
import { PVC_RETRY_MS } from '../../x25/limits.js';
import { Call, type CallContext } from '../call.js';
import type { Leg } from '../legs/leg.js';
import { TcpLeg } from '../legs/tcp.js';
import type { Pvc } from './pvc.js';

export class DiallingPvc implements Pvc {
  #timer: NodeJS.Timeout | undefined;
  #connecting: Socket | undefined;
  #delayMs = 0;
  #connectedAtMs = -Infinity;
  #trouble: string | undefined;

  constructor(
    private readonly context: CallContext,
    private readonly config: PvcConfig & { readonly type: 'tcp' },
    private readonly log: LimitedLog,
  ) {}

  offer(leg: Leg): void {
    this.close();
    // A server that hangs up at once is backed off from like one that refuses.
    if (performance.now() - this.#connectedAtMs > PVC_RETRY_MS.longest) this.#delayMs = 0;
    this.#dialLater(leg);
  }

  close(): void {
    clearTimeout(this.#timer);
    this.#connecting?.destroy();
  }

  #dialLater(leg: Leg): void {
    this.#timer = setTimeout(() => leg.ended || this.#dial(leg), this.#delayMs);
    this.#delayMs = Math.min(PVC_RETRY_MS.longest, 2 * this.#delayMs || PVC_RETRY_MS.first);
  }

  #dial(leg: Leg): void {
    const { channel, connect, framing } = this.config;
    const server = formatAddress(connect);
    const socket = (this.#connecting = this.context.sockets.dial(connect));
    const retry = (error: Error): void => {
      const trouble = explain(error);
      if (trouble !== this.#trouble)
        this.log.write('warn', { channel, server, trouble }, 'A PVC cannot reach its server');
      this.#trouble = trouble;
      this.#dialLater(leg);
    };
    socket.once('error', retry).once('connect', () => {
      socket.off('error', retry);
      if (leg.ended) return void socket.destroy();
      this.#connecting = this.#trouble = undefined;
      this.#connectedAtMs = performance.now();
      Call.bind(this.context, leg, new TcpLeg(socket, framing, server));
    });
  }
}
