// One link: its defaults filled in, and its keys judged against each other.

import { DEFAULT_SETTINGS as usual } from '../lapb/settings.js';
import type { Claims } from './claims.js';
import { inherit, type Written } from './inherit.js';
import { t1Needed } from './line-timing.js';
import { resolveLine } from './line.js';
import type { LineConfig, LinkConfig, ServiceConfig } from './model.js';
import type { Place } from './place.js';
import { lineKeys, serviceKeys, type LinkInput, type LineInput, type ServiceInput } from './schema.js';
import { formatDuration } from './values.js';
import { longestPacketBytes, resolveX25Service, type Circuits } from './x25-service.js';

export interface LinkContext {
  readonly defaults: Written<LinkInput>;
  readonly claims: Claims;
  readonly circuits: Circuits;
}

export function serviceOf(
  link: Written<LinkInput>,
  defaults: Written<LinkInput>,
): Written<ServiceInput> | undefined {
  return inherit<'service', ServiceInput>('service', serviceKeys, link, defaults);
}

export function resolveLink(
  name: string,
  own: Written<LinkInput>,
  context: LinkContext,
): LinkConfig | undefined {
  const { defaults, claims } = context;
  const input = { ...defaults.input, ...own.input };
  const place = own.place.inheriting(defaults.place);
  const { modulo = usual.modulo, window = usual.window, srej = usual.srej, addresses = 'single' } = input;
  const { max_payload: maxPayload = usual.maxPayload, t2: t2Ms = usual.t2Ms, t4 = usual.t4Ms } = input;

  if (modulo === 8 && !place.refused('modulo', input.modulo)) {
    if (window > 7)
      place.at('window').error(`window ${window} is too large for modulo 8; use 1 to 7, or modulo: 128`);
    if (srej) place.at('srej').error('srej needs modulo 128; set modulo to 128 or auto, or remove srej');
  }

  const writtenLine = inherit<'line', LineInput>('line', lineKeys, own, defaults);
  const line = writtenLine && resolveLine(name, writtenLine, own.input.line ?? {}, claims);
  const writtenService = serviceOf(own, defaults);
  const knownPayload = place.refused('max_payload', input.max_payload) ? Infinity : maxPayload;
  const service = writtenService && resolveService(name, writtenService, knownPayload, context);
  if (service?.type === 'x25' && addresses === 'multilink') {
    place
      .at('addresses')
      .warn(
        'multilink changes only the addresses: packets carry no MLP header, which a multilink peer expects',
      );
  }

  const payloadBytes = service?.type === 'x25' ? longestPacketBytes(service, maxPayload) : maxPayload;
  const t1Ms = resolveT1(input, place, line, payloadBytes);
  if (!line || !service) return undefined;
  return {
    name,
    line,
    service,
    role: input.role ?? usual.role,
    modulo,
    addresses,
    window,
    t1Ms,
    t2Ms,
    ...(t4 !== 'off' && { t4Ms: t4 }),
    n2: input.n2 ?? usual.n2,
    maxPayload,
    srej,
    start: input.start ?? usual.start,
  };
}

function resolveT1(
  input: LinkInput,
  place: Place,
  line: LineConfig | undefined,
  payloadBytes: number,
): number {
  const { t1, t2 = 0 } = input;
  const needed = (t2Ms: number): { leastMs: number; safeMs: number } =>
    line ? t1Needed(line, payloadBytes, t2Ms) : { leastMs: 0, safeMs: 0 };
  const { leastMs, safeMs } = needed(t2);
  const ceilingMs = t1 ?? Math.max(usual.t1Ms, needed(0).safeMs);

  if (t2 >= ceilingMs && !place.refused('t1', t1)) {
    const [t1Text, t2Text] = [formatDuration(ceilingMs), formatDuration(t2)];
    place.at('t2').error(`t2 (${t2Text}) must be shorter than t1 (${t1Text}); lower t2 or raise t1`);
  } else if (t1 !== undefined && t1 < leastMs) {
    place
      .at('t1')
      .warn(
        `t1 of ${formatDuration(t1)} is too short: at ${line?.speed} bit/s, with frames of ${payloadBytes} bytes, ` +
          `an acknowledgement can take ${formatDuration(Math.ceil(leastMs / 10) * 10)}; ` +
          `use t1: ${formatDuration(safeMs)}, or lower max_payload`,
      );
  }
  return t1 ?? Math.max(usual.t1Ms, safeMs);
}

function resolveService(
  name: string,
  service: Written<ServiceInput>,
  maxPayload: number,
  { claims, circuits }: LinkContext,
): ServiceConfig | undefined {
  const { input, place } = service;
  if (input.type === 'echo') return { type: 'echo' };
  if (input.type === 'x25') return resolveX25Service(service, maxPayload, circuits.get(name) ?? []);

  const { framing = 'length', events = false } = input;
  if (events && framing === 'raw') {
    place.at('events').error('events need message boundaries, which raw framing lacks; use framing: length');
  }
  if (!input.listen) return place.lacks('listen', 'a messages service needs "listen", as in listen: 7001');
  const claim = { owner: `the service of link "${name}"`, place: place.at('listen') };
  return { type: 'messages', listen: claims.listener(input.listen, claim), framing, events };
}
