// A PVC offers a leg whenever its link is ready and it has no far end. Each kind of far end takes the offer
// when it can. When either side leaves, both legs end, and the PVC offers a new one.
import type { Leg } from '../legs/leg.js';

export interface Pvc {
  open?(): Promise<void>;
  offer(leg: Leg): void;
  close(): void;
}

export function isWaiting(leg: Leg | undefined): leg is Leg {
  return leg !== undefined && !leg.ended;
}
