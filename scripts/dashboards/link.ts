// One link in detail.

import * as common from '@grafana/grafana-foundation-sdk/common';
import { board, labelVariable } from './board.js';
import { alarm, chart, figure, labelTable, named, timeline, troubleTable } from './panels.js';
import {
  fleetScope,
  increase,
  linkScope as scope,
  rate,
  retransmitRatio,
  seen,
  state,
  states,
  trouble,
} from './queries.js';
import { x25Row } from './x25-row.js';

const perSecond = (metric: string): string => `sum(${rate(metric, scope)})`;
const perMinute = (metric: string): string => `60 * ${perSecond(metric)}`;
const inRange = (metric: string): string => `sum(${increase(metric, scope, '$__range')})`;
const ofSpeed = (metric: string): string =>
  `${perSecond(metric)} / sum(lapb_line_speed_bytes_per_second{${scope}})`;
const ackDelay = (quantile: number): string =>
  `histogram_quantile(${quantile}, sum by (le) (${rate('lapb_ack_delay_seconds_bucket', scope)})) >= 0`;

export const link = board('lapb-link', 'LAPB link', [
  figure(
    '$link',
    'Down: the port is open but LAPB is not connected. Line down: the port is not open.',
    `min(${state(scope)})`,
  )
    .mappings(named(states))
    .colorMode(common.BigValueColorMode.BackgroundSolid)
    .height(4),
  troubleTable('Diagnosis', trouble(scope), 'link').span(20).height(4),

  figure(
    'Availability',
    'The share of the time range that the link was up.',
    `avg(avg_over_time(lapb_link_up{${scope}}[$__range]))`,
  )
    .unit('percentunit')
    .decimals(2)
    .height(4),
  alarm('N2 failures', 'In the time range.', inRange('lapb_n2_failures_total'), 'orange').span(3).height(4),
  alarm('Resets', 'In the time range.', inRange('lapb_link_resets_total'), 'orange').span(3).height(4),
  alarm('Discarded', 'Messages, in the time range.', inRange('lapb_messages_discarded_total'), 'orange')
    .span(3)
    .height(4),
  labelTable(
    'Settings',
    'Two rows mean that two gateways have a link of this name: choose an instance.',
    `lapb_link_info{${scope}}`,
    {
      line: 'Line',
      role: 'Role',
      modulo: 'Modulo',
      worker: 'Worker',
      instance: 'Gateway',
    },
  )
    .overrideByName('instance', [{ id: 'custom.width', value: 200 }])
    .span(11)
    .height(4),

  timeline('State', 'As seen at each scrape. A shorter outage shows under Recovery.', {
    link: `min(${state(scope)})`,
  })
    .span(12)
    .height(5),
  timeline(
    'Flow control (RNR)',
    'Who is refusing data. The gateway does when its client is absent or slow.',
    { peer: `max(lapb_peer_busy{${scope}})`, gateway: `max(lapb_local_busy{${scope}})` },
    [
      ['Ready', 'green'],
      ['Busy', 'orange'],
    ],
  )
    .span(12)
    .height(5),

  'Errors',
  chart('Damaged frames', 'Received and dropped, by reason.', 'cpm', {
    '{{reason}}': `60 * sum by (reason) (${rate('lapb_frame_errors_total', scope)})`,
  }).axisSoftMax(1),
  chart('Retransmit ratio', 'The share of I frames that were repeats.', 'percentunit', {
    retransmitted: `max(${retransmitRatio(scope)})`,
  }).axisSoftMax(0.05),
  chart('Recovery', 'REJs sent mean loss toward the gateway; REJs received, loss toward the peer.', 'cpm', {
    'REJs sent': perMinute('lapb_rej_sent_total'),
    'REJs received': perMinute('lapb_rej_received_total'),
    'early polls': perMinute('lapb_early_polls_total'),
    'T1 timeouts': perMinute('lapb_t1_timeouts_total'),
    'N2 failures': perMinute('lapb_n2_failures_total'),
    resets: perMinute('lapb_link_resets_total'),
  }).axisSoftMax(1),

  'Traffic',
  chart('Use of the line', 'Bytes on the line, as a share of its speed.', 'percentunit', {
    sent: ofSpeed('lapb_line_sent_bytes_total'),
    received: ofSpeed('lapb_line_received_bytes_total'),
  })
    .axisSoftMax(1)
    .noValue('The line has no speed set'),
  chart('Throughput', 'Payload that the peer acknowledged, and that was accepted from it.', 'Bps', {
    sent: perSecond('lapb_payload_sent_bytes_total'),
    received: perSecond('lapb_payload_received_bytes_total'),
  }),
  chart(
    'Acknowledgement delay',
    'From sending an I frame to its acknowledgement. It should stay well under T1.',
    's',
    {
      median: ackDelay(0.5),
      '99th percentile': ackDelay(0.99),
    },
  ),
  chart('Frames sent', 'By type.', 'cps', {
    '{{frame_type}}': seen('frame_type', 'lapb_frames_sent_total', scope),
  }).span(12),
  chart('Frames received', 'By type.', 'cps', {
    '{{frame_type}}': seen('frame_type', 'lapb_frames_received_total', scope),
  }).span(12),

  ...x25Row(scope),
])
  .description('One link in detail.')
  .withVariable(labelVariable('link', 'Link', `lapb_link_up{${fleetScope}}`));
