import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { formatProblem, parseConfig } from '../../src/config/load.js';

const file = '/etc/gw/g.yaml';

/** What `check` would print, less the file's name. */
export function problems(text: string) {
  return parseConfig(text, file).problems.map((problem) => formatProblem(problem).slice(file.length + 1));
}

/** The configuration of a file that must be faultless. */
export function load(text: string) {
  const result = parseConfig(text, file);
  expect(result.problems.map(formatProblem)).toEqual([]);
  return result.config!;
}

/** A file with one link, each of whose keys has its own line, starting at line 3. */
export function oneLink(keys: Record<string, string | number> = {}) {
  const all = { line: '{ type: pty, path: /tmp/a }', service: '{ type: echo }', ...keys };
  return ['links:', '  a:', ...Object.entries(all).map(([key, value]) => `    ${key}: ${value}`), ''].join(
    '\n',
  );
}

export function link(keys: Record<string, string | number> = {}) {
  return load(oneLink(keys)).links[0]!;
}

/** Links `l0`, `l1` and so on, one to a line from line 2, with these lines and the echo service. */
export function withLines(...lines: string[]) {
  return `links:\n${lines.map((line, n) => `  l${n}: { line: { ${line} }, service: { type: echo } }\n`).join('')}`;
}

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'lapb-config-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

export const like = (pattern: RegExp) => expect.stringMatching(pattern);
