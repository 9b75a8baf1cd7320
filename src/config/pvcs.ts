// Permanent circuits. One that joins two links has an end on each; where only one end is written, the other
// is added.

import type { Claims } from './claims.js';
import type { Written } from './inherit.js';
import { limits } from './limits.js';
import { isX25Link, type Services } from './link-names.js';
import type { PvcConfig } from './model.js';
import type { Place } from './place.js';
import { pvcChannel, type PvcInput } from './schema.js';
import type { Circuits } from './x25-service.js';

interface End {
  readonly link: string;
  /** Absent where it was refused. */
  readonly pvc: PvcConfig | undefined;
  readonly place: Place;
}

export function resolvePvcs(services: Services, claims: Claims): Circuits {
  const ends = new Map<string, Map<number, End>>();
  const written: End[] = [];
  for (const [link, service] of services) {
    if (service?.input.type !== 'x25') continue;
    const channels = new Map<number, End>();
    ends.set(link, channels);
    for (const [key, input] of Object.entries(service.input.pvcs ?? {})) {
      const place = service.place.at('pvcs').at(key);
      const channel = pvcChannel.safeParse(key).data;
      if (channel === undefined) continue;
      if (channels.has(channel)) place.keyError(`duplicate PVC ${channel}; renumber or remove one`);
      const end = { link, place, pvc: input && resolvePvc(link, channel, { input, place }, claims) };
      channels.set(channel, end);
      if (written.push(end) > limits.pvcs) {
        place.report.abandon(place.offset, `there are more than ${limits.pvcs} PVCs, which is the limit`);
      }
    }
  }
  for (const end of written) join(end, ends, services);
  return new Map(
    [...ends].map(([link, channels]) => [
      link,
      [...channels.values()].flatMap(({ pvc }) => pvc ?? []).sort((a, b) => a.channel - b.channel),
    ]),
  );
}

function resolvePvc(
  name: string,
  channel: number,
  { input, place }: Written<PvcInput>,
  claims: Claims,
): PvcConfig | undefined {
  const { listen, tcp, link, framing = 'length' } = input;
  const rule = 'a PVC takes exactly one of "listen", "tcp" and "link"';
  if ([listen, tcp, link].filter(Boolean).length > 1) return place.keyError(rule);
  if (link) {
    if (input.framing) place.at('framing').keyError('"framing" goes with "listen" or "tcp"; remove it');
    if (place.refused('channel', input.channel)) return undefined;
    return { channel, type: 'link', link, farChannel: input.channel ?? channel };
  }
  if (input.channel && (listen || tcp)) place.at('channel').keyError('"channel" goes with "link"; remove it');
  if (tcp) return { channel, type: 'tcp', connect: tcp, framing };
  if (!listen) return place.lacks(['listen', 'tcp', 'link'], rule);
  const claim = { owner: `PVC ${channel} of link "${name}"`, place: place.at('listen') };
  return { channel, type: 'listen', listen: claims.listener(listen, claim), framing };
}

function join({ link, pvc, place }: End, ends: Map<string, Map<number, End>>, services: Services): void {
  if (pvc?.type !== 'link' || !isX25Link(pvc.link, place.at('link'), services)) return;
  const { channel, farChannel } = pvc;
  if (pvc.link === link && farChannel === channel) {
    return place.keyError(
      `PVC ${channel} of link "${link}" is joined to itself; name another link or channel`,
    );
  }
  const farEnds = ends.get(pvc.link);
  const far = farEnds?.get(farChannel);
  if (!far) {
    const back = { channel: farChannel, type: 'link', link, farChannel: channel } as const;
    farEnds?.set(farChannel, { link: pvc.link, pvc: back, place });
  } else if (
    far.pvc &&
    !(far.pvc.type === 'link' && far.pvc.link === link && far.pvc.farChannel === channel)
  ) {
    place.keyError(
      `PVC ${farChannel} of link "${pvc.link}" is already bound elsewhere (line ${far.place.line}); ` +
        `choose a free channel, or make it { link: ${link}, channel: ${channel} }`,
    );
  }
}
