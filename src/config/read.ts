// Reads the tree against the schema. Unlike zod's own `parse`, it keeps what is right beside what is wrong: a
// refused value becomes `undefined` (a hole, in a list), so the later checks still run and one pass finds every error.

import { z } from 'zod';
import type { Place } from './place.js';
import { either, quote } from './problem.js';
import { extensionKey, fileSchema, type FileInput } from './schema.js';
import { nearest } from './suggest.js';
import { noBreakSpace } from './syntax.js';
import type { Item } from './tree.js';

type Schema = z.core.$ZodType;

const topLevel = 'the file';

export function readInput(root: Place): FileInput | undefined {
  return read(fileSchema, root, topLevel) as FileInput | undefined;
}

function read(schema: Schema, place: Place, label: string): unknown {
  const value = place.item?.value ?? null;
  if (schema instanceof z.ZodOptional) return read(schema.unwrap(), place, label);
  if (schema instanceof z.ZodUnion) return readUnion(schema, place, label);
  if (kindOfSchema(schema) === 'value') return readValue(schema, place, label);
  if (schema instanceof z.ZodArray) {
    if (value === null || Array.isArray(value)) return readList(schema, place, label, value ?? []);
    return place.error(`${label} must be a list; start each entry with "- "`);
  }
  if (value !== null && !(value instanceof Map)) {
    return place.error(`${label} must be a map, as in { ${exampleOf(schema, label, value)} }`);
  }
  if (schema instanceof z.ZodRecord) return readRecord(schema, place, label);
  return readSection(schema as z.ZodObject, place, label);
}

function kindOfSchema(schema: Schema): 'list' | 'map' | 'value' {
  if (schema instanceof z.ZodArray) return 'list';
  return schema instanceof z.ZodObject || schema instanceof z.ZodRecord ? 'map' : 'value';
}

function exampleOf(schema: Schema, label: string, typed: Item['value']): string {
  if (!(schema instanceof z.ZodObject)) return label === 'pvcs' ? '1: ...' : 'NAME: ...';
  const [key, first] = Object.entries<Schema>(schema.shape)[0]!;
  return `${key}: ${typeof typed === 'string' && z.safeParse(first, typed).success ? typed : '...'}`;
}

function readUnion({ options }: z.ZodUnion, place: Place, label: string): unknown {
  const value = place.item?.value;
  const kind = Array.isArray(value) ? 'list' : value instanceof Map ? 'map' : 'value';
  const section = options.find((option) => option instanceof z.ZodObject);
  if (section && typeof value === 'string' && !z.safeParse(options[0]!, value).success) {
    const forms = 'echo, { link: NAME }, { xot: HOST:PORT } or { tcp: HOST:PORT }';
    return place.error(`${label}: ${quote(value)} is not a destination; write ${forms}`);
  }
  return read(options.find((option) => kindOfSchema(option) === kind) ?? options[0]!, place, label);
}

function readValue(schema: Schema, place: Place, label: string): unknown {
  const text = place.item?.value ?? null;
  if (text === null) return place.error(`${label} has no value; give it one or remove it`);
  if (typeof text !== 'string') return place.error(`${label} takes one value, not a list or a map`);
  if (text.includes('\ufffd')) return place.error(`${label} is not valid UTF-8; save the file as UTF-8`);
  if (/^[“”„‘’]/.test(text))
    return place.error(`${label} is in curly quotes; use straight ones, as in "..."`);
  const { data, error } = z.safeParse(schema, text);
  return error ? place.error(`${label}: ${quote(text)} ${error.issues[0]?.message}`) : data;
}

function refuseExcess(count: number, limit: unknown, place: Place, label: string): void {
  if (count <= Number(limit)) return;
  place.report.abandon(place.offset, `${label} has ${count} entries; the limit is ${limit}`);
}

function readList(schema: z.ZodArray, place: Place, label: string, items: Item[]): unknown[] {
  refuseExcess(items.length, schema.meta()?.['maxItems'], place, label);
  const entries: unknown[] = [];
  entries.length = items.length;
  for (const index of items.keys()) {
    const entry = read(schema.element, place.at(index), `an entry of ${label}`);
    if (entry !== undefined) entries[index] = entry;
  }
  return entries;
}

function readRecord(schema: z.ZodRecord, place: Place, label: string): Record<string, unknown> {
  const { keys } = place;
  refuseExcess(keys.length, schema.meta()?.['maxProperties'], place, label);
  const entries: Record<string, unknown> = Object.create(null);
  for (const key of keys) {
    const { error } = z.safeParse(schema.keyType, key);
    if (error) place.at(key).keyError(`${label}: ${quote(key)} ${error.issues[0]?.message}`);
    entries[key] = read(schema.valueType, place.at(key), label === 'pvcs' ? 'a PVC' : 'a link');
  }
  return entries;
}

function readSection({ shape }: z.ZodObject, place: Place, label: string): Record<string, unknown> {
  const entries: Record<string, unknown> = {};
  for (const key of place.keys) {
    if (Object.hasOwn(shape, key)) entries[key] = read(shape[key], place.at(key), key);
    else if (label !== topLevel || !extensionKey.test(key)) refuseKey(key, shape, place, label);
  }
  return entries;
}

function refuseKey(key: string, shape: z.ZodRawShape, place: Place, label: string): void {
  const known = Object.keys(shape);
  const home = known.find((name) => {
    const inner = (shape[name] as z.ZodOptional).unwrap();
    return inner instanceof z.ZodObject && Object.hasOwn(inner.shape, key);
  });
  const guess = home ? undefined : nearest(key, known);
  let fix = `use ${either(known)}`;
  if (key.includes('\u00a0')) fix = noBreakSpace;
  else if (home) fix = `it belongs under "${home}"`;
  else if (/^\w+[:=]/.test(key)) fix = 'put a colon and a space between a key and its value';
  else if (guess) fix = `did you mean "${guess}"?`;
  else if (label === topLevel) fix += ', or start a key that only holds anchors with "x-"';
  place.at(key).keyError(`unknown key ${quote(key)} in ${label}; ${fix}`);
  if (guess) place.excuse(guess);
}
