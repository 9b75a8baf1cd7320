// The `x25` section: XOT, routes and listeners.

import { loopback } from './address.js';
import type { Claims } from './claims.js';
import type { Written } from './inherit.js';
import { isX25Link, type Services } from './link-names.js';
import type { CallListenerConfig, RouteConfig, RouteTarget, Subnet, X25Config } from './model.js';
import type { ListenerInput, RouteInput, TargetInput, X25Input } from './schema.js';

const xotPort = 1998;
const loopbackSubnets: readonly Subnet[] = [
  { address: '127.0.0.0', prefix: 8 },
  { address: '::1', prefix: 128 },
];

export function resolveCalls(
  { input, place }: Written<X25Input>,
  services: Services,
  claims: Claims,
): X25Config {
  const xot = input.xot && resolveXot({ input: input.xot, place: place.at('xot') }, claims);
  const routes = (input.routes ?? []).flatMap((route, index) =>
    resolveRoute({ input: route, place: place.at('routes').at(index) }, services),
  );
  const listeners = (input.listeners ?? []).flatMap(
    (listener, index) =>
      resolveListener({ input: listener, place: place.at('listeners').at(index) }, claims) ?? [],
  );
  return { ...(xot && { xot }), routes, listeners };
}

function resolveXot(
  { input, place }: Written<NonNullable<X25Input['xot']>>,
  claims: Claims,
): X25Config['xot'] {
  if (place.refused('listen', input.listen)) return undefined;
  const claim = { owner: 'XOT', place: place.at('listen') };
  const listen = claims.listener(input.listen ?? { host: loopback, port: xotPort }, claim);
  if (!place.at('allow').written && 'host' in listen && !/^(127\.|::1$|localhost$)/.test(listen.host)) {
    claim.place.warn('XOT accepts only callers on loopback until "allow" lists the others');
  }
  return { listen, allow: input.allow ? [input.allow].flat() : loopbackSubnets };
}

function resolveRoute({ input, place }: Written<RouteInput>, services: Services): RouteConfig {
  const { called, calling, user_data: userData, from, to } = input;
  if (from) isX25Link(from, place.at('from'), services);
  if (!to) place.lacks('to', 'a route needs "to", as in to: { link: NAME }');
  const targets = Array.isArray(to) ? to : to ? [to] : [];
  if (to && targets.length === 0) place.at('to').error('"to" is empty; list at least one destination');
  return {
    ...(called !== undefined && { called }),
    ...(calling !== undefined && { calling }),
    ...(userData !== undefined && { userData }),
    ...(from !== undefined && { from }),
    to: targets.flatMap((target, index): RouteTarget | [] =>
      target === 'echo'
        ? { type: 'echo' }
        : (resolveTarget({ input: target, place: place.at('to').at(index) }, services) ?? []),
    ),
  };
}

function resolveTarget({ input, place }: Written<TargetInput>, services: Services): RouteTarget | undefined {
  const { link, xot, tcp, framing } = input;
  const rule =
    'a destination takes exactly one of "link", "xot" and "tcp"; list several to try them in order';
  if ([link, xot, tcp].filter(Boolean).length > 1) return place.keyError(rule);
  if (tcp) return { type: 'tcp', connect: tcp, framing: framing ?? 'length' };
  if (framing && (link || xot)) place.at('framing').keyError('"framing" goes with "tcp"; remove it');
  if (xot) return { type: 'xot', connect: xot };
  if (!link) return place.lacks(['link', 'xot', 'tcp'], rule);
  return isX25Link(link, place.at('link'), services) ? { type: 'link', link } : undefined;
}

function resolveListener(
  { input, place }: Written<ListenerInput>,
  claims: Claims,
): CallListenerConfig | undefined {
  const { call, framing = 'length' } = input;
  const listen = input.listen
    ? claims.listener(input.listen, { owner: 'an X.25 listener', place: place.at('listen') })
    : place.lacks('listen', 'a listener needs "listen", as in listen: 6000');
  if (!call) return place.lacks('call', 'a listener needs "call", as in call: { called: "1234" }');
  const { called, calling = '', user_data: userData = '' } = call;
  if (called === undefined)
    return place.at('call').lacks('called', 'a call needs "called", the address to call');
  return listen && { listen, framing, call: { called, calling, userData } };
}
