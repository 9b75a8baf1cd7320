// The metrics that have a series for each link.
import type { GatewayLink } from '../gateway/link.js';
import { formatOf } from '../gateway/report.js';
import { lineCost } from '../config/line-timing.js';
import { LINK_STATES } from '../lapb/user.js';
import { ACK_DELAY_BUCKETS_MS, COUNTERS, Column, type CounterDefinition } from '../shard/counters.js';

/** `labels` is text that follows the `link` label, and `suffix` follows the metric's name. */
export type Emit = (value: number, labels?: string, suffix?: string) => void;

export interface Family<Subject = GatewayLink> {
  readonly name: string;
  readonly help: string;
  readonly type: 'counter' | 'gauge' | 'histogram';
  collect(subject: Subject, emit: Emit): void;
}

/** For values of our own choosing, which need no escaping. */
export const label = (name: string, value: string | number): string => `,${name}="${value}"`;

function family(name: string, help: string, collect: Family['collect']): Family {
  return { name, help, type: name.endsWith('_total') ? 'counter' : 'gauge', collect };
}

/** One series a link, or none where the value is undefined. */
function plain(
  name: string,
  help: string,
  read: (link: GatewayLink) => number | boolean | undefined,
): Family {
  return family(name, help, (link, emit) => {
    const value = read(link);
    if (value !== undefined) emit(Number(value));
  });
}

function fromTable({ metric, help, label: by, column }: CounterDefinition): Family {
  const labels = by ? by.values.map((value) => label(by.name, value)) : [''];
  return family(metric, help, ({ counters }, emit) => {
    for (let index = 0; index < labels.length; index++) emit(counters[column + index]!, labels[index]);
  });
}

const STATE_LABELS = LINK_STATES.map((state) => label('state', state));
const BUCKET_LABELS = [...ACK_DELAY_BUCKETS_MS.map((ms) => ms / 1000), '+Inf'].map((le) => label('le', le));

export const LINK_FAMILIES: readonly Family[] = [
  plain('lapb_link_up', '1 while LAPB is connected.', ({ condition }) => condition.state === 'connected'),
  plain(
    'lapb_line_up',
    '1 while the port or socket under the link is open.',
    ({ port }) => !!port?.line.isUp,
  ),
  plain('lapb_link_enabled', '0 while the link is down on purpose.', ({ enabled }) => enabled),
  family('lapb_link_state', '1 for the present state.', ({ condition }, emit) => {
    LINK_STATES.forEach((state, index) => emit(Number(state === condition.state), STATE_LABELS[index]));
  }),
  family('lapb_link_info', 'The role, modulo, line type and worker of the link.', (link, emit) => {
    const { role, modulo } = formatOf(link);
    const place = label('line', link.config.line.type) + label('worker', link.worker?.index ?? '');
    emit(1, label('role', role) + label('modulo', modulo) + place);
  }),
  family('lapb_link_fault', '1 for the present diagnosis; absent when there is none.', ({ fault }, emit) => {
    if (fault) emit(1, label('cause', fault));
  }),
  plain(
    'lapb_client_connected',
    '1 while a messages service has a client.',
    ({ service }) => service?.hasClient,
  ),
  plain(
    'lapb_line_speed_bytes_per_second',
    'What the line can carry, where its speed is set.',
    ({ config }) => (config.line.speed === undefined ? undefined : 1000 / lineCost(config.line).byteMs),
  ),
  ...COUNTERS.map(fromTable),
  plain('lapb_messages_discarded_total', 'Messages that may not have arrived.', ({ discarded }) => discarded),
  plain(
    'lapb_trace_records_dropped_total',
    'Frames that a slow tracer missed.',
    ({ taps }) => taps.droppedTraces,
  ),
  {
    name: 'lapb_ack_delay_seconds',
    help: 'From the first sending of an I frame to its acknowledgement.',
    type: 'histogram',
    collect({ counters }, emit) {
      let count = 0;
      BUCKET_LABELS.forEach((le, index) =>
        emit((count += counters[Column.ackDelays + index]!), le, '_bucket'),
      );
      emit(counters[Column.ackDelaySumMs]! / 1000, '', '_sum');
      emit(count, '', '_count');
    },
  },
];
