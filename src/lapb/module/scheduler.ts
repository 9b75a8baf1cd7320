// Callbacks may call back in, so no call does its work where it stands. It marks its link ready, and the
// outermost call gives the ready links one step each, in turn, until none has anything left to do.
// The stack therefore stays flat, and one module's callbacks never nest.

export interface Task {
  /** Does one thing. Returns false if there was nothing to do. */
  step(): boolean;
}

export class Scheduler {
  readonly #ready = new Set<Task>();
  #isRunning = false;
  #failure: { readonly error: unknown } | undefined;

  /** The outermost call finishes all the work, then throws the first error that a callback threw. */
  run(task: Task): void {
    this.#ready.add(task);
    if (this.#isRunning) return;
    this.#isRunning = true;
    try {
      for (const next of this.#ready) {
        this.#ready.delete(next);
        if (next.step()) this.#ready.add(next);
      }
      if (this.#failure) throw this.#failure.error;
    } finally {
      this.#isRunning = false;
      this.#failure = undefined;
    }
  }

  /** Runs the user's code, keeping what it throws for later. */
  guard<Result>(callback: () => Result): Result | undefined {
    try {
      return callback();
    } catch (error) {
      this.#failure ??= { error };
      return undefined;
    }
  }
}
