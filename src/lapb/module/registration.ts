// One registered token: a link, the queues around it, and its timer.
//
// Requests change the link at once, so their results are exact. What follows from them (frames, callbacks,
// the next frame received) is left to `step`, which the scheduler calls.
import { Link } from '../link.js';
import { type StateChange, isUp } from '../user.js';
import { Alarm } from './alarm.js';
import { type LapbCallbacks, type Notice, noticeOf } from './callbacks.js';
import type { LapbClock } from './clock.js';
import {
  LAPB_CONNECTED,
  LAPB_INVALUE,
  LAPB_NOMEM,
  LAPB_NOTCONNECTED,
  LAPB_OK,
  type LapbCode,
  NET_RX_DROP,
} from './constants.js';
import { DEFAULT_PARMS, type LapbParms, type WritableParms, report, revise, settingsOf } from './parms.js';
import { Queue } from './queue.js';
import type { Scheduler, Task } from './scheduler.js';

/** Frames received during one callback. Past this they are dropped, as the line might have done. */
const INBOX_LIMIT = 4096;

/** What the links of one module have in common. */
export interface Shared {
  readonly scheduler: Scheduler;
  readonly clock: LapbClock;
  readonly maxQueued: number;
  readonly maxPayload: number;
}

export class Registration<Token> implements Task {
  readonly #link: Link;
  readonly #alarm: Alarm;
  readonly #requests: Queue<Uint8Array>;
  readonly #inbox = new Queue<Uint8Array>(INBOX_LIMIT);
  // These two hold what one event can cause, since the next frame or timer waits until they are empty.
  readonly #frames: Uint8Array[] = [];
  readonly #notices: Notice[] = [];
  #parms = DEFAULT_PARMS;
  #wantsConnection = false;
  #wantsRoom = false;
  #hasRung = false;
  #isClosed = false;

  constructor(
    private readonly token: Token,
    private readonly callbacks: LapbCallbacks<Token>,
    private readonly shared: Shared,
  ) {
    this.#requests = new Queue(shared.maxQueued);
    this.#alarm = new Alarm(shared.clock, () => {
      this.#hasRung = true;
      shared.scheduler.run(this);
    });
    this.#link = new Link(settingsOf(this.#parms, shared.maxPayload), {
      next: () => this.#requests.take(),
      deliver: (data) => this.#deliver(data),
      changed: (change) => this.#changed(change),
    });
    this.#link.start(this.#alarm.now());
  }

  close(): void {
    this.#isClosed = true;
    this.#alarm.set(Infinity);
  }

  getParms(): LapbParms {
    return report(this.#parms, this.#link.state, this.#link.status(this.#alarm.now()));
  }

  setParms(asked: Partial<WritableParms>): LapbCode {
    const parms = revise(this.#parms, asked, this.#link.state);
    if (!parms) return LAPB_INVALUE;
    this.#parms = parms;
    this.#link.configure(settingsOf(parms, this.shared.maxPayload), this.#alarm.now());
    return LAPB_OK;
  }

  connect(): LapbCode {
    if (isUp(this.#link.state)) return LAPB_CONNECTED;
    if (this.#link.state === 'connecting') return LAPB_OK;
    this.#wantsConnection = true;
    this.#link.connect(this.#alarm.now());
    return LAPB_OK;
  }

  disconnect(): LapbCode {
    const link = this.#link;
    const nowMs = this.#alarm.now();
    // Data requested earlier in the same callback goes ahead of the DISC, as it would have outside one.
    if (isUp(link.state)) for (let frame; (frame = link.pull(nowMs));) this.#frames.push(frame);
    this.#wantsConnection = false;
    link.disconnect(nowMs);
    return link.state === 'disconnecting' ? LAPB_OK : LAPB_NOTCONNECTED;
  }

  send(data: Uint8Array): LapbCode {
    if (!isUp(this.#link.state)) return LAPB_NOTCONNECTED;
    if (!isBytes(data) || data.length > this.shared.maxPayload) return LAPB_INVALUE;
    if (this.#requests.offer(data)) return LAPB_OK;
    this.#wantsRoom = true;
    return LAPB_NOMEM;
  }

  receive(frame: Uint8Array): LapbCode {
    if (!isBytes(frame)) return LAPB_INVALUE;
    this.#inbox.offer(frame);
    return LAPB_OK;
  }

  /** Output comes before input, and a UA before the indication that follows from it. */
  step(): boolean {
    if (this.#isClosed) return false;
    const nowMs = this.#alarm.now();
    if (this.#transmit(nowMs) || this.#notify() || this.#takeInput(nowMs)) return true;
    this.#alarm.set(this.#link.phaseDeadlineMs);
    return false;
  }

  #transmit(nowMs: number): boolean {
    const frame = this.#frames.shift() ?? this.#link.pull(nowMs);
    if (frame) this.shared.scheduler.guard(() => this.callbacks.dataTransmit?.(this.token, frame));
    return frame !== undefined;
  }

  #notify(): boolean {
    const { callbacks, token, shared } = this;
    const notice = this.#notices.shift();
    if (notice) {
      shared.scheduler.guard(() => callbacks[notice.callback]?.(token, notice.reason));
      return true;
    }
    if (!this.#wantsRoom || this.#requests.isFull) return false;
    this.#wantsRoom = false;
    shared.scheduler.guard(() => callbacks.dataDrained?.(token));
    return true;
  }

  #takeInput(nowMs: number): boolean {
    const link = this.#link;
    const frame = this.#inbox.take();
    if (frame) link.receive(frame, nowMs);
    else if (this.#hasRung) {
      this.#hasRung = false;
      link.advance(nowMs);
      // A request that waited for the answer to a DISC still gets its tries when none came.
      if (this.#wantsConnection) link.connect(nowMs);
    } else return false;
    return true;
  }

  /** Data whose callback threw counts as taken: it is never delivered twice. */
  #deliver(data: Uint8Array): true | 'dropped' {
    const { callbacks, token, shared } = this;
    const verdict = shared.scheduler.guard(() => callbacks.dataIndication?.(token, new Uint8Array(data)));
    return verdict === NET_RX_DROP ? 'dropped' : true;
  }

  #changed(change: StateChange): void {
    if (change.ended) this.#requests.clear();
    const notice = noticeOf(change, this.#wantsConnection);
    if (notice) this.#notices.push(notice);
    if (change.from === 'connecting') this.#wantsConnection = false;
  }
}

/** Unlike `instanceof`, this also knows an array that was made in another realm, such as a test sandbox. */
function isBytes(value: Uint8Array): boolean {
  return ArrayBuffer.isView(value) && value[Symbol.toStringTag] === 'Uint8Array';
}
