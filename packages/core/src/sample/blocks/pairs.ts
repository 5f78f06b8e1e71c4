import { Node } from "../linear/node.ts";
import type { Cumulative } from "../rows/cumulative.ts";
import { BLOCK, Sum } from "../rows/sums.ts";
import type { WeightedRows } from "../rows/weighted.ts";
import { totalOf } from "./totals.ts";

function gapBlock(y: Float64Array, w: Float64Array, start: number, end: number, before: number, size: number): number {
  let below = before;
  let sum = 0;
  let last = y[start];
  for (let i = start; i < end; i++) {
    const next = y[i + 1];
    below += w[i];
    sum += (next - last) * below * (size - below);
    last = next;
  }
  return sum;
}

/** Σ over gaps between neighbours of gap × weight below × weight above: no term cancels, and ties need no care. */
function gapSum(y: Float64Array, w: Float64Array, sums: Cumulative): number {
  const total = new Sum();
  for (let start = 0; start < y.length - 1; start += BLOCK)
    total.add(gapBlock(y, w, start, Math.min(start + BLOCK, y.length - 1), sums.weightOf(start), sums.size));
  return total.value;
}

/** Adds scale × (2·Σ over j up to i of wⱼ(yᵢ − yⱼ) − N·dᵢ), where d = y − centre, and gives Σw·d. */
function addRunningDistances(
  u: Float64Array,
  y: Float64Array,
  w: Float64Array,
  sums: Cumulative,
  scale: number,
): number {
  const { size } = sums;
  const centre = y[y.length >> 1];
  const income = new Sum();
  let before = 0;
  for (let start = 0; start < y.length; start += BLOCK) {
    const end = Math.min(start + BLOCK, y.length);
    let below = sums.weightOf(start);
    let sum = 0;
    for (let i = start; i < end; i++) {
      const d = y[i] - centre;
      below += w[i];
      sum += w[i] * d;
      u[i] += scale * (d * (2 * below - size) - 2 * (before + sum));
    }
    income.add(sum);
    before = income.value;
  }
  return before;
}

/** Adds scale × Σⱼ wⱼ|yᵢ − yⱼ|. Incomes are centred, so that a large common level costs no digits. */
function addDistances(u: Float64Array, y: Float64Array, w: Float64Array, sample: WeightedRows, scale: number): void {
  const constant = scale * addRunningDistances(u, y, w, sample.rowSums, scale);
  for (let i = 0; i < y.length; i++) u[i] += constant;
}

/** For each row, y × the weight of the rows tied with it, itself included. */
function tiedIncome(y: Float64Array, w: Float64Array): Float64Array {
  const tied = new Float64Array(y.length);
  for (let start = 0, end = 0; start < y.length; start = end) {
    let weight = 0;
    for (; end < y.length && y[end] === y[start]; end++) weight += w[end];
    tied.fill(weight * y[start], start, end);
  }
  return tied;
}

/** Σᵢ Σⱼ wᵢwⱼ·k(yᵢ, yⱼ), with k = |yᵢ − yⱼ|, plus 2y for tied pairs under upper ranks. */
export function pairTotal(sample: WeightedRows, ranks: "mid" | "upper"): Node {
  const { ranking, weights } = sample;
  const tied = ranks === "upper" ? tiedIncome(ranking.y, weights) : undefined;
  const value = 2 * (gapSum(ranking.y, weights, sample.rowSums) + (tied ? totalOf(sample, tied).value : 0));
  return Node.leaf(value, {
    sample,
    form: { pairs: ranks },
    own(influence, scale): void {
      influence.fill(ranking, (u) => addDistances(u, ranking.y, weights, sample, 2 * scale));
      if (tied) influence.vector(ranking, tied, 4 * scale);
    },
  });
}
