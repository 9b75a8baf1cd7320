// The few calls of the C library that make a pseudo-terminal. They are loaded on first use.
import { createRequire } from 'node:module';

type Call = (...args: unknown[]) => unknown;
type Libc = Record<'grantpt' | 'unlockpt' | 'ptsname' | 'tcgetattr' | 'cfmakeraw' | 'tcsetattr', Call>;

/** More than any system's `struct termios`, whose fields we never look at. */
const TERMIOS_BYTES = 256;
const TCSANOW = 0;

let loaded: Libc | undefined;

function libc(): Libc {
  if (loaded) return loaded;
  const koffi = createRequire(import.meta.url)('koffi') as typeof import('koffi');
  const library = koffi.load(null);
  return (loaded = {
    grantpt: library.func('int grantpt(int)'),
    unlockpt: library.func('int unlockpt(int)'),
    ptsname: library.func('const char *ptsname(int)'),
    tcgetattr: library.func('int tcgetattr(int, void *)'),
    cfmakeraw: library.func('void cfmakeraw(void *)'),
    tcsetattr: library.func('int tcsetattr(int, int, void *)'),
  });
}

/** Returns the path of the slave. */
export function unlockPty(master: number): string {
  const { grantpt, unlockpt, ptsname } = libc();
  const path = grantpt(master) === 0 && unlockpt(master) === 0 && ptsname(master);
  if (typeof path !== 'string') throw new Error('the pseudo-terminal cannot be unlocked');
  return path;
}

/** Turns off echo and every translation of bytes. */
export function makeRaw(descriptor: number): void {
  const { tcgetattr, cfmakeraw, tcsetattr } = libc();
  const termios = Buffer.alloc(TERMIOS_BYTES);
  if (tcgetattr(descriptor, termios) !== 0) throw new Error('the settings of the terminal cannot be read');
  cfmakeraw(termios);
  if (tcsetattr(descriptor, TCSANOW, termios) !== 0) throw new Error('the terminal cannot be made raw');
}
