export type Vector = ArrayLike<number>;

export function inner(a: Vector, b: Vector): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

export const length = (a: Vector): number => Math.sqrt(inner(a, a));

/** a − scale·b. */
export const minus = (a: Vector, b: Vector, scale = 1): Float64Array =>
  Float64Array.from(a, (value, i) => value - scale * b[i]);

/** The multiple of `basis` that is nearest to `target`, and the part of `target`'s length that it leaves. */
export function fit(target: Vector, basis: Vector): { factor: number; left: number } {
  const factor = inner(target, basis) / inner(basis, basis) || 0;
  return { factor, left: length(minus(target, basis, factor)) / length(target) };
}

export function isSame(a: Vector, b: Vector): boolean {
  for (let i = 0; i < a.length; i++) if (!Object.is(a[i], b[i])) return false;
  return a.length === b.length;
}
