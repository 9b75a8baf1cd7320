// None of these is timed: a file that was expanded or searched the slow way would never finish.
import { truncateSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { limits } from '../../src/config/limits.js';
import { loadConfig } from '../../src/config/load.js';
import { like, load, oneLink, problems, scratchFolder, withLines } from './support.js';

const manyLinks = (count: number) =>
  withLines(...Array.from({ length: count }, (_, n) => `type: serial, path: /dev/ttyX${n}`));

test('as many links as the limit load, and one more is refused', () => {
  expect(load(manyLinks(limits.links)).links).toHaveLength(4096);
  expect(problems(manyLinks(limits.links + 1))).toEqual(['1:1: links has 4097 entries; the limit is 4096']);
});

test('a huge file is refused unread', () => {
  const file = `${scratchFolder()}/huge.yaml`;
  writeFileSync(file, '');
  truncateSync(file, 2 ** 33);
  expect(loadConfig(file).problems).toMatchObject([
    { message: 'the file is larger than the limit of 4 MiB' },
  ]);
});

test.each([
  ['lists', (earlier: string) => `[${Array(10).fill(earlier)}]`],
  ['merges', (earlier: string) => `{ <<: [${Array(10).fill(earlier)}] }`],
])('aliases that multiply through %s are refused unexpanded', (_, tenOf) => {
  const levels = Array.from({ length: 30 }, (_, n) => `x-${n + 1}: &a${n + 1} ${tenOf(`*a${n}`)}`);
  expect(problems(['x-0: &a0 { a: b }', ...levels].join('\n'))).toEqual([like(/limit of 500000 values/)]);
});

test.each(['[', '{ a: ', '- '])('endless nesting with "%s" is refused', (opening) => {
  expect(problems(opening.repeat(500_000))).toEqual([like(/nested more than 32 deep/)]);
});

test('checking stops after a thousand errors', () => {
  const found = problems(oneLink(Object.fromEntries(Array.from({ length: 5000 }, (_, n) => [`key${n}`, 1]))));
  expect(found).toHaveLength(limits.errors + 1);
  expect(found.at(-1)).toMatch(/checking stopped after 1000 errors/);
});

test.each(['role', 't1', 'window'])('a very long value of %s gives a short message', (key) => {
  expect(problems(oneLink({ [key]: `${'1'.repeat(8000)}x` }))).toEqual([like(/^.{20,250}$/)]);
});

test('a longer value is refused, and so is a long one that aliases repeat', () => {
  expect(problems(oneLink({ n2: '1'.repeat(2 ** 20) }))).toEqual([like(/^5:9: .*limit of 8192 characters/)]);
  const repeated = `x-a: &a ${'1'.repeat(8000)}\nx-b: [${Array(5000).fill('*a')}]`;
  expect(problems(repeated)).toEqual([like(/limit of 500000 values/)]);
});

test('a socket path that the system would cut short is refused', () => {
  const socket = (bytes: number) => problems(`${oneLink()}control: { socket: /${'x'.repeat(bytes - 1)} }`);
  expect(socket(107)).toEqual([]);
  expect(socket(108)).toEqual([like(/108 bytes, too long/)]);
});
