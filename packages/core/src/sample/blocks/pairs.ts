import { Node } from "../linear/node.ts";
import { blocksIn, runningSums, sumOfBlocks } from "../rows/sums.ts";
import type { WeightedRows } from "../rows/weighted.ts";
import { addRunningDistances, gapBlocks } from "./pairs.loops.ts";
import { totalOf } from "./totals.ts";

/** Σ over gaps between neighbours of gap × weight below × weight above: no term cancels, and ties need no care. */
function gapSum({ ranking: { y, memory }, weights, rowSums }: WeightedRows): number {
  const gaps = Math.max(y.length - 1, 0);
  return sumOfBlocks(memory, gapBlocks, gaps, y, weights, rowSums.blocks, rowSums.size);
}

/** Adds scale × Σⱼ wⱼ|yᵢ − yⱼ|. Incomes are centred, so that a large common level costs no digits. */
function addDistances(u: Float64Array, { ranking: { y, memory }, weights }: WeightedRows, scale: number): void {
  const [centre, last] = [y[y.length >> 1], 4 * blocksIn(y.length)];
  const sums = memory.sums(last + 4);
  runningSums(memory, y, weights, centre, sums);
  memory.sweep(addRunningDistances, y.length, u, y, weights, centre, sums, sums[last], sums[last + 2], scale);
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
  const value = 2 * (gapSum(sample) + (tied ? totalOf(sample, tied).value : 0));
  return Node.leaf(value, {
    sample,
    form: { pairs: ranks },
    own(influence, scale): void {
      influence.fill(ranking, (u) => addDistances(u, sample, 2 * scale));
      if (tied) influence.vector(ranking, tied, 4 * scale);
    },
  });
}
