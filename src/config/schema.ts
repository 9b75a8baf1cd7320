// Every key of the file, with the description that editors show. All keys are optional here, because a link
// may inherit any of them. What is required, and what goes together, is judged after `defaults` are merged.

import { z } from 'zod';
import { MAX_CHANNEL } from '../x25/limits.js';
import { limits } from './limits.js';
import * as values from './values.js';

const { choice, flag, integer, listenAddress, remoteAddress } = values;

type Section<Shape extends z.ZodRawShape> = z.ZodObject<
  { -readonly [Key in keyof Shape]: z.ZodOptional<Shape[Key]> },
  z.core.$strict
>;

function section<Shape extends z.ZodRawShape>(shape: Shape): Section<Shape> {
  return z.strictObject(shape).partial();
}

function list<Element extends z.ZodType>(element: Element, maxItems: number): z.ZodArray<Element> {
  return z.array(element).meta({ maxItems });
}

const linkName = values.name(limits.linkNameLength);
export const pvcChannel = integer(1, MAX_CHANNEL);
const messageFraming = choice('length', 'rfc1006', 'rbp', 'oftp', 'raw').describe(
  'How messages are marked on the socket. Default: length.',
);

const portKeys = ['speed', 'framing', 'fcs', 'parity', 'stop_bits', 'flow_control', 'carrier'] as const;

/** The keys that each type of line takes, besides `type`. */
export const lineKeys = {
  serial: ['path', ...portKeys],
  pty: ['path', 'speed', 'framing', 'fcs'],
  tcp: ['connect', 'listen', 'speed', 'framing', 'fcs'],
  rfc2217: ['connect', ...portKeys],
  udp: ['bind', 'remote', 'speed', 'fcs'],
} as const;

/** The keys that each type of service takes, besides `type`. */
export const serviceKeys = {
  messages: ['listen', 'framing', 'events'],
  echo: [],
  x25: ['modulo', 'packet_size', 'window', 'channels', 'pvcs'],
} as const;

/** Lets an editor narrow the keys once it sees the type. */
function keysByType(table: Record<string, readonly string[]>): Record<string, unknown> {
  return {
    anyOf: Object.entries(table).map(([type, keys]) => ({
      properties: { type: { const: type } },
      propertyNames: { enum: ['type', ...keys] },
    })),
  };
}

const line = section({
  type: choice('serial', 'pty', 'tcp', 'rfc2217', 'udp').describe('What carries the frames.'),
  path: values.path.describe('serial: the device. pty: where the symlink to the new terminal is made.'),
  connect: remoteAddress.describe('tcp, rfc2217: the server to connect to.'),
  listen: listenAddress.describe('tcp: where to wait for the far end.'),
  bind: values.bindAddress.describe('udp: our address.'),
  remote: remoteAddress.describe('udp: the far end. Other senders are ignored.'),
  speed: integer(1, 1e9).describe('Bit/s. Default: 9600 on serial and rfc2217, otherwise not paced.'),
  framing: choice('async', 'sync', 'x25-asy', 'length').describe('How frames are marked. Default: async.'),
  fcs: flag.describe('Adds the FCS to udp and to length framing. Default: false.'),
  parity: choice('none', 'even', 'odd', 'mark', 'space').describe(
    'mark and space: rfc2217 only. Default: none.',
  ),
  stop_bits: choice(1, 2).describe('Default: 1.'),
  flow_control: choice('none', 'rtscts', 'xonxoff').describe('Default: none.'),
  carrier: flag.describe('The line is down while DCD is off. Default: false.'),
}).meta(keysByType(lineKeys));

const pvc = section({
  listen: listenAddress.describe('Waits here for one client.'),
  tcp: remoteAddress.describe('Connects to this server.'),
  framing: messageFraming,
  link: linkName.describe('Joins a PVC on this link.'),
  channel: pvcChannel.describe("The PVC's channel on that link. Default: the same number."),
});

const service = section({
  type: choice('messages', 'echo', 'x25').describe('What sits above the link.'),
  listen: listenAddress.describe('messages: where one client at a time connects.'),
  framing: messageFraming,
  events: flag.describe(
    'messages: each starts with 0 (data), 1 (connect) or 2 (disconnect). Default: false.',
  ),
  modulo: choice(8, 128).describe('x25: packet numbering. Default: 8.'),
  packet_size: choice(16, 32, 64, 128, 256, 512, 1024, 2048, 4096).describe(
    'x25: data bytes in a packet, unless a call negotiates another size. Default: 128.',
  ),
  window: integer(1, 127).describe('x25: unacknowledged packets on a circuit. Default: 2.'),
  channels: section({
    incoming: values.channelRange.describe('Only for calls from the DCE to the DTE.'),
    two_way: values.channelRange.describe('For calls either way. Default: what is left of 1-1024.'),
    outgoing: values.channelRange.describe('Only for calls from the DTE to the DCE.'),
  }).describe('x25: channel ranges, rising in the order PVCs, incoming, two_way, outgoing.'),
  pvcs: z
    .record(pvcChannel.meta({ type: 'string', pattern: '^\\d+$' }) as z.ZodType as z.ZodString, pvc)
    .meta({ maxProperties: MAX_CHANNEL, description: 'x25: permanent circuits, by channel.' }),
}).meta(keysByType(serviceKeys));

