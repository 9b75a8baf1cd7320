// Installs the package as a user would. Needs git and the npm registry, and tests what has been committed.
import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { freeAddress, serve } from './monitoring/programs.js';

const scratch = mkdtempSync(join(tmpdir(), 'lapb-install-'));
afterAll(() => rmSync(scratch, { recursive: true }));

async function run(cwd: string, command: string, ...args: string[]) {
  return (await promisify(execFile)(command, args, { cwd })).stdout;
}

/** Packs a fresh clone, so that nothing left in dist/ can stand in for a missing file. */
async function tarball() {
  await run(scratch, 'git', 'clone', resolve('.'), 'clone');
  const [{ filename }] = JSON.parse(await run(join(scratch, 'clone'), 'npm', 'pack', '--json'));
  return join(scratch, 'clone', filename);
}

const libraryUser = `
import { LAPB_DCE, LapbModule } from 'lapb-gateway';

const lapb = new LapbModule();
for (const [end, peer] of [['dte', 'dce'], ['dce', 'dte']]) {
  lapb.register(end, {
    dataTransmit: (_, frame) => void setImmediate(() => lapb.dataReceived(peer, frame)),
    connectConfirmation: () => void lapb.dataRequest(end, Buffer.from('hello')),
    dataIndication(_, data) {
      console.log(end, Buffer.from(data).toString());
      process.exit();
    },
  });
}
lapb.setParms('dce', { ...lapb.getParms('dce').parms, mode: LAPB_DCE });
lapb.connectRequest('dte');
`;

describe.each([
  ['tarball', tarball],
  ['git', async () => `git+file://${resolve('.')}`],
])('installed in an empty folder from %s', (kind, source) => {
  const folder = join(scratch, kind);
  const command = join(folder, 'node_modules/.bin/lapb-gateway');
  const installed = join(folder, 'node_modules/lapb-gateway');

  beforeAll(async () => {
    mkdirSync(folder);
    await run(folder, 'npm', 'install', '--prefix=.', '--prefer-offline', '--no-audit', await source());
  });

  test('the demo carries traffic and stops cleanly', async ({ onTestFinished }) => {
    const address = await freeAddress();
    const stop = await serve(
      command,
      ['demo', '--listen', address, '--socket', join(folder, 'control.sock'), '--seconds', '120'],
      `http://${address}/-/ready`,
      { cwd: folder },
    );
    onTestFinished(stop);
    const scrape = async () => (await fetch(`http://${address}/metrics`)).text();
    await expect.poll(scrape).toMatch(/^lapb_payload_received_bytes_total\S+ [1-9]/m);
    expect(await (await fetch(`http://${address}/`)).text()).toMatch(/<title>/);
    expect(await stop()).toBe(0);
  });

  test('the library carries a message, and has its types', async () => {
    writeFileSync(join(folder, 'user.mjs'), libraryUser);
    expect(await run(folder, process.execPath, 'user.mjs')).toBe('dce hello\n');
    expect(existsSync(join(installed, 'dist/src/index.d.ts'))).toBe(true);
  });

  test('the dashboards and examples are inside', async () => {
    for (const name of ['config', 'dashboards']) {
      const files = (root: string) => readdirSync(join(root, name), { recursive: true }).sort();
      expect(files(installed)).toEqual(files('.'));
    }
    await run(folder, command, 'check', join(installed, 'config/minimal.yaml'));
  });
});
