import type { QuadraticForm } from "@svyineq/core";
import { groupSums } from "../sampling/group-sums.ts";

/** A PSU's d and b, from its probability, and its stratum's number of PSUs and their mean probability. */
type Coefficients = (p: number, n: number, mean: number) => readonly [d: number, b: number];

/** The Horvitz–Thompson estimator, where 1 − πᵢπⱼ/πᵢⱼ is taken to be −(bᵢ + bⱼ). */
const horvitzThompson = (p: number, b: number): readonly [number, number] => [1 - p + 2 * b, b];

/** Within a stratum, each approximation is Σdᵢzᵢ² − 2·Σzᵢ·Σbᵢzᵢ. They are R survey's of the same names. */
export const APPROXIMATIONS = {
  // n/(n − 1) · Σ(1 − πᵢ)(zᵢ − z̄)², multiplied out.
  brewer: (p, n, mean) => [(n * (1 - p)) / (n - 1), (1 - p - (1 - mean) / 2) / (n - 1)],
  // πᵢⱼ = (n − 1)πᵢπⱼ / (n − (πᵢ + πⱼ)/2).
  overton: (p, n) => horvitzThompson(p, (1 - p) / 2 / (n - 1)),
  // πᵢⱼ = (n − 1)πᵢπⱼ / (n − πᵢ − πⱼ + Σπ²/n), where the sample's mean π estimates the population's Σπ²/n.
  "hartley-rao": (p, n, mean) => horvitzThompson(p, ((1 + mean) / 2 - p) / (n - 1)),
} satisfies Record<string, Coefficients>;

/** `drawn` is each stratum's number of PSUs that were not certain to be sampled. The others take no part. */
export function approximateForm(
  coefficients: Coefficients,
  probabilities: Float64Array,
  stratumOf: Int32Array,
  drawn: Int32Array,
): QuadraticForm {
  const means = new Float64Array(drawn.length);
  for (const [psu, p] of probabilities.entries()) if (p < 1) means[stratumOf[psu]] += p / drawn[stratumOf[psu]];
  const [d, b] = [new Float64Array(stratumOf.length), new Float64Array(stratumOf.length)];
  for (const [psu, p] of probabilities.entries()) {
    if (p < 1) [d[psu], b[psu]] = coefficients(p, drawn[stratumOf[psu]], means[stratumOf[psu]]);
  }
  const groupOf = stratumOf.map((stratum, psu) => (probabilities[psu] < 1 ? stratum : drawn.length));
  const sumByStratum = groupSums(groupOf, drawn.length + 1);
  return {
    variance({ values, active }): number {
      const sums = sumByStratum(active, values).values;
      let [variance, size] = [0, 0];
      for (const psu of active) {
        variance += values[psu] * (d[psu] * values[psu] - 2 * b[psu] * sums[groupOf[psu]]);
        size += d[psu] * values[psu] ** 2;
      }
      // The total of the size measure itself has no variance, which the sums show only up to rounding.
      return Math.abs(variance) < 1e-14 * size ? 0 : variance;
    },
    multiply({ values, active }): Float64Array {
      const sums = sumByStratum(active, values).values;
      const loads = new Float64Array(sums.length);
      for (const psu of active) loads[groupOf[psu]] += b[psu] * values[psu];
      return values.map((z, psu) => d[psu] * z - b[psu] * sums[groupOf[psu]] - loads[groupOf[psu]]);
    },
  };
}
