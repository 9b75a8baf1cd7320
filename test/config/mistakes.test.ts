import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatProblem, loadConfig, parseConfig } from '../../src/config/load.js';
import { like, load, oneLink, problems, scratchFolder, withLines } from './support.js';

const manyMistakes = `links:
  a:
    line: { type: serial, path: /dev/ttyS9 }
    windw: 3
    t1: 3
    service: { type: messages, listen: 7001 }
  b:
    line: { type: serial, path: /dev/ttyS9 }
    window: 9
    role: dxe
    service: { type: messages, listen: 7001 }
  c:
    line: { type: pty, path: /tmp/c }
`;

test('every error is reported at once, with its place and its fix', () => {
  const { config, problems } = parseConfig(manyMistakes, 'g.yaml');
  expect(config).toBeUndefined();
  expect(problems.map(formatProblem)).toEqual([
    'g.yaml:4:5: unknown key "windw" in a link; did you mean "window"?',
    'g.yaml:5:9: t1: "3" has no unit; write 3s for seconds or 3ms for milliseconds',
    'g.yaml:8:33: /dev/ttyS9 is wanted by the line of link "b" but already used by the line of link "a" (line 3); give each link its own device',
    'g.yaml:9:13: window 9 is too large for modulo 8; use 1 to 7, or modulo: 128',
    'g.yaml:10:11: role: "dxe" is not dte, dce or auto; did you mean "dte"?',
    'g.yaml:11:40: 127.0.0.1:7001 is wanted by the service of link "b" but already used by the service of link "a" (line 6); choose another port',
    'g.yaml:12:3: a link needs a service, as in service: { type: ... } with messages, echo or x25',
  ]);
});

test.each([
  ['maxPayload', 'did you mean "max_payload"?'],
  ['max-payload', 'did you mean "max_payload"?'],
  ['mdoulo', 'did you mean "modulo"?'],
  ['T1', 'did you mean "t1"?'],
  ['n1', 'did you mean "max_payload"?'],
  ['speed', 'it belongs under "line"'],
  ['colour', 'use line, service, role,'],
  ['constructor', 'use line, service, role,'],
])('the unknown key %s gets a suggestion', (key, fix) => {
  expect(problems(oneLink({ [key]: 1 }))).toEqual([
    expect.stringContaining(`5:5: unknown key "${key}" in a link; ${fix}`),
  ]);
});

test.each([
  [{ window: 0 }, /from 1 to 127/],
  [{ window: 128, modulo: 128 }, /from 1 to 127/],
  [{ n2: '1.5' }, /whole number/],
  [{ max_payload: 4101 }, /from 1 to 4100/],
  [{ srej: 'true' }, /srej needs modulo 128/],
  [{ t1: '0s' }, /from 1ms to 24h/],
  [{ t4: 15 }, /has no unit.*or write off/],
  [{ role: '' }, /has no value/],
  [{ role: '[dte]' }, /takes one value/],
  [{ service: 'echo' }, /must be a map, as in { type: echo }/],
  [{ service: '{ type: messages }' }, /needs "listen"/],
  [{ service: '{ type: messages, listen: 1, framing: raw, events: true }' }, /raw framing lacks/],
])('%j is refused', (keys, message) => {
  expect(problems(oneLink(keys))).toEqual([like(message)]);
});

test('one mistake gives one error', () => {
  expect(problems(oneLink({ modulo: 127, window: 100 }))).toEqual([like(/^5:13: modulo/)]);
  expect(problems(oneLink({ modolu: 128, window: 100 }))).toEqual([like(/did you mean "modulo"/)]);
  expect(problems(oneLink({ line: '{ type: serial, device: /dev/x }' }))).toEqual([
    like(/did you mean "path"/),
  ]);
  const inherited = `${withLines('type: pty, path: /a', 'type: pty, path: /b')}defaults: { window: 9 }`;
  expect(problems(inherited)).toEqual([like(/^4:21: window 9/)]);
});

test('a warning does not stop the configuration', () => {
  const { config, problems } = parseConfig(
    oneLink({ addresses: 'multilink', service: '{ type: x25 }' }),
    'g',
  );
  expect(problems.map(formatProblem)).toEqual([like(/^g:5:16: warning: .*no MLP header/)]);
  expect(config?.links).toHaveLength(1);
});

test('a second link of one name is refused with both lines', () => {
  const text = withLines('type: pty, path: /a', 'type: pty, path: /b').replace('l1', 'l0');
  expect(problems(text)).toEqual(['3:3: duplicate "l0", already on line 2; rename or remove one']);
});

const named = (name: string) => oneLink().replace('  a:', () => `  ${JSON.stringify(name)}:`);

test.each([
  '<script>',
  'a"b',
  "a'b",
  'a b',
  'a\\b',
  'a\nb',
  '\u001b[2J',
  'a\u202eb',
  '../x',
  '-x',
  '$a',
  '',
  'x'.repeat(65),
])('the link name %j is refused, in text that is safe for a terminal', (name) => {
  expect(problems(named(name))).toEqual([like(/^2:3: [ -~]*cannot name a link[ -~]*$/)]);
});

test.each(['Serial0/1:2', 'fra-01.a_b', '007', '__proto__', 'constructor', 'no'])(
  '%s names a link',
  (name) => {
    expect(load(named(name)).links.map((link) => link.name)).toEqual([name]);
  },
);

test('what is not a configuration file is named for what it is', () => {
  const folder = scratchFolder();
  const reason = (file: string) => loadConfig(file).problems.map(({ message }) => message);
  expect(reason(`${folder}/absent.yaml`)).toEqual([like(/no such file/)]);
  expect(reason(folder)).toEqual([like(/is a directory/)]);
  expect(reason('/dev/null')).toEqual([like(/is a device/)]);
  expect(problems('')).toEqual([like(/^1:1: the file needs "links"/)]);
  expect(problems('- a')).toEqual([like(/must be a map/)]);
  expect(problems('links: {}')).toEqual([like(/warning: there are no links/)]);
  expect(problems('\u007fELF\0\0')).toEqual([like(/not UTF-8 or UTF-16 text/)]);
});

test('no damage to a file throws, and each gives either a configuration or an error', () => {
  const whole = `${oneLink({ service: '&s { type: x25, channels: { two_way: 5-9 }, pvcs: { 1: { link: a, channel: 2 } } }' })}
defaults: { service: *s, t2: 1s }
x25:
  xot: { allow: [10.0.0.0/8, '::1'] }
  routes:
    - { called: 1*, from: a, to: [echo, { link: a }, { tcp: 1 }] }
  listeners:
    - { listen: 2, call: { called: 1 } }
`;
  load(whole);
  const words = whole.split(/(?<=[\s:,[{])|(?=[\s:,\]}])/);
  const filler = fc.constantFrom(
    '',
    '~',
    '[]',
    '{}',
    '[[1]]',
    '[~]',
    '*s',
    '<<',
    '"',
    '?',
    '- ',
    '!!set',
    '__proto__',
    ...words,
  );
  fc.assert(
    fc.property(
      fc.array(fc.tuple(fc.nat(words.length - 1), filler), { minLength: 1, maxLength: 3 }),
      (edits) => {
        const damaged = [...words];
        for (const [index, word] of edits) damaged[index] = word;
        const { config, problems } = parseConfig(damaged.join(''), 'g.yaml');
        expect(config === undefined).toBe(problems.some(({ severity }) => severity === 'error'));
        if (config) expect(config.links).toHaveLength(1);
      },
    ),
    { seed: 1, numRuns: 1500 },
  );
});
