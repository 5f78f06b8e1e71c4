import type { Column, ColumnOf } from "./param.ts";
import type { Operand, Stat } from "./stat.ts";

type Numbers = ColumnOf<"numbers">;

/** An estimate for each of a sample's rows. As an argument it gives a function the row's own, and its error counts. */
export interface RowEstimate {
  /** The plain numbers, in the order of the sample's `values`. */
  readonly values: Float64Array;
}

/** What a function of y may also be given: an estimate, a constant, or each row's own value or estimate. */
export type Argument = Stat | number | Numbers | RowEstimate;

/** A pure function of a row's y and the values of the arguments. `true` counts as 1. */
export type RowFunction<A extends readonly Argument[]> = (
  y: number,
  ...values: { [K in keyof A]: number }
) => number | boolean;

/** The weight φ(p) that a row gets from its rank p, and Φ, an antiderivative of φ. */
export interface RankWeights {
  readonly weight: (p: number) => number;
  readonly cumulative: (p: number) => number;
  /** The function of y to weight, if not y itself. */
  readonly of?: (y: number) => number;
}

/** Rank weights that may take estimates: each function gets the values of `args` last. Φ is found if it is not given. */
export interface RankFunctions {
  readonly weight: (p: number, ...values: number[]) => number;
  readonly cumulative?: (p: number, ...values: number[]) => number;
  readonly of?: (y: number, ...values: number[]) => number;
  readonly args?: readonly Operand[];
}

/** Estimating equations in any number of unknowns `theta`. `x` has the row's value of each argument. */
export interface Equations {
  /** Where to look for the root, with a value for each unknown. */
  readonly start: readonly Operand[];
  /** A row's u for each equation. The root is where every Σw·u is zero. It must be pure, but may reuse its array. */
  readonly scores: (y: number, theta: readonly number[], x: readonly number[]) => ArrayLike<number>;
  /** The slope of each score in each unknown, for scores that are smooth. It is found if it is not given. */
  readonly jacobian?: (y: number, theta: readonly number[], x: readonly number[]) => readonly ArrayLike<number>[];
}

/** One domain's weighted incomes. Each method that returns a `Stat` is a building block that knows its u*. */
export interface Sample {
  /** The whole `where` population that this domain is part of. */
  readonly population: Sample;

  /** The rows that have weight in the full sample. It is the same in every replicate. */
  count(): number;
  /** Σw. */
  size(): Stat;
  /** Σw·y, or Σw·g(y, ...args). The error of estimated arguments is counted, through the density where g jumps. */
  total<const A extends readonly Argument[]>(g?: RowFunction<A>, ...args: A): Stat;
  /** `total` over `size`. */
  mean<const A extends readonly Argument[]>(g?: RowFunction<A>, ...args: A): Stat;
  /** The variance of y or of g(y), dividing by Σw. */
  variance(g?: (y: number) => number): Stat;
  /** log(M/μ), where M is the power mean of that order: by default over people, or else weighted by income. */
  logMeanRatio(order: number, weighting?: "people" | "income"): Stat;

  quantile(p: Operand): Stat;
  median(): Stat;
  /** The proportion with y ≤ x, or with y < x if `strict`. */
  cdf(x: Operand, options?: { readonly strict?: boolean }): Stat;
  /** The mean of y·I(y ≤ x). */
  partialMean(x: Operand): Stat;
  /** The mean of max(x − y, 0). */
  shortfall(x: Operand): Stat;
  /** ∫Q from 0 to p; a row on the boundary is split. Rows are ranked by y, or by another column. */
  generalizedLorenz(p: number, rankedBy?: Numbers): Stat;
  lorenz(p: number, rankedBy?: Numbers): Stat;
  /** The mean of |y − y′| over pairs. `upper` ranks tied rows at the top of their tie, which adds 2y for tied pairs. */
  meanDifference(ranks?: "mid" | "upper"): Stat;
  /** ∫Q(p)φ(p)dp. Tied rows share their ranks. */
  rankMean(weights: RankFunctions, rankedBy?: Numbers): Stat;
  /** f(x.value), with its slope in x taken across a window: for functions with a cusp, whose exact slope is erratic. */
  across(x: Stat, f: (x: number) => Stat): Stat;
  /** The density that `--density` chooses, with its own sampling error. */
  densityAt(x: Operand): Stat;
  /** The root of estimating equations: an estimate for each unknown. */
  solve(equations: Equations, ...args: readonly Argument[]): Stat[];
  sum(terms: Iterable<Operand>): Stat;

  /** Each row's mid-rank, between 0 and 1. */
  ranks(): RowEstimate;
  /** The density at each row's y. */
  densities(): RowEstimate;
  /** Each row's mean distance from all: the mean of |y − y′|. */
  distances(): RowEstimate;
  /** For each row, an estimate from its own group. */
  perGroup(column: Column, estimate: (group: Sample & { readonly label: string }) => Operand): RowEstimate;
  /** Each row's u* for a statistic of this sample. */
  influence(statistic: (sample: Sample) => Stat): RowEstimate;

  /** The same rows, with another column as y. */
  of(column: Numbers): Sample;
  /** The same rows, with y over a column, times `unit`, as y. Where the column is not positive, that is 0. */
  over(column: Numbers, unit?: number): Sample;
  /** One sample for each value of a column. */
  groups(column: Column): (Sample & { readonly label: string })[];

  /** Ascending. Do not change this array or the next two. */
  readonly values: Float64Array;
  /** In the order of `values`. Replicate weights may be zero or negative. */
  readonly weights: Float64Array;
  column(column: Numbers): Float64Array;
  /** A plain number, for a u* of your own. For the value of a measure, use `densityAt`. */
  density(x: number): number;
  /** An estimate with a u* of your own, scaled so that estimate − truth ≈ Σw·u*. `i` indexes `values`. */
  linearized(value: number, u: (y: number, i: number) => number): Stat;
  constant(value: number): Stat;

  /** Makes the measure undefined, with a count and a remedy, unless all of y is so. */
  require(incomes: "positive" | "nonnegative"): void;
  /** Withholds the standard error if the rows with from < y ≤ to lie in one PSU: for the mean of a group. */
  restsOn(from: number, to: number): void;
  /** Shows a figure, such as a cut-off, beside the result. */
  report(name: string, value: Operand): void;
  warn(message: string): void;
}
