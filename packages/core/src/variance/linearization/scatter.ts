// One pass over u*: its moments, and its totals by unit.
import type { Memory } from "../../data/memory.ts";
import { partStart } from "../../sample/rows/parts.ts";
import { BLOCK } from "../../sample/rows/sums.ts";

/** Many rows are summed in this many lanes, which threads may share. It is fixed, so that no result depends on them. */
export const LANES = 4;
export const FEWEST_ROWS_IN_LANES = 1 << 16;
/** A lane's moments have a cache line or two to themselves. */
const LANE_SUMS = 16;

/** Adds a block's moments to `sums`, and its w·u* to `totals` if they are wanted. It is unrolled as in vectors.ts. */
function scatterBlock(
  u: Float64Array,
  weights: Float64Array,
  units: Int32Array,
  totals: Float64Array | undefined,
  start: number,
  end: number,
  sums: Float64Array,
  at: number,
): void {
  let wu = 0;
  let wu2 = 0;
  let z2 = 0;
  let z3 = 0;
  let z4 = 0;
  for (let i = start; i < end; i += 2) {
    // An odd last row is paired with itself at no weight.
    const paired = i + 1 < end ? 1 : 0;
    const j = i + paired;
    const ui = u[i];
    const uj = u[j];
    const a = weights[i] * ui;
    const b = weights[j] * uj * paired;
    if (totals !== undefined) {
      const first = units[i];
      const second = units[j];
      totals[first] += a;
      totals[second] += b;
    }
    wu += a + b;
    wu2 += a * ui + b * uj;
    z2 += a * a + b * b;
    z3 += a * a * a + b * b * b;
    z4 += a * a * (a * a) + b * b * (b * b);
  }
  sums[at] += wu;
  sums[at + 1] += wu2;
  sums[at + 2] += z2;
  sums[at + 3] += z3;
  sums[at + 4] += z4;
}

/** `totals` and `sums` have an equal part for each lane. */
export function scatterLanes(
  first: number,
  last: number,
  lanes: number,
  u: Float64Array,
  weights: Float64Array,
  units: Int32Array,
  totals: Float64Array | undefined,
  sums: Float64Array,
): void {
  const width = (totals?.length ?? 0) / lanes;
  for (let lane = first; lane < last; lane++) {
    const own = lanes === 1 ? totals : totals?.subarray(lane * width, (lane + 1) * width);
    const end = partStart(lane + 1, lanes, u.length);
    for (let start = partStart(lane, lanes, u.length); start < end; start += BLOCK)
      scatterBlock(u, weights, units, own, start, Math.min(start + BLOCK, end), sums, lane * LANE_SUMS);
  }
}

/** Adds w·u* to each lane's `totals`. With z = w·u*, gives Σz, Σz·u*, Σz², Σz³ and Σz⁴, until `memory` next sums. */
export function scatter(
  memory: Memory,
  lanes: number,
  u: Float64Array,
  { weights, units }: { readonly weights: Float64Array; readonly units: Int32Array },
  totals?: Float64Array,
): Float64Array {
  const sums = memory.sums(lanes * LANE_SUMS);
  for (let k = 0; k < lanes * LANE_SUMS; k++) sums[k] = 0;
  memory.sweepParts(scatterLanes, lanes, lanes, u, weights, units, totals, sums);
  for (let k = LANE_SUMS; k < lanes * LANE_SUMS; k++) sums[k % LANE_SUMS] += sums[k];
  return sums;
}

/** Moves the other lanes' totals for these units to the first lane. */
export function joinLanes(totals: Float64Array, active: Int32Array): void {
  const width = totals.length / LANES;
  for (let at = width; at < totals.length; at += width) {
    for (let k = 0; k < active.length; k++) {
      totals[active[k]] += totals[at + active[k]];
      totals[at + active[k]] = 0;
    }
  }
}
