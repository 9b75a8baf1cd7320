import { pino } from 'pino';
import { Gateway } from '../gateway/gateway.js';
import { Cable } from './cable.js';
import { Caller } from './caller.js';
import { type DemoLine, farEndsConfig, pathsOf } from './plan.js';
import { Traffic } from './traffic.js';

/** All that surrounds the demo's gateway:  traffic ─ gateway ─ pty ─ cable ─ pty ─ far end, which echoes. */
export class World {
  readonly #farEnds = new Gateway(pino({ enabled: false }));
  #cables: Cable[] = [];
  #traffic: (Traffic | Caller)[] = [];

  /** The gateway must be running. */
  async start(folder: string, lines: DemoLine[]): Promise<void> {
    this.#cables = lines.map((line) => new Cable(folder, line));
    await Promise.all(this.#cables.map((cable) => cable.laid()));
    await this.#farEnds.apply(farEndsConfig(folder, lines));
    this.#traffic = lines.flatMap((line) => {
      const paths = pathsOf(folder, line);
      return [new Traffic(paths.client, line.speed), ...(line.address ? [new Caller(paths)] : [])];
    });
  }

  /** The cables stay until the gateway has said its goodbyes over them. */
  async stop(stopGateway: () => Promise<void>): Promise<void> {
    for (const traffic of this.#traffic) traffic.close();
    await Promise.all([stopGateway(), this.#farEnds.close()]);
    await Promise.all(this.#cables.map((cable) => cable.close()));
  }
}
