import { readFileSync } from 'node:fs';
import type { Socket } from 'node:net';
import { expect, test } from 'vitest';
import { bytesOf, lineOf } from '../framing/harness.js';
import { onCleanUp } from '../support/cleanup.js';
import { TestGateway } from '../support/gateway.js';
import { freeUdpPort, udpEnd } from '../support/udp.js';
import { until } from '../support/until.js';
import {
  ECHO,
  at,
  comPortServer,
  dial,
  faultsOf,
  freeTcpPort,
  linesUp,
  logsOf,
  tcpServer,
} from './support.js';

const SABM = lineOf('async').encode(bytesOf('03 3f'));

function start(line: object, more: object = { start: 'wait' }) {
  return TestGateway.start({ links: { a: { line, service: ECHO, ...more } } });
}

function framesOn(socket: Socket) {
  const [framing, frames] = [lineOf('async'), [] as string[]];
  socket.on('data', (bytes) => frames.push(...framing.decode(bytes)));
  return frames;
}

test('listen: a second connection waits in reserve, and takes over when it speaks', async () => {
  const gateway = await start({ type: 'tcp', listen: './line.sock' });
  expect((await gateway.link('a')).advice).toMatch(/^Nothing has connected to .*line.sock yet/);
  const first = await dial(gateway.path('line.sock'));
  const heardFirst = framesOn(first);
  first.write(SABM);
  await gateway.up();

  (await dial(gateway.path('line.sock'))).end();
  const second = await dial(gateway.path('line.sock'));
  const heardSecond = framesOn(second);
  first.write(lineOf('async').encode(bytesOf('03 11')));
  await expect.poll(() => heardFirst).toEqual(['03 73', '03 11']);
  expect(heardSecond).toEqual([]);

  second.write(SABM);
  await expect.poll(() => heardSecond).toEqual(['03 73']);
  await until(() => first.destroyed);
  await gateway.logged(/a new connection has taken over/);
});

test('listen: a reserve that stays quiet takes over from a connection that has gone silent', async () => {
  const gateway = await start({ type: 'tcp', listen: './line.sock' }, { t1: '50ms', n2: 2 });
  const first = (await dial(gateway.path('line.sock'))).resume();
  await until(async () => (await gateway.metric('lapb_n2_failures_total')) > 3);
  expect(first.destroyed).toBe(false);

  const heard = framesOn(await dial(gateway.path('line.sock')));

  await expect.poll(() => heard).toContain('01 3f');
  await until(() => first.destroyed);
});

test('connect: a connection is replaced after three N2 failures in silence', async () => {
  const heard: string[][] = [];
  const server = await tcpServer((socket) => heard.push(framesOn(socket)));
  const gateway = await start({ type: 'tcp', connect: at(server.port) }, { t1: '100ms', n2: 2 });

  await until(() => server.sockets.length > 1 && server.sockets[0].destroyed);

  expect(heard[0]).toEqual(Array(3 * 2).fill('01 3f'));
  await gateway.logged(/nothing has come over the connection for a long time/);
});

test('connect: a connection that carries anything at all is kept', async () => {
  const server = await tcpServer((socket) => socket.on('data', () => socket.write('?')));
  const gateway = await start({ type: 'tcp', connect: at(server.port) }, { t1: '150ms', n2: 1 });
  await until(async () => (await gateway.metric('lapb_n2_failures_total')) > 4);
  expect(server.sockets).toHaveLength(1);
});

test('connect: the kernel probes an idle connection', async () => {
  const server = await tcpServer(() => {});
  await linesUp(await start({ type: 'tcp', connect: at(server.port) }));
  const port = server.port.toString(16).toUpperCase().padStart(4, '0');
  // After the remote address come the state, the queues, and the timer, of which 02 is keepalive.
  const probed = new RegExp(`:${port} 01 \\S+ 02:`);
  await expect.poll(() => probed.test(readFileSync('/proc/net/tcp', 'utf8'))).toBe(true);
});

test('connect: a server that hangs up at once is one fault, and its first bytes count once it stays', async () => {
  const server = await tcpServer((socket) => {
    if (server.sockets.length < 5) socket.end('Port already in use\r\n');
    else socket.write(SABM);
  });
  const gateway = await start({ type: 'tcp', connect: at(server.port) });

  await gateway.logged(/^Link connected/);

  expect(logsOf(gateway, 'a', /^Line/)).toEqual([
    'Line up',
    'Line down: the far end closed the connection',
    expect.stringMatching(/the server hangs up at once: check that its port exists and has no other client/),
    'Line up',
  ]);
});

