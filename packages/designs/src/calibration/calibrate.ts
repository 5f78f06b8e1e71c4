import { type ColumnSource, InputError, param, readWeights, type Totals, type Values } from "@svyineq/core";
import type { Fault } from "@svyineq/core/internal";
import { denseTotals, indices, type SampledDesign } from "../sampling/design.ts";
import { GroupSums } from "../sampling/group-sums.ts";
import { cell } from "../sampling/nest.ts";
import { semidefiniteSolver } from "./cholesky.ts";
import { columnAt, gramOf, readModel, valueAt } from "./model.ts";
import { unitMatrixOf } from "./unit-matrix.ts";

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
type Calibration = Values<typeof FIELDS>;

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

/** The regression's weights. A row without a final weight has no u* to regress. */
function regressionWeights(data: ColumnSource, { base_weight }: Calibration, weights: Float64Array): Float64Array {
  if (!base_weight) return weights;
  return readWeights(data, base_weight.column, "base weight").map((base, row) => {
    if (weights[row] === 0) return 0;
    if (base > 0) return base;
    throw new InputError(
      `${cell(data, row, base_weight.column)}: the base weight is 0, but the final weight is ${weights[row]}. ` +
        'Name the weight before calibration in "base_weight", or leave that key out.',
    );
  });
}

/**
 * Replaces w·u* by w·(u* − x′β), where β regresses u* on the calibration variables (Deville and Särndal 1992, (3.4)).
 * The regression needs single rows, so they become the design's units.
 */
export function calibrate(design: SampledDesign, data: ColumnSource, keys: Calibration | undefined): SampledDesign {
  if (!keys) return design;
  const { weights, form } = design;
  const units = design.units ?? { of: indices(data.rows), count: data.rows };
  const base = regressionWeights(data, keys, weights);
  const ratios = base.map((weight, row) => (weight === 0 ? 0 : weight / weights[row]));
  const model = readModel(data, keys, base);
  const solve = semidefiniteSolver(gramOf(model, base));
  const { starts, columns, values: entries } = unitMatrixOf(model, weights, units);
  const summer = new GroupSums(units.of, units.count);
  const residuals = denseTotals(units.count);

  function residualsOf({ values, active }: Totals): Totals {
    const moments = new Float64Array(model.width);
    for (const term of model.terms) {
      for (let i = 0; i < active.length; i++) {
        const row = active[i];
        moments[columnAt(term, row)] += ratios[row] * values[row] * valueAt(term, row);
      }
    }
    const beta = solve(moments);
    const sums = summer.sum(active, values).values;
    for (let unit = 0; unit < units.count; unit++) {
      let fitted = 0;
      for (let k = starts[unit]; k < starts[unit + 1]; k++) fitted += entries[k] * beta[columns[k]];
      residuals.values[unit] = sums[unit] - fitted;
    }
    return residuals;
  }

  /** The transpose of the linear map `residualsOf`. */
  function backToRows(byUnit: Float64Array): Float64Array {
    const moments = new Float64Array(model.width);
    for (let unit = 0; unit < units.count; unit++) {
      for (let k = starts[unit]; k < starts[unit + 1]; k++) moments[columns[k]] += entries[k] * byUnit[unit];
    }
    const beta = solve(moments);
    const byRow = new Float64Array(weights.length);
    for (let row = 0; row < byRow.length; row++) byRow[row] = byUnit[units.of[row]];
    for (const term of model.terms) {
      for (let row = 0; row < byRow.length; row++) {
        byRow[row] -= ratios[row] * valueAt(term, row) * beta[columnAt(term, row)];
      }
    }
    return byRow;
  }

  return {
    weights,
    description: `${design.description}, calibrated`,
    form: {
      variance: (totals) => form.variance(residualsOf(totals)),
      multiply: (totals) => backToRows(form.multiply(residualsOf(totals))),
    },
    coverage: (active) => design.coverage(summer.sum(active).active),
    clusters: { ...design.clusters, incomplete: "the weights are calibrated" },
    warnings: design.warnings,
  };
}
