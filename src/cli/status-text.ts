import { printable } from '../config/problem.js';
import type { StatusReply } from '../control/protocol.js';
import type { LinkReport } from '../gateway/report.js';
import { ageInWords, rateInWords, stateInWords, summaryOf, toneOf, worstFirst } from '../gateway/words.js';
import { circuitTable, packetLayerInWords } from './circuits-text.js';
import { paint, table, wrap } from './terminal.js';

/** Padded to their widest values, so that the columns of a live table stay where they are. */
const HEADINGS = ['LINK', 'STATE'.padEnd(13), 'SENT'.padStart(11), 'RECEIVED'.padStart(11)];
const COUNT_HEADINGS = ['RETRANSMITS', 'REJS', 'N2 FAILURES'];
const SHORT_COUNT_HEADINGS = ['RETRANS', 'REJS', '  N2'];

/** Worst first. A fault's advice stands under its link. */
export function linkTable(reports: readonly LinkReport[]): string[] {
  const links = worstFirst(reports);
  const cells = links.map((link) => [
    link.name,
    stateInWords(link),
    rateInWords(link.sentBitsPerSecond),
    rateInWords(link.receivedBitsPerSecond),
    ...[link.retransmits, link.rejSent + link.rejReceived, link.n2Failures].map(String),
  ]);
  const under = (counts: string[]): string[] => table([[...HEADINGS, ...counts], ...cells], [2, 3, 4, 5, 6]);
  const columns = process.stdout.columns || Infinity;
  const full = under(COUNT_HEADINGS);
  const [heading, ...rows] = full[0]!.length <= columns ? full : under(SHORT_COUNT_HEADINGS);
  const width = columns - 4;
  const lines = links.flatMap((link, index) => {
    const fault = printable(`${link.fault}: ${link.advice}`);
    const advice = !link.fault ? [] : width === Infinity ? [fault] : wrap(fault, width);
    const tone = toneOf(link);
    return [rows[index]!, ...advice.map((line) => `  ${line}`)].map((line) =>
      tone === 'good' ? line : paint(tone, line),
    );
  });
  return [summaryOf(links), '', heading!, ...lines];
}

export function linkInFull(link: StatusReply['links'][number]): string[] {
  const { line, service, lastFrmr, x25 } = link;
  const time = (ms: number | null | undefined, otherwise: string): string =>
    typeof ms === 'number' ? `${ms.toFixed(ms < 10 ? 1 : 0)} ms` : otherwise;
  const list = (...parts: unknown[]): string => parts.filter(Boolean).join(', ');
  const client = service.client === null ? undefined : service.client ? 'client connected' : 'no client';
  const conditions = list(
    link.busy && 'we are busy',
    link.peerBusy && 'peer is busy',
    link.timerRecovery && 'timer recovery',
  );
  const inner = [
    ['Sequence', `V(S) ${link.vs}, V(R) ${link.vr}, V(A) ${link.va}, ${link.unacknowledged} unacknowledged`],
    ['Conditions', conditions || 'none'],
    ['Timers', `T1 ${time(link.t1LeftMs, 'off')}, T2 ${time(link.t2LeftMs, 'off')}, ${link.retries} retries`],
    ['Round trip', time(link.roundTripMs, 'not measured')],
    ['Last FRMR', lastFrmr ? `${lastFrmr.sent ? 'sent' : 'received'}: ${lastFrmr.reason}` : 'none'],
  ];
  const summary = table([
    ['Link', list(link.name, link.role.toUpperCase(), `modulo ${link.modulo}`, `worker ${link.worker}`)],
    ['State', `${stateInWords(link)} for ${ageInWords(link.since)}${link.reason ? `: ${link.reason}` : ''}`],
    ['Fault', link.fault ? `${link.fault}: ${link.advice}` : 'none'],
    [
      'Line',
      list(`${line.type} ${line.where}`, line.speed && rateInWords(line.speed), line.up ? 'up' : 'down'),
    ],
    ['Service', list(service.type, service.address, client)],
    ...(link.vs === undefined ? [] : inner),
    ['Sent', `${link.messagesSent} messages, ${rateInWords(link.sentBitsPerSecond)}, ${link.rejSent} REJs`],
    [
      'Received',
      `${link.messagesReceived} messages, ${rateInWords(link.receivedBitsPerSecond)}, ${link.rejReceived} REJs`,
    ],
    [
      'Recovery',
      `${link.retransmits} retransmits, ${link.t1Timeouts} T1 timeouts, ${link.frameErrors} bad frames`,
    ],
    [
      'Failures',
      `${link.n2Failures} N2 failures, ${link.resets} resets, ${link.discarded} messages discarded`,
    ],
    ...(x25 ? [['X.25', packetLayerInWords(x25)]] : []),
  ]);
  return x25 ? [...summary, ...circuitTable(x25)] : summary;
}
