import betainc from "@stdlib/math-base-special-betainc";
import tQuantile from "@stdlib/stats-base-dists-t-quantile";

/** The t that leaves `level` between −t and t. */
export function criticalT(level: number, df: number): number {
  return tQuantile((1 + level) / 2, df);
}

/** P(F > f) on `numerator` and `denominator` degrees of freedom. With f = t² and 1, the two-sided p-value of t. */
export function upperTailF(f: number, numerator: number, denominator: number): number {
  return betainc(denominator / (denominator + numerator * f), denominator / 2, numerator / 2);
}
