import type { Bytes, Float, Floats, Int, Ints } from "../../data/portable.ts";
import { scatter } from "../../data/simd.loops.ts";
import { lesser, partStart } from "../../data/vectors.loops.ts";
import { BLOCK } from "../../sample/rows/sums.loops.ts";

/** A lane's moments have a cache line or two to themselves. */
export const LANE_SUMS: Int = 16;

/** Each lane has `width` of the `totals`, or 0 if none are wanted. */
export function scatterLanes(
  first: Int,
  last: Int,
  lanes: Int,
  n: Int,
  u: Floats,
  weights: Floats,
  units: Ints,
  totals: Floats,
  width: Int,
  sums: Floats,
): void {
  for (let lane = first; lane < last; lane++) {
    for (let k = 0; k < LANE_SUMS; k++) sums[lane * LANE_SUMS + k] = 0;
    const own = width === 0 ? -1 : lane * width;
    for (let at = partStart(lane, lanes, n), end = partStart(lane + 1, lanes, n); at < end; at += BLOCK)
      scatter(at, lesser(at + BLOCK, end), u, weights, units, totals, own, sums, lane * LANE_SUMS);
  }
}

/** Moves the other lanes' totals for the `active` units to the first lane. */
export function joinLanes(start: Int, end: Int, active: Ints, totals: Floats, lanes: Int, width: Int): void {
  for (let at = width; at < lanes * width; at += width) {
    for (let k = start; k < end; k++) {
      totals[active[k]] += totals[at + active[k]];
      totals[at + active[k]] = 0;
    }
  }
}

/** Appends to `found` the items of `list` that are not yet marked, and gives its new length. */
export function markNew(start: Int, end: Int, before: Int, list: Ints, marks: Bytes, found: Ints): Int {
  let n = before;
  for (let i = start; i < end; i++) {
    if (marks[list[i]] === 1) continue;
    marks[list[i]] = 1;
    found[n++] = list[i];
  }
  return n;
}

/** Appends to `found` the items that are marked, clears their marks, and gives its new length. */
export function takeMarked(start: Int, end: Int, before: Int, marks: Bytes, found: Ints): Int {
  let n = before;
  for (let item = start; item < end; item++) {
    if (marks[item] === 0) continue;
    marks[item] = 0;
    found[n++] = item;
  }
  return n;
}

/** Adds Σw·u·(a + b·y) over the rows that lie this far after `first`. */
export function addLineMoment(
  start: Int,
  end: Int,
  before: Float,
  first: Int,
  weights: Floats,
  u: Floats,
  y: Floats,
  a: Float,
  b: Float,
): Float {
  let sum: Float = 0;
  for (let i = first + start; i < first + end; i++) sum += weights[i] * u[i] * (a + b * y[i]);
  return before + sum;
}

export function clearAt(start: Int, end: Int, places: Ints, values: Floats): void {
  for (let k = start; k < end; k++) values[places[k]] = 0;
}

export function unmark(start: Int, end: Int, places: Ints, marks: Bytes): void {
  for (let k = start; k < end; k++) marks[places[k]] = 0;
}

/** Adds the other lanes' moments to the first's. */
export function joinMoments(start: Int, end: Int, sums: Floats, lanes: Int): void {
  for (let lane = 1; lane < lanes; lane++) for (let k = start; k < end; k++) sums[k] += sums[lane * LANE_SUMS + k];
}
