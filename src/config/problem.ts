import { limits } from './limits.js';

export interface Problem {
  readonly severity: 'error' | 'warning';
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly message: string;
}

/** `FILE:LINE:COLUMN: message`, on one line and safe for a terminal. */
export function formatProblem({ severity, file, line, column, message }: Problem): string {
  return printable(`${file}:${line}:${column}: ${severity === 'warning' ? 'warning: ' : ''}${message}`);
}

/** Text from elsewhere, with nothing left in it that a terminal would act on or hide. */
export function printable(text: string): string {
  return text.replace(
    /(?! )[\p{Cc}\p{Cf}\p{Z}]/gu,
    (character) => `\\u{${character.codePointAt(0)?.toString(16)}}`,
  );
}

/** The user's own text, short enough for a message. */
export function quote(text: string): string {
  return `"${text.length > 80 ? `${text.slice(0, 77)}...` : text}"`;
}

/** `a, b or c` */
export function either(words: readonly (string | number)[]): string {
  return words.length > 1 ? `${words.slice(0, -1).join(', ')} or ${words.at(-1)}` : words.join('');
}

/** Thrown once checking cannot go on. The reason is already in the report. */
export class Abandoned extends Error {}

/** Collects the problems of one file. A mistake that many links inherit is reported once. */
export class Report {
  errorCount = 0;
  readonly #found = new Map<string, Problem>();
  readonly #lineStarts = [0];

  constructor(
    readonly file: string,
    text: string,
  ) {
    for (const { index } of text.matchAll(/\n/g)) this.#lineStarts.push(index + 1);
  }

  get problems(): Problem[] {
    return [...this.#found.values()].sort((a, b) => a.line - b.line || a.column - b.column);
  }

  add(severity: Problem['severity'], offset: number, message: string): void {
    if (!this.#record(severity, offset, message) || severity !== 'error') return;
    if (++this.errorCount < limits.errors) return;
    this.abandon(offset, `checking stopped after ${limits.errors} errors; mend these and check again`);
  }

  abandon(offset: number, message: string): never {
    this.#record('error', offset, message);
    throw new Abandoned(message);
  }

  lineOf(offset: number): number {
    let low = 0;
    let high = this.#lineStarts.length;
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (this.#lineStarts[middle]! <= offset) low = middle;
      else high = middle;
    }
    return low + 1;
  }

  #record(severity: Problem['severity'], offset: number, message: string): boolean {
    const key = `${offset} ${message}`;
    if (this.#found.has(key)) return false;
    const line = this.lineOf(offset);
    const column = offset - this.#lineStarts[line - 1]! + 1;
    this.#found.set(key, { severity, file: this.file, line, column, message });
    return true;
  }
}
