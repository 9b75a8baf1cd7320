// Files as editors save them and people type them.
import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { loadConfig } from '../../src/config/load.js';
import { like, load, oneLink, problems, scratchFolder } from './support.js';

const clean = `# Zürich\n${oneLink({ line: '{ type: pty, path: /tmp/zürich }', role: 'dce', window: 5, srej: 'false' })}`;
const utf16 = (text: string) => Buffer.from(text, 'utf16le');

function loadBytes(bytes: Buffer | string) {
  const file = `${scratchFolder()}/g.yaml`;
  writeFileSync(file, bytes);
  return loadConfig(file);
}

const savers: [string, (text: string) => Buffer | string][] = [
  ['a byte-order mark', (text) => `\ufeff${text}`],
  ['CRLF', (text) => text.replaceAll('\n', '\r\n')],
  ['CR', (text) => text.replaceAll('\n', '\r')],
  ['UTF-16LE and CRLF', (text) => utf16(`\ufeff${text.replaceAll('\n', '\r\n')}`)],
  ['UTF-16BE', (text) => utf16(`\ufeff${text}`).swap16()],
  ['UTF-16LE without a mark', utf16],
  ['UTF-16BE without a mark', (text) => utf16(text).swap16()],
  ['DCE', (text) => text.replace('dce', 'DCE')],
  ['a quoted number', (text) => text.replace('5', '"5"')],
  ['No for false', (text) => text.replace('false', 'No')],
  ['document markers', (text) => `${text.replace(/^.*/, '---')}...\n`],
];

test.each(savers)('with %s a file reads like a clean one', (_, save) => {
  expect(loadBytes(save(clean))).toEqual({ config: load(clean), problems: [] });
  expect(loadBytes(save(clean.replace('window', 'windw'))).problems).toMatchObject([{ line: 7, column: 5 }]);
});

test('JSON is read too, even indented with tabs', () => {
  const a = { line: { type: 'pty', path: '/tmp/zürich' }, service: { type: 'echo' }, role: 'dce', window: 5 };
  expect(load(JSON.stringify({ links: { a } }, null, '\t'))).toEqual(load(clean));
});

test('Latin-1 may stand in a comment, but is not guessed at in a value', () => {
  expect(loadBytes(Buffer.from(clean, 'latin1')).problems).toMatchObject([
    { line: 4, message: like(/save the file as UTF-8/) },
  ]);
});

test('anchors and merge keys: own keys win, then the first map merged', () => {
  const { links } = load(`
x-slow: &slow { n2: 3, window: 2 }
x-echo: &echo { n2: 4, role: dce, service: { type: echo } }
links:
  a:
    window: 1
    <<: [*slow, *echo]
    line: &pty { type: pty, path: /tmp/a, speed: 64000 }
  b: { <<: *echo, line: { <<: *pty, path: /tmp/b } }
`);
  expect(links).toMatchObject([
    { n2: 3, window: 1, role: 'dce' },
    { n2: 4, window: 7, line: { path: '/tmp/b', speed: 64_000 } },
  ]);
});

test.each([
  ['a tab', clean.replace('    role', '\trole'), /^6:1: a tab indents this line/],
  ['a tab after spaces', clean.replace('    role', '  \trole'), /^6:\d: a tab indents this line/],
  ['a no-break space', clean.replace('role: ', 'role:\u00a0'), /^6:\d+: .*no-break space/],
  ['a no-break space as indentation', clean.replace('    role', '\u00a0   role'), /^6:\d+: .*no-break space/],
  ['a Markdown fence', `\`\`\`yaml\n${clean}\`\`\`\n`, /Markdown fence/],
  ['curly quotes', clean.replace('/tmp/zürich', '“/tmp/a”'), /^4:30: path is in curly quotes/],
  ['full-width letters', clean.replace('dce', 'ｄｃｅ'), /did you mean "dce"/],
  ['no space after a colon', clean.replace('type: echo', 'type: echo, listen:1'), /a colon and a space/],
  ['a bare IPv6 address', `${clean}http:\n  listen: [::1]:80`, /^10:\d+: an IPv6 address needs quotes/],
  ['a bare pattern', `${clean}x25: { routes: [{ called: *99, to: echo }] }`, /needs quotes, as in "\*99"/],
  ['an alias without an anchor', clean.replace('dce', '*role'), /^6:11: .*define "&role"/],
  ['an alias inside its anchor', 'links: &a { b: *a }', /has no anchor/],
  ['two documents', `${clean}---\n${clean}`, /^9:1: a second YAML document/],
  ['a tag', clean.replace('dce', '!env dce'), /"!env" is not supported/],
])('%s is named', (_, text, message) => {
  expect(problems(text)).toContainEqual(like(message));
});
