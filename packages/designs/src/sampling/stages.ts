import { type Clusters, type Column, type ColumnSource, InputError } from "@svyineq/core";
import { count, memoryOf, quote } from "@svyineq/core/internal";
import { type Groups, groupValues } from "./group-values.ts";
import { completeLabels, cross, indices, type Nested, nestLabels, type Partition } from "./nest.ts";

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

type Labelled = Groups & { readonly label: (group: number) => string };

export const unitNoun = (stage: number): string => (stage === 0 ? "PSU" : `stage-${stage + 1} unit`);

function divide(data: ColumnSource, column: string, noun: string, parent: Groups): Labelled & Nested {
  const labels = completeLabels(data, column, noun);
  const parts = nestLabels(parent, labels, memoryOf(data));
  const label = (part: number): string => labels.levels[parts.codeOf[part]];
  const name = (part: number): string => `${noun} ${quote(label(part))} of ${parent.name(parts.parentOf[part])}`;
  return { ...parts, label, name };
}

function readCounts(data: ColumnSource, column: string, groups: Groups, sizes: Int32Array, noun: string): Float64Array {
  return groupValues(data, column, groups, {
    what: "population count",
    fault: (value, group) =>
      value >= sizes[group] ? undefined : `but ${groups.name(group)} has ${count(sizes[group], noun)} in the sample`,
    remedy: (value) =>
      `--fpc (design key "fpc") takes the number of ${noun}s that the sample was drawn from` +
      `${value >= 0 && value <= 1 ? ', not a sampling fraction: that is the design key "fraction"' : ""}.`,
  }).map((population, group) => sizes[group] / population || 0);
}

function readFractions(data: ColumnSource, column: string, groups: Groups, _: Int32Array, noun: string): Float64Array {
  return groupValues(data, column, groups, {
    what: "sampling fraction",
    fault: (value) => (value >= 0 && value <= 1 ? undefined : "but must be from 0 to 1"),
    remedy: () =>
      `"fraction" takes the share of the ${noun}s that were drawn, or 0 if with replacement; "fpc" takes counts.`,
  }).map((fraction) => fraction || 0);
}

type StageKeys = Partial<Record<"strata" | "clusters" | "fpc" | "fraction", readonly Column[]>>;

export function readStages(data: ColumnSource, { strata = [], clusters = [], fpc = [], fraction }: StageKeys): Stage[] {
  const [corrections, read] = fraction?.length ? [fraction, readFractions] : [fpc, readCounts];
  const labels = strata.map(({ column }) => completeLabels(data, column, "stratum"));
  const cells = cross(data, labels);
  let groups: Labelled = {
    ...cells,
    name: (h) => (labels.length > 0 ? `stratum ${quote(cells.label(h))}` : "the sample"),
  };
  // A stage matters only if the one before it has a correction.
  const depth = Math.max(1, corrections.length, Math.min(clusters.length, corrections.length + 1));
  return Array.from({ length: depth }, (_, stage) => {
    const noun = unitNoun(stage);
    const units = stage < clusters.length ? divide(data, clusters[stage].column, noun, groups) : undefined;
    const groupOf = units?.parentOf ?? groups.of;
    const sizes = new Int32Array(groups.count);
    for (let unit = 0; unit < groupOf.length; unit++) sizes[groupOf[unit]]++;
    const fractions =
      stage < corrections.length
        ? read(data, corrections[stage].column, groups, sizes, noun)
        : new Float64Array(groups.count);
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

/** The inverse of each row's chance of selection. It is 0 outside the population, where that may be unknown. */
export function weightsOf(data: ColumnSource, stages: readonly Stage[]): Float64Array {
  const weights = new Float64Array(data.rows).fill(1);
  for (const { units, groupOf, fractions } of stages) {
    for (let row = 0; row < data.rows; row++)
      weights[row] /= fractions[groupOf[units ? units.of[row] : row]] || Infinity;
  }
  const row = weights.findIndex((weight, at) => weight === 0 && data.inPopulation?.[at] !== 0);
  if (row < 0) return weights;
  throw new InputError(
    `${data.name}, ${data.locate(row)}: a stage drawn with replacement gives no weight. Name its column in "weight".`,
  );
}

/** What the jackknife, the bootstrap and overlapping waves need to know of the PSUs. */
export function clustersOf({ units, groupOf, fractions, groupLabel, unitLabel }: Stage): Clusters {
  const psuOf = units?.of ?? indices(groupOf.length);
  return { psuOf, stratumOf: groupOf, fractions, stratumLabel: groupLabel, psuLabel: unitLabel };
}
