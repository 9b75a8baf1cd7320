import { expect, test } from 'vitest';
import { bytesOf, lineOf } from '../framing/harness.js';
import { numbered } from '../support/client.js';
import { TestGateway, messages, temporaryFolder } from '../support/gateway.js';
import { until } from '../support/until.js';
import { KINDS, farEnd, linesUp } from './support.js';

// Only the least time is checked, which no load on the machine can shorten.
test.each(KINDS)('%s: a window of frames leaves no faster than `speed` carries it', async (kind) => {
  const folder = temporaryFolder();
  const end = await farEnd(kind, folder, 'a');
  const framing = lineOf(kind === 'udp' ? 'datagram' : 'async');
  const frames: string[] = [];
  end.onData = (bytes) => frames.push(...framing.decode(bytes));
  const a = { line: { ...end.line, speed: 19_200 }, start: 'wait', t1: '60s', service: messages('a') };
  const gateway = await TestGateway.start({ links: { a } }, { folder });
  await end.attach();
  await linesUp(gateway);
  end.write(framing.encode(bytesOf('03 3f')));
  const client = await gateway.client('a');

  const startMs = performance.now();
  client.send(numbered(7, 100));
  await until(() => frames.filter((frame) => frame.length > 300).length === 7);

  const bitsBeforeTheLast = 6 * 100 * (kind === 'udp' ? 8 : 10);
  expect(performance.now() - startMs).toBeGreaterThan(bitsBeforeTheLast / 19.2);
});
