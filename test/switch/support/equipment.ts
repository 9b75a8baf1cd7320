// Equipment on a real gateway's line, played packet by packet.
import { expect } from 'vitest';
import { onCleanUp } from '../../support/cleanup.js';
import type { TestGateway } from '../../support/gateway.js';
import { until } from '../../support/until.js';
import { bytes, hex } from '../../x25/support/hex.js';
import type { PacketPeer } from './peers.js';
import { Terminal } from './terminal.js';

/** A DCE on a line that `plug` can reach. */
export const x25Link = (name: string, service = {}, link = {}) => ({
  [name]: {
    line: { type: 'tcp', listen: `./${name}.line`, framing: 'length' },
    role: 'dce',
    service: { type: 'x25', ...service },
    ...link,
  },
});

export class Equipment implements PacketPeer {
  readonly heard: string[] = [];
  readonly terminal: Terminal;

  constructor(path: string, role?: 'dte' | 'dce') {
    this.terminal = new Terminal(path, { role, onPacket: (packet) => this.heard.push(hex(packet)) });
    onCleanUp(() => this.terminal.unplug());
  }

  say(...packets: string[]) {
    for (const packet of packets) this.terminal.send(bytes(packet));
  }

  async hear(): Promise<string> {
    await expect.poll(() => this.heard.length, { interval: 2 }).toBeGreaterThan(0);
    return this.heard.shift()!;
  }

  async answerRestart() {
    const restart = await this.hear();
    expect(restart).toMatch(/^[12]0 00 fb/);
    this.say(`${restart.slice(0, 5)} ff`);
  }
}

/** Resolves once the restart is over. */
export async function plug(gateway: TestGateway, name: string, role?: 'dte' | 'dce'): Promise<Equipment> {
  const equipment = new Equipment(gateway.path(`${name}.line`), role);
  await equipment.answerRestart();
  await until(async () => (await gateway.link(name)).x25.state === 'ready');
  return equipment;
}
