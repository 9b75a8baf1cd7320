import { describe, expect, test } from 'vitest';
import { like, link, load, oneLink, problems } from './support.js';

test('a link needs only a line and a service', () => {
  expect(load(oneLink({ line: '{ type: serial, path: /dev/ttyS9, speed: 19200 }' }))).toEqual({
    http: { listen: { host: '127.0.0.1', port: 9825 } },
    control: {},
    log: { level: 'info' },
    x25: { routes: [], listeners: [] },
    links: [
      {
        name: 'a',
        line: {
          type: 'serial',
          path: '/dev/ttyS9',
          speed: 19200,
          framing: 'async',
          fcs: false,
          parity: 'none',
          stopBits: 1,
          flowControl: 'none',
          carrier: false,
        },
        service: { type: 'echo' },
        role: 'dte',
        modulo: 8,
        addresses: 'single',
        window: 7,
        t1Ms: 3000,
        t2Ms: 0,
        t4Ms: 15_000,
        n2: 10,
        maxPayload: 1503,
        srej: false,
        start: 'sabm',
      },
    ],
  });
});

test('every link key reaches the model', () => {
  const keys = {
    role: 'auto',
    modulo: 128,
    addresses: 'multilink',
    window: 127,
    t1: '1.5s',
    t2: '200ms',
    t4: '2min',
    n2: 3,
    max_payload: 4100,
    srej: 'true',
    start: 'disc',
    service: '{ type: messages, listen: 7001, framing: rbp, events: true }',
  };
  expect(link(keys)).toMatchObject({
    role: 'auto',
    modulo: 128,
    addresses: 'multilink',
    window: 127,
    t1Ms: 1500,
    t2Ms: 200,
    t4Ms: 120_000,
    n2: 3,
    maxPayload: 4100,
    srej: true,
    start: 'disc',
    service: { type: 'messages', listen: { host: '127.0.0.1', port: 7001 }, framing: 'rbp', events: true },
  });
  expect(link({ t4: 'off' })).not.toHaveProperty('t4Ms');
});

test.each([
  ['0.0.0.0:80', { host: '0.0.0.0', port: 80 }],
  ['9000', { host: '127.0.0.1', port: 9000 }],
  ['"[::1]:80"', { host: '::1', port: 80 }],
  ['Gateway.example:80', { host: 'gateway.example', port: 80 }],
  ['/run/a.sock', { path: '/run/a.sock' }],
  ['a.sock', { path: '/etc/gw/a.sock' }],
])('%s is an address to listen on', (text, address) => {
  expect(load(`${oneLink()}http:\n  listen: ${text}`).http.listen).toEqual(address);
});

test.each(['65536', 'localhost', '300.1.1.1:80', 'http://localhost:80', '::1:80', '/run/'])(
  '%s is not',
  (text) => {
    expect(problems(`${oneLink()}http:\n  listen: ${text}`)).toEqual([
      like(/^6:11: .*is not an address; write/),
    ]);
  },
);

describe('lines', () => {
  test.each([
    ['type: serial, path: /dev/x', { speed: 9600, framing: 'async' }],
    ['type: rfc2217, connect: 2001, parity: mark', { speed: 9600, parity: 'mark' }],
    ['type: tcp, listen: 1, framing: length, fcs: true', { framing: 'length', fcs: true }],
    ['type: udp, bind: 1, remote: 2', { framing: 'datagram', fcs: false, remote: { port: 2 } }],
    ['type: pty, path: ../line0', { path: '/etc/line0' }],
  ])('%s', (line, expected) => {
    expect(link({ line: `{ ${line} }` }).line).toMatchObject(expected);
  });

  test('only a port has a speed by default', () => {
    expect(link({ line: '{ type: tcp, connect: 1 }' }).line).not.toHaveProperty('speed');
  });

  test.each([
    ['type: serial', /needs "path"/],
    ['path: /dev/x', /needs a type/],
    ['type: tcp', /needs connect: HOST:PORT or listen: PORT/],
    ['type: tcp, connect: 1, listen: 2', /remove one/],
    ['type: tcp, connect: 0', /1 to 65535/],
    ['type: udp, bind: 1', /needs "remote"/],
    ['type: pty, path: /x, parity: odd', /"parity" does not apply .* use type serial or rfc2217/],
    ['type: serial, path: /x, parity: mark', /cannot be set to mark parity; use none, even or odd/],
    ['type: serial, path: /x, parity: space', /cannot be set to space parity/],
    ['type: serial, path: /x, flow_control: xonxoff, framing: sync', /XON and XOFF/],
    ['type: serial, path: /x, flow_control: xonxoff, framing: x25-asy', /XON and XOFF/],
    ['type: pty, path: /x, fcs: false', /always has an FCS/],
    ['type: pty, path: /x, framing: x25-asy, fcs: true', /has no FCS/],
  ])('%s is refused', (line, message) => {
    expect(problems(oneLink({ line: `{ ${line} }` }))).toEqual([like(message)]);
  });
});

describe('defaults', () => {
  const { links } = load(`
defaults:
  n2: 4
  line: { type: serial, speed: 19200, parity: even }
  service: { type: messages, events: true }
links:
  2: { line: { path: /dev/a }, service: { listen: 1 } }
  1: { line: { type: tcp, connect: 9 }, service: { type: echo }, n2: 5 }
`);

  test('are inherited key by key', () => {
    expect(links[0]).toMatchObject({
      n2: 4,
      line: { speed: 19200, parity: 'even' },
      service: { events: true },
    });
  });

  test('of another type of line or service are not', () => {
    expect(links[1]!.line).toEqual({
      type: 'tcp',
      connect: { host: '127.0.0.1', port: 9 },
      framing: 'async',
      fcs: false,
    });
    expect(links[1]).toMatchObject({ n2: 5, service: { type: 'echo' } });
  });

  test('links keep the order of the file, even with numbers for names', () => {
    expect(links.map(({ name }) => name)).toEqual(['2', '1']);
  });
});

describe('T1', () => {
  const serial = (speed: number, more = '') => `{ type: serial, path: /dev/x, speed: ${speed}${more} }`;

  test('is 3 s unless the speed needs more', () => {
    expect(link().t1Ms).toBe(3000);
    expect(link({ line: serial(64_000) }).t1Ms).toBe(3000);
    expect(link({ line: serial(9600), max_payload: 259 }).t1Ms).toBe(3000);
    expect(link({ line: serial(9600) }).t1Ms).toBe(4500);
  });

  test.each([300, 1200, 2400, 9600, 19_200])('outlasts two longest frames at %i bit/s', (speed) => {
    const { t1Ms } = link({ line: serial(speed, ', parity: even, stop_bits: 2') });
    expect(t1Ms).toBeGreaterThan((2 * 1503 * 12 * 1000) / speed);
  });

  test('of 3 s at 2400 bit/s with 1024-byte packets gets a warning that names one that works', () => {
    const keys = { line: serial(2400), service: '{ type: x25, packet_size: 1024 }' };
    const found = problems(oneLink({ ...keys, t1: '3s' }));
    expect(found).toEqual([like(/^5:9: warning: t1 of 3s is too short: at 2400 bit\/s.* use t1: 11\.3s/)]);
    expect(link({ ...keys, t1: '11.3s' }).t1Ms).toBe(link(keys).t1Ms);
  });

  test('must be longer than T2', () => {
    expect(problems(oneLink({ t1: '1s', t2: '1s' }))).toEqual([
      like(/^6:9: t2 \(1s\) must be shorter than t1/),
    ]);
  });
});
