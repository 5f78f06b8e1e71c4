import type { Interval, Result, ResultRow } from "../../contracts/result.ts";

/** Ratios as rates of growth a year, r^(1/years) − 1. Limits are carried over, and the tests are still the ratios'. */
export function annualised(result: Result, years: number): Result {
  const rate = (ratio: number): number => Math.expm1(Math.log(Math.max(ratio, 0)) / years);
  const limits = (own: Interval | null | undefined): Interval | null => (own ? [rate(own[0]), rate(own[1])] : null);
  const slopes = result.results.map(({ estimate, sides }) =>
    estimate !== null && sides?.every((side) => side !== null && side > 0)
      ? (rate(estimate) + 1) / (years * estimate)
      : NaN,
  );
  const results = result.results.map((given, k): ResultRow => {
    const row = { ...given, comparison: "growth", ...("band" in given && { band: limits(given.band) }) } as const;
    if (row.estimate === null || Number.isNaN(slopes[k])) {
      const none = { estimate: null, se: null, ci: null, cv: null, deff: null, t: null, p: null };
      const reason = row.reason ?? "it is not positive on both sides, so it has no rate of growth";
      return { ...row, ...none, ...("band" in row && { band: null }), reason };
    }
    const [estimate, se] = [rate(row.estimate), row.se === null ? null : row.se * slopes[k]];
    const cv = se === null || estimate === 0 ? null : se / Math.abs(estimate);
    return { ...row, estimate, se, ci: limits(row.ci), cv };
  });
  const scaled = (value: number | null, by: number): number | null =>
    value === null || Number.isNaN(by) ? null : value * by;
  const { covariance, influence } = result;
  return {
    ...result,
    results,
    ...(covariance && {
      covariance: covariance.map((row, i) => row.map((value, j) => scaled(value, slopes[i] * slopes[j]))),
    }),
    ...(influence && {
      influence: influence.map((u, k) => (u && slopes[k] > 0 ? u.map((value) => value * slopes[k]) : null)),
    }),
  };
}
