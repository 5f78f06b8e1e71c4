import { defineDesign, param, readWeights } from "@svyineq/core";
import { elementSample } from "./sampling/elements.ts";

export const weighted = defineDesign({
  name: "weighted",
  summary: "Rows drawn independently, with unequal weights",
  formula: "n/(n − 1) · Σ(z − z̄)², where z = w·u*",
  keys: { weight: param.column("numbers", { description: "The final weight" }) },
  examples: [{ weight: "w" }, { weight: "w", calibration: { categorical: "g", numeric: "x" } }],
  build: (data, { weight }) => ({
    ...elementSample(readWeights(data, weight.column), 0),
    description: "weighted sample",
  }),
});
