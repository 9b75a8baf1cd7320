// What a configuration may hold. Each limit lies well above real use.

export const limits = {
  fileBytes: 4 * 1024 * 1024,
  /** Words, punctuation marks and runs of white space. */
  tokens: 1_000_000,
  /** Of one key, value or comment. */
  tokenLength: 8192,
  /** Values in the file once every alias is written out. A long one counts once for every 64 characters. */
  expandedValues: 500_000,
  depth: 32,
  links: 4096,
  linkNameLength: 64,
  workers: 64,
  routes: 4096,
  targetsPerRoute: 16,
  listeners: 4096,
  subnets: 1024,
  /** On all links together. */
  pvcs: 16_384,
  /** Linux's `sun_path`, less its terminator. */
  socketPathBytes: 107,
  /** Checking stops after this many. */
  errors: 1000,
} as const;
