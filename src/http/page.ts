// The status page. It is made here, whole; its script only fetches it again and swaps in what has changed.
import { hostname } from 'node:os';
import type { LinkReport } from '../gateway/report.js';
import { ageInWords, rateInWords, stateInWords, summaryOf, toneOf, worstFirst } from '../gateway/words.js';
import { SCRIPT, STYLE } from './page-assets.js';

/** The narrowest window that has room for the column, and how to write a link's cell in HTML. */
type Column = [heading: string, needs: 'narrow' | 'medium' | 'wide', cell: (link: LinkReport) => string];

const count = (value: number): string => (value === 0 ? '<span class="zero">0</span>' : String(value));

/** Payload in the busier direction, against the line's speed. */
function load({ line: { speed }, sentBitsPerSecond, receivedBitsPerSecond }: LinkReport): string {
  if (!speed) return '';
  const percent = Math.round((100 * Math.max(sentBitsPerSecond, receivedBitsPerSecond)) / speed);
  return `<meter max="100" value="${percent}" title="${percent}% of ${rateInWords(speed)}"></meter>`;
}

const COLUMNS: Column[] = [
  ['State', 'narrow', stateInWords],
  ['For', 'wide', (link) => ageInWords(link.since)],
  ['Load', 'wide', load],
  ['Sent', 'narrow', (link) => rateInWords(link.sentBitsPerSecond)],
  ['Received', 'medium', (link) => rateInWords(link.receivedBitsPerSecond)],
  ['Retransmits', 'medium', (link) => count(link.retransmits)],
  ['REJs', 'medium', (link) => count(link.rejSent + link.rejReceived)],
  ['Bad frames', 'wide', (link) => count(link.frameErrors)],
  ['N2 failures', 'medium', (link) => count(link.n2Failures)],
  ['Discarded', 'wide', (link) => count(link.discarded)],
];

function escape(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** One square a link, in the order of the file, so that hundreds are seen at a glance. */
function square(link: LinkReport): string {
  const name = escape(link.name);
  return `<a class="${toneOf(link)}" href="#link-${name}" title="${name}: ${stateInWords(link)}"></a>`;
}

function rows(link: LinkReport): string {
  const name = `<th scope="row" title="${escape(`${link.line.type} ${link.line.where}`)}">${escape(link.name)}</th>`;
  const cells = COLUMNS.map(([, needs, cell]) => `<td class="${needs}">${cell(link)}</td>`).join('');
  const fault = link.advice
    ? `<tr><td colspan="${COLUMNS.length + 1}"><b>${link.fault}</b> ${escape(link.advice)}</td></tr>`
    : '';
  return `<tbody class="${toneOf(link)}" id="link-${escape(link.name)}"><tr>${name}${cells}</tr>${fault}</tbody>`;
}

export function renderPage(links: readonly LinkReport[]): string {
  const summary = summaryOf(links);
  const headings = COLUMNS.map(([heading, needs]) => `<th scope="col" class="${needs}">${heading}</th>`);
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>${summary} · lapb-gateway</title>
<style>${STYLE}</style>
<header>lapb-gateway on ${escape(hostname())} · <a href="metrics">metrics</a></header>
<p id="notice" role="alert" hidden></p>
<main>
<h1>${summary}</h1>
<nav aria-label="Links">${links.map(square).join('')}</nav>
<table>
<thead><tr><th scope="col">Link</th>${headings.join('')}</tr></thead>
${worstFirst(links).map(rows).join('\n')}
</table>
</main>
<script>${SCRIPT}</script>
</html>
`;
}
