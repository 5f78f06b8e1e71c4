import type { ColumnSource } from "./columns.ts";
import type { Params, Values } from "./param.ts";

/** Totals of w·u* by unit. `values` has a place for every unit and is zero outside `active`, which has no set order. */
export interface Totals {
  readonly values: Float64Array;
  readonly active: Int32Array;
}

/** A variance written as z′Az in the units' totals z. Its cost should follow `active`, so that small domains are cheap. */
export interface QuadraticForm {
  variance(totals: Totals): number;
  /** A·z, with a place for every unit. */
  multiply(totals: Totals): Float64Array;
  /** Given only if the units are the rows and the variance is this times Σ(z − z̄)², which needs no totals. */
  readonly rowScale?: number;
  /** True if `variance` departs from z′Az by which units are active. Covariances are then rescaled to match it. */
  readonly byDomain?: boolean;
}

/** The first stage of sampling, which the jackknife, the bootstrap and overlapping waves work on. */
export interface Clusters {
  /** Each row's PSU, from 0. */
  readonly psuOf: Int32Array;
  /** Each PSU's stratum, from 0. */
  readonly stratumOf: Int32Array;
  /** Each stratum's sampling fraction: 0 with replacement, 1 for certainty. */
  readonly fractions: Float64Array;
  stratumLabel(stratum: number): string;
  /** The label within its stratum. Absent when the PSUs are rows without labels. */
  readonly psuLabel?: (psu: number) => string;
  /** Why the first stage alone does not give this design's variance, if it does not: "the weights are calibrated". */
  readonly incomplete?: string;
}

/** A column that must be read, from the data or from a second table. */
export interface Read {
  readonly from: ColumnSource;
  readonly column: string;
  readonly as: "numbers" | "labels";
  /** Only `Replicates.weights` and `form` use it, so a reader may load it late and drop it again. */
  readonly late?: boolean;
}

/** Replicate weights. The variance is Σ scales[r]·(θᵣ − centre)². */
export interface Replicates {
  readonly names: readonly string[];
  readonly scales: ArrayLike<number>;
  readonly center: "estimate" | "mean";
  /** Where a replicate gives no estimate: no standard error, or leave it out and scale the others up. */
  readonly undefinedRule: "fail" | "skip";
  /** True for a jackknife, whose replicates differ too little from the sample to show a quantile's error. */
  readonly jackknife?: boolean;
  /** One weight for each row. The array may be reused by the next call. */
  weights(replicate: number): Float64Array;
  /** The late columns that `weights(replicate)` uses. */
  reads?(replicate: number): readonly Read[];
}

interface DesignBase {
  readonly weights: Float64Array;
  /** One line for reports: "stratified multistage, 12 strata, 82 PSUs". */
  readonly description?: string;
  /** Rows whose w·u* may be summed before the design sees them. Without it, each row is a unit. */
  readonly units?: { readonly of: Int32Array; readonly count: number };
  /** For the units that hold a domain's rows: their PSUs, and the degrees of freedom. Default: units, and one fewer. */
  coverage?(active: Int32Array): { readonly psus: number; readonly df: number };
  /** True if a variance can come out negative, as the Horvitz–Thompson estimator's can. It then gives no standard error. */
  readonly indefinite?: boolean;
  /** True if only a subsample of the rows is meant to have weight, so that zeros need no warning. */
  readonly subsample?: boolean;
  readonly clusters?: Clusters;
  /** If given, estimates are recomputed on each replicate unless linearization is asked for. */
  readonly replicates?: Replicates;
  readonly warnings?: readonly string[];
}

/** A design fitted to data. It gives `covariance`, which is simple, or `form`, which is fast. */
export type Design = DesignBase &
  (
    | {
        /** The covariance of two estimates, from their totals of w·u* by unit. */
        covariance(a: Float64Array, b: Float64Array): number;
        readonly form?: undefined;
      }
    | { readonly form: QuadraticForm; readonly covariance?: undefined }
  );

export interface DesignDefinition<P extends Params = Params> {
  readonly kind: "design";
  /** The `type` of a design file. */
  readonly name: string;
  readonly summary: string;
  /** The variance, in words or symbols. */
  readonly formula?: string;
  readonly keys: P;
  /** Sets of keys for `checkDesign` to try, on the columns of its own data: w, stratum, psu, x, g and others. */
  readonly examples?: readonly Readonly<Record<string, unknown>>[];
  /** Faults that involve several keys, each with the path of the key to blame. */
  check?(keys: Values<P>): readonly { readonly path: readonly (string | number)[]; readonly message: string }[];
  /** Columns to read beyond those of `param.column` keys. Only the tables' names and headers may be used here. */
  reads?(data: ColumnSource, keys: Values<P>): readonly Read[];
  build(data: ColumnSource, keys: Values<P>): Design;
}

/** A design file's contents. */
export interface DesignSpec {
  readonly type: string;
  readonly [key: string]: unknown;
}
