import { readdirSync, readFileSync } from 'node:fs';
import { Ajv } from 'ajv';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { loadConfig } from '../../src/config/load.js';
import { jsonSchema } from '../../src/config/schema.js';
import { oneLink, problems } from './support.js';

const published = readFileSync('config/lapb-gateway.schema.json', 'utf8');
const editorAccepts = new Ajv({ strict: false }).compile(JSON.parse(published));
const reference = readFileSync('docs/configuration.md', 'utf8');

test.each(readdirSync('config').filter((name) => name.endsWith('.yaml')))(
  'config/%s is faultless',
  (name) => {
    expect(loadConfig(`config/${name}`).problems).toEqual([]);
    editorAccepts(parse(readFileSync(`config/${name}`, 'utf8')));
    expect(editorAccepts.errors).toBeNull();
  },
);

describe('the JSON Schema', () => {
  test('is what `npm run schema` writes', () => {
    expect(published).toBe(jsonSchema());
  });

  test.each([
    [{ windw: 3 }, false],
    [{ window: 128 }, false],
    [{ t1: 3 }, false],
    [{ role: 'master' }, false],
    [{ line: '{ type: pty, path: /a, parity: odd }' }, false],
    [{ service: '{ type: echo, listen: 1 }' }, false],
    [{ service: '{ type: x25, pvcs: { one: { tcp: 1 } } }' }, false],
    [{ t1: '1.5s', t4: 'off', modulo: 'auto' }, true],
    [{ line: '{ type: serial, path: /a, stop_bits: 2 }', service: '{ type: messages, listen: 1 }' }, true],
  ])('agrees with the loader on %j', (keys, valid) => {
    expect(editorAccepts(parse(oneLink(keys)))).toBe(valid);
    expect(problems(oneLink(keys)).length === 0).toBe(valid);
  });
});

describe('docs/configuration.md', () => {
  test('names every key outside the x25 section', () => {
    const { properties, definitions } = JSON.parse(published);
    const link = definitions.link.properties;
    const keys = [properties, link, link.line.properties, link.service.properties].flatMap(Object.keys);
    expect(keys.filter((key) => !new RegExp(`\`${key}[\`.]`).test(reference))).toEqual([]);
  });

  test('has only examples that work', () => {
    const examples = [...reference.matchAll(/```yaml\n(.*?)```/gs)].map(([, text]) => text!);
    expect(examples.length).toBeGreaterThan(1);
    expect(examples.flatMap(problems)).toEqual([]);
  });
});
