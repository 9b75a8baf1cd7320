// Two gateways, with a line between them for each thing that can be wrong.
import { join } from 'node:path';
import type { Fault } from '../../src/lapb/diagnosis/faults.js';
import { ask } from '../../src/control/client.js';
import { TestGateway, messages, temporaryFolder } from '../support/gateway.js';
import { ECHO, openTerminal } from './support.js';

type Side = 'near' | 'far';

interface Miswiring {
  /** The ends that must name the cause. */
  readonly shownBy: Side[];
  /** What is wrong with the far link. With null there is none. */
  readonly far?: Record<string, any> | null;
  readonly near?: null;
}

/** Each link is named after its cause. */
export const MISWIRINGS: Record<Fault, Miswiring> = {
  line_down: { shownBy: ['far'], near: null },
  silent: { shownBy: ['near'], far: null },
  garbled: { shownBy: ['near', 'far'], far: { line: { framing: 'sync' } } },
  same_role: { shownBy: ['near', 'far'], far: { role: 'dte' } },
  looped: { shownBy: ['near'], far: null },
  modulo_mismatch: { shownBy: ['near', 'far'], far: { modulo: 128 } },
  mlp_mismatch: { shownBy: ['near', 'far'], far: { addresses: 'multilink' } },
  frame_too_long: { shownBy: ['near', 'far'], far: { max_payload: 131 } },
  refused: { shownBy: ['near'] },
  peer_busy: { shownBy: ['near'], far: { service: messages('peer_busy') } },
  no_client: { shownBy: ['far'], far: { service: messages('no_client') } },
};
export const CAUSES = Object.keys(MISWIRINGS) as Fault[];

/** `defaults` is for every link. `provokedMs` has the time of what it took, beyond the wiring, to cause a fault. */
export async function miswire(defaults: object) {
  const folder = temporaryFolder();
  function configOf(side: Side, mended: boolean) {
    const links: Record<string, object> = {};
    for (const cause of CAUSES) {
      const path = join(folder, cause);
      const wrong = MISWIRINGS[cause][side];
      if (wrong === null && !mended) continue;
      // A missing client is mended by connecting one.
      const { line, ...change } = (mended && !wrong?.service ? {} : wrong) ?? ({} as Record<string, any>);
      links[cause] =
        side === 'near'
          ? { line: { type: 'pty', path }, service: messages(cause) }
          : {
              line: { type: 'serial', path, speed: 115_200, ...line },
              role: 'dce',
              service: ECHO,
              ...change,
            };
    }
    return { defaults, links };
  }
  const idle = { links: { idle: { line: { type: 'pty', path: './idle' }, service: ECHO } } };
  const [near, far] = await Promise.all([TestGateway.start(idle), TestGateway.start(idle)]);
  await near.reload(configOf('near', false));
  const provokedMs: Partial<Record<Fault, number>> = { looped: Date.now() };
  const loop = openTerminal(join(folder, 'looped'), (bytes) => loop.write(bytes));
  await far.reload(configOf('far', false));

  const command = (action: string) => ask(far.socket, { command: 'link', link: 'refused', action } as any);
  const provoke = (cause: Fault) => near.up(cause).then(() => (provokedMs[cause] = Date.now()));
  async function sendLong(cause: Fault) {
    const client = await near.client(cause);
    await provoke(cause);
    client.send([Buffer.alloc(259)]);
  }
  const withData: Fault[] = ['frame_too_long', 'peer_busy', 'no_client'];
  await Promise.all([provoke('refused').then(() => command('down')), ...withData.map(sendLong)]);

  async function mend() {
    loop.destroy();
    await near.reload(configOf('near', true));
    await far.reload(configOf('far', true));
    await Promise.all([command('up'), far.client('peer_busy'), far.client('no_client')]);
  }
  return { near, far, provokedMs, sendLong, mend };
}