test('a port that is in use or closed is named with its remedy, and used once it can be', async () => {
  const [tcp, udp, closed] = [await tcpServer(() => {}), await udpEnd(() => {}), await freeTcpPort()];
  onCleanUp(udp.close);
  const remote = await freeUdpPort();
  const lines = {
    listen: { type: 'tcp', listen: at(tcp.port) },
    udp: { type: 'udp', bind: at(udp.port), remote: at(remote) },
    connect: { type: 'tcp', connect: at(closed) },
    families: { type: 'udp', bind: at(0), remote: `[::1]:${remote}` },
  };
  const links = Object.entries(lines).map(([name, line]) => [name, { line, service: ECHO }]);
  const gateway = await TestGateway.start({ links: Object.fromEntries(links) });

  await gateway.logged(new RegExp(`${tcp.port}: the address is in use: stop the program`), 'listen');
  await gateway.logged(new RegExp(`${udp.port}: the address is in use: stop the program`), 'udp');
  await gateway.logged(new RegExp(`${closed}: the connection was refused: check the port`), 'connect');
  await gateway.logged(/must both be IPv4, or both IPv6/, 'families');
  for (const name of Object.keys(lines)) expect(await faultsOf(gateway, name)).toEqual(['line_down']);

  tcp.close();
  udp.close();
  await tcpServer(() => {}, closed);
  await gateway.logged(/nothing has connected to .* yet/, 'listen');
  await gateway.logged(/^Line up/, 'udp');
  await gateway.logged(/^Line up/, 'connect');
  for (const name of ['udp', 'connect']) expect(logsOf(gateway, name, /^Line down/)).toHaveLength(1);
});

test('udp: other senders are ignored, and a remote that is not there yet is no fault of the line', async () => {
  const [bind, remote] = [await freeUdpPort(), await freeUdpPort()];
  const gateway = await start({ type: 'udp', bind: at(bind), remote: at(remote) }, { t1: '50ms', t4: 'off' });
  await gateway.logged(/^Nothing is heard/);
  const heard: string[] = [];
  const stranger = await udpEnd((frame) => heard.push(frame.toString('hex')), { remotePort: bind });
  const peer = await udpEnd(() => {}, { port: remote, remotePort: bind });
  onCleanUp(() => (stranger.close(), peer.close()));

  stranger.send(bytesOf('03 53'));
  peer.send(bytesOf('03 3f'));

  await gateway.up();
  expect(await gateway.metric('lapb_frames_received_total')).toBe(1);
  expect(heard).toEqual([]);
  expect(logsOf(gateway, 'a', /^Line/)).toEqual(['Line up']);
});

test('rfc2217: the port is set up, and the line follows its carrier', async () => {
  const server = await comPortServer(() => {});
  const port = { speed: 19200, parity: 'mark', stop_bits: 2, flow_control: 'rtscts', carrier: true };
  const gateway = await start({ type: 'rfc2217', connect: at(server.port), ...port });
  await expect.poll(() => server.settings).toEqual(['0100004b00', '0208', '0304', '0402', '0503', '0508']);
  expect(await faultsOf(gateway, 'a')).toEqual(['line_down']);

  for (let round = 0; round < 2; round++) {
    server.setCarrier(true);
    server.write(SABM);
    await gateway.up();
    expect(await faultsOf(gateway, 'a')).toEqual([]);
    server.setCarrier(false);
    await expect.poll(() => gateway.link('a')).toMatchObject({ state: 'disconnected', fault: 'line_down' });
  }

  await expect.poll(() => logsOf(gateway, 'a', /no carrier \(DCD\)/)).toHaveLength(3);
  expect(server.sockets).toHaveLength(1);
});

test('rfc2217: a server that refuses COM-PORT, or ignores it, is logged once and still used', async () => {
  const servers = {
    agrees: await comPortServer(() => {}),
    refuses: await comPortServer(() => {}, 'fffe2c'),
    ignores: await comPortServer(() => {}, ''),
  };
  const links = Object.entries(servers).map(([name, { port }]) => [
    name,
    { line: { type: 'rfc2217', connect: at(port) }, start: 'wait', service: ECHO },
  ]);
  const gateway = await TestGateway.start({ links: Object.fromEntries(links) });

  expect(await gateway.logged(/refuses COM-PORT .*turn RFC 2217 on/, 'refuses')).toMatchObject({ level: 40 });
  servers.refuses.sockets[0].destroy();
  await gateway.logged(/does not answer COM-PORT .*use type: tcp/, 'ignores');
  await until(() => servers.refuses.sockets.length === 2);
  // With no carrier asked for, its absence changes nothing.
  servers.agrees.setCarrier(false);
  for (const server of Object.values(servers)) server.write(SABM);

  await gateway.up();
  expect(Object.keys(servers).map((name) => logsOf(gateway, name, /COM-PORT/).length)).toEqual([0, 1, 1]);
});
