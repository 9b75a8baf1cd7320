// The demo's lines, and the configuration of the gateway and of the one that plays their far ends.
import { join } from 'node:path';
import { parseConfig } from '../config/load.js';
import type { Config } from '../config/model.js';
import { formatProblem } from '../config/problem.js';
import { OperatorError } from '../net/errors.js';

export interface DemoLine {
  /** It says what is wrong with the line, if anything is. */
  readonly name: string;
  readonly speed: number;
  readonly trouble?: 'noisy' | 'dying' | 'miswired';
}

const PLACES = [
  'frankfurt',
  'oslo',
  'lisbon',
  'dublin',
  'vienna',
  'madrid',
  'prague',
  'athens',
  'riga',
  'turin',
  'lyon',
  'ghent',
];
const SPEEDS = [9600, 19_200, 64_000];

function troubleOf(index: number): DemoLine['trouble'] {
  if (index === 2) return 'dying';
  if (index === 3) return 'miswired';
  return index % 8 === 1 ? 'noisy' : undefined;
}

export function planLines(count: number): DemoLine[] {
  return Array.from({ length: count }, (_, index) => {
    const trouble = troubleOf(index);
    const name = `${PLACES[index % PLACES.length]}-${Math.floor(index / PLACES.length) + 1}`;
    return { name: trouble ? `${name}-${trouble}` : name, speed: SPEEDS[index % SPEEDS.length]!, trouble };
  });
}

export function pathsOf(folder: string, { name }: DemoLine): Record<'near' | 'far' | 'client', string> {
  const path = (ending: string): string => join(folder, `${name}.${ending}`);
  return { near: path('near'), far: path('far'), client: path('sock') };
}

/** Short timers, so that a bad line shows its fault within seconds. */
function timersOf({ trouble }: DemoLine): object {
  return trouble === 'dying' || trouble === 'miswired' ? { t1: '500ms', n2: 4 } : {};
}

function configOf(
  folder: string,
  lines: DemoLine[],
  rest: object,
  linkOf: (line: DemoLine) => object,
): Config {
  const links = Object.fromEntries(
    lines.map((line) => [line.name, { max_payload: 131, ...timersOf(line), ...linkOf(line) }]),
  );
  const { config, problems } = parseConfig(JSON.stringify({ ...rest, links }), join(folder, 'demo.json'));
  if (!config) throw new OperatorError(problems.map(formatProblem).join('\n'));
  return config;
}

export function gatewayConfig(folder: string, lines: DemoLine[], listen: string): Config {
  return configOf(folder, lines, { http: { listen }, workers: 2 }, (line) => ({
    line: { type: 'pty', path: pathsOf(folder, line).near, speed: line.speed },
    role: 'dce',
    service: { type: 'messages', listen: pathsOf(folder, line).client },
  }));
}

export function farEndsConfig(folder: string, lines: DemoLine[]): Config {
  return configOf(folder, lines, { workers: 1 }, (line) => ({
    line: { type: 'serial', path: pathsOf(folder, line).far, speed: line.speed },
    role: line.trouble === 'miswired' ? 'dce' : 'dte',
    service: { type: 'echo' },
  }));
}
