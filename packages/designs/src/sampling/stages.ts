import { type Clusters, type Column, type ColumnSource, InputError } from "@svyineq/core";
import { count, quote } from "@svyineq/core/internal";
import { cell, completeLabels, cross, indices, type Nested, nestLabels, type Partition } from "./nest.ts";

/** One stage of sampling: units drawn within groups. The groups are the strata, or the units of the stage before. */
export interface Stage {
  /** Each row's unit, and their number. Absent when the units are the rows. */
  readonly units?: Partition;
  /** Each unit's group. */
  readonly groupOf: Int32Array;
  /** Each group's number of sampled units, and their share of its population (0 if that is not given). */
  readonly sizes: Int32Array;
  readonly fractions: Float64Array;
  readonly unitLabel?: (unit: number) => string;
  readonly groupLabel: (group: number) => string;
  /** For messages: `PSU "3" of stratum "North"`. */
  readonly groupName: (group: number) => string;
}

interface Groups extends Partition {
  readonly label: (group: number) => string;
  readonly name: (group: number) => string;
}

export const unitNoun = (stage: number): string => (stage === 0 ? "PSU" : `stage-${stage + 1} unit`);

function divide(data: ColumnSource, column: string, noun: string, parent: Groups): Groups & Nested {
  const labels = completeLabels(data, column, noun);
  const parts = nestLabels(parent, labels);
  const label = (part: number): string => labels.levels[parts.codeOf[part]];
  const name = (part: number): string => `${noun} ${quote(label(part))} of ${parent.name(parts.parentOf[part])}`;
  return { ...parts, label, name };
}

function readFractions(
  data: ColumnSource,
  column: string,
  groups: Groups,
  sizes: Int32Array,
  noun: string,
): Float64Array {
  const values = data.numbers(column);
  const populations = new Float64Array(groups.count);
  const groupOf = groups.of;
  for (let row = 0; row < values.length; row++) {
    const group = groupOf[row];
    const value = values[row];
    if (value === populations[group] && value > 0) continue;
    if (populations[group] === 0 && value >= sizes[group]) {
      populations[group] = value;
      continue;
    }
    if (data.inPopulation?.[row] === 0 && !(value >= sizes[group])) continue;
    let fault = `is ${value}, but ${groups.name(group)} has ${count(sizes[group], noun)} in the sample`;
    if (Number.isNaN(value)) fault = "is missing";
    else if (populations[group] > 0) {
      const first = groupOf.findIndex((other, at) => other === group && values[at] === populations[group]);
      fault = `is ${value}, but ${populations[group]} at ${data.locate(first)}, also in ${groups.name(group)}`;
    }
    throw new InputError(
      `${cell(data, row, column)}: the population count ${fault}. --fpc (design key "fpc") takes the number of ` +
        `${noun}s that the sample was drawn from${value > 0 && value <= 1 ? ", not a sampling fraction" : ""}.`,
    );
  }
  return populations.map((population, group) => population && sizes[group] / population);
}

export function readStages(
  data: ColumnSource,
  { strata = [], clusters = [], fpc = [] }: Partial<Record<"strata" | "clusters" | "fpc", readonly Column[]>>,
): Stage[] {
  const labels = [strata].flat().map(({ column }) => completeLabels(data, column, "stratum"));
  const cells = cross(data.rows, labels);
  let groups: Groups = {
    ...cells,
    name: (h) => (labels.length > 0 ? `stratum ${quote(cells.label(h))}` : "the sample"),
  };
  // A stage matters only if the one before it has a correction.
  const depth = Math.max(1, fpc.length, Math.min(clusters.length, fpc.length + 1));
  return Array.from({ length: depth }, (_, stage) => {
    const noun = unitNoun(stage);
    const units = stage < clusters.length ? divide(data, clusters[stage].column, noun, groups) : undefined;
    const groupOf = units?.parentOf ?? groups.of;
    const sizes = new Int32Array(groups.count);
    for (let unit = 0; unit < groupOf.length; unit++) sizes[groupOf[unit]]++;
    const fractions =
      stage < fpc.length ? readFractions(data, fpc[stage].column, groups, sizes, noun) : new Float64Array(groups.count);
    const { label: groupLabel, name: groupName } = groups;
    groups = units ?? groups;
    return { units, groupOf, sizes, fractions, unitLabel: units?.label, groupLabel, groupName };
  });
}

/** The first stage: PSUs, whose labels are nested in the cells of `strata`. Without `psu`, each row is one. */
export function nestedPsus(
  data: ColumnSource,
  { strata = [], psu }: { readonly strata?: Column | readonly Column[]; readonly psu?: Column },
): Stage {
  return readStages(data, { strata: [strata].flat(), clusters: psu && [psu] })[0];
}

/** The inverse of each row's chance of selection. It is 0 outside the population, where a count may be lacking. */
export function weightsOf(stages: readonly Stage[], rows: number): Float64Array {
  const weights = new Float64Array(rows).fill(1);
  for (const { units, groupOf, fractions } of stages) {
    for (let row = 0; row < rows; row++) weights[row] /= fractions[groupOf[units ? units.of[row] : row]] || Infinity;
  }
  return weights;
}

/** What the jackknife, the bootstrap and overlapping waves need to know of the PSUs. */
export function clustersOf({ units, groupOf, fractions, groupLabel, unitLabel }: Stage): Clusters {
  const psuOf = units?.of ?? indices(groupOf.length);
  return { psuOf, stratumOf: groupOf, fractions, stratumLabel: groupLabel, psuLabel: unitLabel };
}
