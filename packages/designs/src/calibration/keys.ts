import { param, type Values } from "@svyineq/core";
import type { Fault } from "@svyineq/core/internal";

const FIELDS = {
  categorical: param.list(param.list(param.column("labels")), {
    default: [],
    description: "Variables whose categories have known counts. An inner list is crossed",
  }),
  numeric: param.list(param.column("numbers"), { default: [], description: "Variables with known totals" }),
  intercept: param.boolean({ default: true, description: "Whether the sum of the weights is known too" }),
  base_weight: param.column("numbers", {
    optional: true,
    description: "The weight before calibration, which weights the regression. Default: the final weight",
  }),
};
export type Calibration = Values<typeof FIELDS>;

export const calibrationKey = param.object(FIELDS, {
  optional: true,
  description: "What the weights were calibrated on. Variances then come from regression residuals",
});

export function checkCalibration(keys: Calibration | undefined): Fault[] {
  if (!keys) return [];
  const categorical = keys.categorical.length > 0;
  if (!categorical && keys.numeric.length === 0) {
    return [{ path: ["calibration"], message: '"calibration" names no variable. Give "categorical" or "numeric".' }];
  }
  const message =
    '"calibration.intercept" is false, but known counts of categories fix the sum of the weights. Remove it.';
  return categorical && !keys.intercept ? [{ path: ["calibration", "intercept"], message }] : [];
}
