import { createRequire } from 'node:module';

export const VERSION = (createRequire(import.meta.url)('lapb-gateway/package.json') as { version: string })
  .version;
