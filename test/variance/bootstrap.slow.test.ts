import { estimate } from "svyineq";
import { expect, test } from "vitest";
import { random } from "../support/data.ts";

test("90% intervals cover the lognormal's mean and middle class", () => {
  const { normal } = random(11);
  const truths = [Math.exp(0.18), 0.752];
  const covered = { percentile: [0, 0], "bootstrap-t": [0, 0] };
  const samples = 300;
  for (let seed = 0; seed < samples; seed++) {
    const income = Float64Array.from({ length: 150 }, () => Math.exp(0.6 * normal()));
    for (const [ci, counts] of Object.entries(covered)) {
      const measures = ["mean", "population_share(from=0.5, to=2)"];
      for (const [k, row] of estimate(
        { income },
        { y: "income", variance: "bootstrap", measures, ci, seed, level: 0.9, replicates: 99 },
      ).results.entries()) {
        counts[k] += +(row.ci[0] <= truths[k] && truths[k] <= row.ci[1]);
      }
    }
  }
  // Three standard errors of the simulation.
  for (const hits of Object.values(covered).flat()) expect(Math.abs(hits / samples - 0.9)).toBeLessThan(0.052);
});
