import { createRegistry } from "../analysis/methods.ts";
import type { ColumnSource } from "../contracts/columns.ts";
import type { Design, DesignDefinition } from "../contracts/design.ts";
import { messageOf } from "../contracts/errors.ts";
import type { Param } from "../contracts/param.ts";
import { mapParams, resolveDesign } from "../registry/design-spec.ts";
import { generatedValues } from "./arguments.ts";
import { chooseDesignColumn, DESIGN_ROWS, designSource, designTable } from "./design-data.ts";
import {
  definitenessFault,
  formFault,
  matrixOf,
  mismatch,
  type Square,
  scalingFault,
  symmetryFault,
} from "./design-matrix.ts";
import { shuffled } from "./population.ts";
import { type Check, type CheckReport, reportOf, runTrials } from "./report.ts";

type Keys = Readonly<Record<string, unknown>>;

interface Fitted {
  readonly design: Design;
  /** Among units, and among rows. */
  readonly matrix: Square;
  readonly byRow: Square;
}

/** The design on the check's data. A second table is relabelled with them, so that the two still match. */
function build(definition: DesignDefinition, given: Keys, data: ColumnSource, relabel = false): Design {
  const { keys } = resolveDesign({ ...given, type: definition.name }, [definition], data);
  const relabelled = (shape: Param, value: unknown): unknown => {
    if (value === undefined) return value;
    if (shape.kind === "list") return (value as unknown[]).map((item) => relabelled(shape.of, item));
    if (shape.kind === "object") return mapParams(shape.fields, value, relabelled);
    return shape.kind === "table" ? designSource(value as ColumnSource, true) : value;
  };
  return definition.build(data, relabel ? (mapParams(definition.keys, keys, relabelled) as typeof keys) : keys);
}

function shapeFault(design: Design): string | undefined {
  const { weights, units, form, replicates } = design;
  const fits = (array: unknown): boolean => array instanceof Float64Array && array.length === DESIGN_ROWS;
  if (!fits(weights) || !weights.every((weight) => weight >= 0 && weight < Infinity))
    return "weights must be a Float64Array with a weight of 0 or more for each row";
  if (!form && typeof design.covariance !== "function") return "it must give covariance(a, b) or form";
  if (units && !(units.of.length === DESIGN_ROWS && units.of.every((unit) => unit >= 0 && unit < units.count)))
    return "units.of must give each row a unit from 0 to units.count − 1";
  if (replicates?.names.some((_, r) => !(replicates.scales[r] >= 0) || !fits(replicates.weights(r))))
    return "each replicate needs a scale of 0 or more, and a Float64Array with a weight for each row";
  return undefined;
}

function fit(design: Design): Fitted {
  const fault = shapeFault(design);
  if (fault) throw new Error(fault);
  const matrix = matrixOf(design, design.units?.count ?? DESIGN_ROWS);
  const units = [...(design.units?.of ?? design.weights.keys())];
  return { design, matrix, byRow: units.map((i) => units.map((j) => matrix[i][j])) };
}

function checkKeys(definition: DesignDefinition, keys: Keys): Check[] {
  const data = designSource(designTable());
  let usual: Fitted;
  const changeFault = (order: readonly number[], relabel: boolean, when: string): string | undefined => {
    const { design, byRow } = fit(build(definition, keys, designSource(designTable(order), relabel), relabel));
    const expected = order.map((i) => order.map((j) => usual.byRow[i][j]));
    const weights = mismatch([order.map((row) => usual.design.weights[row])], [[...design.weights]]);
    if (weights) return `a weight changes when ${when}: ${weights}`;
    const found = mismatch(expected, byRow);
    return found && `a covariance changes when ${when}: ${found}`;
  };
  const order = [...shuffled(DESIGN_ROWS)];
  return runTrials(`${definition.name} ${JSON.stringify(keys)}`, {
    inputs(): string | undefined {
      let design: Design;
      try {
        design = build(definition, keys, data);
      } catch (error) {
        return `${messageOf(error)} Give keys that work in examples, with the columns ${data.columns.join(", ")}.`;
      }
      usual = fit(design);
      return data.isIntact() ? undefined : "it changes a column of the data, which measures share. Work on a copy.";
    },
    symmetry: () => symmetryFault(usual.matrix),
    "positive semi-definiteness": () => definitenessFault(usual.matrix, usual.design.indefinite),
    scaling: () => scalingFault(usual.design, usual.matrix),
    form: () => formFault(usual.design, usual.matrix),
    relabelling: () => changeFault([...order.keys()], true, "labels get other texts and codes"),
    "row order": () => changeFault(order, false, "the rows are reordered"),
  });
}

/** Checks that a design gives a proper covariance, with each of its examples or else with generated keys. */
export function checkDesign(definition: DesignDefinition): CheckReport {
  createRegistry([definition], "the check");
  const attempt = (keys: Keys): Design => build(definition, keys, designSource(designTable()));
  // Calibration wraps the design, and a generated value for it would only have the other keys refused.
  const { calibration, ...own } = definition.keys;
  const examples = definition.examples?.length
    ? definition.examples
    : generatedValues(calibration?.optional ? own : definition.keys, () => chooseDesignColumn, attempt);
  const checks = examples.flatMap((keys) => checkKeys(definition, keys));
  return reportOf(definition, checks);
}
