import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { load } from '../config/support.js';

test('the examples of docs/lines.md are faultless, and show every type of line', () => {
  const examples = [...readFileSync('docs/lines.md', 'utf8').matchAll(/```yaml\n(.*?)```/gs)];
  const types = examples.flatMap(([, text]) => load(text).links.map(({ line }) => line.type));
  expect(new Set(types)).toEqual(new Set(['serial', 'rfc2217', 'tcp', 'udp', 'pty']));
});
