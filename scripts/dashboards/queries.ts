// The PromQL that both dashboards share. A `scope` is the label matchers that choose the gateways or the link.

import { FAULTS } from '../../src/lapb/diagnosis/faults.js';

export const fleetScope = 'job=~"$job", instance=~"$instance"';
export const linkScope = `${fleetScope}, link="$link"`;

export const perLink = '(job, instance, link)';

export function rate(metric: string, scope: string, window = '$__rate_interval'): string {
  return `rate(${metric}{${scope}}[${window}])`;
}

export function increase(metric: string, scope: string, window = '$__rate_interval'): string {
  return `increase(${metric}{${scope}}[${window}])`;
}

export function retransmitRatio(scope: string, window?: string): string {
  const sent = rate('lapb_frames_sent_total', `${scope}, frame_type="i"`, window);
  return `${rate('lapb_retransmits_total', scope, window)} / on ${perLink} (${sent} > 0)`;
}

export function linksDown(scope: string): string {
  return `(lapb_link_enabled{${scope}} == 1 unless lapb_link_up{${scope}} == 1)`;
}

/** `up` covers every job that Prometheus has, so keep the targets that have lately been gateways. */
export function gatewaysDown(scope: string): string {
  return `(up{${scope}} == 0 and on (job, instance) last_over_time(lapb_build_info{${scope}}[1d]))`;
}

export const states = [
  ['Out of service', '#6e7079'],
  ['Line down', 'dark-red'],
  ['Down', 'red'],
  ['Up', 'green'],
] as const;

/** An index into `states`. */
export function state(scope: string): string {
  return `lapb_link_enabled{${scope}} * (1 + lapb_line_up{${scope}} + lapb_link_up{${scope}})`;
}

export const severities = [
  ['Healthy', '#1f4a28'],
  ['Impaired', 'yellow'],
  ['Unsteady', 'orange'],
  ['Down', 'red'],
] as const;

/** The gateway's own diagnoses, and what shows only in counters over time. */
export const advice = {
  ...FAULTS,
  down: 'The link is not connected and has no diagnosis yet: trace it.',
  dropping: 'The link failed or was reset in the last 5 minutes: check the line, and the log of the peer.',
  retransmitting: 'Over 5% of frames are sent again: check the line for noise, and T1 against the speed.',
  noisy: 'Over 1% of frames arrive damaged: check the cable, the modems and flow control.',
  discarding: 'Messages were discarded in the last 5 minutes: the log says why.',
  unreachable: 'Prometheus cannot reach this gateway, so none of its links is shown: check the service.',
};

export function withCause(query: string, cause: keyof typeof advice): string {
  return `label_replace(${query}, "cause", "${cause}", "", "")`;
}

/** One series for each link in trouble. Its `cause` is the first that applies; its value indexes `severities`. */
export function trouble(scope: string): string {
  const lately = (metric: string, more = ''): string =>
    `sum by ${perLink} (${increase(metric, scope + more, '5m')})`;
  const at = (severity: number, query: string): string => `${severity} * group by ${perLink} (${query})`;
  const fault = `lapb_link_fault{${scope}}`;
  const damaged = lately('lapb_frame_errors_total', ', reason="fcs"');
  const findings = [
    `3 * (${fault} and on ${perLink} ${linksDown(scope)})`,
    withCause(at(3, linksDown(scope)), 'down'),
    `2 * ${fault}`,
    withCause(
      at(2, `${lately('lapb_n2_failures_total')} + ${lately('lapb_link_resets_total')} > 0`),
      'dropping',
    ),
    withCause(at(1, `${damaged} > 0.01 * ${lately('lapb_frames_received_total')}`), 'noisy'),
    withCause(at(1, `${retransmitRatio(scope, '5m')} > 0.05`), 'retransmitting'),
    withCause(at(1, `${lately('lapb_messages_discarded_total')} > 0`), 'discarding'),
  ];
  return `((\n${findings.join(`\nor on ${perLink} `)}\n) and on ${perLink} lapb_link_enabled{${scope}} == 1)`;
}

/** A counter's rate by `label`, without the values that stayed at zero throughout the dashboard's time range. */
export function seen(label: string, metric: string, scope: string): string {
  const inRange = `sum by (${label}) (rate(${metric}{${scope}}[$__range] @ end())) > 0`;
  return `sum by (${label}) (${rate(metric, scope)}) and (${inRange})`;
}
