import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { expect, test } from 'vitest';
import { onCleanUp } from '../support/cleanup.js';
import { MessageClient } from '../support/client.js';
import { TestGateway, ptyPair } from '../support/gateway.js';

test('a reload that fails half-way brings removed links back, with their counters', async () => {
  // The check before a reload cannot tell that another address has this port taken: we hold it ourselves.
  const other = createServer().listen(0, '127.0.0.2');
  onCleanUp(() => other.close());
  await once(other, 'listening');
  const { port } = other.address() as AddressInfo;
  const moved = (host: string) => ({
    moved: {
      line: { type: 'pty', path: './moved' },
      service: { type: 'messages', listen: `${host}:${port}` },
    },
  });
  const gateway = await TestGateway.start({ links: { ...ptyPair('x'), ...moved('127.0.0.3') } });
  const reader = await gateway.client('xb');
  (await gateway.client('xa')).send(['counted']);
  await reader.take(1);

  const { errors } = await gateway.reload({ links: moved('127.0.0.2') });

  expect(errors).toEqual([expect.stringMatching(/Link moved.*in use/)]);
  await gateway.up('xa', 'xb');
  expect(await gateway.metric('lapb_messages_received_total', { link: 'xb' })).toBe(1);
  await MessageClient.connect(`127.0.0.3:${port}`);
  expect((await fetch(`${gateway.url}/-/ready`)).status).toBe(200);
});
