// Lines through Debian's ser2net, and on socat's pseudo-terminals.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { ECHO, at, expectEchoes, faultsOf, freeTcpPort, logsOf } from '../lines/support.js';
import { onCleanUp } from '../support/cleanup.js';
import { TestGateway, messages } from '../support/gateway.js';
import { LOOPBACK } from '../support/udp.js';
import { until } from '../support/until.js';

/** Returns how to stop it. */
async function run(program: string, ...args: string[]) {
  const child = spawn(program, args, { stdio: 'ignore', env: { PATH: `${process.env.PATH}:/usr/sbin` } });
  await once(child, 'spawn');
  const exited = once(child, 'exit');
  onCleanUp(() => (child.kill('SIGKILL'), exited));
  return (signal: NodeJS.Signals) => (child.kill(signal), exited);
}

/** Each port leads to the pseudo-terminal of its name in the gateway's folder. */
function ser2net(gateway: TestGateway, ports: Record<string, [accepter: string, port: number]>) {
  const connections = Object.entries(ports).flatMap(([name, [accepter, port]]) => [
    `connection: &${name}`,
    `  accepter: ${accepter},${LOOPBACK},${port}`,
    `  connector: serialdev,${gateway.path(name)},9600n81,local`,
    '  options: { mdns: false, chardelay: false }',
  ]);
  writeFileSync(gateway.path('ser2net.yaml'), `${connections.join('\n')}\n`);
  return run('ser2net', '-n', '-u', '-c', gateway.path('ser2net.yaml'), '-P', gateway.path('ser2net.pid'));
}

const RFC_2217 = 'telnet(rfc2217),tcp';
const equipment = (name: string) => ({
  line: { type: 'pty', path: `./${name}` },
  role: 'dce',
  service: ECHO,
});

test('a link through ser2net carries every byte value, raw and RFC 2217, also after ser2net restarts', async () => {
  const [raw, telnet] = [await freeTcpPort(), await freeTcpPort()];
  const port = { speed: 115_200, stop_bits: 2, flow_control: 'rtscts' };
  const links = {
    raw: { line: { type: 'tcp', connect: at(raw) }, service: messages('raw') },
    telnet: { line: { type: 'rfc2217', connect: at(telnet), ...port }, service: messages('telnet') },
    tty0: equipment('tty0'),
    tty1: equipment('tty1'),
  };
  const gateway = await TestGateway.start({ defaults: { t1: '2s' }, links });

  for (const signal of ['SIGTERM', 'SIGKILL', 'SIGTERM'] as const) {
    const stop = await ser2net(gateway, { tty0: ['tcp', raw], tty1: [RFC_2217, telnet] });
    await gateway.up();
    await Promise.all(['raw', 'telnet'].map((name) => expectEchoes(gateway, name)));
    expect(execFileSync('stty', ['-F', gateway.path('tty1'), '-a']).toString()).toMatch(
      /115200 baud.* cstopb.* crtscts/s,
    );
    await stop(signal);
    for (const name of ['raw', 'telnet'])
      await expect.poll(() => faultsOf(gateway, name)).toEqual(['line_down']);
  }

  expect(await gateway.metric('lapb_frame_errors_total', { link: 'telnet' })).toBe(0);
  expect(logsOf(gateway, 'telnet', /COM-PORT/)).toEqual([]);
});

test('a ser2net port that is raw, has no RFC 2217 or has no device is named as such', async () => {
  const ports = { raw: await freeTcpPort(), plain: await freeTcpPort(), empty: await freeTcpPort() };
  const links = Object.entries(ports).map(([name, port]) => [
    name,
    { line: { type: 'rfc2217', connect: at(port) }, service: ECHO },
  ]);
  const gateway = await TestGateway.start({
    links: { ...Object.fromEntries(links), tty0: equipment('tty0'), tty1: equipment('tty1') },
  });

  await ser2net(gateway, {
    tty0: ['tcp', ports.raw],
    tty1: ['telnet,tcp', ports.plain],
    none: [RFC_2217, ports.empty],
  });

  await gateway.logged(/does not answer COM-PORT/, 'raw');
  await gateway.logged(/refuses COM-PORT/, 'plain');
  await gateway.logged(/hangs up at once/, 'empty');
});

test('a device that goes and returns is line_down meanwhile, and its retries are not logged', async () => {
  const serial = (path: string) => ({ type: 'serial', path, speed: 115_200 });
  const links = {
    a: { line: serial('./left'), service: messages('a') },
    b: { line: serial('./right'), role: 'dce', service: ECHO },
  };
  const gateway = await TestGateway.start({ links });
  await gateway.logged(/no such device/, 'a');

  for (const round of [1, 2]) {
    const unplug = await run(
      'socat',
      ...['left', 'right'].map((name) => `pty,rawer,link=${gateway.path(name)}`),
    );
    await expectEchoes(gateway, 'a');
    expect(await faultsOf(gateway, 'a')).toEqual([]);
    const client = await gateway.client('a');
    await unplug('SIGTERM');
    await until(() => client.ended);
    await until(() => logsOf(gateway, 'a', /no such device/).length > round);
    expect(await faultsOf(gateway, 'a')).toEqual(['line_down']);
    // Long enough for several more tries, none of which may be logged.
    await sleep(2500);
  }

  const round = [/^Line up/, /device has gone/, /no such device/];
  const expected = [/no such device/, ...round, ...round].map((pattern) => expect.stringMatching(pattern));
  expect(logsOf(gateway, 'a', /^Line/)).toEqual(expected);
});
