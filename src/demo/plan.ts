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
  /** The X.25 address of its far end, on a line that carries calls. */
  readonly address?: string;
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
const X25_SERVICE = { type: 'x25', window: 7 };
const ECHO_ADDRESS = '98';
const UNKNOWN_ADDRESS = '97';

function troubleOf(index: number): DemoLine['trouble'] {
  if (index === 2) return 'dying';
  if (index === 3) return 'miswired';
  return index % 8 === 1 ? 'noisy' : undefined;
}

export function planLines(count: number): DemoLine[] {
  return Array.from({ length: count }, (_, index) => {
    const trouble = troubleOf(index);
    const name = `${PLACES[index % PLACES.length]}-${Math.floor(index / PLACES.length) + 1}`;
    const speed = SPEEDS[index % SPEEDS.length]!;
    const address = index % 4 === 0 ? String(26_240_001 + index) : undefined;
    return { name: trouble ? `${name}-${trouble}` : name, speed, trouble, address };
  });
}

export function pathsOf(
  folder: string,
  { name }: DemoLine,
): Record<'near' | 'far' | 'client' | 'rightNumber' | 'wrongNumber', string> {
  const path = (ending: string): string => join(folder, `${name}.${ending}`);
  return {
    near: path('near'),
    far: path('far'),
    client: path('sock'),
    rightNumber: path('echo'),
    wrongNumber: path('none'),
  };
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
  const x25Lines = lines.filter(({ address }) => address);
  const x25 = {
    routes: [
      ...x25Lines.map(({ name, address }) => ({ called: address, to: { link: name } })),
      { called: ECHO_ADDRESS, to: 'echo' },
    ],
    listeners: x25Lines.map((line) => ({
      listen: pathsOf(folder, line).client,
      call: { called: line.address },
    })),
  };
  return configOf(folder, lines, { http: { listen }, workers: 2, x25 }, (line) => ({
    line: { type: 'pty', path: pathsOf(folder, line).near, speed: line.speed },
    role: 'dce',
    service: line.address ? X25_SERVICE : { type: 'messages', listen: pathsOf(folder, line).client },
  }));
}

export function farEndsConfig(folder: string, lines: DemoLine[]): Config {
  const x25Lines = lines.filter(({ address }) => address);
  const x25 = {
    routes: [
      ...x25Lines.map(({ name, address }) => ({ calling: address, to: { link: name } })),
      { to: 'echo' },
    ],
    listeners: x25Lines.flatMap((line) => [
      { listen: pathsOf(folder, line).rightNumber, call: { called: ECHO_ADDRESS, calling: line.address } },
      { listen: pathsOf(folder, line).wrongNumber, call: { called: UNKNOWN_ADDRESS, calling: line.address } },
    ]),
  };
  return configOf(folder, lines, { workers: 1, x25 }, (line) => ({
    line: { type: 'serial', path: pathsOf(folder, line).far, speed: line.speed },
    role: line.trouble === 'miswired' ? 'dce' : 'dte',
    service: line.address ? X25_SERVICE : { type: 'echo' },
  }));
}
