import { table } from '../../src/cli/terminal.js';

export const progress = (text: string): void => console.log(`  … ${text}`);

export function print(rows: (string | number)[][]): void {
  const numeric = rows[0].map((_, column) => column).slice(1);
  console.log(
    [
      '',
      ...table(
        rows.map((row) => row.map(String)),
        numeric,
      ),
      '',
    ].join('\n'),
  );
}

export const verdict = (target: string, met: boolean): void =>
  console.log(`${met ? 'met   ' : 'MISSED'}  ${target}`);

export function quantile(values: number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.min(values.length - 1, Math.floor(share * values.length))];
}
