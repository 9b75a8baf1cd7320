// The Linux kernel's X.25 stack, a DTE, on a line of a real gateway.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, test } from 'vitest';
import { onCleanUp } from '../../support/cleanup.js';
import { MessageClient, inHex, numbered } from '../../support/client.js';
import { COMMAND, TestGateway } from '../../support/gateway.js';
import { freeUdpPort } from '../../support/udp.js';
import { until } from '../../support/until.js';
import { callTo, hearPastRr, refusingPort, serve, xotClient } from '../../switch/support/peers.js';
import { run } from '../../x25/support/hex.js';
import { LinuxPeer } from '../linux-peer/peer.js';
import { COMPLAINTS, dissect } from './tshark.js';

async function start() {
  const peer = await LinuxPeer.boot({ x25Lines: 1 });
  onCleanUp(() => peer.close());
  const bind = await freeUdpPort();
  const { port: remote } = await peer.attachX25(0, { remotePort: bind });
  const gateway = await TestGateway.start({
    links: { linux: { line: { type: 'udp', bind, remote }, role: 'dce', service: { type: 'x25' } } },
    x25: {
      xot: { listen: './xot' },
      listeners: [{ listen: './in', call: { called: '111', calling: '99' } }],
      routes: [
        { called: '111', to: { link: 'linux' } },
        { called: '222', to: { tcp: await serve((socket) => socket.setNoDelay().pipe(socket)) } },
        { called: '333', to: { tcp: await refusingPort() } },
      ],
    },
  });
  await until(async () => (await gateway.link('linux')).x25.state === 'ready');

  // The kernel's first SABM came before the gateway ran, and its second counts as a reset.
  const resets = await gateway.metric('lapb_link_resets_total');
  const capture = gateway.path('line.pcap');
  const tracer = spawn(process.execPath, [
    COMMAND,
    'trace',
    'linux',
    '--pcap',
    capture,
    '--socket',
    gateway.socket,
  ]);
  onCleanUp(() => tracer.kill());
  await once(tracer.stderr, 'data');
  const finish = async () => {
    await until(async () => (await gateway.link('linux')).x25.circuits.length === 0);
    expect(await gateway.metric('lapb_link_resets_total')).toBe(resets);
    await Promise.all([once(tracer, 'close'), gateway.stop()]);
    expect(dissect(capture, COMPLAINTS)).toEqual([]);
    return dissect(capture, 'x25.type == 0x0b', ['x25.called_address', 'x25.calling_address']);
  };
  return { peer, gateway, finish };
}

test('the kernel calls a TCP echo server and gets back 100 messages of 1,000 bytes', async () => {
  const { peer, gateway, finish } = await start();
  expect(await peer.shell('x25tool call 111 222 100 1000')).toBe('ok 100 messages of 1000 bytes');
  expect(await gateway.logged(/^Call cleared$/)).toMatchObject({
    called: '222',
    calling: '111',
    bytesFromCaller: 100_000,
    bytesFromCalled: 100_000,
    clearedBy: 'caller',
  });
  expect(await peer.shell('x25tool call 111 444 1 1')).toMatch(/^failed connect.* cause=13 diagnostic=67$/);
  expect(await peer.shell('x25tool call 111 333 1 1')).toMatch(/^failed connect.* cause=5 diagnostic=120$/);
  expect((await finish()).map(([called]) => called)).toEqual(['222', '444', '333']);
});

test('a TCP client and an XOT caller each reach an echo in the kernel', async () => {
  const { peer, gateway, finish } = await start();
  await peer.shell('x25tool echo 111 >/dev/null & until grep -q 111 /proc/net/x25/socket; do sleep 1; done');

  const client = await MessageClient.connect(gateway.path('in'));
  const messages = numbered(20, 1000);
  client.send(messages);
  expect(inHex(await client.take(20))).toEqual(inHex(messages));

  const caller = xotClient(gateway.path('xot'));
  caller.say(callTo('111', '10 01', '06 42 08 08 43 02 02'));
  expect(await caller.hear()).toMatch(/^10 01 0f 00 06 42 0(7 07|8 08) 43 02 02$/);
  caller.say(`10 01 00 ${run('61', 100)}`);
  expect(await hearPastRr(caller)).toBe(`10 01 20 ${run('61', 100)}`);
  caller.say('10 01 13 00 00');
  expect(await caller.hear()).toBe('10 01 17');
  client.socket.end();
  expect(await finish()).toEqual([
    ['111', '99'],
    ['111', '56'],
  ]);
});
