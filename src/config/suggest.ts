/** Words from other products' manuals, and our word for each. */
const synonyms = new Map(
  Object.entries({
    baud: 'speed',
    baudrate: 'speed',
    bitrate: 'speed',
    device: 'path',
    port: 'listen',
    k: 'window',
    n1: 'max_payload',
    mtu: 'max_payload',
    retries: 'n2',
    modulus: 'modulo',
    hdlc: 'sync',
    hardware: 'rtscts',
    software: 'xonxoff',
    telnet: 'rfc2217',
    tpkt: 'rfc1006',
  }),
);

/** The candidate that `word` is most likely a slip for, if any is close. */
export function nearest(word: string, candidates: Iterable<string>): string | undefined {
  const typed = simplify(word);
  let best: string | undefined;
  let bestDistance = Math.min(3, Math.max(1, Math.floor(typed.length / 3))) + 1;
  for (const candidate of candidates) {
    if (synonyms.get(typed) === candidate) return candidate;
    const known = simplify(candidate);
    if (Math.abs(known.length - typed.length) >= bestDistance) continue;
    const distance = editDistance(typed, known);
    if (distance < bestDistance) [best, bestDistance] = [candidate, distance];
  }
  return best;
}

function simplify(word: string): string {
  return word
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[-_. ]/g, '');
}

/** Insertions, deletions, substitutions and swaps of neighbours. */
function editDistance(a: string, b: string): number {
  let older: number[] = [];
  let previous = Array.from({ length: b.length + 1 }, (_, column) => column);
  for (let i = 0; i < a.length; i++) {
    const row = [i + 1];
    for (let j = 0; j < b.length; j++) {
      const swap = i > 0 && j > 0 && a[i] === b[j - 1] && a[i - 1] === b[j] ? older[j - 1]! + 1 : Infinity;
      row.push(Math.min(row[j]! + 1, previous[j + 1]! + 1, previous[j]! + Number(a[i] !== b[j]), swap));
    }
    [older, previous] = [previous, row];
  }
  return previous[b.length]!;
}
