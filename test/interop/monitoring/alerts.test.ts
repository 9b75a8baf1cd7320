import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { interpolate, readDashboard } from '../../monitoring/dashboards.js';

const rules = resolve('config/prometheus/alerts.yml');
const folder = mkdtempSync(join(tmpdir(), 'lapb-alerts-'));
afterAll(() => rmSync(folder, { recursive: true }));

function promtool(...args: string[]) {
  const { status, stdout, stderr, error } = spawnSync('promtool', args, { encoding: 'utf8' });
  expect(status, `${error ?? ''}${stdout}${stderr}`).toBe(0);
}

/** A sample a minute for twenty minutes, in promtool's notation. */
type Series = Record<string, string>;

const healthy: Series = {
  up: '1x20',
  lapb_build_info: '1x20',
  lapb_config_last_reload_successful: '1x20',
  'lapb_worker_restarts_total{worker="0"}': '2x20',
  'lapb_link_enabled{link="a"}': '1x20',
  'lapb_link_up{link="a"}': '1x20',
  'lapb_peer_busy{link="a"}': '0x20',
  'lapb_link_resets_total{link="a"}': '9x20',
  'lapb_n2_failures_total{link="a"}': '9x20',
  'lapb_messages_discarded_total{link="a"}': '9x20',
  'lapb_retransmits_total{link="a"}': '9x20',
  'lapb_frame_errors_total{link="a",reason="fcs"}': '9x20',
  'lapb_frames_sent_total{link="a",frame_type="i"}': '0+1000x20',
  'lapb_frames_received_total{link="a",frame_type="i"}': '0+1000x20',
};

