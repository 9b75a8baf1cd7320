// The status page's style and script, and the policy that allows these two and nothing else.
import { createHash } from 'node:crypto';

export const STYLE = `
:root { color-scheme: light dark; --good: #17803d; --warning: #a15c00; --bad: #c5221f; --off: #667; --rule: #8883 }
@media (prefers-color-scheme: dark) { :root { --good: #5bd08a; --warning: #f5b942; --bad: #ff7b72; --off: #99a } }
.good { --tone: var(--good) } .warning { --tone: var(--warning) } .bad { --tone: var(--bad) } .off { --tone: var(--off) }
body { font: 14px/1.4 system-ui, sans-serif; margin: 1rem auto; max-width: 76rem; padding: 0 1rem }
header, header a, thead, .zero { color: var(--off) }
h1 { font-size: 1.4rem; margin: .2rem 0 .5rem }
nav { display: flex; flex-wrap: wrap; gap: 3px; margin-bottom: .75rem }
nav a { width: 14px; height: 14px; border-radius: 3px; background: var(--tone) }
nav .good { opacity: .55 }
table { border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums }
th, td { padding: .3rem .5rem; text-align: right; white-space: nowrap }
tr > :nth-child(-n + 2) { text-align: left }
thead th { font-weight: normal; position: sticky; top: 0; background: Canvas }
tbody { border-top: 1px solid var(--rule); scroll-margin-top: 3rem }
tbody.bad, tbody.warning { background: color-mix(in srgb, var(--tone) 10%, transparent) }
tbody td:nth-child(2), b { color: var(--tone) }
td[colspan] { white-space: normal; overflow-wrap: anywhere; padding-top: 0 }
meter { width: 4rem; vertical-align: middle }
#notice { background: #c5221f; color: white; padding: .6rem 1rem; position: sticky; top: 0; z-index: 1 }
#notice:not([hidden]) + main { opacity: .5 }
@media (max-width: 68rem) { .wide { display: none } }
@media (max-width: 50rem) { .medium { display: none } h1 { font-size: 1.15rem } tbody th { white-space: normal; overflow-wrap: anywhere } }
@media (max-width: 30rem) { tbody th { width: 50% } }
`;

export const SCRIPT = `
let heardAt = new Date();
async function refresh() {
  const notice = document.getElementById('notice');
  const say = (text) => Object.assign(notice, { hidden: !text, textContent: text });
  try {
    const response = await fetch(location.pathname, { signal: AbortSignal.timeout(5000) });
    const page = new DOMParser().parseFromString(await response.text(), 'text/html');
    const fresh = page.querySelector('main').childNodes;
    if (getSelection().isCollapsed) {
      document.querySelector('main').replaceChildren(...fresh);
      heardAt = new Date();
    }
    document.title = page.title;
    say(Date.now() - heardAt > 10000 ? 'The page stands still while text is selected.' : '');
  } catch {
    document.title = 'No answer · lapb-gateway';
    say('The gateway does not answer. This is what it said at ' + heardAt.toLocaleTimeString() + '.');
  }
  setTimeout(refresh, 1500);
}
setTimeout(refresh, 1500);
`;

const hashOf = (text: string): string => `'sha256-${createHash('sha256').update(text).digest('base64')}'`;

export const CONTENT_SECURITY_POLICY = `default-src 'none'; connect-src 'self'; img-src data:; style-src ${hashOf(STYLE)}; script-src ${hashOf(SCRIPT)}`;
