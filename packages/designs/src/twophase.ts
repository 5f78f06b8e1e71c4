import { type Column, type ColumnSource, defineDesign, InputError, param, readWeights } from "@svyineq/core";
import { count, crossedColumns, selectRows } from "@svyineq/core/internal";
import { type SecondPhase, twoPhaseForm } from "./phases/form.ts";
import { groupSums } from "./sampling/group-sums.ts";
import { cell, indices } from "./sampling/nest.ts";
import { stagesForm } from "./sampling/stage-form.ts";
import { checkStages, STAGE_KEYS, stagedDesign } from "./sampling/staged.ts";
import { nestedPsus } from "./sampling/stages.ts";

function readIncluded(data: ColumnSource, { column }: Column): Uint8Array {
  const values = data.numbers(column);
  const row = values.findIndex((value) => value !== 0 && value !== 1);
  if (row < 0) return Uint8Array.from(values);
  throw new InputError(
    `${cell(data, row, column)}: the value is ${Number.isNaN(values[row]) ? "missing" : values[row]}. ` +
      'In "second_phase.included", give 1 to each row of the second phase, and 0 to every other.',
  );
}

function secondPhase(data: ColumnSource, included: Uint8Array, strata: readonly Column[] | undefined): SecondPhase {
  const { groupOf: of, sizes: populations, groupName } = nestedPsus(data, { strata });
  const sizes = new Int32Array(populations.length);
  for (let row = 0; row < of.length; row++) sizes[of[row]] += included[row];
  const thin = sizes.findIndex((size, g) => size < Math.min(2, populations[g]));
  if (thin >= 0) {
    throw new InputError(
      `In ${data.name}, ${groupName(thin)} has ${sizes[thin]} of its ${count(populations[thin], "row")} in the second ` +
        `phase, so its ${sizes[thin] === 0 ? "total" : "variance"} cannot be estimated. Merge it with a similar one in ` +
        '"second_phase.strata".',
    );
  }
  return { of, count: sizes.length, sizes, fractions: Float64Array.from(sizes, (n, g) => n / populations[g]) };
}

/** Whether each PSU of several rows is wholly in the second phase or wholly out of it, too often to be chance. */
function takesWholePsus(psuOf: Int32Array, psus: number, included: Uint8Array): boolean {
  const { values, held } = groupSums(psuOf, psus)(indices(psuOf.length), Float64Array.from(included));
  const several = indices(psus).filter((psu) => held[psu] > 1);
  const taken = several.filter((psu) => values[psu] === held[psu]);
  const left = several.filter((psu) => values[psu] === 0);
  return taken.length > 2 && left.length > 2 && taken.length + left.length === several.length;
}

export const twophase = defineDesign({
  name: "twophase",
  summary: "A stratified subsample of the rows of a first sample",
  formula: "z′(A + D − A∘D)z, where z = w·u*, and z′Az and z′Dz are the variances under each phase alone",
  keys: {
    ...STAGE_KEYS,
    weight: param.column("numbers", {
      optional: true,
      description: "The first phase's weight. If every stage has an fpc, it defaults to the product of N/n",
    }),
    second_phase: param.object(
      {
        included: param.column("numbers", { description: "1 for the rows of the second phase, 0 for the others" }),
        strata: crossedColumns("The strata in which they were drawn, known for every row. Several columns are crossed"),
        weight: param.column("numbers", {
          optional: true,
          description: "The final weight. Default: the first phase's, over the share of the stratum that was drawn",
        }),
      },
      { description: "The subsample, on which the variables were measured" },
    ),
  },
  examples: [
    { weight: "w", second_phase: { included: "included", strata: "g" } },
    { weight: "w", strata: "stratum", clusters: "psu", fpc: "psu_count", second_phase: { included: "included" } },
  ],
  check(keys) {
    const { weight } = keys.second_phase;
    const faults = checkStages({ ...keys, weight: weight ?? keys.weight });
    if (weight || !("calibration" in keys && keys.calibration)) return faults;
    const message =
      '"calibration" needs the final, calibrated weight in "second_phase.weight". If only the first phase was ' +
      "calibrated, its residuals would understate the variance that the second adds: leave the key out.";
    return [{ path: ["calibration"], message }, ...faults];
  },
  build(data, keys) {
    const { strata, weight } = keys.second_phase;
    const included = readIncluded(data, keys.second_phase.included);
    const second = secondPhase(data, included, strata);
    // Rows outside the second phase need no weight.
    const inPopulation = included.map((flag, row) => flag & (data.inPopulation?.[row] ?? 1));
    const named = weight ?? keys.weight;
    const stored = named && readWeights({ ...selectRows(data, indices(data.rows)), inPopulation }, named.column);
    const { design: first, terms } = stagedDesign(data, keys, stored);
    const units = first.units ?? { of: indices(data.rows), count: data.rows };
    const plain = stagesForm(terms.map((term) => ({ ...term, averaged: new Set() })));
    const [byUnit, byStratum] = [groupSums(units.of, units.count), groupSums(second.of, second.count)];
    const { psuOf, stratumOf } = first.clusters;
    const warning =
      "The second phase seems to have drawn whole PSUs, but type twophase takes it to have drawn rows. If it did, " +
      "describe its rows alone as a multistage sample, with their final weights.";
    return {
      weights: first.weights.map((w, row) => (included[row] * w) / (weight ? 1 : second.fractions[second.of[row]])),
      description: `${first.description}; a second phase of ${count(included.filter(Boolean).length, "row")}`,
      form: twoPhaseForm(first.form, plain, units, second),
      indefinite: true,
      subsample: true,
      coverage(active) {
        const rows = active.filter((row) => included[row] === 1);
        const { psus, df } = first.coverage(byUnit(rows).active);
        return { psus, df: Math.min(df, rows.length - byStratum(rows).active.length) };
      },
      clusters: { ...first.clusters, incomplete: "a second phase of sampling adds to the variance" },
      warnings: [...first.warnings, ...(takesWholePsus(psuOf, stratumOf.length, included) ? [warning] : [])],
    };
  },
});
