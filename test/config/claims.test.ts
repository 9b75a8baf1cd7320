import { symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { like, load, oneLink, problems, scratchFolder, withLines } from './support.js';

const listening = (...addresses: string[]) =>
  withLines(...addresses.map((at) => `type: tcp, listen: "${at}"`));

test.each([
  ['7001', '127.0.0.1:7001'],
  ['localhost:7001', '7001'],
  ['0.0.0.0:7001', '10.0.0.1:7001'],
  ['10.0.0.1:7001', '[::]:7001'],
  ['[::1]:7001', '[0:0::1]:7001'],
  ['/etc/gw/a.sock', './a.sock'],
])('listening on %s and %s clashes', (first, second) => {
  expect(problems(listening(first, second))).toEqual([
    like(/^3:\d+: .*"l1" but already used by .*"l0" \(line 2\)/),
  ]);
});

test.each([
  ['0', '0'],
  ['10.0.0.1:7001', '10.0.0.2:7001'],
  ['0.0.0.0:7001', '[::1]:7001'],
])('listening on %s and %s does not', (first, second) => {
  expect(load(listening(first, second)).links).toHaveLength(2);
});

test('port 0 never clashes, whoever asks for it', () => {
  const text = oneLink({
    line: '{ type: udp, bind: 0, remote: 1 }',
    service: '{ type: x25, pvcs: { 1: { listen: 0 } } }',
  });
  const rest =
    'http: { listen: 0 }\nx25: { xot: { listen: 0 }, listeners: [{ listen: 0, call: { called: 1 } }] }';
  expect(problems(text + rest)).toEqual([]);
});

test('the default HTTP port is taken too', () => {
  expect(problems(listening('9825'))).toEqual([like(/already used by http \(by default\)/)]);
  expect(problems(`${listening('9825')}http: { listen: 9826 }`)).toEqual([]);
});

test('UDP ports clash only with UDP ports', () => {
  const udp = 'type: udp, bind: 7001, remote: 1';
  expect(problems(withLines(udp, 'type: tcp, listen: 7001'))).toEqual([]);
  expect(problems(withLines(udp, udp))).toEqual([like(/choose another port/)]);
});

test('one device under two names is found, even while it is unplugged', () => {
  const folder = scratchFolder();
  symlinkSync('ttyUSB0', `${folder}/by-id`);
  const text = withLines(`type: serial, path: ${folder}/ttyUSB0`, `type: serial, path: ${folder}/by-id`);
  expect(problems(text)).toEqual([like(/by-id, which is .*ttyUSB0, is wanted by .* its own device/)]);
});

test('a serial line may open a pty that the gateway makes, but two ptys cannot share a path', () => {
  expect(problems(withLines('type: pty, path: /tmp/p', 'type: serial, path: /tmp/p'))).toEqual([]);
  expect(problems(withLines('type: pty, path: /tmp/p', 'type: pty, path: /tmp/p'))).toEqual([
    like(/another path/),
  ]);
});

test('two links on one port of a terminal server', () => {
  const twice = (type: string) =>
    problems(withLines(`type: ${type}, connect: 1`, `type: ${type}, connect: 1`));
  expect(twice('rfc2217')).toEqual([like(/^3:\d+: 127.0.0.1:1 is wanted/)]);
  expect(twice('tcp')).toEqual([like(/^3:\d+: warning: 127.0.0.1:1 is wanted/)]);
});
