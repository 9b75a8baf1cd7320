// A poll is a checkpoint. The line keeps frames in order, so by the time the peer answers it has seen
// everything sent before the poll: whatever it still lacks of that is proven lost, not merely late.
//
// An F bit does not say which poll it answers. We take it for the oldest that may still be open,
// which can prove too little but never too much.

export interface Mark {
  /** The last transmission that the poll vouches for. */
  readonly order: number;
  readonly leftMs: number;
  /** Whether the poll was that I frame's own P bit, and not an S frame behind it. */
  readonly carried: boolean;
}

export class Checkpoints {
  #open: Mark[] = [];

  get count(): number {
    return this.#open.length;
  }

  /** No answer outlives `lifetimeMs`: the link would have failed first. */
  mark(mark: Mark, lifetimeMs: number): void {
    this.#open = this.#open.filter(({ leftMs }) => leftMs > mark.leftMs - lifetimeMs);
    this.#open.push(mark);
  }

  /** Undefined for a spare F bit. */
  answer(): Mark | undefined {
    return this.#open.shift();
  }

  /** The peer has this transmission, so every poll up to it has been answered or lost. */
  closeThrough(order: number): void {
    const open = this.#open;
    while (open[0] && open[0].order < order + Number(open[0].carried)) open.shift();
  }
}
