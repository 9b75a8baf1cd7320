import { rmSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { onCleanUp } from '../support/cleanup.js';
import { inHex, numbered } from '../support/client.js';
import { TestGateway, ptyPair, temporaryFolder } from '../support/gateway.js';
import { until } from '../support/until.js';
import { ECHO, device, expectEchoes, linesUp, logsOf } from './support.js';

const LIMIT = 300;
/** Two descriptors each, which leaves fewer than the HTTP server would accept. */
const IDLE_LINES = 90;

test('running out of descriptors is explained, harms no link that is up, and is recovered from', async () => {
  const links: Record<string, any> = {
    ...ptyPair('x'),
    late: { line: { type: 'serial', path: './late' }, service: ECHO },
  };
  links.xb.service = ECHO;
  for (let index = 0; index < IDLE_LINES; index++) {
    links[`idle${index}`] = { line: { type: 'pty', path: `./idle${index}` }, start: 'wait', service: ECHO };
  }
  const wrapper = ['sh', '-c', `ulimit -n ${LIMIT} && exec "$@"`, 'sh'];
  const gateway = await TestGateway.start({ links }, { wrapper });
  await gateway.up('xa', 'xb');
  const client = await gateway.client('xa');

  const { hostname, port } = new URL(gateway.url);
  const crowd = Array.from({ length: 128 }, () => connect(Number(port), hostname).on('error', () => {}));
  const relieve = () => [...crowd, client.socket].forEach((socket) => socket.destroy());
  onCleanUp(relieve);
  await gateway.logged(/turned away, as the gateway has run out of file descriptors: raise its limit/);
  device(gateway.path('late'));
  await gateway.logged(/^Line down: .*run out of file descriptors/, 'late');
  client.send(numbered(20));
  expect(inHex(await client.take(20))).toEqual(inHex(numbered(20)));

  relieve();
  await gateway.logged(/descriptors are available again/);
  await linesUp(gateway);
  await expectEchoes(gateway, 'xa');
  expect(gateway.stderr).toBe('');
});

test('a thread that dies before it is ready, as one with no descriptors does, is tried again at once', async () => {
  const folder = temporaryFolder();
  const [preload, marker] = [join(folder, 'preload.cjs'), join(folder, 'marker')];
  writeFileSync(
    preload,
    `if (require('fs').existsSync(${JSON.stringify(marker)})) throw new Error('EMFILE');`,
  );
  const options = { folder, saboteur: true, nodeArgs: ['--require', preload] };
  const gateway = await TestGateway.start({ links: ptyPair('x') }, options);
  await gateway.up();

  writeFileSync(marker, '');
  gateway.sabotage('kill');
  await gateway.logged(/^A worker thread has failed/);
  rmSync(marker);

  await until(() => logsOf(gateway, 'xa', /^Link connected/).length > 1);
  expect(gateway.logs.filter(({ msg }) => /hangs/.test(msg))).toEqual([]);
});
