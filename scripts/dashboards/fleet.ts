// Every link of every gateway. No panel grows with the fleet: each shows totals, or the worst.

import * as common from '@grafana/grafana-foundation-sdk/common';
import { FAULTS } from '../../src/lapb/diagnosis/faults.js';
import { board } from './board.js';
import { alarm, chart, colors, figure, named, timeline, toLink, troubleTable, type Panel } from './panels.js';
import {
  fleetScope as scope,
  gatewaysDown,
  increase,
  linksDown,
  perLink,
  rate,
  retransmitRatio,
  severities,
  state,
  states,
  trouble,
  withCause,
} from './queries.js';
import { x25Row } from './x25-row.js';

const palette = ['dark-', '', 'super-light-'].flatMap((shade) =>
  ['red', 'orange', 'yellow', 'purple'].map((hue) => shade + hue),
);
const linkLegend = '{{link}} on {{instance}}';
const workerLegend = 'worker {{worker}} on {{instance}}';
const enabled = `lapb_link_enabled{${scope}}`;

const count = (query: string): string => `count(${query}) or vector(0)`;

/** The same five links across the whole chart: those that are highest over its time range. */
function worst(title: string, description: string, unit: string, query: string): Panel {
  const overall = query.replaceAll('[$__rate_interval]', '[$__range] @ end()');
  return chart(title, `${description} The five highest links of the time range.`, unit, {
    [linkLegend]: `(${query}) and on ${perLink} topk(5, (${overall}) > 0)`,
  })
    .dataLinks([toLink('__field.labels')])
    .noValue('None')
    .fillOpacity(0)
    .height(9);
}

/** Left to itself, Grafana would paint the first fault green. */
const faultColors = Object.keys(FAULTS).map((cause, index) => ({
  matcher: { id: 'byName', options: cause },
  properties: [{ id: 'color', value: { mode: 'fixed', fixedColor: palette[index % palette.length] } }],
}));

/** Beyond this the names do not fit. */
const maxTiles = 60;
const tiles = `max by ${perLink} (1 + ${trouble(scope)} or on ${perLink} ${enabled})`;

const rejects = `${rate('lapb_rej_sent_total', scope)} + ${rate('lapb_rej_received_total', scope)}`;

export const fleet = board('lapb-fleet', 'LAPB fleet', [
  alarm('Links down', 'In service but not connected.', count(linksDown(scope))),
  alarm(
    'Up with trouble',
    'Connected, but stalled, dropping or losing frames.',
    count(`${trouble(scope)} < 3`),
    'orange',
  ),
  figure('Links up', 'Connected, with or without trouble.', `sum(lapb_link_up{${scope}})`).thresholds(
    colors('text', 'green'),
  ),
  figure('Out of service', 'Taken down on purpose.', count(`${enabled} == 0`)),
  alarm('Gateways unreachable', 'Scraped within the last day, but not now.', count(gatewaysDown(scope))),
  alarm(
    'Reloads failed',
    'Gateways that still run an older configuration.',
    count(`lapb_config_last_reload_successful{${scope}} == 0`),
    'orange',
  ),

  troubleTable(
    'Needs attention',
    `${trouble(scope)} or ${withCause(`3 + ${gatewaysDown(scope)}`, 'unreachable')}`,
    'fleet',
  ).height(9),

  figure(
    `Links (the worst ${maxTiles} at most)`,
    'Red is down, orange unsteady, yellow impaired, grey out of service. A click opens the link.',
    `${tiles} and topk(${maxTiles}, ${tiles})`,
    '{{link}}',
  )
    .mappings(named([states[0], ...severities]))
    .textMode(common.BigValueTextMode.Name)
    .colorMode(common.BigValueColorMode.BackgroundSolid)
    .text(new common.VizTextDisplayOptionsBuilder().titleSize(11).valueSize(11))
    .justifyMode(common.BigValueJustifyMode.Center)
    .dataLinks([toLink('__field.labels')])
    .span(24)
    .height(6),

  'History',
  timeline('Links that were down', 'Links that stayed up throughout the time range are left out.', {
    [linkLegend]: `${state(scope)} and min_over_time(lapb_link_up{${scope}}[$__range] @ end()) == 0`,
  })
    .perPage(12)
    .dataLinks([toLink('__field.labels')])
    .span(16)
    .height(7),
  chart('Faults by cause', 'How many links had each diagnosis.', 'short', {
    '{{cause}}': `sum by (cause) (lapb_link_fault{${scope}})`,
  })
    .drawStyle(common.GraphDrawStyle.Bars)
    .fillOpacity(80)
    .stacking(new common.StackingConfigBuilder().mode(common.StackingMode.Normal))
    .overrides(faultColors)
    .decimals(0)
    .noValue('None'),
  worst(
    'Retransmit ratio',
    'The share of I frames that were repeats.',
    'percentunit',
    retransmitRatio(scope),
  ),
  worst('REJs', 'REJ and SREJ frames a second, both ways.', 'cps', rejects),
  worst(
    'N2 failures',
    'Times a minute that the peer left N2 tries unanswered.',
    'cpm',
    `60 * ${rate('lapb_n2_failures_total', scope)}`,
  ),

  'Traffic',
  chart('Throughput', 'Payload that the peers acknowledged, and that was accepted from them.', 'Bps', {
    sent: `sum(${rate('lapb_payload_sent_bytes_total', scope)})`,
    received: `sum(${rate('lapb_payload_received_bytes_total', scope)})`,
  }).height(9),
  chart('Messages', 'Discarded messages were lost to a reset or a failure.', 'cps', {
    sent: `sum(${rate('lapb_messages_sent_total', scope)})`,
    received: `sum(${rate('lapb_messages_received_total', scope)})`,
    discarded: `sum(${rate('lapb_messages_discarded_total', scope)})`,
  }).height(9),
  worst(
    'Fullest lines',
    'Bytes sent, as a share of the speed of the line.',
    'percentunit',
    `${rate('lapb_line_sent_bytes_total', scope)} / lapb_line_speed_bytes_per_second{${scope}}`,
  ),

  ...x25Row(scope),

  'Gateways',
  chart(
    'Worker load',
    'The share of its time that a worker is busy. Near 100%, add workers.',
    'percentunit',
    {
      [workerLegend]: rate('lapb_worker_busy_seconds_total', scope),
    },
  ).span(6),
  chart('Worker failures', 'A restart resets the links of that worker.', 'short', {
    restarts: `sum(${increase('lapb_worker_restarts_total', scope)})`,
    'not running': `sum(1 - lapb_worker_up{${scope}})`,
  })
    .axisSoftMax(1)
    .span(6),
  chart('CPU', 'The whole process. 100% is one core.', 'percentunit', {
    '{{instance}}': `${rate('process_cpu_seconds_total', scope)} and on (job, instance) lapb_build_info{${scope}}`,
  }).span(6),
  chart('Memory', 'Resident memory of the process.', 'bytes', {
    '{{instance}}': `process_resident_memory_bytes{${scope}} and on (job, instance) lapb_build_info{${scope}}`,
  }).span(6),
]).description('Which links are in trouble, and why.');
