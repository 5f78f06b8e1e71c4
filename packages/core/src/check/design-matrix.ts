// A design's variance is z′Az in the totals z of w·u*. These trials recover A, and check it and the design against it.
import { EigenvalueDecomposition } from "ml-matrix";
import type { Design, Totals } from "../contracts/design.ts";
import { brief } from "../contracts/wording.ts";
import { inner, isSame, times, total } from "../data/algebra.ts";
import { scatter, shuffled } from "./population.ts";

export type Square = readonly (readonly number[])[];

/** The units that are not zero, in no set order. */
function totalsOf(values: Float64Array): Totals {
  return { values, active: shuffled(values.length).filter((unit) => values[unit] !== 0) };
}

function covariance(design: Design, a: Float64Array, b: Float64Array): number {
  const copies = [a.slice(), b.slice()];
  const value = design.form ? inner(design.form.multiply(totalsOf(b)), a) : design.covariance(a, b);
  if (!isSame(a, copies[0]) || !isSame(b, copies[1])) throw new Error("it changes the totals that it is given.");
  if (!Number.isFinite(value)) throw new Error(`it gives a covariance of ${value}`);
  return value;
}

/** A, from the covariances of each pair of units. */
export function matrixOf(design: Design, units: number): Square {
  const basis = Array.from({ length: units }, (_, k) => Float64Array.from({ length: units }, (_, i) => +(i === k)));
  return basis.map((a) => basis.map((b) => covariance(design, a, b)));
}

const largest = (matrix: Square): number => Math.max(...matrix.map((row) => Math.max(...row.map(Math.abs))));

/** Where two matrices differ by more than rounding, if they do. */
export function mismatch(first: Square, second: Square): string | undefined {
  const tolerance = 1e-9 * largest(first);
  for (const [i, row] of first.entries()) {
    const j = row.findIndex((value, k) => !(Math.abs(value - second[i][k]) <= tolerance));
    if (j >= 0) return `${brief(row[j])} against ${brief(second[i][j])}`;
  }
  return undefined;
}

export function symmetryFault(matrix: Square): string | undefined {
  const transposed = matrix.map((row, i) => row.map((_, j) => matrix[j][i]));
  const found = mismatch(matrix, transposed);
  return found && `the covariance of a with b is not that of b with a: ${found}`;
}

export function definitenessFault(matrix: Square, indefinite = false): string | undefined {
  if (largest(matrix) === 0) return "every variance is zero";
  const symmetric = matrix.map((row, i) => row.map((value, j) => (value + matrix[j][i]) / 2));
  const { realEigenvalues } = new EigenvalueDecomposition(symmetric, { assumeSymmetric: true });
  const least = Math.min(...realEigenvalues);
  // An estimator that may be negative is still positive on the whole.
  if (indefinite ? total(realEigenvalues) > 0 : least >= -1e-9 * largest(matrix)) return undefined;
  return `some totals get a negative variance: its matrix has the eigenvalue ${brief(least, 3)}${indefinite ? "" : ". If the estimator is known to allow that, give indefinite: true."}`;
}

/** Compares `found` with a′Ab for totals of either sign, on several scales, in all units and in a domain's few. */
function quadraticFault(
  matrix: Square,
  found: (a: Float64Array, b: Float64Array) => number,
  twice: boolean,
): string | undefined {
  for (const [scale, share] of [
    [1, 1],
    [-3e4, 1],
    [1e-6, 0.3],
    [7, 0.3],
  ]) {
    const [a, other] = [2, 3].map((seed) =>
      Float64Array.from(matrix, (_, k) => (scatter(k, 7) < share ? scale * (scatter(k, seed) - 0.3) : 0)),
    );
    const b = twice ? a : other;
    const expected = inner(a, times(matrix, b));
    const value = found(a, b);
    if (Math.abs(value - expected) <= 1e-9 * largest(matrix) * Math.sqrt(inner(a, a) * inner(b, b))) continue;
    return `${brief(value)} against ${brief(expected)}${share < 1 ? ", where some units are not in the domain" : ""}`;
  }
  return undefined;
}

export function scalingFault(design: Design, matrix: Square): string | undefined {
  const found = quadraticFault(matrix, (a, b) => covariance(design, a, b), false);
  return found && `the covariance is not linear in each set of totals, so it does not scale with them: ${found}`;
}

export function formFault({ form }: Design, matrix: Square): string | undefined {
  // A variance that depends on the domain is z′Az only when every unit is active.
  const given = (a: Float64Array): Totals => (form?.byDomain ? { values: a, active: shuffled(a.length) } : totalsOf(a));
  const found = form && quadraticFault(matrix, (a) => form.variance(given(a)), true);
  if (found) return `form.variance disagrees with form.multiply: ${found}`;
  const scale = form?.rowScale;
  const centred = (a: Float64Array): number => inner(a, a) - a.reduce((sum, z) => sum + z, 0) ** 2 / a.length;
  const other = scale === undefined ? undefined : quadraticFault(matrix, (a) => scale * centred(a), true);
  return other && `form.rowScale disagrees with form.multiply: ${other}`;
}
