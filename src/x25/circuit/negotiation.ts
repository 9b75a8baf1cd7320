// Packet and window sizes. Each leg settles its own, but follows the other where the rules allow,
// so that most calls need no splitting or joining. The called end may only move a value toward the standard's.
import type { CallFields, Pair } from '../call-fields.js';
import { MAX_PACKET_SIZE, dataHeaderBytes } from '../limits.js';
import { STANDARD_DEFAULTS } from '../signals.js';
import type { Profile } from './port.js';

export interface Sizes {
  readonly packetSize: Pair;
  readonly window: Pair;
}

type Stated = Partial<Sizes>;
type Facility = keyof Sizes;

function each<Value>(valueOf: (facility: Facility) => Value): Record<Facility, Value> {
  return { packetSize: valueOf('packetSize'), window: valueOf('window') };
}

function bothWays(valueOf: (direction: keyof Pair) => number): Pair {
  return { fromCalled: valueOf('fromCalled'), fromCalling: valueOf('fromCalling') };
}

function largest({ modulo, maxPacketBytes }: Profile, facility: Facility): number {
  if (facility === 'window') return modulo - 1;
  const room = maxPacketBytes - dataHeaderBytes(modulo);
  return Math.min(MAX_PACKET_SIZE, 2 ** Math.floor(Math.log2(Math.max(room, 16))));
}

/** What was stated, or else the defaults, lowered to what the leg can carry. */
export function sizesOn(profile: Profile, stated: Stated): Sizes {
  return each((facility) =>
    bothWays((way) => Math.min(stated[facility]?.[way] ?? profile[facility], largest(profile, facility))),
  );
}

export function windowIsPossible({ modulo }: Profile, { window }: CallFields): boolean {
  return !window || Math.max(window.fromCalled, window.fromCalling) < modulo;
}

/** The sizes that a call asked for, lowered to what its own leg can carry. */
export function wishesOf(profile: Profile, call: CallFields): Stated {
  const sizes = sizesOn(profile, call);
  return each((facility) => call[facility] && sizes[facility]);
}

/** What our call states. Equipment that cannot negotiate clears a call that tries, so a default goes unsaid. */
export function proposal(profile: Profile, wishes: Stated): Stated {
  const sizes = sizesOn(profile, wishes);
  return each((facility) => {
    const wish = wishes[facility];
    const usual = !wish || (wish.fromCalled === profile[facility] && wish.fromCalling === profile[facility]);
    return usual && profile.role !== 'xot' ? undefined : sizes[facility];
  });
}

/** What our accept states: for each size that the call stated, the nearest allowed to the far leg's. */
export function answer(profile: Profile, call: CallFields, far: Stated): Stated {
  return each((facility) => {
    const asked = call[facility];
    if (!asked) return profile.role === 'xot' ? bothWays(() => profile[facility]) : undefined;
    return bothWays((way) => {
      const standard = STANDARD_DEFAULTS[facility];
      const wanted = Math.max(far[facility]?.[way] ?? asked[way], Math.min(asked[way], standard));
      return Math.min(wanted, Math.max(asked[way], standard), largest(profile, facility));
    });
  });
}

/** The sizes that the peer's accept settles, or nothing if it raised one further than it may. */
export function agreement(profile: Profile, call: CallFields, accept: CallFields): Sizes | undefined {
  const proposed = sizesOn(profile, call);
  const agreed = each((facility) => accept[facility] ?? proposed[facility]);
  const allowed = each((facility) =>
    (['fromCalled', 'fromCalling'] as const).every((way) => {
      const most = Math.max(proposed[facility][way], STANDARD_DEFAULTS[facility]);
      return agreed[facility][way] <= Math.min(most, largest(profile, facility));
    }),
  );
  return allowed.packetSize && allowed.window ? agreed : undefined;
}
