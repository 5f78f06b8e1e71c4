import type { ColumnSource } from "@svyineq/core";
import { regressionWeights } from "./calibrate.ts";
import { semidefiniteSolver } from "./cholesky.ts";
import type { Calibration } from "./keys.ts";
import { columnAt, gramOf, type Model, readModel, valueAt } from "./model.ts";

export type ByRow = (row: number) => number;

/** A replicate may miss a known total by this share of its terms' absolute sum. */
const TOLERANCE = 1e-6;

function totalsOf({ width, terms }: Model, rows: number, weight: ByRow, of = (x: number): number => x): Float64Array {
  const totals = new Float64Array(width);
  for (let row = 0; row < rows; row++) {
    const own = weight(row);
    for (const term of terms) totals[columnAt(term, row)] += own * of(valueAt(term, row));
  }
  return totals;
}

/**
 * Turns a replicate's factors m into the weights m·(w + d·x′λ) that have the totals of the final weights w, d being the
 * base weights. If w came from d by linear calibration, that is the same calibration of m·d; after raking it is so to
 * first order (Deville and Särndal 1992, Result 5). It gives `undefined` if no λ reaches the totals.
 */
export function recalibration(
  data: ColumnSource,
  keys: Calibration,
  weights: Float64Array,
): (factor: ByRow) => ByRow | undefined {
  const base = regressionWeights(data, keys, weights);
  const model = readModel(data, keys, weights);
  const known = totalsOf(model, data.rows, (row) => weights[row]);
  const sizes = totalsOf(model, data.rows, (row) => weights[row], Math.abs);
  const gaps = (weight: ByRow): Float64Array => totalsOf(model, data.rows, weight).map((total, k) => known[k] - total);
  return (factor) => {
    const replicated = base.map((weight, row) => weight * factor(row));
    const solve = semidefiniteSolver(gramOf(model, replicated));
    const lambda = solve(gaps((row) => weights[row] * factor(row)));
    const calibrated = (row: number): number => {
      let shift = 0;
      for (const term of model.terms) shift += valueAt(term, row) * lambda[columnAt(term, row)];
      return factor(row) * (weights[row] + base[row] * shift);
    };
    // Numeric variables are scaled to at most 1, so a constant one is left with rounding errors alone.
    const floor = 1e-6 * Math.max(...sizes);
    const isMet = gaps(calibrated).every((gap, k) => Math.abs(gap) <= TOLERANCE * Math.max(sizes[k], floor));
    return isMet ? calibrated : undefined;
  };
}
