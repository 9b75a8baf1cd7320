import { existsSync, lstatSync, readFileSync, readlinkSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { bytesOf, lineOf } from '../framing/harness.js';
import { numbered } from '../support/client.js';
import { TestGateway, messages, temporaryFolder } from '../support/gateway.js';
import { until } from '../support/until.js';
import { ECHO, linesUp, openTerminal } from './support.js';

const pty = (path: string, more = {}) => ({ line: { type: 'pty', path }, service: ECHO, ...more });

test('the symlink that a crash leaves is replaced, and a clean stop removes it', async () => {
  const folder = temporaryFolder();
  const config = { links: { a: pty('./a'), b: pty('./b') } };
  await (await TestGateway.start(config, { folder })).stop('SIGKILL');
  expect(lstatSync(join(folder, 'a')).isSymbolicLink()).toBe(true);

  // The other order gives each symlink's number to the other link.
  const gateway = await TestGateway.start({ links: { b: pty('./b'), a: pty('./a') } }, { folder });

  expect((await gateway.links()).map(({ line }) => line.up)).toEqual([true, true]);
  expect(readlinkSync(join(folder, 'a'))).not.toBe(readlinkSync(join(folder, 'b')));
  await gateway.stop();
  expect(lstatSync(join(folder, 'a'), { throwIfNoEntry: false })).toBeUndefined();
});

test("another gateway's symlink is left alone until that gateway stops", async () => {
  const first = await TestGateway.start({ links: { a: pty('./a') } });
  const path = first.path('a');
  const target = readlinkSync(path);
  const second = await TestGateway.start({ links: { a: pty(path) } });

  await second.logged(/a symlink that is in use is there: stop the program/);
  expect(readlinkSync(path)).toBe(target);
  await first.stop();
  await linesUp(second);
  expect(existsSync(path)).toBe(true);
});

test('a file, or a symlink to one, is never overwritten, and a missing folder is named', async () => {
  const folder = temporaryFolder();
  for (const name of ['file', 'target']) writeFileSync(join(folder, name), 'precious');
  symlinkSync('target', join(folder, 'symlink'));
  const links = { file: pty('./file'), symlink: pty('./symlink'), folder: pty('./no/folder') };
  const gateway = await TestGateway.start({ links }, { folder });

  await gateway.logged(/a file is there: move it/, 'file');
  await gateway.logged(/a symlink that is in use is there/, 'symlink');
  await gateway.logged(/no\/folder: no such file or folder/, 'folder');
  await gateway.stop();
  for (const name of ['file', 'symlink']) expect(readFileSync(join(folder, name), 'utf8')).toBe('precious');
});

/** Opens the terminal while the gateway is held still, and returns the frames that were waiting there. */
async function waitingFrames(gateway: TestGateway) {
  gateway.child.kill('SIGSTOP');
  const framing = lineOf('async');
  const frames: string[] = [];
  const terminal = openTerminal(gateway.path('a'), (bytes) => frames.push(...framing.decode(bytes)));
  // The stop may fall between a flush and the write that follows it.
  await until(() => frames.length > 0, 500).catch(() => {});
  const waiting = frames.splice(0);
  gateway.child.kill('SIGCONT');
  return { waiting, frames, send: (hex: string) => terminal.write(framing.encode(bytesOf(hex))) };
}

test('a program that opens the terminal late finds at most one SABM, and the link comes up cleanly', async () => {
  const gateway = await TestGateway.start({ links: { a: pty('./a', { t1: '20ms', n2: 1000 }) } });
  await until(async () => (await gateway.metric('lapb_frames_sent_total', { frame_type: 'sabm' })) > 50);

  const { waiting, frames, send } = await waitingFrames(gateway);

  expect([[], ['01 3f']]).toContainEqual(waiting);
  send('01 73');
  send('03 00 68 69');
  await expect.poll(() => frames).toContain('01 20 68 69');
  expect(await gateway.metric('lapb_link_resets_total')).toBe(0);
});

test('what a program left unread, more than the terminal holds, does not reach the next one', async () => {
  const link = { service: messages('a'), modulo: 128, window: 127, t1: '400ms', n2: 3 };
  const gateway = await TestGateway.start({ links: { a: pty('./a', link) } });
  const client = await gateway.client('a');
  client.send(numbered(127, 1500));
  const leaving = openTerminal(gateway.path('a'), () => {});
  leaving.write(lineOf('async').encode(bytesOf('03 7f')), () => leaving.destroy());
  await until(async () => (await gateway.metric('lapb_frames_sent_total', { frame_type: 'i' })) === 127);
  await until(async () => (await gateway.metric('lapb_n2_failures_total')) >= 2);

  const { waiting } = await waitingFrames(gateway);

  expect([[], ['01 7f']]).toContainEqual(waiting);
});
