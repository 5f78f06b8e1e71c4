import type { Interval } from "./result.ts";

/** What makes a t interval miss: skewed u*, an estimated cut-off among heaps, or a heavy upper tail. */
export type Problem = "skewness" | "heaps" | "tail";

/** What the sample shows of one result, before any resampling. */
export interface Symptoms {
  /** True if it rests on a quantile or an estimated cut-off that lies among heaps. */
  readonly heaped: boolean;
  /** One over the Pareto index of the largest values, by Hill, raised in a small sample. 0 unless the result grows with them. */
  readonly tailShape: number;
}

/** One result, pooled over implicates. For a comparison, it is the difference or the ratio. */
export interface Estimated extends Symptoms {
  readonly value: number;
  readonly se: number;
  readonly df: number;
  /** The rows used, and (Σw)²/Σw² over them. */
  readonly n: number;
  readonly effectiveSize: number;
  readonly range: Interval;
  /** True if its place within `range` is a proportion of the population. */
  readonly proportion: boolean;
  /** Σz³/(Σz²)^1.5 over rows, with z = w·u*. For a ratio, at least what its curvature amounts to. */
  readonly skewness: number;
  /** For a quantile: the limits at F ± t·se(F), and whether they run past the sample. */
  readonly woodruff?: (t: number) => { readonly limits: Interval; readonly cut: boolean } | undefined;
  /** If `uses` asks: each replicate's estimate θ*, or for "studentized" θ − (θ* − θ)·se/se*. NaN where it has none. */
  readonly replicates?: Float64Array;
  /** If `resample` asks for "heaps": a standard error that takes no density. */
  readonly bootstrapSe?: number;
  /** With it, unless this is a sum over samples or implicates: the bootstrap's (θ* − θ)/`bootstrapSe`, ascending. */
  readonly bootstrapShifts?: Float64Array;
  /** If `resample` asks for "tail": draws of (θ* − θ)/se* under a fitted Pareto tail, ascending. */
  readonly tailPivots?: () => Float64Array;
}

export interface Confidence {
  readonly level: number;
  /** Student's critical value at that level, on the result's degrees of freedom. */
  readonly t: number;
  /** For a comparison, its value if the sides are equal. */
  readonly equal?: number;
}

export interface Limits {
  readonly limits: Interval;
  /** The kind that the row is to name, if this one has given way to another. */
  readonly kind?: string;
  /** The problems that it allows for. Their warnings become notes. */
  readonly repairs?: readonly Problem[];
  /** Why it may still be wrong. */
  readonly warning?: { readonly flag: string; readonly message: string };
  /** A comparison's p-value. By default, one less the level at which a limit reaches `equal`. */
  readonly p?: number;
}

export interface IntervalDefinition {
  readonly kind: "interval";
  /** What `--ci` calls it. */
  readonly name: string;
  readonly summary: string;
  readonly formula?: string;
  /** It works on the replicates of a variance method that draws them, such as the bootstrap. */
  readonly uses?: "replicates" | "studentized";
  /** The resampling that it wants for one result, whatever the variance method. That takes `--seed`. */
  resample?(symptoms: Symptoms): readonly ("heaps" | "tail")[];
  /** True if its limits are not to be cut at the measure's range. */
  readonly unbounded?: boolean;
  limits(estimate: Estimated, confidence: Confidence): Interval | Limits;
}
