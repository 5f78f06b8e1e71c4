// A building block's value in every replicate at once. Deleting PSU j of stratum h changes the weights by
// δ = g·wₕ − (1 + g)·wⱼ, where g = 1/(n − 1) and wₕ, wⱼ are the weights of their rows alone.

import { gatherCodes } from "../../data/vectors.ts";
import { evaluatePart, Influence } from "../../sample/linear/influence.ts";
import type { Leaf, Node } from "../../sample/linear/node.ts";
import type { Ranking } from "../../sample/rows/ranking.ts";
import type { Slots } from "./slots.ts";

/** A ranking's rows: their weights and their slots. */
export interface Placed {
  readonly ranking: Ranking;
  readonly weights: Float64Array;
  readonly places: Int32Array;
}

/** The derivative of a block with no inputs in the weight of each row of `ranking`. It may be written in `spare`. */
export function derivatives(leaf: Leaf, ranking: Ranking, spare: Float64Array): Float64Array {
  if (leaf.terms && leaf.sample.ranking === ranking) return leaf.terms;
  const influence = new Influence();
  leaf.own?.(influence, 1);
  const u = spare.subarray(0, ranking.n);
  for (const part of influence.onRows().parts.values()) evaluatePart(ranking, part, u);
  return u;
}

/** Adds w·value to the total of each row's slot. */
function addBySlot(totals: Float64Array, { places, weights }: Placed, values: Float64Array): Float64Array {
  for (let i = 0; i < places.length; i++) totals[places[i]] += weights[i] * values[i];
  return totals;
}

function stratumTotals({ groupOf, strata }: Slots, totals: Float64Array): Float64Array {
  const sums = new Float64Array(strata.length);
  for (let slot = 0; slot < totals.length; ) {
    const group = groupOf[slot];
    let sum = 0;
    for (; slot < totals.length && groupOf[slot] === group; slot++) sum += totals[slot];
    sums[group] += sum;
  }
  return sums;
}

/** For each row, Σ wⱼ·k(y, yⱼ) over the rows j of its own group, from each group's running sums. */
function distancesWithin(
  { ranking: { y }, weights }: Placed,
  codes: Int32Array,
  count: number,
  ties: boolean,
): Float64Array {
  const centre = y[y.length >> 1];
  const [size, total, out] = [new Float64Array(count), new Float64Array(count), new Float64Array(y.length)];
  for (let i = 0; i < y.length; i++) {
    const group = codes[i];
    const d = y[i] - centre;
    out[i] = 2 * (d * size[group] - total[group]);
    size[group] += weights[i];
    total[group] += weights[i] * d;
  }
  for (let i = 0; i < y.length; i++) out[i] += total[codes[i]] - (y[i] - centre) * size[codes[i]];
  if (!ties) return out;
  const tied = size.fill(0);
  for (let start = 0, end = 0; start < y.length; start = end) {
    for (; end < y.length && y[end] === y[start]; end++) tied[codes[end]] += weights[end];
    for (let i = start; i < end; i++) out[i] += 2 * y[i] * tied[codes[i]];
    for (let i = start; i < end; i++) tied[codes[i]] = 0;
  }
  return out;
}

/** Adds δ′Kδ, which takes only the pairs within a stratum and those within a PSU. */
function addPairsWithin(changes: Float64Array, slots: Slots, growth: Float64Array, rows: Placed, ties: boolean): void {
  const { groupOf, count } = slots;
  const { places } = rows;
  const within = (codes: Int32Array, groups: number): Float64Array =>
    addBySlot(new Float64Array(count), rows, distancesWithin(rows, codes, groups, ties));
  const mixed = within(gatherCodes(groupOf, places), growth.length);
  const own = slots.deletions.stage.rowsArePsus && !ties ? new Float64Array(count) : within(places, count);
  const whole = stratumTotals(slots, mixed);
  for (let slot = 0; slot < count; slot++) {
    const g = growth[groupOf[slot]];
    changes[slot] += g * g * whole[groupOf[slot]] - 2 * g * (1 + g) * mixed[slot] + (1 + g) * (1 + g) * own[slot];
  }
}

/** Replaces each slot's own total by value + δ′v. `sums` are the strata's totals. */
function deleteEach(
  totals: Float64Array,
  value: number,
  groupOf: Int32Array,
  growth: Float64Array,
  sums: Float64Array,
): void {
  for (let slot = 0; slot < totals.length; slot++) {
    const own = totals[slot];
    const group = groupOf[slot];
    totals[slot] = value + (growth[group] * (sums[group] - own) - own);
  }
}

/** The value in each slot of a total, which changes by δ′v, or of a sum over pairs, which changes by 2δ′Kw + δ′Kδ. */
export function deletedValues(
  node: Node,
  slots: Slots,
  rows: Placed,
  slopes: Float64Array,
  out: Float64Array,
): Float64Array {
  const leaf = node.leaf as Leaf;
  const { groupOf, strata, deletions } = slots;
  const growth = Float64Array.from(strata, (stratum) => deletions.growth[stratum]);
  const values = addBySlot(out.fill(0), rows, slopes);
  deleteEach(values, node.value, groupOf, growth, stratumTotals(slots, values));
  if (typeof leaf.form === "object") addPairsWithin(values, slots, growth, rows, leaf.form.pairs === "upper");
  return values;
}