const link = section({
  line: line.describe('The port or socket under the link.'),
  service: service.describe('What sits above the link.'),
  role: choice('dte', 'dce', 'auto').describe('The two ends must differ. Default: dte.'),
  modulo: choice(8, 128, 'auto').describe('Frame numbering. The two ends must agree. Default: 8.'),
  addresses: choice('single', 'multilink').describe("multilink uses MLP's C and D. Default: single."),
  window: integer(1, 127).describe('k: unacknowledged frames, 1 to modulo - 1. Default: 7.'),
  t1: values.duration(1).describe('The wait for an answer. Default: 3s, or more where speed needs it.'),
  t2: values.duration(0).describe('The longest an acknowledgement may wait. Default: as soon as is useful.'),
  t4: values.durationOrOff.describe('Idle time before a poll, or off. Default: 15s.'),
  n2: integer(1, 65535).describe('Tries in all, the first included. Default: 10.'),
  max_payload: integer(1, 4100).describe('N1, as bytes of information field. Default: 1503.'),
  srej: flag.describe('Selective reject, with modulo 128. Default: false.'),
  start: choice('sabm', 'disc', 'wait').describe('Send SABM, send DISC first, or wait. Default: sabm.'),
}).meta({ id: 'link' });

const target = section({
  link: linkName.describe('A link with the x25 service.'),
  xot: remoteAddress.describe('An XOT peer. The usual port is 1998.'),
  tcp: remoteAddress.describe('A TCP server, which gets one connection a call.'),
  framing: messageFraming,
}).meta({ id: 'target' });

const route = section({
  called: values.addressPattern.describe('Digits, ? for one digit, * for any number of them.'),
  calling: values.addressPattern.describe('As called, for the calling address.'),
  user_data: values.hexBytes(128).describe("Hex: the call's user data starts with these bytes."),
  from: linkName.describe('Only calls that arrive on this link.'),
  to: z
    .union([choice('echo'), target, list(z.union([choice('echo'), target]), limits.targetsPerRoute)])
    .describe('Where the call goes. A list is tried in order.'),
}).meta({ required: ['to'] });

const listener = section({
  listen: listenAddress.describe('Each connection here places a call.'),
  framing: messageFraming,
  call: section({
    called: values.x25Address.describe('The address to call, through the routes.'),
    calling: values.x25Address.describe('The address to call from. Default: none.'),
    user_data: values.hexBytes(16).describe('Call user data, in hex. Default: none.'),
  }).meta({ required: ['called'], description: 'The call to place.' }),
}).meta({ required: ['listen', 'call'] });

const x25 = section({
  xot: section({
    listen: listenAddress.describe('Default: 127.0.0.1:1998.'),
    allow: z
      .union([values.subnet, list(values.subnet, limits.subnets)])
      .describe('Addresses and subnets that may connect. Default: loopback.'),
  }).describe('Accepts X.25 calls over TCP (RFC 1613).'),
  routes: list(route, limits.routes).describe('A call takes the first route that matches.'),
  listeners: list(listener, limits.listeners).describe('TCP ports whose connections become calls.'),
});

/** Top-level keys that are skipped, as a home for anchors. */
export const extensionKey = /^x-/;

export const fileSchema = section({
  http: section({ listen: listenAddress.describe('Default: 127.0.0.1:9825.') }).describe(
    'Metrics, health checks and the status page. Read-only.',
  ),
  control: section({
    socket: values.path.describe("Default: /run/lapb-gateway/control.sock, or a folder of the user's."),
  }).describe('The socket that status, trace, link and reload talk to.'),
  log: section({
    level: choice('trace', 'debug', 'info', 'warn', 'error', 'fatal', 'silent').describe('Default: info.'),
  }).describe('Logging, to standard output.'),
  workers: integer(1, limits.workers).describe('Worker threads. Default: fits the cores and the links.'),
  defaults: link.describe('Link keys that every link inherits.'),
  links: z
    .record(linkName.meta({ type: 'string' }) as z.ZodString, link)
    .meta({ maxProperties: limits.links, description: 'The links, by name.' }),
  x25: x25.describe('Where X.25 calls come from and go to.'),
}).meta({
  title: 'lapb-gateway configuration',
  required: ['links'],
  patternProperties: { [extensionKey.source]: {} },
});

export type FileInput = z.output<typeof fileSchema>;
export type LinkInput = z.output<typeof link>;
export type LineInput = z.output<typeof line>;
export type ServiceInput = z.output<typeof service>;
export type PvcInput = z.output<typeof pvc>;
export type X25Input = z.output<typeof x25>;
export type RouteInput = z.output<typeof route>;
export type TargetInput = z.output<typeof target>;
export type ListenerInput = z.output<typeof listener>;

export function jsonSchema(): string {
  return `${JSON.stringify(z.toJSONSchema(fileSchema, { io: 'input', target: 'draft-7' }), null, 2)}\n`;
}
