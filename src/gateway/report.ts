// A link as `status` and the status page show it.
import { formatAddress } from '../config/address.js';
import type { LineConfig } from '../config/model.js';
import { FAULTS, type Fault } from '../lapb/diagnosis/faults.js';
import type { LinkState } from '../lapb/user.js';
import { Column, FRAME_ERRORS } from '../shard/counters.js';
import type { GatewayLink } from './link.js';

export interface LinkReport {
  readonly name: string;
  readonly state: LinkState;
  readonly fault: Fault | null;
  /** The fault in words. */
  readonly advice: string | null;
  readonly worker: number | null;
  /** False when the link is down on purpose. */
  readonly enabled: boolean;
  /** Why the state last changed, and when the link last came up or went down. */
  readonly reason: string | null;
  readonly since: string;
  readonly role: string;
  readonly modulo: number | string;
  readonly line: {
    readonly type: string;
    readonly where: string;
    readonly up: boolean;
    readonly speed: number | null;
  };
  readonly service: {
    readonly type: string;
    readonly address: string | null;
    readonly client: boolean | null;
  };
  readonly sentBitsPerSecond: number;
  readonly receivedBitsPerSecond: number;
  readonly messagesSent: number;
  readonly messagesReceived: number;
  readonly retransmits: number;
  readonly rejSent: number;
  readonly rejReceived: number;
  readonly n2Failures: number;
  readonly t1Timeouts: number;
  readonly resets: number;
  readonly frameErrors: number;
  readonly discarded: number;
}

export function reportOf(link: GatewayLink): LinkReport {
  const { config, condition, counters, fault, service } = link;
  const line = link.port?.line;
  const rates = link.throughput.rates();
  return {
    name: config.name,
    state: condition.state,
    fault: fault ?? null,
    advice: fault === 'line_down' ? sentence(line!.problem!) : fault ? FAULTS[fault] : null,
    worker: link.worker?.index ?? null,
    enabled: link.enabled,
    reason: condition.reason ?? null,
    since: new Date(condition.sinceMs).toISOString(),
    ...formatOf(link),
    line: {
      type: config.line.type,
      where: placeOf(config.line),
      up: !!line?.isUp,
      speed: config.line.speed ?? null,
    },
    service: {
      type: config.service.type,
      address: service?.address ?? null,
      client: service?.hasClient ?? null,
    },
    sentBitsPerSecond: rates.sent,
    receivedBitsPerSecond: rates.received,
    messagesSent: counters[Column.messagesSent]!,
    messagesReceived: counters[Column.messagesReceived]!,
    retransmits: counters[Column.retransmits]!,
    rejSent: counters[Column.rejSent]!,
    rejReceived: counters[Column.rejReceived]!,
    n2Failures: counters[Column.n2Failures]!,
    t1Timeouts: counters[Column.t1Timeouts]!,
    resets: counters[Column.resets]!,
    frameErrors: FRAME_ERRORS.reduce((sum, _, index) => sum + counters[Column.frameErrors + index]!, 0),
    discarded: link.discarded,
  };
}

/** `auto` gives way to what the link last agreed with its peer. */
export function formatOf({ config, condition }: GatewayLink): Pick<LinkReport, 'role' | 'modulo'> {
  return {
    role: config.role === 'auto' ? (condition.format.role ?? 'auto') : config.role,
    modulo: config.modulo === 'auto' ? (condition.format.modulo ?? 'auto') : config.modulo,
  };
}

function placeOf(line: LineConfig): string {
  if ('path' in line) return line.path;
  return formatAddress('connect' in line ? line.connect : 'listen' in line ? line.listen : line.remote);
}

function sentence(text: string): string {
  return `${text.charAt(0).toUpperCase()}${text.slice(1)}.`;
}
