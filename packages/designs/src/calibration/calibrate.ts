import { type ColumnSource, type Design, type DesignDefinition, InputError, readWeights } from "@svyineq/core";
import { count } from "@svyineq/core/internal";
import { groupSums } from "../sampling/group-sums.ts";
import { cell, indices } from "../sampling/nest.ts";
import { semidefiniteSolver } from "./cholesky.ts";
import { type Calibration, calibrationKey, checkCalibration } from "./keys.ts";
import { columnAt, gramOf, readModel, valueAt } from "./model.ts";
import { unitMatrixOf } from "./unit-matrix.ts";

const ON_REPLICATES =
  '"calibration" does not apply to replicate weights, which carry it if their producer calibrated each. Remove the key.';

/** The regression's weights. A row without a final weight has no u* to regress. */
export function regressionWeights(
  data: ColumnSource,
  { base_weight }: Calibration,
  weights: Float64Array,
): Float64Array {
  if (!base_weight) return weights;
  return readWeights(data, base_weight.column, "base weight").map((base, row) => {
    if (weights[row] === 0) return 0;
    if (base > 0 || data.inPopulation?.[row] === 0) return base;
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
function calibrate(design: Design, type: string, data: ColumnSource, keys: Calibration): Design {
  if (design.replicates) throw new InputError(ON_REPLICATES);
  const { weights, form, clusters } = design;
  const units = design.units ?? { of: indices(data.rows), count: data.rows };
  const base = regressionWeights(data, keys, weights);
  const ratios = base.map((weight, row) => (weight === 0 ? 0 : weight / weights[row]));
  const model = readModel(data, keys, weights);
  const solve = semidefiniteSolver(gramOf(model, base));
  const { starts, columns, values: entries } = unitMatrixOf(model, weights, units);
  const sumByUnit = groupSums(units.of, units.count);
  const [all, buffer] = [indices(units.count), new Float64Array(units.count)];

  function residualsOf(values: Float64Array, active: Int32Array, residuals = buffer): Float64Array {
    const moments = new Float64Array(model.width);
    for (const term of model.terms) {
      for (let i = 0; i < active.length; i++) {
        const row = active[i];
        moments[columnAt(term, row)] += ratios[row] * values[row] * valueAt(term, row);
      }
    }
    const beta = solve(moments);
    const sums = sumByUnit(active, values).values;
    for (let unit = 0; unit < units.count; unit++) {
      let fitted = 0;
      for (let k = starts[unit]; k < starts[unit + 1]; k++) fitted += entries[k] * beta[columns[k]];
      residuals[unit] = sums[unit] - fitted;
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

  const ofResiduals = (byUnit: NonNullable<typeof form>): typeof byUnit => ({
    variance: (z) => byUnit.variance({ values: residualsOf(z.values, z.active), active: all }),
    multiply: (z) => backToRows(byUnit.multiply({ values: residualsOf(z.values, z.active), active: all })),
  });
  const dense = (z: Float64Array): Float64Array => residualsOf(z, indices(data.rows), new Float64Array(units.count));
  const lacking = data.inPopulation ? base.filter((weight, row) => weight === 0 && weights[row] > 0).length : 0;
  const warning = `The calibration's regression leaves out ${count(lacking, "row")} outside --where with no valid base weight.`;
  return {
    weights,
    description: `${design.description ?? type}, calibrated`,
    ...(form ? { form: ofResiduals(form) } : { covariance: (a, b) => design.covariance(dense(a), dense(b)) }),
    indefinite: design.indefinite,
    subsample: design.subsample,
    coverage(active) {
      const held = sumByUnit(active).active;
      return design.coverage?.(held) ?? { psus: held.length, df: Math.max(0, held.length - 1) };
    },
    clusters: clusters && { ...clusters, incomplete: "the weights are calibrated" },
    warnings: [...(design.warnings ?? []), ...(lacking > 0 ? [warning] : [])],
  };
}

/** A design that also takes the key `calibration`, unless it has its own of that name. */
export function calibratable(definition: DesignDefinition): DesignDefinition {
  if (Object.hasOwn(definition.keys, "calibration")) return definition;
  return {
    ...definition,
    keys: { ...definition.keys, calibration: calibrationKey },
    check: (keys) => [...checkCalibration(keys.calibration as Calibration), ...(definition.check?.(keys) ?? [])],
    build(data, { calibration, ...keys }): Design {
      const design = definition.build(data, keys);
      return calibration ? calibrate(design, definition.name, data, calibration as Calibration) : design;
    },
  };
}
