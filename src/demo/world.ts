import { pino } from 'pino';
import { Gateway } from '../gateway/gateway.js';
import { Cable } from './cable.js';
import { type DemoLine, farEndsConfig, pathsOf } from './plan.js';
import { Traffic } from './traffic.js';

/** All that surrounds the demo's gateway:  traffic ─ gateway ─ pty ─ cable ─ pty ─ far end, which echoes. */
export class World {
  readonly #farEnds = new Gateway(pino({ enabled: false }));
  #cables: Cable[] = [];
  #traffic: Traffic[] = [];

  /** The gateway must be running. */
  async start(folder: string, lines: DemoLine[]): Promise<void> {
    this.#cables = lines.map((line) => new Cable(folder, line));
    await Promise.all(this.#cables.map((cable) => cable.laid()));
    await this.#farEnds.apply(farEndsConfig(folder, lines));
    this.#traffic = lines.map((line) => new Traffic(pathsOf(folder, line).client, line.speed));
  }

  /** The cables stay until the gateway has said its goodbyes over them. */
  async stop(stopGateway: () => Promise<void>): Promise<void> {
    for (const traffic of this.#traffic) traffic.close();
    await Promise.all([stopGateway(), this.#farEnds.close()]);
    await Promise.all(this.#cables.map((cable) => cable.close()));
  }
}
