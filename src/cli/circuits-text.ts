// The packet layer's part of `status LINK`.
import type { X25Details } from '../shard/services/x25.js';
import { table } from './terminal.js';

const STATES: Record<X25Details['state'], string> = {
  down: 'down with its link',
  restarting:
    'waiting for the answer to its restart: check that the equipment speaks X.25, in the same modulo',
  ready: 'ready',
};

const HEADING = [
  'CHANNEL',
  'STATE',
  'DIRECTION',
  'CALLED',
  'CALLING',
  'SIZE',
  'WINDOW',
  'SENT',
  'RECEIVED',
  'QUEUED',
];

export function packetLayerInWords({ state, circuits: { length } }: X25Details): string {
  return state === 'ready' ? `${STATES.ready}, ${length} circuit${length === 1 ? '' : 's'}` : STATES[state];
}

export function circuitTable({ circuits }: X25Details): string[] {
  if (circuits.length === 0) return [];
  const rows = circuits.map((one) =>
    [
      [one.channel, one.state, one.direction, one.called, one.calling],
      [one.packetSize, one.window, one.sentBytes, one.receivedBytes, one.queuedPackets],
    ].flatMap((cells) => cells.map((cell) => String(cell ?? '') || '-')),
  );
  return ['', ...table([HEADING, ...rows], [0, 5, 6, 7, 8, 9])];
}
