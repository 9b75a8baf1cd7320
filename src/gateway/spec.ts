// From a link's configuration to what its worker needs to know.
import { randomInt } from 'node:crypto';
import { lineCost } from '../config/line-timing.js';
import type { LinkConfig } from '../config/model.js';
import type { LinkSpec, ServiceSpec } from '../shard/spec.js';

/** Longer than any N1, so that a frame which is too long for this link still reaches it and gets its FRMR. */
const MAX_FRAME_BYTES = 8192;
/** What an unpaced line is taken to carry, and what any link costs however slow, in bit/s. */
const UNPACED_SPEED = 2_048_000;
const BASE_LOAD = 1200;

export function specOf(config: LinkConfig): LinkSpec {
  const { line, role, modulo, window, t1Ms, t2Ms, t4Ms, n2, maxPayload, srej, start } = config;
  const { byteMs, frameOverheadBytes } = lineCost(line);
  return {
    settings: {
      ...{ role, modulo, window, t1Ms, t2Ms, t4Ms, n2, maxPayload, srej, start, byteMs },
      multilink: config.addresses === 'multilink',
      earlyPolls: true,
      probes: true,
      seed: randomInt(1, 2 ** 31),
    },
    framing: {
      framing: line.framing,
      fcs: line.fcs,
      xonxoff: 'flowControl' in line && line.flowControl === 'xonxoff',
      maxFrame: MAX_FRAME_BYTES,
    },
    frameOverheadBytes,
    service: serviceSpecOf(config),
  };
}

function serviceSpecOf({ service, maxPayload }: LinkConfig): ServiceSpec {
  if (service.type !== 'x25') return { type: service.type };
  const { pvcs, ...rest } = service;
  return { ...rest, permanentChannels: pvcs.map(({ channel }) => channel), maxPacketBytes: maxPayload };
}

/** How much work a link can make, by which links are spread over workers. */
export function loadOf({ line }: LinkConfig): number {
  return BASE_LOAD + (line.speed ?? UNPACED_SPEED);
}
