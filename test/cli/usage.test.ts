import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { cli, temporaryFolder } from '../support/gateway.js';
import { STACK_TRACE, takenPort } from './support.js';

const COMMANDS = ['run', 'check', 'demo', 'status', 'trace', 'link', 'reload', 'ports'];

function fileWith(text: string): string {
  const file = join(temporaryFolder(), 'gateway.yaml');
  writeFileSync(file, text);
  return file;
}

test('--help lists every command, and each has its own', async () => {
  const { code, stdout } = await cli(['--help']);
  expect(code).toBe(0);
  for (const command of COMMANDS) {
    expect(stdout).toMatch(new RegExp(`^  ${command} `, 'm'));
    const own = { code: 0, stdout: expect.stringContaining(`Usage: lapb-gateway ${command}`) };
    expect(await cli([command, '--help'])).toMatchObject(own);
  }
});

test.each([
  ['', /Usage/],
  ['stauts', /Did you mean status/],
  ['run', /missing required argument 'file'/],
  ['link sideways east', /up, down, reset/],
  ['trace east --count 0', /whole number/],
  ['demo --lines 501', /from 1 to 500/],
  ['demo --listen nowhere', /HOST:PORT/],
])('"%s" is a usage error', async (args, message) => {
  const result = await cli(args.split(' ').filter(Boolean));
  expect(result).toEqual({ code: 2, stdout: '', stderr: expect.stringMatching(message) });
  expect(result.stderr).not.toMatch(STACK_TRACE);
});

describe.each(['check', 'run'])('%s exits with 78', (command) => {
  test('and gives every error with its place', async () => {
    const file = fileWith(
      'links:\n  east:\n    line: { type: pty, path: ./east }\n    service: { type: echo }\n    window: 9\n    t1: 3\n',
    );
    const { code, stderr } = await cli([command, file]);
    expect(code).toBe(78);
    const places = stderr
      .trimEnd()
      .split('\n')
      .map((line) => line.split(': ')[0]);
    expect(places).toEqual([`${file}:5:13`, `${file}:6:9`]);
  });

  test('when there is no such file', async () => {
    const { code, stderr } = await cli([command, join(temporaryFolder(), 'missing.yaml')]);
    expect(code).toBe(78);
    expect(stderr).toMatch(/^\S+missing\.yaml.*no such file.*\n$/);
  });
});

test('check opens no device and no port, and a warning does not fail it', async () => {
  const { address } = await takenPort();
  const line = '{ type: serial, path: ./unplugged }';
  const file = fileWith(
    `links:\n  east: { line: ${line}, t1: 100ms, service: { type: messages, listen: "${address}" } }\n`,
  );
  expect(await cli(['check', file])).toEqual({
    code: 0,
    stdout: `${file} is good: 1 link, 1 warning.\n`,
    stderr: expect.stringMatching(/:2:\d+: warning: t1/),
  });
});

test.each(['status', 'trace east', 'link up east', 'reload'])(
  '"%s" says that no gateway runs',
  async (args) => {
    const socket = join(temporaryFolder(), 'control.sock');
    expect(await cli([...args.split(' '), '--socket', socket])).toEqual({
      code: 1,
      stdout: '',
      stderr: `No gateway answers at ${socket}. Start one, or give its control socket with --socket.\n`,
    });
  },
);

test('ports prints a table, or says that there are none', async () => {
  expect(await cli(['ports'])).toEqual({
    code: 0,
    stdout: expect.stringMatching(
      /^DEVICE +STABLE PATH +MAKER\n(\/dev\/\S+ +\/dev\/.*\n)+$|^This host has no serial/,
    ),
    stderr: '',
  });
});
