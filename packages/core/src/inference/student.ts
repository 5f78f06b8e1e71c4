import betainc from "@stdlib/math-base-special-betainc";
import tQuantile from "@stdlib/stats-base-dists-t-quantile";

const known = new Map<string, number>();

/** The t that leaves `level` between −t and t. */
export function criticalT(level: number, df: number): number {
  const key = `${level} ${df}`;
  let t = known.get(key);
  if (t === undefined) {
    t = tQuantile((1 + level) / 2, df);
    if (known.size < 10_000) known.set(key, t);
  }
  return t;
}

/** P(F > f) on `numerator` and `denominator` degrees of freedom. With f = t² and 1, the two-sided p-value of t. */
export function upperTailF(f: number, numerator: number, denominator: number): number {
  return betainc(denominator / (denominator + numerator * f), denominator / 2, numerator / 2);
}
