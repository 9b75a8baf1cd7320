import { execFileSync } from 'node:child_process';

export const COMPLAINTS = '_ws.malformed || _ws.expert.severity >= warning';

/** A row of `fields` for each record that passes `filter`. */
export function dissect(file: string, filter: string, fields = ['frame.number', '_ws.col.Info']): string[][] {
  const args = ['-r', file, '-Y', filter, '-T', 'fields', ...fields.flatMap((field) => ['-e', field])];
  const text = execFileSync('tshark', args, { encoding: 'utf8', stdio: 'pipe', maxBuffer: 2 ** 26 });
  return text
    .split('\n')
    .filter(Boolean)
    .map((line) => line.split('\t'));
}