/** Runs `promtool test rules` on a healthy gateway, but for `changes`. */
function check(changes: Series, assertions: object) {
  const input_series = Object.entries({ ...healthy, ...changes }).map(([series, values]) => ({
    series: series.replace(/\{|$/, '{job="lapb-gateway",instance="gw",').replace(/,$/, '}'),
    values,
  }));
  const file = join(folder, 'case.json');
  writeFileSync(
    file,
    JSON.stringify({ rule_files: [rules], tests: [{ interval: '1m', input_series, ...assertions }] }),
  );
  promtool('test', 'rules', file);
}

function expectSamples(changes: Series, expr: string, exp_samples: { labels: string; value: number }[]) {
  check(changes, { promql_expr_test: [{ expr, eval_time: '20m', exp_samples }] });
}

function expectFiring(changes: Series, alerts: string[]) {
  const samples = alerts.map((alert) => ({ labels: `{alertname="${alert}"}`, value: 1 }));
  expectSamples(changes, 'count by (alertname) (ALERTS{alertstate="firing"})', samples);
}

const link = (metric: string, values: string, labels = ''): Series => ({
  [`lapb_${metric}{link="a"${labels}}`]: values,
});
const fcsErrors = (values: string) => link('frame_errors_total', values, ',reason="fcs"');
const fault = (cause: string, values: string) => link('link_fault', values, `,cause="${cause}"`);
const switchedOff = link('link_enabled', '1x3 0x16');

/** For each alert: what raises it and no other, and something close that raises none. */
const cases: Record<string, { fires: Series; quiet: Series }> = {
  LapbLinkDown: {
    fires: { ...link('link_up', '1x4 0x15'), ...link('n2_failures_total', '0x4 1+2x15') },
    quiet: link('link_up', '1x18 0 0'),
  },
  LapbLinkFlapping: {
    fires: link('link_up', '1x13 0 1 0 1 0 1 1'),
    quiet: link('link_resets_total', '0x15 1x4'),
  },
  LapbN2Failures: {
    fires: link('n2_failures_total', '0x18 1 1'),
    quiet: link('n2_failures_total', '0x4 1x15'),
  },
  LapbRetransmitRatioHigh: {
    fires: link('retransmits_total', '0+60x20'),
    quiet: link('retransmits_total', '0+40x20'),
  },
  LapbFcsErrors: { fires: fcsErrors('0+20x20'), quiet: fcsErrors('0+5x20') },
  LapbPeerBusy: { fires: link('peer_busy', '0x10 1x9'), quiet: link('peer_busy', '0x16 1x3') },
  LapbNoClient: { fires: fault('no_client', '1x20'), quiet: fault('no_client', '_x18 1x2') },
  LapbMessagesDiscarded: {
    fires: link('messages_discarded_total', '0x18 3 3'),
    quiet: link('messages_discarded_total', '9x18 0 0'),
  },
  LapbGatewayDown: { fires: { up: '1x17 0x2' }, quiet: { up: '1x19 0' } },
  LapbWorkerRestarted: {
    fires: { 'lapb_worker_restarts_total{worker="0"}': '0x18 1 1' },
    quiet: { 'lapb_worker_restarts_total{worker="0"}': '0 1x19' },
  },
  LapbReloadFailed: {
    fires: { lapb_config_last_reload_successful: '1x10 0x9' },
    quiet: { lapb_config_last_reload_successful: '1x10 0x7 1 1' },
  },
};

test('the scrape configuration and its rules pass promtool', () => {
  promtool('check', 'config', 'config/prometheus/prometheus.yml');
});

test('every alert has its cases', () => {
  expect(readFileSync(rules, 'utf8').match(/(?<=alert: )\w+/g)).toEqual(Object.keys(cases));
});

describe.each(Object.entries(cases))('%s', (alert, { fires, quiet }) => {
  test('fires', () => expectFiring(fires, [alert]));
  test('stays quiet', () => expectFiring(quiet, []));
  if (Object.keys(fires)[0]!.includes('link=')) {
    test('stays quiet for a link that was taken down on purpose', () =>
      expectFiring({ ...fires, ...switchedOff }, []));
  }
});

test('one lost frame on a nearly idle link raises nothing', () => {
  const fewFrames = {
    ...link('frames_sent_total', '0+2x20', ',frame_type="i"'),
    ...link('frames_received_total', '0+2x20', ',frame_type="i"'),
  };
  expectFiring({ ...fewFrames, ...link('retransmits_total', '0+0.25x20'), ...fcsErrors('0+0.25x20') }, []);
});

test('a link that is down stays one alert as its diagnosis changes, and names the latest', () => {
  const down = {
    ...link('link_up', '0x20'),
    ...fault('silent', '1x19 stale'),
    ...fault('garbled', '_x20 1'),
  };
  const alert = {
    exp_labels: { job: 'lapb-gateway', instance: 'gw', link: 'a', severity: 'critical' },
    exp_annotations: { summary: 'Link a on gw is down (garbled)', runbook: 'docs/runbook.md#lapblinkdown' },
  };
  check(down, { alert_rule_test: [{ alertname: 'LapbLinkDown', eval_time: '20m', exp_alerts: [alert] }] });
});

describe('the fleet dashboard, under "Needs attention",', () => {
  const panel = readDashboard('fleet').panels.find(({ title }) => title === 'Needs attention');
  const query = `sum by (cause) (${interpolate(panel!.targets![0]!.expr, {})})`;
  const down = link('link_up', '0x20');

  test.each([
    ['same_role', 3, { ...down, ...fault('same_role', '1x20'), ...link('n2_failures_total', '0+1x20') }],
    ['down', 3, down],
    ['unreachable', 3, { up: '1x10 0x9', lapb_build_info: '1x10 stale' }],
    ['no_client', 2, fault('no_client', '1x20')],
    ['dropping', 2, { ...link('n2_failures_total', '0+1x20'), ...fcsErrors('0+20x20') }],
    ['noisy', 1, fcsErrors('0+20x20')],
    ['retransmitting', 1, link('retransmits_total', '0+60x20')],
    ['discarding', 1, link('messages_discarded_total', '0+1x20')],
  ])('has one row for %s', (cause, value, changes) => {
    expectSamples(changes, query, [{ labels: `{cause="${cause}"}`, value }]);
  });

  test.each([
    ['a healthy link', {}],
    [
      'a link that was taken down on purpose',
      { ...down, ...switchedOff, ...link('n2_failures_total', '0+1x20') },
    ],
    ['a target that was never a gateway', { up: '0x20', lapb_build_info: '_' }],
  ])('leaves out %s', (_, changes) => expectSamples(changes, query, []));
});
