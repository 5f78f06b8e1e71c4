import type { Float, Floats, Int } from "../../data/portable.ts";
import { lesser } from "../../data/vectors.loops.ts";
import { BLOCK, placeOf } from "../rows/sums.loops.ts";

function gapBlock(y: Floats, w: Floats, start: Int, end: Int, before: Float, size: Float): Float {
  let below = before;
  let sum: Float = 0;
  let last = y[start];
  let i = start;
  for (; (end - i) & 3; i++) {
    below += w[i];
    sum += (y[i + 1] - last) * below * (size - below);
    last = y[i + 1];
  }
  // Four rows a turn, as in vectors.loops.ts.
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

/** Writes each block's sum over the gaps that follow its rows. `before` has the running sums. */
export function gapBlocks(start: Int, end: Int, sums: Floats, y: Floats, w: Floats, before: Floats, size: Float): void {
  for (let at = start; at < end; at += BLOCK) {
    const place = placeOf(at);
    sums[place] = gapBlock(y, w, at, lesser(at + BLOCK, end), before[place] + before[place + 1], size);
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
