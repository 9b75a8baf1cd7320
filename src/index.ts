// The library. It reaches only `lapb/`, so importing it loads no native code.
export type { LapbCallbacks } from './lapb/module/callbacks.js';
export type { LapbClock } from './lapb/module/clock.js';
export * from './lapb/module/constants.js';
export { LapbModule, type LapbOptions, type LapbParmsResult } from './lapb/module/lapb-module.js';
export type { LapbParms } from './lapb/module/parms.js';
