import type { QuadraticForm, Totals } from "@svyineq/core";
import { GroupSums } from "./group-sums.ts";

/** A stage's part of the variance: Σ over groups of scale · Σ(z − z̄)². */
export interface StageTerm {
  readonly groupOf: Int32Array;
  readonly sizes: Int32Array;
  readonly fractions: Float64Array;
  readonly scales: Float64Array;
  /** Groups of one unit that add (1 − f)(z − z̄)², z̄ being the mean of the units of all groups. */
  readonly adjusted: readonly number[];
}

function grandMean({ values, active }: Totals, units: number): number {
  let sum = 0;
  for (let i = 0; i < active.length; i++) sum += values[active[i]];
  return sum / units;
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

function stageVariance(term: StageTerm, totals: Totals, groups: Totals, held: Int32Array): number {
  const { groupOf, fractions, adjusted } = term;
  const sums = groups.values;
  let variance = activeSquares(term, totals, sums) + inactiveSquares(term, groups, held);
  const centre = grandMean(groups, groupOf.length);
  for (const group of adjusted) variance += (1 - fractions[group]) * (sums[group] - centre) ** 2;
  return variance;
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
  const summers = terms.map(({ groupOf, sizes }) => new GroupSums(groupOf, sizes.length));
  const variance = (stage: number, totals: Totals): number => {
    const groups = summers[stage].sum(totals.active, totals.values);
    const own = stageVariance(terms[stage], totals, groups, summers[stage].held);
    return stage === 0 ? own : own + variance(stage - 1, groups);
  };
  const multiply = (stage: number, { active, values }: Totals): Float64Array => {
    const groups = summers[stage].sum(active, values);
    const inherited = stage === 0 ? new Float64Array(groups.values.length) : multiply(stage - 1, groups);
    return stageProduct(terms[stage], values, groups, inherited);
  };
  const last = terms.length - 1;
  return { variance: (totals) => variance(last, totals), multiply: (totals) => multiply(last, totals) };
}
