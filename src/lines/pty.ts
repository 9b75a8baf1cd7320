// A pseudo-terminal of our own making, with a symlink by which its other end is found.
import { closeSync, lstatSync, openSync, readlinkSync, statSync, symlinkSync, unlinkSync } from 'node:fs';
import { codeOf, explain } from '../net/errors.js';
import { dropInput, makeRaw, unlockPty } from './libc.js';
import { TERMINAL_FLAGS, Terminal } from './terminal.js';
import type { Opened, WireEvents } from './wire.js';

const EXPLANATIONS: Record<string, string> = {
  ENOSPC: 'the host has none left, or the disk is full: see kernel.pty.max and df',
  EACCES: "permission denied: choose a folder that the gateway's user can write",
};

export function openPty(path: string, events: WireEvents): Opened {
  const undo: (() => void)[] = [];
  const close = (): void =>
    undo
      .splice(0)
      .reverse()
      .forEach((step) => step());
  try {
    if (holdsStaleLink(path)) unlinkSync(path);
    const master = openSync('/dev/ptmx', TERMINAL_FLAGS);
    const terminal = new Terminal(master, events);
    undo.push(() => terminal.close());
    const slavePath = unlockPty(master);
    // With no slave open the master reads only errors, so we hold one while programs come and go.
    const slave = openSync(slavePath, TERMINAL_FLAGS);
    undo.push(() => closeSync(slave));
    makeRaw(slave);
    symlinkSync(slavePath, path);
    undo.push(() => removeLink(path, slavePath));
    return {
      wire: {
        write: (bytes) => terminal.write(bytes),
        setReading: (on) => terminal.setReading(on),
        dropUnread: () => {
          dropInput(slave);
          terminal.dropUnwritten();
        },
        close,
      },
    };
  } catch (error) {
    close();
    const why = EXPLANATIONS[codeOf(error) ?? ''] ?? explain(error);
    throw new Error(`cannot make a pseudo-terminal at ${path}: ${why}`, { cause: error });
  }
}

/** Throws if something that is not ours to remove is at `path`. */
function holdsStaleLink(path: string): boolean {
  const link = lstatSync(path, { throwIfNoEntry: false });
  if (!link) return false;
  if (!link.isSymbolicLink()) throw new Error('a file is there: move it, or choose another path');
  const target = statSync(path, { throwIfNoEntry: false });
  // A pseudo-terminal that is younger than the link only has the number of the one that the link meant.
  if (!target || (readlinkSync(path).startsWith('/dev/pts/') && target.ctimeMs > link.ctimeMs)) return true;
  throw new Error('a symlink that is in use is there: stop the program that made it, or choose another path');
}

function removeLink(path: string, slavePath: string): void {
  try {
    if (readlinkSync(path) === slavePath) unlinkSync(path);
  } catch {
    // Someone has removed or replaced it already.
  }
}
