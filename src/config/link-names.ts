import type { Written } from './inherit.js';
import type { Place } from './place.js';
import type { ServiceInput } from './schema.js';
import { nearest } from './suggest.js';

/** Every link's service, by the link's name. It is absent where it was refused. */
export type Services = ReadonlyMap<string, Written<ServiceInput> | undefined>;

/** Searching thousands of names is slow, so only the first few errors get a suggestion. */
const errorsWithSuggestions = 20;

/** Whether a route or a PVC may name this link. If not, the reason is reported. */
export function isX25Link(name: string, place: Place, services: Services): boolean {
  if (!services.has(name)) {
    const guess = place.report.errorCount < errorsWithSuggestions && nearest(name, services.keys());
    place.error(
      `there is no link "${name}"; ${guess ? `did you mean "${guess}"?` : 'name one under "links"'}`,
    );
    return false;
  }
  const type = services.get(name)?.input.type;
  if (type !== undefined && type !== 'x25') {
    place.error(
      `link "${name}" has the ${type} service and carries no packets; give it service: { type: x25 }`,
    );
  }
  return type === 'x25';
}
