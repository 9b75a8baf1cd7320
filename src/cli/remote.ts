// The commands that ask a running gateway one thing.
import { setTimeout as sleep } from 'node:timers/promises';
import { printable } from '../config/problem.js';
import { ask } from '../control/client.js';
import type { LinkAction, ReloadReply, StatusReply } from '../control/protocol.js';
import { Exit, stopSignal } from './exit.js';
import { linkInFull, linkTable } from './status-text.js';
import { show } from './terminal.js';

const WATCH_EVERY_MS = 1000;

export interface RemoteOptions {
  readonly socket?: string;
}

export interface StatusOptions extends RemoteOptions {
  readonly watch?: boolean;
  readonly json?: boolean;
}

export async function status(
  link: string | undefined,
  { socket, watch, json }: StatusOptions,
): Promise<number> {
  if (watch) void stopSignal().then(() => process.exit(Exit.ok));
  for (; ; await sleep(WATCH_EVERY_MS)) {
    const reply = await ask<StatusReply>(socket, { command: 'status', link });
    const lines = (): string[] => (link === undefined ? linkTable(reply.links) : linkInFull(reply.links[0]!));
    if (json) console.log(JSON.stringify(reply, undefined, watch ? 0 : 2));
    else if (watch) show(lines());
    else console.log(lines().join('\n'));
    if (!watch) return Exit.ok;
  }
}

const DONE: Record<LinkAction, string> = {
  up: 'is in service',
  down: 'is being taken down, and stays down until "link up"',
  reset: 'is being reset',
};

export async function commandLink(
  action: LinkAction,
  link: string,
  { socket }: RemoteOptions,
): Promise<number> {
  await ask(socket, { command: 'link', link, action });
  console.log(`${link} ${DONE[action]}.`);
  return Exit.ok;
}

export async function reload({ socket }: RemoteOptions): Promise<number> {
  const { changes, errors, warnings } = await ask<ReloadReply>(socket, { command: 'reload' });
  for (const line of [...errors, ...warnings]) console.error(printable(line));
  if (!changes) {
    console.error('Nothing was changed.');
    return Exit.badConfiguration;
  }
  for (const [what, names] of Object.entries(changes)) {
    console.log(`${what} ${names.length}${names.length > 0 ? `: ${names.join(' ')}` : ''}`);
  }
  return Exit.ok;
}
