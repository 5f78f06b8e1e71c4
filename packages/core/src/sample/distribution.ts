import type { Distribution } from "../contracts/density.ts";
import { heapSpacing } from "./rows/heaps.ts";
import { dot } from "./rows/sums.ts";
import type { WeightedSample } from "./sample.ts";

/** What a density estimator sees of a sample. */
export function distributionOf(sample: WeightedSample): Distribution {
  const { ranking, weights, sums } = sample;
  return {
    values: ranking.y,
    weights,
    size: sums.size,
    effectiveSize: sums.size / (dot(weights, weights) / sums.size),
    countUpTo: (x) => ranking.countUpTo(x),
    cdf: (x) => sums.weightOf(ranking.countUpTo(x)) / sums.size,
    quantile: (p) => sums.quantile(p),
    cdfError: (x) => sample.context.cdfError(sample, x),
    heapSpacing: (x) => heapSpacing(ranking, x),
  };
}

/** The ranks within which a local slope or a local mean is taken around p: they narrow as n^(−1/3). */
export function rankWindow(sample: WeightedSample, p: number): [low: number, high: number] {
  const reach = Math.cbrt(1 / sample.distribution.effectiveSize) * Math.max(Math.sqrt(p * (1 - p)), 0.1) * 1.5;
  return [Math.max(p - reach, 0), Math.min(p + reach, 1)];
}
