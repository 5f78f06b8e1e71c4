import { defineDesign, param, readWeights } from "@svyineq/core";
import { calibrate, calibrationKey, checkCalibration } from "./calibration/calibrate.ts";
import { elementSample } from "./sampling/elements.ts";

export const weighted = defineDesign({
  name: "weighted",
  summary: "Rows drawn independently, with unequal weights",
  formula: "n/(n − 1) · Σ(z − z̄)², where z = w·u*",
  keys: {
    weight: param.column("numbers", { description: "The final weight" }),
    calibration: calibrationKey,
  },
  examples: [{ weight: "w" }, { weight: "w", calibration: { categorical: "g", numeric: "x" } }],
  check: ({ calibration }) => checkCalibration(calibration),
  build(data, { weight, calibration }) {
    const sample = elementSample(readWeights(data, weight.column), 0);
    return calibrate({ ...sample, description: "weighted sample" }, data, calibration);
  },
});
