import type { Read } from "./design.ts";

/** Where a long computation pauses, so that its driver can show progress and bring in late columns. */
export interface Step {
  readonly activity: string;
  readonly done: number;
  readonly total: number;
  /** The late columns needed from here on. Earlier ones may be dropped. */
  readonly load?: readonly Read[];
}

export type Steps<T> = Generator<Step, T, void>;

/** Runs a computation whose columns are all at hand. */
export function finish<T>(steps: Steps<T>): T {
  for (;;) {
    const next = steps.next();
    if (next.done) return next.value;
  }
}
