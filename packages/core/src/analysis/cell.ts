import type { Design, Read } from "../contracts/design.ts";
import type { Interval, IntervalKind, Settings } from "../contracts/result.ts";
import type { SoleQuantile } from "../inference/woodruff.ts";
import type { Target } from "../registry/specs.ts";
import type { Domain } from "./scope.ts";

/** A warning about one result. The same message on several results is given once, with a list of them. */
export interface Note {
  readonly message: string;
  readonly flag?: string;
}

/** Totals of w·u* for the units in `active`, in that order. */
export interface SparseTotals {
  readonly active: Int32Array;
  readonly values: Float64Array;
}

/** One result in the making. NaN stands for what is not known. */
export interface Cell {
  readonly target: Target;
  /** A place in `Estimates.domains`. */
  readonly domain: number;
  readonly n: number;
  df: number;
  estimate: number;
  variance: number;
  /** The variance that a simple random sample of `n` rows would give. */
  srsVariance: number;
  /** Why the estimate or the variance is NaN. Once it is set, no later step gives the cell a variance. */
  reason?: string;
  details: Readonly<Record<string, number>>;
  notes: readonly Note[];
  sides?: readonly [number, number];
  smallerSide?: { readonly n: number; readonly df: number };
  quantile?: SoleQuantile;
  /** An interval and a p-value that replace those from Student's t. */
  interval?: { readonly kind: IntervalKind; readonly limits: Interval };
  p?: number;
  /** Kept only for a joint plan: under linearization the totals, otherwise the scaled deviations of the replicates. */
  totals?: SparseTotals;
  deviations?: Float64Array;
  influence?: Float64Array;
}

/** Not by push, which reserves room for many more, in each of a large table's cells. */
export function addNotes(cell: Cell, ...notes: Note[]): void {
  if (notes.length > 0) cell.notes = cell.notes.concat(notes);
}

export interface Estimates {
  /** By domain, then by target. */
  readonly cells: readonly Cell[];
  readonly domains: readonly Domain[];
  readonly design: Design;
  readonly method: Settings["variance"];
  readonly warnings: readonly string[];
  /** Among some of the cells of a joint plan. NaN where a cell has no variance. */
  covariance(cells: readonly number[]): number[][];
}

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
