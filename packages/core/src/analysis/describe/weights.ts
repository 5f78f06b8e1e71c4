import type { ColumnSource } from "../../contracts/columns.ts";
import { brief, count } from "../../contracts/wording.ts";

/** Of the positive weights. */
export interface WeightSummary {
  readonly sum: number;
  readonly zeros: number;
  readonly min: number;
  readonly p01: number;
  readonly p25: number;
  readonly median: number;
  readonly p75: number;
  readonly p99: number;
  readonly max: number;
  /** Kish's (1992) design effect of unequal weights, n·Σw²/(Σw)². */
  readonly kish: number;
  readonly effective_n: number;
}

/** A weight over this many times the median is extreme. */
const EXTREME = 20;

export const quantileOf = (sorted: ArrayLike<number>, p: number): number =>
  sorted[Math.max(0, Math.ceil(p * sorted.length) - 1)];

export function summarizeWeights(weights: Float64Array): WeightSummary {
  const all = weights.toSorted();
  const zeros = all.lastIndexOf(0) + 1;
  const sorted = all.subarray(zeros);
  const sum = sorted.reduce((total, weight) => total + weight, 0);
  const effective = 1 / sorted.reduce((total, weight) => total + (weight / sum) ** 2, 0);
  const [min, p01, p25, median, p75, p99, max] = [0, 0.01, 0.25, 0.5, 0.75, 0.99, 1].map((p) => quantileOf(sorted, p));
  return { sum, zeros, min, p01, p25, median, p75, p99, max, kish: sorted.length / effective, effective_n: effective };
}

export function weightWarnings(weights: Float64Array, summary: WeightSummary, data: ColumnSource): string[] {
  const { sum, zeros, median, max } = summary;
  const warnings: string[] = [];
  if (zeros > 0) {
    warnings.push(
      `The weight is 0 in ${count(zeros, "row")}, first at ${data.locate(weights.indexOf(0))}. ` +
        "Such rows stay in the design, and add nothing to an estimate.",
    );
  }
  if (max > EXTREME * median) {
    const extreme = weights.reduce((found, weight) => found + Number(weight > EXTREME * median), 0);
    warnings.push(
      `The weight is over ${EXTREME} times the median in ${count(extreme, "row")}. The largest, at ` +
        `${data.locate(weights.indexOf(max))}, is ${brief((100 * max) / sum, 2)}% of the sum.`,
    );
  }
  return warnings;
}
