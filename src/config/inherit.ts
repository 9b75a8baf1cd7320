// A link's `line` and `service` inherit from those in `defaults` key by key, unless their types differ.

import type { Place } from './place.js';
import { either } from './problem.js';

export interface Written<Input> {
  readonly input: Input;
  readonly place: Place;
}

type Typed = { type?: string | undefined };
type KeysByType = Readonly<Record<string, readonly string[]>>;

/** Gives nothing when the section or its type is missing or wrong, which is then reported. */
export function inherit<Key extends 'line' | 'service', Input extends Typed>(
  key: Key,
  keysByType: KeysByType,
  link: Written<{ [K in Key]?: Input | undefined }>,
  defaults: Written<{ [K in Key]?: Input | undefined }>,
): Written<Input> | undefined {
  const own = link.input[key];
  const base = defaults.input[key];
  const ownPlace = link.place.at(key);
  const basePlace = defaults.place.at(key);
  const types = either(Object.keys(keysByType));
  if (!own && (ownPlace.written || !base)) {
    const message = `a link needs a ${key}, as in ${key}: { type: ... } with ${types}`;
    return link.place.inheriting(defaults.place).lacks(key, message);
  }

  const agrees = !own?.type || !base?.type || own.type === base.type;
  const input = { ...(agrees && base), ...own } as Input;
  const place = agrees ? ownPlace.inheriting(basePlace) : ownPlace;
  if (!input.type) return place.lacks('type', `a ${key} needs a type: ${types}`);
  refuseForeignKeys(key, keysByType, { input: { ...own, type: input.type }, place: ownPlace });
  return { input, place };
}

export function refuseForeignKeys(
  what: string,
  keysByType: KeysByType,
  { input, place }: Written<Typed>,
): void {
  const keys = keysByType[input.type ?? ''];
  if (!keys) return;
  for (const key of Object.keys(input)) {
    if (key === 'type' || keys.includes(key)) continue;
    const homes = Object.keys(keysByType).filter((type) => keysByType[type]?.includes(key));
    const fix = `remove it, or use type ${either(homes)}`;
    place.at(key).keyError(`"${key}" does not apply to a ${what} of type ${input.type}; ${fix}`);
  }
}
