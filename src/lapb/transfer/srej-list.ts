// The information field of a multi-selective reject: the frames wanted besides the one that N(R) names.
// One octet is one frame; two octets with their low bit set are the ends of a span.

export function encodeWanted(numbers: readonly number[]): Uint8Array {
  const octets: number[] = [];
  for (let first = 0, last = 0; first < numbers.length; first = ++last) {
    while (numbers[last + 1] === (numbers[last]! + 1) % 128) last++;
    if (last === first) octets.push(numbers[first]! << 1);
    else octets.push((numbers[first]! << 1) | 1, (numbers[last]! << 1) | 1);
  }
  return Uint8Array.from(octets);
}

/** A window holds at most 127 frames, so a list is read no further than that. */
export function decodeWanted(info: Uint8Array): number[] {
  const numbers: number[] = [];
  for (let at = 0; at < info.length && numbers.length < 127; at++) {
    const first = info[at]! >> 1;
    const opensSpan = info[at]! & 1 && (info[at + 1] ?? 0) & 1;
    const last = opensSpan ? info[++at]! >> 1 : first;
    for (let step = 0; step <= ((last - first) & 127); step++) numbers.push((first + step) % 128);
  }
  return numbers;
}
