// From a file to a `Config`, or to every problem in it:
//
//   file.ts ─▶ syntax.ts ─▶ tree.ts ─▶ read.ts, by schema.ts ─▶ link.ts, pvcs.ts, calls.ts
//   text       YAML         positions  typed values             defaults, and what must agree
//
// Each stage reports what is wrong and hands on what is right.

import { dirname, resolve } from 'node:path';
import { httpPort, loopback } from './address.js';
import { resolveCalls } from './calls.js';
import { Claims } from './claims.js';
import { readText, tooLarge } from './file.js';
import { refuseForeignKeys, type Written } from './inherit.js';
import { limits } from './limits.js';
import { resolveLink, serviceOf } from './link.js';
import type { Config } from './model.js';
import { Place } from './place.js';
import { Abandoned, Report, type Problem } from './problem.js';
import { resolvePvcs } from './pvcs.js';
import { readInput } from './read.js';
import { lineKeys, serviceKeys, type FileInput, type LinkInput } from './schema.js';
import { parseYaml } from './syntax.js';
import { buildTree } from './tree.js';

export { formatProblem, type Problem } from './problem.js';

export interface ConfigResult {
  /** Present when no problem is an error. */
  readonly config?: Config;
  readonly problems: Problem[];
}

export function loadConfig(file: string): ConfigResult {
  const read = readText(file);
  return 'text' in read ? parseConfig(read.text, file) : refusal(file, read.reason);
}

/** `file` names the text in messages, and relative paths start at its folder. */
export function parseConfig(text: string, file: string): ConfigResult {
  if (Buffer.byteLength(text) > limits.fileBytes) return refusal(file, tooLarge);
  const clean = text.replace(/^\ufeff+/, '').replace(/\r\r?\n|\r/g, '\n');
  const report = new Report(file, clean);
  try {
    const place = new Place(report, buildTree(parseYaml(clean, report), report), 0);
    const input = readInput(place);
    const config = input && resolveConfig({ input, place }, new Claims(dirname(resolve(file))));
    if (config && report.errorCount === 0) return { config, problems: report.problems };
  } catch (error) {
    if (!(error instanceof Abandoned)) throw error;
  }
  return { problems: report.problems };
}

function refusal(file: string, message: string): ConfigResult {
  return { problems: [{ severity: 'error', file, line: 1, column: 1, message }] };
}

function resolveConfig({ input, place }: Written<FileInput>, claims: Claims): Config {
  const http = place.at('http');
  const httpRefused = place.refused('http', input.http) || http.refused('listen', input.http?.listen);
  const listen = claims.listener(input.http?.listen ?? { host: loopback, port: httpRefused ? 0 : httpPort }, {
    owner: 'http',
    place: http.at('listen'),
  });
  const socket =
    input.control?.socket &&
    claims.socket(input.control.socket, { owner: 'control', place: place.at('control').at('socket') });

  const defaults = { input: input.defaults ?? {}, place: place.at('defaults') };
  refuseForeignKeys('line', lineKeys, { input: defaults.input.line ?? {}, place: defaults.place.at('line') });
  refuseForeignKeys('service', serviceKeys, {
    input: defaults.input.service ?? {},
    place: defaults.place.at('service'),
  });

  const written = writtenLinks({ input, place });
  const services = new Map([...written].map(([name, link]) => [name, link && serviceOf(link, defaults)]));
  const context = { defaults, claims, circuits: resolvePvcs(services, claims) };
  const links = [...written].flatMap(([name, link]) => (link && resolveLink(name, link, context)) ?? []);
  const x25 = resolveCalls({ input: input.x25 ?? {}, place: place.at('x25') }, services, claims);
  claims.settle();

  return {
    http: { listen },
    control: socket ? { socket } : {},
    log: { level: input.log?.level ?? 'info' },
    ...(input.workers !== undefined && { workers: input.workers }),
    links,
    x25,
  };
}

/** In the file's order, which an object would lose for names that are numbers. */
function writtenLinks({ input, place }: Written<FileInput>): Map<string, Written<LinkInput> | undefined> {
  const links = place.at('links');
  if (!input.links)
    place.lacks('links', 'the file needs "links", a map from each link\'s name to its settings');
  else if (links.keys.length === 0) links.warn('there are no links, so the gateway will open no line');
  return new Map(
    links.keys.map((name) => {
      const link = input.links?.[name];
      return [name, link && { input: link, place: links.at(name) }];
    }),
  );
}
