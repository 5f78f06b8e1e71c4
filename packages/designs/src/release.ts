// Replicate weights that stand in for a design, so that a file can be released without its strata and PSUs.
import { type ColumnSource, InputError } from "@svyineq/core";
import {
  count,
  quote,
  type ReplicateFactors,
  type ResolvedDesign,
  replicateFactors,
  type Steps,
  selectRows,
  splitImplicates,
} from "@svyineq/core/internal";
import { type Calibration, calibrationKey } from "./calibration/keys.ts";
import { type ByRow, recalibration } from "./calibration/recalibrate.ts";
import { completeLabels, cross, indices } from "./sampling/nest.ts";

type Method = Parameters<typeof replicateFactors> extends [unknown, unknown, ...infer Rest] ? Rest : never;

/** The weights of one implicate, or of the whole file. They are worked out as they are asked for. */
export interface ReleasedPart {
  /** Its rows of the data. */
  readonly rows: Int32Array;
  readonly weights: Float64Array;
  readonly replicates: readonly ByRow[];
}

export interface Release {
  readonly parts: readonly ReleasedPart[];
  readonly kind: ReplicateFactors["kind"];
  readonly scales: readonly number[];
  readonly df: number;
  readonly calibrated: boolean;
  readonly warnings: readonly string[];
}

function requireUnique(data: ColumnSource, ids: readonly string[]): void {
  const labels = ids.map((column) => completeLabels(data, column, "identifier"));
  const { of, count: distinct, label } = cross(data, labels);
  if (distinct === data.rows) return;
  const first = new Int32Array(distinct).fill(-1);
  const row = of.findIndex((id, at) => first[id] >= 0 || (first[id] = at) < 0);
  throw new InputError(
    `${data.name}, ${data.locate(row)}: the identifier ${quote(label(of[row]))} is also at ${data.locate(first[of[row]])}. ` +
      "Give --id all the columns that tell rows apart, the implicate too if there is one.",
  );
}

function* releaseOne(
  data: ColumnSource,
  rows: Int32Array,
  { definition, keys }: ResolvedDesign,
  method: Method,
): Steps<Release> {
  // A plugin's own key of that name is its own affair.
  const calibration = definition.keys.calibration === calibrationKey && (keys.calibration as Calibration | undefined);
  const design = definition.build(data, calibration ? { ...keys, calibration: undefined } : keys);
  const { weights } = design;
  const made = replicateFactors(design, definition.name, ...method);
  const total = made.replicates.length;
  if (total < 2 || design.clusters?.fractions.every((fraction) => fraction === 1)) {
    throw new InputError(`${data.name} has no sampling error under this design, so it needs no replicate weights.`);
  }
  const calibrate = calibration ? recalibration(data, calibration, weights) : undefined;
  const replicates: ByRow[] = [];
  let negative = 0;
  for (const [done, { factor }] of made.replicates.entries()) {
    yield { activity: "Replicates", done, total };
    const weight = calibrate ? calibrate(factor) : (row: number): number => weights[row] * factor(row);
    if (!weight) {
      throw new InputError(
        `Replicate ${done + 1} cannot be calibrated: it leaves out every PSU that holds some category of "calibration". ` +
          `Merge small categories${made.kind === "bootstrap" ? ", or use --variance jackknife" : ""}.`,
      );
    }
    if (calibrate && weights.some((_, row) => weight(row) < 0)) negative++;
    replicates.push(weight);
  }
  const units = indices(design.units?.count ?? data.rows);
  const warning = `Calibration gives some rows a negative weight in ${count(negative, "replicate")} of ${total}.`;
  return {
    parts: [{ rows, weights, replicates }],
    kind: made.kind,
    scales: made.replicates.map(({ scale }) => scale),
    df: Math.min(design.coverage?.(units).df ?? units.length - 1, total - 1),
    calibrated: calibrate !== undefined,
    warnings: [...(design.warnings ?? []), ...made.warnings, ...(negative > 0 ? [warning] : [])],
  };
}

/** `ids` are the columns on which the weights will be joined to the data. */
export function* release(
  data: ColumnSource,
  ids: readonly string[],
  design: ResolvedDesign,
  ...method: Method
): Steps<Release> {
  if (data.rows === 0) throw new InputError(`${data.name} has no rows.`);
  requireUnique(data, ids);
  if (!design.implicates) return yield* releaseOne(data, indices(data.rows), design, method);
  const all: Release[] = [];
  for (const { rows } of splitImplicates(design.implicates.key, data)) {
    all.push(yield* releaseOne(selectRows(data, rows), rows, design, method));
  }
  if (all.some(({ scales }) => String(scales) !== String(all[0].scales))) {
    throw new InputError(`The implicates of ${data.name} differ in their strata or PSUs. Give each the same design.`);
  }
  const warnings = [...new Set(all.flatMap((one) => one.warnings))];
  return { ...all[0], parts: all.flatMap(({ parts }) => parts), warnings };
}
