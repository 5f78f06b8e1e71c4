import { type QuadraticForm, type Totals, UndefinedError } from "@svyineq/core";
import { grandMean, groupSums } from "./group-sums.ts";
import type { Stage } from "./stages.ts";

/** A stage's part of the variance: Σ over groups of scale · Σ(z − z̄)². */
export interface StageTerm extends Pick<Stage, "groupOf" | "sizes" | "fractions"> {
  readonly scales: Float64Array;
  /** Groups of one unit that add (1 − f)(z − z̄)², z̄ being the mean of the units of all groups. */
  readonly adjusted: readonly number[];
  /** Groups of one unit that add the average of the others' terms. `scales` allow for them in the whole sample. */
  readonly averaged: ReadonlySet<number>;
}

function activeSquares({ groupOf, sizes, scales }: StageTerm, { values, active }: Totals, sums: Float64Array): number {
  let squares = 0;
  for (let i = 0; i < active.length; i++) {
    const group = groupOf[active[i]];
    const deviation = values[active[i]] - sums[group] / sizes[group];
    squares += scales[group] * deviation * deviation;
  }
  return squares;
}

/** Each inactive unit has a total of zero, and so deviates by its group's mean. */
function inactiveSquares({ sizes, scales }: StageTerm, { values, active }: Totals, held: Int32Array): number {
  let squares = 0;
  for (let i = 0; i < active.length; i++) {
    const group = active[i];
    const mean = values[group] / sizes[group];
    squares += scales[group] * (sizes[group] - held[group]) * mean * mean;
  }
  return squares;
}

/** Turns the whole sample's average into that of the groups that hold a domain's rows. */
function domainAverage({ averaged, sizes }: StageTerm, { active }: Totals): number {
  if (averaged.size === 0 || active.length === 0) return 1;
  const others = active.filter((group) => !averaged.has(group)).length;
  if (others > 0) return (active.length / others) * (1 - averaged.size / sizes.length);
  throw new UndefinedError(
    "its rows lie only where a single unit was sampled, so --lonely average has no variance to average; " +
      "merge strata, or use --lonely adjust",
  );
}

function stageVariance(term: StageTerm, totals: Totals, groups: Totals, held: Int32Array): number {
  const { groupOf, fractions, adjusted } = term;
  const sums = groups.values;
  let variance = activeSquares(term, totals, sums) + inactiveSquares(term, groups, held);
  const centre = grandMean(groups, groupOf.length);
  for (const group of adjusted) variance += (1 - fractions[group]) * (sums[group] - centre) ** 2;
  return variance * domainAverage(term, groups);
}

/** A·z for one stage, plus what the stages before it give to each group. */
function stageProduct(term: StageTerm, values: Float64Array, groups: Totals, inherited: Float64Array): Float64Array {
  const { groupOf, sizes, fractions, scales, adjusted } = term;
  const sums = groups.values;
  const centre = grandMean(groups, groupOf.length);
  let shift = 0;
  for (const group of adjusted) {
    const deviation = (1 - fractions[group]) * (sums[group] - centre);
    inherited[group] += deviation;
    shift += deviation / groupOf.length;
  }
  const product = new Float64Array(groupOf.length);
  for (let unit = 0; unit < product.length; unit++) {
    const group = groupOf[unit];
    product[unit] = scales[group] * (values[unit] - sums[group] / sizes[group]) + inherited[group] - shift;
  }
  return product;
}

/** The sum of the stages' terms, as a form in the totals of the last stage's units. */
export function stagesForm(terms: readonly StageTerm[]): QuadraticForm {
  const summers = terms.map(({ groupOf, sizes }) => groupSums(groupOf, sizes.length));
  const variance = (stage: number, totals: Totals): number => {
    const groups = summers[stage](totals.active, totals.values);
    const own = stageVariance(terms[stage], totals, groups, groups.held);
    return stage === 0 ? own : own + variance(stage - 1, groups);
  };
  const multiply = (stage: number, { active, values }: Totals): Float64Array => {
    const groups = summers[stage](active, values);
    const inherited = stage === 0 ? new Float64Array(groups.values.length) : multiply(stage - 1, groups);
    return stageProduct(terms[stage], values, groups, inherited);
  };
  const last = terms.length - 1;
  return {
    variance: (totals) => variance(last, totals),
    multiply: (totals) => multiply(last, totals),
    byDomain: terms.some(({ averaged }) => averaged.size > 0),
  };
}
