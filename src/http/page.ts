// The status page. It is made here, whole; its script only fetches it again and swaps in what has changed.
import { createHash } from 'node:crypto';
import { hostname } from 'node:os';
import type { LinkReport } from '../gateway/report.js';
import { ageInWords, rateInWords, stateInWords, summaryOf, toneOf, worstFirst } from '../gateway/words.js';

const STYLE = `
:root { color-scheme: light dark; --good: #17803d; --warning: #a15c00; --bad: #c5221f; --off: #667; --rule: #8883 }
@media (prefers-color-scheme: dark) { :root { --good: #5bd08a; --warning: #f5b942; --bad: #ff7b72; --off: #99a } }
body { font: 14px/1.4 system-ui, sans-serif; margin: 1.5rem auto; max-width: 90rem; padding: 0 1rem }
h1 { font-size: 1.5rem; margin: .2rem 0 1rem }
header { color: var(--off) }
main { overflow-x: auto }
table { border-collapse: collapse; width: 100% }
th, td { border-bottom: 1px solid var(--rule); padding: .35rem .6rem; text-align: left; vertical-align: top; white-space: nowrap }
thead th { color: var(--off); font-weight: normal }
tr > :nth-child(4) { white-space: normal; width: 100%; min-width: 16rem }
tr > :nth-child(3), tr > :nth-child(n + 5) { font-variant-numeric: tabular-nums; text-align: right }
.good { --tone: var(--good) } .warning { --tone: var(--warning) } .bad { --tone: var(--bad) } .off { --tone: var(--off) }
tr.bad, tr.warning { background: color-mix(in srgb, var(--tone) 9%, transparent) }
tbody td:nth-child(2), b { color: var(--tone) }
.zero { color: var(--off) }
#lost { background: #c5221f; color: white; padding: .6rem 1rem }
#lost:not([hidden]) + main { opacity: .4 }
`;

const SCRIPT = `
async function refresh() {
  const lost = document.getElementById('lost');
  try {
    const response = await fetch(location.pathname, { signal: AbortSignal.timeout(5000) });
    const page = new DOMParser().parseFromString(await response.text(), 'text/html');
    const main = document.querySelector('main');
    if (getSelection().isCollapsed) main.replaceChildren(...page.querySelector('main').childNodes);
    document.title = page.title;
    lost.hidden = true;
  } catch {
    lost.hidden = false;
  }
  setTimeout(refresh, 1500);
}
setTimeout(refresh, 1500);
`;

const hashOf = (text: string): string => `'sha256-${createHash('sha256').update(text).digest('base64')}'`;

export const CONTENT_SECURITY_POLICY = `default-src 'none'; connect-src 'self'; img-src data:; style-src ${hashOf(STYLE)}; script-src ${hashOf(SCRIPT)}`;

const HEADINGS = [
  'Link',
  'State',
  'For',
  'Fault',
  'Sent',
  'Received',
  'Retransmits',
  'REJs',
  'Bad frames',
  'N2 failures',
  'Discarded',
];

function escape(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

function row(link: LinkReport): string {
  const counts = [
    link.retransmits,
    link.rejSent + link.rejReceived,
    link.frameErrors,
    link.n2Failures,
    link.discarded,
  ];
  const cells = [
    `<th scope="row" title="${escape(`${link.line.type} ${link.line.where}`)}">${escape(link.name)}</th>`,
    `<td>${stateInWords(link)}</td>`,
    `<td>${ageInWords(link.since)}</td>`,
    `<td>${link.advice ? `<b>${link.fault}</b> ${escape(link.advice)}` : ''}</td>`,
    `<td>${rateInWords(link.sentBitsPerSecond)}</td>`,
    `<td>${rateInWords(link.receivedBitsPerSecond)}</td>`,
    ...counts.map((count) => `<td${count === 0 ? ' class="zero"' : ''}>${count}</td>`),
  ];
  return `<tr class="${toneOf(link)}">${cells.join('')}</tr>`;
}

export function renderPage(links: readonly LinkReport[]): string {
  const summary = summaryOf(links);
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>${summary} · lapb-gateway</title>
<style>${STYLE}</style>
<header>lapb-gateway on ${escape(hostname())} · <a href="metrics">metrics</a></header>
<p id="lost" role="alert" hidden>The gateway does not answer. This is what it last said.</p>
<main>
<h1>${summary}</h1>
<table>
<thead><tr>${HEADINGS.map((heading) => `<th scope="col">${heading}</th>`).join('')}</tr></thead>
<tbody>
${worstFirst(links).map(row).join('\n')}
</tbody>
</table>
</main>
<script>${SCRIPT}</script>
</html>
`;
}
