// A PVC: the transfer phase with no call around it. It offers itself to the switch, which accepts when it has
// a far end, and clears when that is gone; the peer hears of both by a reset, and the PVC offers itself again.
// With no far end, the peer's data waits here unacknowledged, so its window closes and nothing is lost.
import { Diagnostic, ResetCause, procedureError } from '../causes.js';
import type { Packet } from '../packet.js';
import { type Signal, clearSignal } from '../signals.js';
import { sizesOn } from './negotiation.js';
import type { Circuit, CircuitStatus, Port } from './port.js';
import { Transfer, isAboutTheCall } from './transfer.js';

export class PermanentCircuit implements Circuit {
  readonly finished = false;
  #transfer!: Transfer;
  /** Present while the PVC has no far end. */
  #held: Packet[] | undefined;
  #toldOutOfOrder = false;

  constructor(readonly port: Port) {
    this.#offer();
  }

  get wantsToSend(): boolean {
    return this.#transfer.wantsToSend;
  }

  get queuedPackets(): number {
    return this.#transfer.queuedPackets;
  }

  pull(): Uint8Array | undefined {
    return this.#transfer.pull();
  }

  receive(packet: Packet): void {
    const checked: Packet = isAboutTheCall(packet)
      ? { type: 'malformed', ...procedureError(Diagnostic.invalidOnPvc) }
      : packet;
    if (this.#held) this.#receiveAlone(checked, this.#held);
    else this.#transfer.receive(checked);
  }

  signal(signal: Signal): void {
    if (signal.type === 'accept') this.#attach();
    else if (signal.type === 'clear') this.#transfer.drain(() => this.#detach());
    else this.#transfer.signal(signal);
  }

  status(): CircuitStatus {
    const status = this.#transfer.status();
    const state = this.#held ? 'waiting' : status.state;
    return { channel: this.port.channel, ...status, state, direction: 'permanent' };
  }

  #offer(): void {
    const { port } = this;
    this.#held = [];
    this.#transfer = new Transfer(port, sizesOn(port.profile, {}), false, () => {
      port.emit(clearSignal(procedureError(Diagnostic.resetExpired)));
      this.#detach();
    });
    port.openLeg({ type: 'offer', channel: port.channel });
  }

  #attach(): void {
    const held = this.#held ?? [];
    this.#held = undefined;
    // A peer that has gone on sending needs no news, and a reset would cost it that data.
    if (this.#toldOutOfOrder && held.length === 0) {
      this.#transfer.resets.announce({ cause: ResetCause.remoteOperational, diagnostic: Diagnostic.none });
    }
    for (const packet of held) this.#transfer.receive(packet);
  }

  #detach(): void {
    this.#offer();
    this.#toldOutOfOrder = true;
    this.#transfer.resets.announce({ cause: ResetCause.outOfOrder, diagnostic: Diagnostic.none });
  }

  #receiveAlone(packet: Packet, held: Packet[]): void {
    const { port } = this;
    const mayWait =
      (packet.type === 'data' || packet.type === 'interrupt') && this.#transfer.resets.state === 'ready';
    // A window of data and one interrupt.
    if (mayWait && held.length <= port.profile.window) return void held.push(packet);
    // The leg is only offered, so nobody is there to hear of a reset or to confirm it.
    const { leg } = port;
    port.leg = undefined;
    this.#transfer.receive(
      mayWait ? { type: 'malformed', ...procedureError(Diagnostic.badSendNumber) } : packet,
    );
    port.leg = leg;
    if (packet.type === 'reset' || this.#transfer.resets.state !== 'ready') held.length = 0;
  }
}
