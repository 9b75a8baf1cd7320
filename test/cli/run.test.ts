import { existsSync, readFileSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { MessageClient } from '../support/client.js';
import { TestGateway, cli, messages, ptyPair, temporaryFolder } from '../support/gateway.js';
import { until } from '../support/until.js';
import { launch, preload, scriptedDce, takenPort } from './support.js';

const lone = (more = {}) => ({
  links: { east: { line: { type: 'pty', path: './east' }, service: { type: 'echo' }, ...more } },
});

function fileIn(folder: string, config: object): string {
  const file = join(folder, 'gateway.json');
  writeFileSync(file, JSON.stringify({ http: { listen: '127.0.0.1:0' }, ...config }));
  return file;
}

describe('signals', () => {
  test.each(['SIGTERM', 'SIGINT'] as const)('%s sends DISC, tidies up and exits with 0', async (signal) => {
    const peer = await scriptedDce();
    const links = { ...lone().links, west: { line: peer.line, service: messages('west') } };
    const gateway = await TestGateway.start({ links });
    await gateway.up('west');

    expect(await gateway.stop(signal)).toBe(0);

    expect(peer.heard.at(-1)).toBe('0153');
    expect(readdirSync(gateway.folder)).toEqual(['gateway.json']);
    expect(gateway.stderr).toBe('');
  });

  test('SIGHUP reloads, and a storm of them ends with the last file', async () => {
    const gateway = await TestGateway.start(lone());
    for (let n2 = 1; n2 <= 50; n2++) gateway.child.kill('SIGHUP');
    gateway.write({ links: ptyPair('new') });
    gateway.child.kill('SIGHUP');

    await expect.poll(async () => (await gateway.links()).map(({ name }) => name)).toEqual(['newa', 'newb']);
    await gateway.logged(/^Reloaded$/);
  });

  test('SIGHUP during the start is acted on once it is over', async () => {
    const gateway = new TestGateway(lone(), temporaryFolder(), {});
    const status = `/proc/${gateway.child.pid}/status`;
    await until(() => /^SigCgt:.*[13579bdf]$/m.test(readFileSync(status, 'utf8')));
    gateway.child.kill('SIGHUP');

    await gateway.logged(/^Reloaded$/);
    const events = gateway.logs.map(({ msg }) => msg).filter((msg) => /^(Ready|Reloaded)$/.test(msg));
    expect(events).toEqual(['Ready', 'Reloaded']);
  });
});

test('on a terminal the log is text for people', async () => {
  const config = { control: { socket: './control.sock' }, links: ptyPair('x') };
  const gateway = launch(['run', fileIn(temporaryFolder(), config)], {
    terminal: true,
    env: { NO_COLOR: '1' },
  });
  await gateway.printed(/^\[[\d:.]+\] INFO: xa: Link connected: [^{]+$/m);
  expect(await gateway.stop()).toBe(0);
});

test.each([
  ['HTTP', (listen: string) => ({ ...lone(), http: { listen } })],
  ['Link east', (listen: string) => lone({ service: { type: 'messages', listen } })],
])('%s names a port in use, with the remedy', async (owner, configFor) => {
  const { address } = await takenPort();
  const gateway = new TestGateway(configFor(address), temporaryFolder(), {});
  expect(await gateway.exited).toBe(1);
  expect(gateway.stderr).toMatch(
    new RegExp(
      `^${owner}: Cannot listen on ${address}: the address is in use: stop .* or choose another.*\n$`,
    ),
  );
  expect(readdirSync(gateway.folder)).toEqual(['gateway.json']);
});

describe('the control socket', () => {
  test('is for its owner only, and a stale one is replaced', async () => {
    const crashed = await TestGateway.start(lone());
    await crashed.stop('SIGKILL');
    expect(existsSync(crashed.socket)).toBe(true);

    const gateway = await TestGateway.start(lone(), { folder: crashed.folder });

    expect(statSync(gateway.socket).mode & 0o777).toBe(0o600);
    expect((await gateway.link('east')).line.up).toBe(true);
  });

  test('is not taken from a gateway that runs', async () => {
    const first = await TestGateway.start(lone());
    const second = new TestGateway(lone(), first.folder, {});
    expect(await second.exited).toBe(1);
    expect(second.stderr).toMatch(/^Control socket: .*a running program has that socket/);
    expect(await first.links()).toHaveLength(1);
  });

  test('never takes the place of a file', async () => {
    const folder = temporaryFolder();
    writeFileSync(join(folder, 'control.sock'), 'precious');
    const gateway = new TestGateway(lone(), folder, {});
    expect(await gateway.exited).toBe(1);
    expect(gateway.stderr).toMatch(/a file that is not a socket is there/);
    expect(readFileSync(gateway.socket, 'utf8')).toBe('precious');
  });

  test('is found unaided in a private folder, and a second gateway says where its own is', async () => {
    const env = { XDG_RUNTIME_DIR: temporaryFolder(), TMPDIR: temporaryFolder() };
    // Whoever runs the tests, the host's folder cannot be written.
    const nodeArgs = preload(`
      import fs from 'node:fs';
      import { syncBuiltinESMExports } from 'node:module';
      const { mkdirSync } = fs;
      fs.mkdirSync = (path, options) => {
        if (path === '/run/lapb-gateway') throw new Error('EACCES');
        return mkdirSync(path, options);
      };
      syncBuiltinESMExports();`);
    const start = (config: object) => launch(['run', fileIn(temporaryFolder(), config)], { env, nodeArgs });
    const folder = join(env.XDG_RUNTIME_DIR, 'lapb-gateway');

    const [, socket] = await start(lone()).printed(/"control":"(.*?)"/);
    expect(socket).toBe(join(folder, 'control.sock'));
    expect(statSync(folder).mode & 0o777).toBe(0o700);
    const [, own] = await start({ links: ptyPair('x') }).printed(/--socket (.*?)"[^]*"Ready"/);

    expect((await cli(['status'], env)).stdout).toMatch(/^east /m);
    expect((await cli(['status', '--socket', own], env)).stdout).toMatch(/^xa /m);
  });

  test('answers a bad request with an error, and carries on', async () => {
    const gateway = await TestGateway.start(lone());
    for (const [request, error] of [
      ['status\n', /not JSON/],
      ['{"command":"link","link":"east","action":"sideways"}\n', /not one that this gateway knows/],
      ['x'.repeat(5000), /longer than 4096 bytes/],
    ] as const) {
      const { socket } = await MessageClient.connect(gateway.socket);
      const reply = new Promise((resolve) => socket.once('data', resolve));
      socket.write(request);
      expect(JSON.parse(String(await reply)).error).toMatch(error);
    }
    expect(await gateway.links()).toHaveLength(1);
  });
});

describe('HTTP', () => {
  test('is healthy and ready whatever the peers do, and read-only', async () => {
    const { url } = await TestGateway.start(lone());
    const statusOf = async (path: string, method = 'GET') => (await fetch(url + path, { method })).status;
    for (const path of ['/', '/metrics', '/metrics?x=1', '/-/healthy', '/-/ready']) {
      const statuses = [await statusOf(path), await statusOf(path, 'HEAD'), await statusOf(path, 'POST')];
      expect(statuses, path).toEqual([200, 200, 405]);
    }
    expect([await statusOf('/-/reload', 'POST'), await statusOf('/nothing')]).toEqual([404, 404]);
  });

  test('is not ready until a line can listen', async () => {
    const { address, release } = await takenPort();
    const gateway = await TestGateway.start(lone({ line: { type: 'tcp', listen: address } }));
    const statusOf = async (path: string) => (await fetch(gateway.url + path)).status;
    expect([await statusOf('/-/healthy'), await statusOf('/-/ready')]).toEqual([200, 503]);
    expect((await gateway.link('east')).advice).toMatch(/the address is in use/);

    await release();

    await expect.poll(() => statusOf('/-/ready')).toBe(200);
  });
});
