// Which route a call takes: the first whose every stated condition holds.
import { toHex } from './bytes.js';
import type { CallFields } from './call-fields.js';

export interface RouteConditions {
  readonly called?: string;
  readonly calling?: string;
  /** Lower-case hex that the user data starts with. */
  readonly userData?: string;
  /** The link that the call came in on. */
  readonly from?: string;
}

/** `?` is one digit and `*` any number of them. Only the latest `*` is ever revisited, so no pattern is slow. */
export function matchesPattern(pattern: string, address: string): boolean {
  let [inPattern, inAddress, afterStar, starEnd] = [0, 0, -1, 0];
  while (inAddress < address.length) {
    const wanted = pattern[inPattern];
    if (wanted === '*') [afterStar, starEnd] = [++inPattern, inAddress];
    else if (wanted === '?' || wanted === address[inAddress])
      [inPattern, inAddress] = [inPattern + 1, inAddress + 1];
    else if (afterStar >= 0) [inPattern, inAddress] = [afterStar, ++starEnd];
    else return false;
  }
  while (pattern[inPattern] === '*') inPattern++;
  return inPattern === pattern.length;
}

export function findRoute<Route extends RouteConditions>(
  routes: readonly Route[],
  call: CallFields,
  link: string | undefined,
): Route | undefined {
  const userData = toHex(call.userData);
  return routes.find(
    (route) =>
      (route.from === undefined || route.from === link) &&
      matchesPattern(route.called ?? '*', call.called) &&
      matchesPattern(route.calling ?? '*', call.calling) &&
      userData.startsWith(route.userData ?? ''),
  );
}
