import { expect, test } from 'vitest';
import { scriptedLink } from './scripted.js';

const COUNTERS = [
  ...[
    'retransmits',
    'n2_failures',
    'rej_sent',
    'rej_received',
    'frames_sent',
    'frames_received',
    'frame_errors',
  ],
  ...['t1_timeouts', 'link_resets', 'messages_discarded', 'payload_sent_bytes', 'payload_received_bytes'],
];

test('every counter is there, at zero, from the start', async () => {
  const scrape = await (await scriptedLink()).gateway.scrape();
  for (const name of COUNTERS) expect(scrape.sum(`lapb_${name}_total`, { link: 'link' }), name).toBe(0);
  const values = (name, label) =>
    scrape
      .find(name)
      .map(({ labels }) => labels[label])
      .join(' ');
  expect(values('lapb_frames_sent_total', 'frame_type')).toBe('i rr rnr rej srej sabm sabme disc dm ua frmr');
  expect(values('lapb_frame_errors_total', 'reason')).toBe('fcs short abort too_long address');
  expect(values('lapb_link_state', 'state')).toBe(
    'disconnected connecting disconnecting connected frame_reject',
  );
  expect(scrape.find('lapb_link_info')[0].labels).toEqual({
    link: 'link',
    role: 'dce',
    modulo: '8',
    line: 'tcp',
    worker: '0',
  });
  expect(scrape.find('lapb_link_fault')).toEqual([]);
  const gauges = [
    'link_up',
    'line_up',
    'build_info',
    'config_last_reload_successful',
    'worker_restarts_total',
  ];
  expect(gauges.map((name) => scrape.sum(`lapb_${name}`))).toEqual([0, 1, 1, 1, 0]);
});

test('each change of state is one log line with its reason, and a frame is none', async () => {
  const { gateway, peer } = await scriptedLink();
  await peer.connect();
  const client = await gateway.client('link');
  peer.sendData('one', 'three');
  await client.take(2);
  client.send(['four']);
  await expect.poll(() => gateway.metric('lapb_payload_sent_bytes_total')).toBe(4);
  peer.send('01 53');
  await gateway.logged(/disconnected/);

  const lines = gateway.logs.slice(gateway.logs.findIndex(({ msg }) => msg === 'Line up') + 1);
  expect(lines.filter(({ link }) => link)).toMatchObject([
    { state: 'connected', reason: 'peer_connected', msg: 'Link connected: the peer sent SABM' },
    { state: 'disconnected', reason: 'peer_disconnected', msg: 'Link disconnected: the peer sent DISC' },
  ]);
  const scrape = await gateway.scrape();
  expect(scrape.sum('lapb_payload_received_bytes_total')).toBe(8);
  expect(scrape.sum('lapb_ack_delay_seconds_bucket', { le: '+Inf' })).toBe(1);
  expect(scrape.sum('lapb_link_state', { state: 'disconnected' })).toBe(1);
});

test('a link that keeps failing in one way stops saying so, until something changes', async () => {
  const { gateway, peer } = await scriptedLink({ start: 'sabm', t1: '20ms', n2: 1 });
  await expect.poll(() => gateway.metric('lapb_n2_failures_total')).toBeGreaterThan(40);
  expect(gateway.logs.filter(({ reason }) => reason === 'no_answer').length).toBeLessThan(10);
  await peer.connect();
  await gateway.logged(/Link connected/);
});
