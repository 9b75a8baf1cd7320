// Wording that `status`, the demo and the status page share.
import type { LinkReport } from './report.js';

export type Tone = 'good' | 'warning' | 'bad' | 'off';

export function toneOf({ state, enabled, fault }: LinkReport): Tone {
  if (!enabled) return 'off';
  return state !== 'connected' ? 'bad' : fault ? 'warning' : 'good';
}

export function stateInWords({ state, enabled }: LinkReport): string {
  return enabled || state !== 'disconnected' ? state.replace('_', ' ') : 'taken down';
}

export function summaryOf(links: readonly LinkReport[]): string {
  const count = (tone: Tone): number => links.filter((link) => toneOf(link) === tone).length;
  const parts = [
    `${count('good') + count('warning')} of ${links.length} link${links.length === 1 ? '' : 's'} up`,
    count('bad') > 0 && `${count('bad')} down`,
    count('warning') > 0 && `${count('warning')} up with a fault`,
    count('off') > 0 && `${count('off')} taken down`,
  ];
  return parts.filter(Boolean).join(', ');
}

export function rateInWords(bitsPerSecond: number): string {
  if (bitsPerSecond < 1000) return `${bitsPerSecond} bit/s`;
  if (bitsPerSecond < 1e6) return `${(bitsPerSecond / 1e3).toFixed(1)} kbit/s`;
  return `${(bitsPerSecond / 1e6).toFixed(1)} Mbit/s`;
}

export function ageInWords(since: string): string {
  const seconds = Math.max(0, Math.floor((Date.now() - Date.parse(since)) / 1000));
  if (seconds < 120) return `${seconds} s`;
  if (seconds < 7200) return `${Math.floor(seconds / 60)} min`;
  return seconds < 172_800 ? `${Math.floor(seconds / 3600)} h` : `${Math.floor(seconds / 86_400)} days`;
}

const RANKS: Record<Tone, number> = { bad: 0, warning: 1, off: 2, good: 3 };

export function worstFirst(links: readonly LinkReport[]): LinkReport[] {
  const errors = (link: LinkReport): number =>
    (link.retransmits + link.frameErrors) / (link.messagesSent + link.messagesReceived + 1);
  // In steps of ten, or rows would trade places at every refresh.
  const noise = (link: LinkReport): number => Math.max(-9, Math.floor(Math.log10(errors(link))));
  return links.toSorted(
    (one, other) => RANKS[toneOf(one)] - RANKS[toneOf(other)] || noise(other) - noise(one),
  );
}
