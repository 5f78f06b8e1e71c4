import type { QuadraticForm, Totals } from "@svyineq/core";
import { groupSums } from "../sampling/group-sums.ts";
import type { Partition } from "../sampling/nest.ts";

/** The strata of the second phase, in each of which rows are a simple random sample of the first phase's. */
export interface SecondPhase extends Partition {
  /** Each stratum's number of rows in the second phase, and their share of those in the first. */
  readonly sizes: Int32Array;
  readonly fractions: Float64Array;
}

/**
 * The unbiased estimator of Särndal, Swensson and Wretman (1992, Result 9.3.1), in rows. If z′Az is the first phase's
 * form and z′Dz the second's, it is z′(A + D − A∘D)z. A second-phase stratum with n rows and the fraction f therefore
 * adds (1 − f)/(n − 1) · [n·Σ(1 − Aᵢᵢ)zᵢ² − (Σz)² + z′Az] over its own rows. `plain` is `first` without `byDomain`.
 */
export function twoPhaseForm(
  first: QuadraticForm,
  plain: QuadraticForm,
  units: Partition,
  { of: stratumOf, sizes, fractions }: SecondPhase,
): QuadraticForm {
  const sumByUnit = groupSums(units.of, units.count);
  const scales = fractions.map((fraction, g) => (fraction < 1 ? (1 - fraction) / (sizes[g] - 1) : 0));
  const basis = new Float64Array(units.count);
  const diagonal = basis.map((_, unit) => {
    basis[unit] = 1;
    const entry = plain.variance({ values: basis, active: Int32Array.of(unit) });
    basis[unit] = 0;
    return entry;
  });
  const own = (row: number): number => sizes[stratumOf[row]] * (1 - diagonal[units.of[row]]);

  /** The rows of each subsampled stratum. */
  function split(rows: Iterable<number>): Map<number, number[]> {
    const parts = new Map<number, number[]>();
    for (const row of rows) {
      const g = stratumOf[row];
      if (scales[g] > 0) (parts.get(g) ?? (parts.set(g, []).get(g) as number[])).push(row);
    }
    return parts;
  }
  const members = split(stratumOf.keys());
  const totalsOf = (rows: readonly number[], values: Float64Array): Totals & { readonly sum: number } => ({
    ...sumByUnit(Int32Array.from(rows), values),
    sum: rows.reduce((sum, row) => sum + values[row], 0),
  });

  return {
    byDomain: first.byDomain,
    variance({ values, active }): number {
      let variance = first.variance(sumByUnit(active, values));
      for (const [g, rows] of split(active)) {
        const totals = totalsOf(rows, values);
        const squares = rows.reduce((sum, row) => sum + own(row) * values[row] ** 2, 0);
        variance += scales[g] * (squares - totals.sum ** 2 + plain.variance(totals));
      }
      return variance;
    },
    multiply({ values, active }): Float64Array {
      const whole = plain.multiply(sumByUnit(active, values));
      const product = values.map((_, row) => whole[units.of[row]]);
      for (const [g, rows] of split(active)) {
        const totals = totalsOf(rows, values);
        const within = plain.multiply(totals);
        for (const row of members.get(g) ?? []) {
          product[row] += scales[g] * (own(row) * values[row] - totals.sum + within[units.of[row]]);
        }
      }
      return product;
    },
  };
}
