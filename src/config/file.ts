import { readFileSync, statSync } from 'node:fs';
import { limits } from './limits.js';

export const tooLarge = `the file is larger than the limit of ${limits.fileBytes / 2 ** 20} MiB`;

/** A file's text, in whichever Unicode encoding it was saved, or why it cannot be had. */
export function readText(file: string): { text: string } | { reason: string } {
  try {
    const status = statSync(file);
    if (status.isDirectory()) return { reason: 'this is a directory; name the configuration file in it' };
    // Reading a pipe or a tty would hold up a running gateway for ever.
    if (!status.isFile()) return { reason: 'this is a device, pipe or socket; name an ordinary file' };
    if (status.size > limits.fileBytes) return { reason: tooLarge };
    return { text: decode(readFileSync(file)) };
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === 'ENOENT' || code === 'ENOTDIR') return { reason: 'there is no such file; check the path' };
    if (code === 'EACCES') return { reason: 'permission denied; let this user read the file and its folder' };
    return { reason: `the file cannot be read: ${message}` };
  }
}

/** Without a byte-order mark, UTF-16 shows in the zero half of its first character. */
function decode(bytes: Buffer): string {
  const [first, second] = bytes;
  if ((first === 0xfe && second === 0xff) || first === 0) return new TextDecoder('utf-16be').decode(bytes);
  if ((first === 0xff && second === 0xfe) || second === 0) return new TextDecoder('utf-16le').decode(bytes);
  return bytes.toString('utf8');
}
