// Stands in for a target that is not there, such as a link in the middle of a reload.
import type { Reason } from '../../x25/causes.js';
import type { CallCounts } from '../records.js';
import { Leg } from './leg.js';

export class DeadEnd extends Leg {
  constructor(
    name: string,
    private readonly reason: Reason,
    private readonly why: string,
    counts?: CallCounts,
  ) {
    super(name, counts);
  }

  protected take(): void {
    this.clear(this.reason, this.why);
  }
}
