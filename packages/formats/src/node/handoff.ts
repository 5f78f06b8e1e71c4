// How the threads of a pool share out one sweep, through counters in shared memory.
import { SWEEPS, type Sweep, type SweepArguments } from "@svyineq/core/internal";
import { unpackBlocks } from "../text/packed.ts";

/** A sweep is sent as its place here. */
export const KNOWN_SWEEPS: readonly Sweep[] = [...SWEEPS, unpackBlocks];

/**
 * Places among the counters, a cache line apart: stretches offered, taken and done, above 0 once a thread has failed, and from
 * `FREE` on, 1 for each thread that has nothing else to do. The counts run on from sweep to sweep, and may wrap round.
 */
export const [OFFERED, TAKEN, DONE, FAILED, FREE] = [0, 16, 32, 48, 64];

/** `FAILED` holds the length of what a failed thread had to say, whose characters follow the other counters. */
export const REASON = { at: FREE + 16, length: 200 };

export interface Share {
  readonly sweep: number;
  readonly n: number;
  readonly stride: number;
  readonly args: SweepArguments;
  /** The count of stretches before its own. */
  readonly first: number;
}

/** Takes stretches until none is left. Those of a later sweep are never taken, so a thread may come late. */
export function work({ sweep, n, stride, args, first }: Share, counters: Int32Array, threads: number): void {
  const stretches = Math.ceil(n / stride);
  for (;;) {
    const taken = Atomics.load(counters, TAKEN);
    const from = (taken - first) | 0;
    if (from >= stretches) return;
    // Many at first, and fewer towards the end, so that all finish together.
    const to = from + Math.ceil((stretches - from) / (4 * threads));
    if (Atomics.compareExchange(counters, TAKEN, taken, first + to) !== taken) continue;
    for (let k = from; k < to; k++) KNOWN_SWEEPS[sweep](k * stride, Math.min((k + 1) * stride, n), ...(args as never));
    Atomics.add(counters, DONE, to - from);
    Atomics.notify(counters, DONE);
  }
}

/** Waking a thread takes longer than a short sweep, so it first watches a counter for this long. True if that moved. */
export function watch(counters: Int32Array, place: number, seen: number, milliseconds: number): boolean {
  const until = performance.now() + milliseconds;
  do {
    for (let k = 0; k < 200; k++) if (Atomics.load(counters, place) !== seen) return true;
  } while (performance.now() < until);
  return false;
}
