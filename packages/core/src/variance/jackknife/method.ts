import { InputError } from "../../contracts/errors.ts";
import { defineVariance } from "../../registry/define.ts";

const OVERSTATES =
  "Karoly and Schröder's equation (1) weights deviations that already carry the weight, so it overstates standard " +
  "errors when weights are unequal. Leave out --jackknife for the standard formula.";

export const jackknife = defineVariance({
  name: "jackknife",
  summary: "Each estimate again without each PSU in turn",
  formula: "Σₕ (1 − fₕ)·(nₕ − 1)/nₕ·Σⱼ(θ₍ⱼ₎ − θ)² (Wolter 2007, §4.5)",
  options: { jackknife: "standard" },
  build({ firstStage, weights }, options) {
    const { stratumOf, sizes, fractions, rowsArePsus } = firstStage();
    if (options.jackknife === "standard") {
      const byStratum = fractions.map((fraction, h) => ((1 - fraction) * (sizes[h] - 1)) / sizes[h]);
      const scales = new Float64Array(stratumOf.length);
      for (let psu = 0; psu < scales.length; psu++) scales[psu] = byStratum[stratumOf[psu]];
      return { deletions: { scales } };
    }
    if (!rowsArePsus || sizes.length > 1 || fractions[0] > 0) {
      throw new InputError(
        "--jackknife karoly-schroeder deletes single rows, and knows no strata, PSUs or population size. " +
          "Leave it out for this design, or give --weight alone.",
      );
    }
    // Karoly and Schröder (2013), eq. 1: (N − 1)/(N·w̄), over a result's own rows.
    return { deletions: { scales: weights, factor: (rows, size) => (rows - 1) / size }, warnings: [OVERSTATES] };
  },
});
