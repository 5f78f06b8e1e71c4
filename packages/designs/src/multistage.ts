import { defineDesign, readWeights } from "@svyineq/core";
import { checkStages, STAGE_KEYS, stagedDesign } from "./sampling/staged.ts";

export const multistage = defineDesign({
  name: "multistage",
  summary: "Stratified sample in one or more stages",
  formula: "Σₕ (1 − fₕ) · nₕ/(nₕ − 1) · Σ(z − z̄ₕ)² over PSU totals z of w·u*, plus fₕ times the same within each PSU",
  keys: STAGE_KEYS,
  examples: [
    { weight: "w", strata: "stratum", clusters: "psu" },
    { strata: "stratum", clusters: ["psu", "unit"], fpc: ["psu_count", "unit_count"] },
    { weight: "w", strata: "stratum", clusters: "psu", fraction: "fraction" },
    { weight: "w", strata: "stratum", clusters: "psu", calibration: { categorical: "g" } },
  ],
  check: checkStages,
  build: (data, keys) => stagedDesign(data, keys, keys.weight && readWeights(data, keys.weight.column)).design,
});
