import { expect, test } from 'vitest';
import { like, link, load, oneLink, problems } from './support.js';

const withCalls = (section: string) => `
links:
  fra: { line: { type: pty, path: /a }, service: { type: x25 } }
  test: { line: { type: pty, path: /b }, service: { type: echo } }
x25: { ${section} }`;
const service = (keys: string) => ({ service: `{ type: x25, ${keys} }` });
const local = (port: number) => ({ host: '127.0.0.1', port });

test('addresses and user data typed without quotes keep their leading zeros', () => {
  const { x25 } = load(
    withCalls(`routes: [{ called: 0049, calling: 010*, user_data: 01000000, to: echo }],
      listeners: [{ listen: 6000, call: { called: 000000000000001, calling: 0, user_data: 0e10 } }]`),
  );
  expect(x25.routes).toEqual([
    { called: '0049', calling: '010*', userData: '01000000', to: [{ type: 'echo' }] },
  ]);
  expect(x25.listeners).toEqual([
    {
      listen: local(6000),
      framing: 'length',
      call: { called: '000000000000001', calling: '0', userData: '0e10' },
    },
  ]);
});

test('destinations keep their order', () => {
  const { x25 } = load(
    withCalls('routes: [{ from: fra, to: [{ xot: 1 }, { link: fra }, { tcp: 2 }, echo] }]'),
  );
  expect(x25.routes[0]!.to).toEqual([
    { type: 'xot', connect: local(1) },
    { type: 'link', link: 'fra' },
    { type: 'tcp', connect: local(2), framing: 'length' },
    { type: 'echo' },
  ]);
});

test('XOT is off unless asked for, and then only for loopback', () => {
  expect(load(withCalls('')).x25.xot).toBeUndefined();
  expect(load(withCalls('xot: {}')).x25.xot).toEqual({
    listen: local(1998),
    allow: [
      { address: '127.0.0.0', prefix: 8 },
      { address: '::1', prefix: 128 },
    ],
  });
  expect(load(withCalls('xot: { allow: 10.1.2.3 }')).x25.xot?.allow).toEqual([
    { address: '10.1.2.3', prefix: 32 },
  ]);
});

test.each([
  ['routes: [{ to: { link: frb } }]', /no link "frb"; did you mean "fra"/],
  ['routes: [{ from: test, to: echo }]', /has the echo service/],
  ['routes: [{ called: 12a, to: echo }]', /is not a pattern/],
  ['routes: [{ user_data: c, to: echo }]', /two digits each/],
  ['routes: [{ called: 1 }]', /needs "to"/],
  ['routes: [{ to: [] }]', /at least one destination/],
  ['routes: [{ to: fra }]', /write echo, { link: NAME }/],
  ['routes: [{ to: { link: fra, xot: 1 } }]', /exactly one of/],
  ['listeners: [{ listen: 1, call: { called: 1234567890123456 } }]', /up to 15 digits/],
  ['listeners: [{ listen: 1998, call: { called: 1 } }], xot: {}', /already used by XOT/],
  ['xot: { allow: [10.0.0.0/33] }', /is not an IP address or a subnet/],
  ['xot: { listen: 0.0.0.0:1998 }', /warning: XOT accepts only callers on loopback/],
])('%s', (section, message) => {
  expect(problems(withCalls(section))).toEqual([like(message)]);
});

test('the packet layer has the usual defaults', () => {
  expect(link(service('')).service).toEqual({
    type: 'x25',
    modulo: 8,
    packetSize: 128,
    window: 2,
    channels: { twoWay: { first: 1, last: 1024 } },
    pvcs: [],
  });
});

test('two-way channels take what the others leave', () => {
  const keys = service('pvcs: { 2: { tcp: 1 } }, channels: { incoming: 3-9, outgoing: 100-200 }');
  expect(link(keys).service).toMatchObject({ channels: { twoWay: { first: 10, last: 99 } } });
});

test('a PVC to another link gets its far end', () => {
  const text = withCalls('').replace(
    '{ type: echo }',
    '{ type: x25, pvcs: { 3: { link: fra, channel: 1 } } }',
  );
  expect(load(text).links.map(({ service }) => service)).toMatchObject([
    { pvcs: [{ channel: 1, type: 'link', link: 'test', farChannel: 3 }], channels: { twoWay: { first: 2 } } },
    { pvcs: [{ channel: 3, type: 'link', link: 'fra', farChannel: 1 }] },
  ]);
});

test.each([
  ['window: 8', /packet window 8 is too large/],
  ['packet_size: 2048', /max_payload to 2051 or more/],
  ['channels: { two_way: 9-1 }', /rising range/],
  ['channels: { two_way: 1-9 }, pvcs: { 1: { tcp: 1 } }', /must lie above PVC 1; start it at 2/],
  ['channels: { two_way: none }', /warning: this link has no channel/],
  ['pvcs: { 0: { tcp: 1 } }', /from 1 to 4095/],
  ['pvcs: { 1: { tcp: 1 }, 01: { tcp: 1 } }', /duplicate PVC 1/],
  ['pvcs: { 1: { link: a } }', /joined to itself/],
  ['pvcs: { 1: { link: a, channel: 2 }, 2: { tcp: 1 } }', /already bound elsewhere/],
])('%s', (keys, message) => {
  expect(problems(oneLink(service(keys)))).toEqual([like(message)]);
});
