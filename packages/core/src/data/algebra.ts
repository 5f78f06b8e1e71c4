// Short vectors, such as a system's unknowns or a few derivatives. The loops over a survey's rows are in vectors.ts.
type Vector = readonly number[] | Float64Array;

export function inner(a: Vector, b: Vector): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

export const total = (values: readonly number[]): number => values.reduce((sum, value) => sum + value, 0);
export const average = (values: readonly number[]): number => total(values) / values.length;

/** a + scale·b. */
export const plus = (a: Vector, b: Vector, scale = 1): number[] => [...a].map((value, i) => value + scale * b[i]);
export const minus = (a: Vector, b: Vector): number[] => plus(a, b, -1);
export const length = (a: Vector): number => Math.hypot(...a);
export const distance = (a: Vector, b: Vector): number => length(minus(a, b));

export const times = (matrix: readonly Vector[], vector: Vector): number[] => matrix.map((row) => inner(row, vector));
export const transposedTimes = (matrix: readonly Vector[], vector: readonly number[]): number[] =>
  vector.map((_, j) => matrix.reduce((sum, row, k) => sum + row[j] * vector[k], 0));

/** The multiple of `basis` that is nearest to `target`, and the part of `target`'s length that it leaves. */
export function fit(target: Vector, basis: Vector): { factor: number; left: number } {
  const factor = inner(target, basis) / inner(basis, basis) || 0;
  return { factor, left: length(plus(target, basis, -factor)) / length(target) };
}

export const isSame = (a: Vector, b: Vector): boolean =>
  a.length === b.length && a.every((value, i) => Object.is(value, b[i]));
