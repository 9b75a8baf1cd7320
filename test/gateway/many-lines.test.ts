import { expect, test } from 'vitest';
import { inHex, numbered } from '../support/client.js';
import { TestGateway, ptyPair } from '../support/gateway.js';

test('48 lines on two workers carry 1,000 messages each way, in order and with no retransmission', async () => {
  const links = Object.assign({}, ...Array.from({ length: 48 }, (_, index) => ptyPair(`line${index}`)));
  const gateway = await TestGateway.start({ workers: 2, links });
  const clients = await Promise.all(
    Object.keys(links)
      .slice(0, 48)
      .map((name) => gateway.client(name)),
  );
  clients.push(
    ...(await Promise.all(
      Object.keys(links)
        .slice(48)
        .map((name) => gateway.client(name)),
    )),
  );
  await gateway.up();
  const sent = numbered(1000);
  expect(new Set(Buffer.concat(sent)).size).toBe(256);

  for (const client of clients) client.send(sent);

  const expected = inHex(sent).join();
  for (const client of clients) expect(inHex(await client.take(1000)).join() === expected).toBe(true);
  await expect.poll(() => gateway.metric('lapb_payload_sent_bytes_total')).toBe(96 * 131_000);
  const scrape = await gateway.scrape();
  expect(scrape.sum('lapb_retransmits_total')).toBe(0);
  expect(scrape.sum('lapb_frames_sent_total', { frame_type: 'i' })).toBe(96_000);
  expect(scrape.sum('lapb_frames_sent_total', { frame_type: 'rnr' })).toBe(0);
  expect(scrape.sum('lapb_ack_delay_seconds_count')).toBe(96_000);
  expect(scrape.find('lapb_link_info', { worker: '0' })).toHaveLength(48);
  expect(scrape.find('lapb_link_info', { worker: '1' })).toHaveLength(48);
  expect(await gateway.stop()).toBe(0);
  expect(gateway.stderr).toBe('');
});
