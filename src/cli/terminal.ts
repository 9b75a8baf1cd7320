// Text for a terminal.
import { printable } from '../config/problem.js';
import type { Tone } from '../gateway/words.js';

const COLOURS: Record<Tone, number> = { good: 32, warning: 33, bad: 31, off: 90 };

export function paint(tone: Tone, text: string): string {
  return process.stdout.isTTY && process.stdout.hasColors() ? `\x1b[${COLOURS[tone]}m${text}\x1b[39m` : text;
}

/** Lines of aligned columns. */
export function table(rows: readonly (readonly string[])[], rightAligned: readonly number[] = []): string[] {
  const cells = rows.map((row) => row.map(printable));
  const widths = cells[0]!.map((_, column) => Math.max(...cells.map((row) => row[column]!.length)));
  const pad = (cell: string, column: number): string =>
    rightAligned.includes(column) ? cell.padStart(widths[column]!) : cell.padEnd(widths[column]!);
  return cells.map((row) => row.map(pad).join('  ').trimEnd());
}

export function wrap(text: string, width: number): string[] {
  return text.match(new RegExp(`\\S.{0,${Math.max(20, width) - 1}}(?= |$)|\\S+`, 'g')) ?? [];
}

/** On a terminal, replaces the screen with as many lines as fit. Elsewhere, appends them all. */
export function show(lines: readonly string[]): void {
  const { stdout } = process;
  if (!stdout.isTTY) return void stdout.write(`${lines.join('\n')}\n\n`);
  const room = (stdout.rows || 50) - 1;
  const fitting =
    lines.length > room
      ? [...lines.slice(0, room - 1), `… and ${lines.length - room + 1} more lines`]
      : lines;
  // Wrapping is off meanwhile, so that a narrow window cuts lines and does not scroll.
  stdout.write(`\x1b[H\x1b[?7l${fitting.map((line) => `\x1b[2K${line}\n`).join('')}\x1b[J\x1b[?7h`);
}
