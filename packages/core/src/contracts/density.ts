import type { Params, Values } from "./param.ts";

/** A domain's weighted distribution, in plain numbers. */
export interface Distribution {
  /** Ascending. */
  readonly values: Float64Array;
  readonly weights: Float64Array;
  /** Σw·(1 − ((y − x)/h)²) over the rows from `start` to `end`. In a replicate it spares making `weights`. */
  parabola?(start: number, end: number, x: number, h: number): number;
  /** Σw. */
  readonly size: number;
  /** (Σw)²/Σw². */
  readonly effectiveSize: number;
  /** How many values are at most x: the index of the first one above it. */
  countUpTo(x: number): number;
  cdf(x: number): number;
  quantile(p: number): number;
  /** The design's standard error of `cdf(x)`. */
  cdfError(x: number): number;
  /** The distance between the heaps around x, or 0 where values are not heaped. */
  heapSpacing(x: number): number;
}

/** What one row adds to a density at some point: the density is the weighted mean of `at(y)`. */
export interface Kernel {
  /** It is taken as zero outside from < y ≤ to. */
  readonly from: number;
  readonly to: number;
  at(y: number): number;
}

export interface DensityDefinition<P extends Params = Params> {
  readonly kind: "density";
  readonly name: string;
  readonly summary: string;
  readonly formula?: string;
  readonly params: P;
  /** The density at x. Throws `UndefinedError` where it has none. */
  at(distribution: Distribution, x: number, params: Values<P>): number;
  /** The kernel behind `at`. Without it, a measure whose value rests on the density cannot be linearized. */
  kernel?(distribution: Distribution, x: number, params: Values<P>): Kernel;
}
