import type { Float, Floats, Int } from "../../data/portable.ts";
import { sumGaps } from "../../data/simd.loops.ts";
import { lesser } from "../../data/vectors.loops.ts";
import { BLOCK, placeOf } from "../rows/sums.loops.ts";

/** Writes each block's sum over the gaps that follow its rows. `before` has the running sums. */
export function gapBlocks(start: Int, end: Int, sums: Floats, y: Floats, w: Floats, before: Floats, size: Float): void {
  for (let at = start; at < end; at += BLOCK) {
    const place = placeOf(at);
    sums[place] = sumGaps(at, lesser(at + BLOCK, end), y, w, before[place] + before[place + 1], size);
  }
}

/** Adds scale × (2·Σ over j up to i of wⱼ(yᵢ − yⱼ) − N·dᵢ + Σw·d). Here d = y − centre, with running sums in `before`. */
export function addRunningDistances(
  start: Int,
  end: Int,
  u: Floats,
  y: Floats,
  w: Floats,
  centre: Float,
  before: Floats,
  size: Float,
  offset: Float,
  scale: Float,
): void {
  for (let at = start; at < end; at += BLOCK) {
    const place = placeOf(at);
    let below = before[place] + before[place + 1];
    const passed = before[place + 2] + before[place + 3];
    let sum: Float = 0;
    for (let i = at, stop = lesser(at + BLOCK, end); i < stop; i++) {
      const d = y[i] - centre;
      below += w[i];
      sum += w[i] * d;
      u[i] += scale * (d * (2 * below - size) - 2 * (passed + sum) + offset);
    }
  }
}
