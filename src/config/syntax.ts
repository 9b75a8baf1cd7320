// Text to a YAML document, with syntax errors put in the words of someone who typed the file.

import { Composer, isScalar, Lexer, Parser } from 'yaml';
import type { CST, ParsedNode, YAMLError } from 'yaml';
import { limits } from './limits.js';
import { Abandoned, type Report } from './problem.js';

const tooDeep = `values are nested more than ${limits.depth} deep, which is the limit`;
const tooLong = `this runs past the limit of ${limits.tokenLength} characters; is a closing quote missing?`;
export const noBreakSpace = 'this line has a no-break space; type an ordinary space in its place';
export const quotePattern = 'a pattern that starts with * needs quotes, as in "*99"';

export function parseYaml(text: string, report: Report): ParsedNode | null {
  if (text.includes('\0')) report.abandon(0, 'this is not UTF-8 or UTF-16 text; save the file as UTF-8');
  // The library makes an Error of every mistake. With stack traces, a file full of them takes half a minute.
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 0;
  try {
    return compose(text, report);
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
  }
}

function compose(text: string, report: Report): ParsedNode | null {
  // Failsafe keeps every scalar as typed, so 0049 is not 49. The library's check of keys is quadratic.
  const composer = new Composer({ schema: 'failsafe', uniqueKeys: false });
  let root: ParsedNode | null = null;
  for (const { contents, errors, range } of composer.compose(tokens(text, report), true, text.length)) {
    if (errors.length > 0) reportSyntax(errors, text, report);
    if (contents === null || (isScalar(contents) && contents.source === '')) continue;
    if (root) report.abandon(range[0], 'a second YAML document starts here; remove the "---" line');
    root = contents;
  }
  return root;
}

/** Drives the parser by hand, to refuse a file past a limit before the rest of it is parsed. */
function* tokens(text: string, report: Report): Generator<CST.Token> {
  const parser = new Parser();
  let count = 0;
  for (const lexeme of new Lexer().lex(text)) {
    if (lexeme.length > limits.tokenLength) report.abandon(parser.offset, tooLong);
    yield* parser.next(lexeme);
    if (parser.stack.length > limits.depth + 2) report.abandon(parser.offset, tooDeep);
    if (++count > limits.tokens) {
      report.abandon(
        parser.offset,
        `the file has more than ${limits.tokens} YAML tokens, which is the limit`,
      );
    }
  }
  yield* parser.end();
}

function reportSyntax(errors: readonly YAMLError[], text: string, report: Report): never {
  // A tab throws the parser off for the lines after it, so the other errors would mislead.
  const tabs = errors.filter(({ code }) => code === 'TAB_AS_INDENT');
  const lines = text.split('\n');
  const reported = new Set<number>();
  for (const error of tabs.length > 0 ? tabs : errors) {
    const line = report.lineOf(error.pos[0]);
    if (reported.has(line)) continue;
    reported.add(line);
    report.add('error', error.pos[0], explain(error, lines[line - 1] ?? ''));
  }
  throw new Abandoned();
}

function explain({ code, message }: YAMLError, line: string): string {
  if (code === 'TAB_AS_INDENT' || /^ *\t/.test(line)) return 'a tab indents this line; YAML needs spaces';
  if (line.includes('\u00a0')) return noBreakSpace;
  if (line.startsWith('```')) return 'this is a Markdown fence; remove it here and at the other end';
  if (/: \[[\da-f:.]+\]:\d/i.test(line)) return 'an IPv6 address needs quotes, as in "[::1]:7001"';
  if (/(called|calling): \*/.test(line)) return quotePattern;
  const hint =
    code === 'BLOCK_AS_IMPLICIT_KEY' || code === 'MULTILINE_IMPLICIT_KEY'
      ? '; check the indentation, and that a colon and a space follow each key'
      : '';
  return `not valid YAML: ${message.slice(0, 200)}${hint}`;
}
