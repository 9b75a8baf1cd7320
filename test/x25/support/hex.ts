export function bytes(text: string): Uint8Array {
  return new Uint8Array(Buffer.from(text.replaceAll(' ', ''), 'hex'));
}

export function hex(data: Uint8Array): string {
  return Buffer.from(data)
    .toString('hex')
    .replace(/..(?!$)/g, '$& ');
}

/** `count` times the same byte, as hex. */
export function run(byte: string, count: number): string {
  return Array(count).fill(byte).join(' ');
}
