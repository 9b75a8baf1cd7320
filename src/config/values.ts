// The kinds of single value. Each is read from the text as typed, so quotes never change a meaning, and each
// tells editors its JSON type.

import { isIP } from 'node:net';
import { z } from 'zod';
import { MAX_CHANNEL } from '../x25/limits.js';
import { parseHostPort, parseListenAddress } from './address.js';
import type { ChannelRange, Subnet } from './model.js';
import { either } from './problem.js';
import { nearest } from './suggest.js';

export type Value<T> = z.ZodType<T, string>;

/** `parse` gives `undefined` to refuse. The complaint follows the key and the refused text in a message. */
function value<T>(
  json: Record<string, unknown>,
  parse: (text: string) => T | undefined,
  complaint: string | ((text: string) => string),
): Value<T> {
  return z
    .string()
    .transform((text, context) => {
      const parsed = parse(text);
      if (parsed !== undefined) return parsed;
      context.addIssue(typeof complaint === 'string' ? complaint : complaint(text));
      return z.NEVER;
    })
    .meta(json);
}

const textOrNumber = { type: ['string', 'integer'] };

function matching(pattern: RegExp, complaint: string): Value<string> {
  const json = { ...textOrNumber, pattern: pattern.source };
  return value(json, (text) => (pattern.test(text) ? text : undefined), complaint);
}

export function choice<const T extends (string | number)[]>(...options: T): Value<T[number]> {
  const words = options.filter((option) => typeof option === 'string');
  return value(
    { ...(words.length < options.length && textOrNumber), enum: options },
    (text) => options.find((option) => `${option}` === text.toLowerCase()),
    (text) => {
      const guess = text && nearest(text, words);
      return `is not ${either(options)}${guess ? `; did you mean "${guess}"?` : ''}`;
    },
  );
}

export function integer(minimum: number, maximum: number): Value<number> {
  return value(
    { type: 'integer', minimum, maximum },
    (text) => {
      const number = /^\+?\d+(_\d{3})*(\.0)?$/.test(text) ? Number(text.replaceAll('_', '')) : NaN;
      return number >= minimum && number <= maximum ? number : undefined;
    },
    `is not a whole number from ${minimum} to ${maximum}`,
  );
}

const yes = /^(true|yes|on)$/i;
const no = /^(false|no|off)$/i;

export const flag = value(
  { type: 'boolean' },
  (text) => (yes.test(text) ? true : no.test(text) ? false : undefined),
  'is not true or false',
);

const unitsMs: Record<string, number> = { ms: 1, s: 1000, m: 60_000, min: 60_000, h: 3_600_000 };
const durationPattern = '(\\d+(?:\\.\\d+)?|\\.\\d+) ?(ms|s|min|m|h)';
const longestMs = 24 * 3_600_000;

function parseDuration(text: string, leastMs: number): number | undefined {
  const [, amount, unit = ''] = new RegExp(`^${durationPattern}$`).exec(text.toLowerCase()) ?? [];
  const ms = Math.round(Number(amount) * (unitsMs[unit] ?? NaN));
  return ms >= leastMs && ms <= longestMs ? ms : undefined;
}

function durationComplaint(text: string, leastMs: number): string {
  if (/^\d{1,8}(\.\d{1,3})?$/.test(text) && Number(text) >= leastMs / 1000) {
    return `has no unit; write ${text}s for seconds or ${text}ms for milliseconds`;
  }
  return `is not a duration from ${leastMs}ms to 24h with its unit, such as 500ms or 1.5s`;
}

export function duration(leastMs: number): Value<number> {
  return value(
    { pattern: `^${durationPattern}$` },
    (text) => parseDuration(text, leastMs),
    (text) => durationComplaint(text, leastMs),
  );
}

export const durationOrOff = value<number | 'off'>(
  { pattern: `^(off|${durationPattern})$` },
  (text) => (no.test(text) ? 'off' : parseDuration(text, 1)),
  (text) => `${durationComplaint(text, 1)}, or write off`,
);

export function formatDuration(ms: number): string {
  return ms < 1000 ? `${ms}ms` : `${ms / 1000}s`;
}

export const path = value(
  { minLength: 1 },
  (text) => (/^\P{Cc}{1,4095}$/u.test(text) ? text : undefined),
  'is not the path of a file',
);

const addressForms = 'host:port, "[v6]:port" or a bare port';

export const listenAddress = value(
  textOrNumber,
  parseListenAddress,
  `is not an address; write ${addressForms} (0 to 65535), or a socket's path such as ./link.sock`,
);

export const bindAddress = value(
  textOrNumber,
  parseHostPort,
  `is not an address; write ${addressForms} (0 to 65535)`,
);

export const remoteAddress = value(
  textOrNumber,
  (text) => {
    const address = parseHostPort(text);
    return address?.port ? address : undefined;
  },
  `is not an address; write ${addressForms} (1 to 65535)`,
);

export const subnet = value<Subnet>(
  {},
  (text) => {
    const [, address = '', prefix] = /^([^/%]+)(?:\/(\d{1,3}))?$/.exec(text) ?? [];
    const bits = isIP(address) === 4 ? 32 : 128;
    const parsed = { address, prefix: Number(prefix ?? bits) };
    return isIP(address) && parsed.prefix <= bits ? parsed : undefined;
  },
  'is not an IP address or a subnet such as 10.0.0.0/8',
);

export function name(maxLength: number): Value<string> {
  return matching(
    new RegExp(`^\\w[\\w./:-]{0,${maxLength - 1}}$`),
    `cannot name a link; use up to ${maxLength} of A-Z a-z 0-9 . _ - / : and start with a letter or digit`,
  );
}

export const channelRange = value<ChannelRange | 'none'>(
  { ...textOrNumber, pattern: '^(none|\\d+( ?- ?\\d+)?)$' },
  (text) => {
    if (/^(none|off)$/i.test(text)) return 'none';
    const [, low, high = low] = /^(\d+)(?: ?[-–] ?(\d+))?$/.exec(text) ?? [];
    const [first, last] = [Number(low), Number(high)];
    return first >= 1 && first <= last && last <= MAX_CHANNEL ? { first, last } : undefined;
  },
  `is not a rising range within 1-${MAX_CHANNEL}, such as 1-16, or none`,
);

export const x25Address = matching(/^\d{0,15}$/, 'is not an X.25 address, which is up to 15 digits');

export const addressPattern = matching(
  /^\**(?:[\d?]\**){0,15}$/,
  'is not a pattern; use up to 15 digits, ? for one digit and * for any number of them',
);

export function hexBytes(maxBytes: number): Value<string> {
  return value(
    textOrNumber,
    (text) => {
      const groups = text.toLowerCase().replace(/^0x/, '').split(/[ :]+/);
      const hex = groups.join('');
      return hex.length <= maxBytes * 2 && groups.every((group) => /^([\da-f]{2})*$/.test(group))
        ? hex
        : undefined;
    },
    `is not up to ${maxBytes} bytes in hex, two digits each, such as 01000000`,
  );
}
