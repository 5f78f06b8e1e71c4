import { Node } from "../linear/node.ts";
import { BLOCK, blocksIn, Sum, sumOfBlocks } from "../rows/sums.ts";
import type { WeightedRows } from "../rows/weighted.ts";
import { totalOf } from "./totals.ts";

function gapBlock(y: Float64Array, w: Float64Array, start: number, end: number, before: number, size: number): number {
  let below = before;
  let sum = 0;
  let last = y[start];
  let i = start;
  for (; (end - i) & 3; i++) {
    below += w[i];
    sum += (y[i + 1] - last) * below * (size - below);
    last = y[i + 1];
  }
  // Four rows a turn, as in vectors.ts.
  for (; i < end; i += 4) {
    const a = below + w[i];
    const b = a + w[i + 1];
    const c = b + w[i + 2];
    below = c + w[i + 3];
    const first = y[i + 1];
    const second = y[i + 2];
    const third = y[i + 3];
    const fourth = y[i + 4];
    sum +=
      (first - last) * a * (size - a) +
      (second - first) * b * (size - b) +
      ((third - second) * c * (size - c) + (fourth - third) * below * (size - below));
    last = fourth;
  }
  return sum;
}

/** Writes each block's sum over the gaps that follow its rows, in the place of the weight before it. */
export function gapBlocks(
  start: number,
  end: number,
  sums: Float64Array,
  y: Float64Array,
  w: Float64Array,
  size: number,
): void {
  for (let at = start; at < end; at += BLOCK)
    sums[at / BLOCK] = gapBlock(y, w, at, Math.min(at + BLOCK, end), sums[at / BLOCK], size);
}

/** Σ over gaps between neighbours of gap × weight below × weight above: no term cancels, and ties need no care. */
function gapSum({ ranking: { y, memory }, weights, rowSums }: WeightedRows): number {
  const gaps = Math.max(y.length - 1, 0);
  const before = memory.sums(blocksIn(gaps));
  for (let block = 0; block * BLOCK < gaps; block++) before[block] = rowSums.weightOf(block * BLOCK);
  return sumOfBlocks(memory, gapBlocks, gaps, y, weights, rowSums.size);
}

/** Writes each block's Σw·d, where d = y − centre, to the second of its two places. */
export function offsetBlocks(start: number, end: number, sums: Float64Array, y: Float64Array, w: Float64Array): void {
  const centre = y[y.length >> 1];
  for (let at = start; at < end; at += BLOCK) {
    let sum = 0;
    for (let i = at, stop = Math.min(at + BLOCK, end); i < stop; i++) sum += w[i] * (y[i] - centre);
    sums[(2 * at) / BLOCK + 1] = sum;
  }
}

/** Adds scale × (2·Σ over j up to i of wⱼ(yᵢ − yⱼ) − N·dᵢ + Σw·d). `before` has Σw and Σw·d before each block. */
export function addRunningDistances(
  start: number,
  end: number,
  u: Float64Array,
  y: Float64Array,
  w: Float64Array,
  before: Float64Array,
  size: number,
  offset: number,
  scale: number,
): void {
  const centre = y[y.length >> 1];
  for (let at = start; at < end; at += BLOCK) {
    let below = before[(2 * at) / BLOCK];
    const passed = before[(2 * at) / BLOCK + 1];
    let sum = 0;
    for (let i = at, stop = Math.min(at + BLOCK, end); i < stop; i++) {
      const d = y[i] - centre;
      below += w[i];
      sum += w[i] * d;
      u[i] += scale * (d * (2 * below - size) - 2 * (passed + sum) + offset);
    }
  }
}

/** Turns the blocks' Σw·d into Σw and Σw·d before each. Gives the whole Σw·d. */
function accumulateOffsets(before: Float64Array, n: number, sums: WeightedRows["rowSums"]): Sum {
  const offset = new Sum();
  for (let block = 0; block * BLOCK < n; block++) {
    const own = before[2 * block + 1];
    before[2 * block] = sums.weightOf(block * BLOCK);
    before[2 * block + 1] = offset.value;
    offset.add(own);
  }
  return offset;
}

/** Adds scale × Σⱼ wⱼ|yᵢ − yⱼ|. Incomes are centred, so that a large common level costs no digits. */
function addDistances(
  u: Float64Array,
  { ranking: { y, memory }, weights, rowSums }: WeightedRows,
  scale: number,
): void {
  const before = memory.sums(2 * blocksIn(y.length));
  memory.sweep(offsetBlocks, y.length, before, y, weights);
  const offset = accumulateOffsets(before, y.length, rowSums);
  memory.sweep(addRunningDistances, y.length, u, y, weights, before, rowSums.size, offset.value, scale);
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
