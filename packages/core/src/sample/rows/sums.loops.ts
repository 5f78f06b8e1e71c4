// Sums by blocks of rows. Each block has four places in `sums`, and a sweep that has one sum for it takes the first.
import type { Float, Floats, Int } from "../../data/portable.ts";
import { addProducts, sumRows } from "../../data/simd.loops.ts";
import { lesser } from "../../data/vectors.loops.ts";

/** Rows summed plainly between compensated additions: as fast as a plain loop, with an error that n does not grow. */
export const BLOCK: Int = 128;

/** The first place of the block that holds a row. */
export function placeOf(row: Int): Int {
  return (row >> 7) << 2;
}

/** Σw·v. A row of no weight adds nothing, even where v is infinite or NaN. */
export function dotBlock(start: Int, end: Int, w: Floats, v: Floats): Float {
  let sum = addProducts(start, end, 0, w, v);
  if (!Number.isNaN(sum)) return sum;
  sum = 0;
  for (let i = start; i < end; i++) if (w[i] !== 0) sum += w[i] * v[i];
  return sum;
}

export function dotBlocks(start: Int, end: Int, sums: Floats, w: Floats, v: Floats): void {
  for (let at = start; at < end; at += BLOCK) sums[placeOf(at)] = dotBlock(at, lesser(at + BLOCK, end), w, v);
}

/** Neumaier's compensated sum of these blocks. */
export function addBlocks(first: Int, last: Int, before: Float, sums: Floats): Float {
  let sum = before;
  let lost: Float = 0;
  for (let block = first; block < last; block++) {
    const term = sums[4 * block];
    const after = sum + term;
    lost += Math.abs(sum) >= Math.abs(term) ? sum - after + term : term - after + sum;
    sum = after;
  }
  return sum + lost;
}

/** Writes each block's Σw, 1 if a weight is negative, and Σw·(y − centre), in the places of the next block. */
export function sumBlocks(start: Int, end: Int, y: Floats, w: Floats, centre: Float, sums: Floats): void {
  for (let at = start; at < end; at += BLOCK) sumRows(at, lesser(at + BLOCK, end), y, w, centre, sums, placeOf(at) + 4);
}

/** Knuth's two-sum. */
function carry(sums: Floats, place: Int): void {
  const before = sums[place];
  const term = sums[place + 1] + sums[place + 4];
  const after = before + term;
  const taken = after - before;
  sums[place + 4] = after;
  sums[place + 5] = before - (after - taken) + (term - taken);
}

/**
 * Turns what `sumBlocks` wrote into the two running sums before each block, each as a rounded part and the rest.
 * Counts the blocks that have a negative weight.
 */
export function carryBlocks(first: Int, last: Int, before: Float, sums: Floats): Float {
  let negative = before;
  for (let place = 4 * first; place < 4 * last; place += 4) {
    negative += sums[place + 5];
    carry(sums, place);
    carry(sums, place + 2);
  }
  return negative;
}

/** Adds Σw·(1 − z²), where z = (y − x)·scale, over the rows that lie this far after `first`. */
export function addParabola(
  start: Int,
  end: Int,
  before: Float,
  first: Int,
  y: Floats,
  w: Floats,
  x: Float,
  scale: Float,
): Float {
  let sum: Float = 0;
  for (let i = first + start; i < first + end; i++) {
    const z = (y[i] - x) * scale;
    sum += w[i] * (1 - z * z);
  }
  return before + sum;
}
