import type { Clusters, Design, QuadraticForm, Replicates } from "./design.ts";

/** The PSUs of a design whose first stage gives its whole variance. */
export interface FirstStage extends Clusters {
  /** Each stratum's number of PSUs. */
  readonly sizes: Int32Array;
  readonly rowsArePsus: boolean;
}

/** Replicates in which a PSU of stratum h that is drawn k times has its weights multiplied by floors[h] + gains[h]·k. */
export interface PsuDraws {
  readonly count: number;
  /** The variance is scale·Σ(θᵣ − θ)². */
  readonly scale: number;
  readonly floors: Float64Array;
  readonly gains: Float64Array;
  /** How often each PSU is drawn. It must depend on `replicate` alone. The array may be reused by the next call. */
  times(replicate: number): Uint8Array;
}

/** Replicates that each delete one PSU, and scale the rest of its stratum by n/(n − 1). */
export interface PsuDeletions {
  /** The variance is Σ scales[j]·(θ₍ⱼ₎ − θ)² over PSUs. */
  readonly scales: Float64Array;
  /** A further factor on one result's variance, from the number of its rows and their weight. */
  factor?(rows: number, size: number): number;
}

/** What is to be varied. svyineq does the computing, so each form is as fast for a plugin as for a built-in. */
export type VarianceScheme = { readonly warnings?: readonly string[] } & (
  | {
      /** The variance of totals of w·u* by the design's units. */
      readonly linearize: { readonly form?: QuadraticForm; covariance?(a: Float64Array, b: Float64Array): number };
    }
  | { readonly replicates: Replicates }
  | { readonly draws: PsuDraws }
  | { readonly deletions: PsuDeletions }
);

/** The options of a run that are for resampling. */
export interface ResamplingOptions {
  readonly replicates: number;
  readonly seed: number;
  readonly jackknife: "standard" | "karoly-schroeder";
}

/** One complete data set under its design. */
export interface VarianceInput {
  /** The design's `type`. */
  readonly type: string;
  readonly design: Design;
  /** The design's weights, times `size`. Make `replicates` from `design.weights`: `size` is applied to them later. */
  readonly weights: Float64Array;
  /** Throws an `InputError` if the design names no PSUs, or if they do not give its whole variance. */
  readonly firstStage: () => FirstStage;
}

// The default is spelt out so that a plugin's declarations can name it.
export interface VarianceDefinition<O extends keyof ResamplingOptions = "replicates" | "seed" | "jackknife"> {
  readonly kind: "variance";
  /** What `--variance` calls it. */
  readonly name: string;
  readonly summary: string;
  readonly formula?: string;
  /** The options that it takes, with their defaults. They are recorded in the result, and the others are refused. */
  readonly options?: Partial<Pick<ResamplingOptions, O>>;
  /** True if its scheme is the design's own replicates, whose columns may then be read a few at a time. */
  readonly usesDesignReplicates?: boolean;
  build(input: VarianceInput, options: Pick<ResamplingOptions, O>): VarianceScheme;
}
