import { type Clusters, type Column, type ColumnSource, InputError } from "@svyineq/core";
import { count, quote } from "@svyineq/core/internal";
import { indices } from "./design.ts";
import type { LonelyRule } from "./lonely.ts";
import { cell, completeLabels, type Nested, nestLabels, type Partition, whole } from "./nest.ts";
import type { StageTerm } from "./stage-form.ts";

/** One stage of sampling: units drawn within groups. The groups are the strata, or the units of the stage before. */
export interface Stage {
  /** Each row's unit. Absent when the units are the rows. */
  readonly unitOf?: Int32Array;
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

function divide(data: ColumnSource, column: string, noun: string, parent?: Groups): Groups & Nested {
  const labels = completeLabels(data, column, noun);
  const parts = nestLabels(parent, labels);
  const label = (part: number): string => labels.levels[parts.codeOf[part]];
  const name = (part: number): string =>
    `${noun} ${quote(label(part))}${parent ? ` of ${parent.name(parts.parentOf[part])}` : ""}`;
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
    let fault = `is ${value}, but ${groups.name(group)} has ${count(sizes[group], noun)} in the sample`;
    if (Number.isNaN(value)) fault = "is missing";
    else if (populations[group] > 0) {
      fault = `is ${value}, but ${populations[group]} at ${data.locate(groupOf.indexOf(group))}, also in ${groups.name(group)}`;
    }
    throw new InputError(
      `${cell(data, row, column)}: the population count ${fault}. --fpc (design key "fpc") takes the number of ` +
        `${noun}s that the sample was drawn from${value > 0 && value <= 1 ? ", not a sampling fraction" : ""}.`,
    );
  }
  return populations.map((population, group) => sizes[group] / population);
}

export function readStages(
  data: ColumnSource,
  { strata, clusters, fpc }: { strata: Column | undefined; clusters: readonly Column[]; fpc: readonly Column[] },
): Stage[] {
  let groups: Groups = strata
    ? divide(data, strata.column, "stratum")
    : { ...whole(data.rows), label: () => "all", name: () => "the sample" };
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
    return { unitOf: units?.of, groupOf, sizes, fractions, unitLabel: units?.label, groupLabel, groupName };
  });
}

/** The inverse of each row's chance of selection, when every stage has a population count. */
export function weightsOf(stages: readonly Stage[], rows: number): Float64Array {
  const weights = new Float64Array(rows).fill(1);
  for (const { unitOf, groupOf, fractions } of stages) {
    for (let row = 0; row < rows; row++) weights[row] /= fractions[groupOf[unitOf ? unitOf[row] : row]];
  }
  return weights;
}

export function firstStageClusters(first: Stage, terms: readonly StageTerm[], rule: LonelyRule): Clusters {
  const { unitOf, groupOf, sizes, fractions } = first;
  let incomplete: string | undefined;
  if (terms.length > 1) incomplete = "its later stages add to the variance";
  else if (rule !== "certainty" && sizes.some((size, stratum) => size === 1 && fractions[stratum] < 1)) {
    incomplete = `its single-PSU strata follow the rule "${rule}"`;
  }
  return {
    psuOf: unitOf ?? indices(groupOf.length),
    stratumOf: groupOf,
    fractions: fractions.map((fraction, stratum) => (rule === "certainty" && sizes[stratum] === 1 ? 1 : fraction)),
    stratumLabel: first.groupLabel,
    psuLabel: first.unitLabel,
    incomplete,
  };
}
