import type { Design } from "../contracts/design.ts";
import type { Problem } from "../contracts/interval.ts";
import type { Interval } from "../contracts/result.ts";
import type { Domain } from "../data/domains.ts";
import type { Estimand } from "../registry/formula.ts";
import type { SoleQuantile } from "./quantile.ts";
import type { Shape } from "./shape.ts";

/** About one result. The same message on several results is given once, with a list of them. */
export interface Warning {
  readonly message: string;
  readonly flag?: string;
  /** An interval that repairs this problem withdraws the warning. */
  readonly problem?: Problem;
}

/** Totals of w·u* for the units in `active`, in that order. */
export interface SparseTotals {
  readonly active: Int32Array;
  readonly values: Float64Array;
}

/** One estimand in one domain. NaN stands for what is not known. */
export interface Estimate {
  readonly estimand: Estimand;
  /** A place in `Analysis.domains`. */
  readonly domain: number;
  readonly n: number;
  df: number;
  value: number;
  variance: number;
  /** The variance that a simple random sample of `n` rows would give. */
  srsVariance: number;
  /** Why the value or the variance is NaN. Once it is set, no later step gives a variance. */
  reason?: string;
  details: Readonly<Record<string, number>>;
  warnings: readonly Warning[];
  sides?: readonly [number, number];
  smallerSide?: { readonly n: number; readonly df: number };
  /** True if its rows were all taken with certainty, so that it has no sampling error. */
  certain?: boolean;
  range?: Interval;
  proportion?: boolean;
  shape?: Shape;
  quantile?: SoleQuantile;
  /** For an interval that works on replicates. */
  replicates?: Float64Array;
  /** Kept only for a joint request: under linearization the totals, otherwise the scaled deviations of the replicates. */
  totals?: SparseTotals;
  deviations?: Float64Array;
  influence?: Float64Array;
}

/** Not by push, which reserves room for many more, in each of a large table's estimates. */
export function addWarnings(estimate: Estimate, ...warnings: Warning[]): void {
  if (warnings.length > 0) estimate.warnings = estimate.warnings.concat(warnings);
}

/** What holds for all the parts of an analysis is said once, and anything else under its part's name. */
export function mergeWarnings(parts: readonly Analysis[], names: readonly string[]): string[] {
  const isCommon = (text: string): boolean => parts.every(({ warnings }) => warnings.includes(text));
  const all = parts.flatMap(({ warnings }, k) =>
    warnings.map((text) => (isCommon(text) ? text : `${names[k]}: ${text}`)),
  );
  return [...new Set(all)];
}

/** Among some estimates, by their places. NaN where one has no variance. */
export type Covariance = (places: readonly number[]) => number[][];

/** The same correlations, with the variances that the estimates now have. */
export function rescaled(covariance: Covariance, estimates: readonly Estimate[]): Covariance {
  return (places) => {
    const [matrix, variances] = [covariance(places), places.map((i) => estimates[i].variance)];
    const scales = variances.map((variance, i) => (matrix[i][i] > 0 ? Math.sqrt(variance / matrix[i][i]) : 1));
    return matrix.map((row, i) => row.map((value, j) => (i === j ? variances[i] : value * scales[i] * scales[j])));
  };
}

export interface Analysis {
  /** By domain, then by estimand. */
  readonly estimates: readonly Estimate[];
  readonly domains: readonly Domain[];
  readonly design: Design;
  /** The name of the variance method. */
  readonly method: string;
  readonly warnings: readonly string[];
  /** Only for a joint request. */
  readonly covariance: Covariance;
}

/** The matrix of `product(a)(b)`, computed on one triangle. NaN where an item is absent. */
export function symmetric<T>(
  items: readonly (T | undefined)[],
  product: (first: T) => (second: T) => number,
): number[][] {
  const matrix = items.map(() => items.map(() => NaN));
  items.forEach((first, i) => {
    if (first === undefined) return;
    const times = product(first);
    for (let j = 0; j <= i; j++) {
      const second = items[j];
      if (second !== undefined) matrix[i][j] = matrix[j][i] = times(second);
    }
  });
  return matrix;
}
