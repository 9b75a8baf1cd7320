// The few calls of the C library for terminals that Node lacks. They are loaded on first use.
import { createRequire } from 'node:module';

type Call = (...args: unknown[]) => unknown;
type Libc = Record<keyof typeof DECLARATIONS, Call>;

const DECLARATIONS = {
  grantpt: 'int grantpt(int)',
  unlockpt: 'int unlockpt(int)',
  ptsname: 'const char *ptsname(int)',
  tcgetattr: 'int tcgetattr(int, void *)',
  cfmakeraw: 'void cfmakeraw(void *)',
  tcsetattr: 'int tcsetattr(int, int, void *)',
  tcflush: 'int tcflush(int, int)',
  flock: 'int flock(int, int)',
};

/** More than any system's `struct termios`, whose fields we never look at. */
const TERMIOS_BYTES = 256;
const TCSANOW = 0;
const TCIFLUSH = 0;
const [LOCK_EX, LOCK_NB, LOCK_UN] = [2, 4, 8];

let loaded: Libc | undefined;

function libc(): Libc {
  if (loaded) return loaded;
  const koffi = createRequire(import.meta.url)('koffi') as typeof import('koffi');
  const library = koffi.load(null);
  const calls = Object.entries(DECLARATIONS).map(([name, declaration]) => [name, library.func(declaration)]);
  return (loaded = Object.fromEntries(calls) as Libc);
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

export function dropInput(descriptor: number): void {
  libc().tcflush(descriptor, TCIFLUSH);
}

/** Whether the file is locked through some other opening of it. */
export function isLocked(descriptor: number): boolean {
  const { flock } = libc();
  const locked = flock(descriptor, LOCK_EX | LOCK_NB) !== 0;
  flock(descriptor, LOCK_UN);
  return locked;
}
