import type { Distribution } from "@svyineq/core";

const LEAST_ROWS = 5;

/** An open interval of incomes, and the proportions below its ends. */
export interface Stretch {
  readonly from: number;
  readonly to: number;
  readonly low: number;
  readonly high: number;
}

/** The first of the rows tied with row i. */
function startOf(values: Float64Array, i: number): number {
  let [low, high] = [0, i];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (values[middle] < values[i]) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The place of its first row, if the value has over twice the rows of its neighbours. A count has no such value. */
function atomAt(distribution: Distribution, value: number): number | undefined {
  const { values } = distribution;
  const end = distribution.countUpTo(value);
  if (values[end - LEAST_ROWS] !== value) return undefined;
  const start = startOf(values, end - 1);
  const before = start > 0 ? start - startOf(values, start - 1) : 0;
  const after = end < values.length ? distribution.countUpTo(values[end]) - end : 0;
  return end - start > 2 * Math.max(before, after) ? start : undefined;
}

/**
 * The incomes around x that a density can be continuous on. It ends at an atom at zero, at a bottom code or at a top
 * code, and at zero if no value is negative. A point that is itself such an end is not confined.
 */
export function stretchAround(distribution: Distribution, x: number): Stretch {
  const { values } = distribution;
  let stretch = { from: -Infinity, to: Infinity, low: 0, high: 1 };
  const whole = stretch;
  if (x > 0 && values[0] >= 0) stretch = { ...stretch, from: 0 };
  for (const value of [values[0], 0, values[values.length - 1]]) {
    const start = atomAt(distribution, value);
    if (start === undefined) continue;
    if (value === x) return whole;
    if (value < x && value >= stretch.from) stretch = { ...stretch, from: value, low: distribution.cdf(value) };
    if (value > x && value < stretch.to)
      stretch = { ...stretch, to: value, high: start > 0 ? distribution.cdf(values[start - 1]) : 0 };
  }
  return stretch;
}
