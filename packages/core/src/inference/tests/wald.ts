import { inner } from "../../data/algebra.ts";
import { factorCorrelations } from "./cholesky.ts";
import { upperTailF } from "./student.ts";

export interface Wald {
  /** How many of the hypotheses do not follow from the others. */
  readonly rank: number;
  /** Absent if the degrees of freedom are too few. */
  readonly test?: { readonly statistic: number; readonly df: readonly [number, number]; readonly p: number };
}

/**
 * Tests that all `values` are 0. W = x′V⁻x, and F = W·(d − q + 1)/(d·q) on q and d − q + 1 degrees of freedom, where q
 * is V's rank (Korn and Graubard 1990). Every variance must be positive.
 */
export function wald(values: readonly number[], covariance: readonly (readonly number[])[], df: number): Wald {
  const { rows, pivots } = factorCorrelations(covariance);
  const rank = pivots.length;
  const denominator = df - rank + 1;
  // A rank that reaches the degrees of freedom was cut short by them, not by dependence among the hypotheses.
  if (!(denominator >= 1) || (rank < values.length && rank >= df)) return { rank };
  const solved: number[] = [];
  for (const [k, i] of pivots.entries())
    solved.push((values[i] / Math.sqrt(covariance[i][i]) - inner(solved, rows[i])) / rows[i][k]);
  const statistic = (inner(solved, solved) * denominator) / (df * rank);
  return { rank, test: { statistic, df: [rank, denominator], p: upperTailF(statistic, rank, denominator) } };
}
