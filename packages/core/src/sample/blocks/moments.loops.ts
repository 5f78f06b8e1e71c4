import { type Float, type Floats, type Int, log } from "../../data/portable.ts";
import { lesser } from "../../data/vectors.loops.ts";
import { BLOCK, placeOf } from "../rows/sums.loops.ts";

/**
 * log(y/centre) for sorted y, to two units in the last place. With a = 2ᵏ·centre near y, it is k·log 2 + 2·atanh(s),
 * where s = (y − a)/(y + a). That difference is exact, so no digit is lost close to the centre.
 */
export function fillLogs(start: Int, end: Int, logs: Floats, y: Floats, centre: Float): void {
  let a = centre;
  let k: Float = 0;
  for (let i = start; i < end; i++) {
    const value = y[i];
    if (!(value > 1e-300 && value < 1e300)) {
      logs[i] = log(value / centre);
      continue;
    }
    for (; value >= 1.40625 * a; k++) a *= 2;
    for (; value < 0.703125 * a; k--) a /= 2;
    const s = (value - a) / (value + a);
    const t = s * s;
    const tt = t * t;
    const odd = 2.0 / 3 + tt * (2.0 / 7 + tt * (2.0 / 11 + tt * (2.0 / 15 + tt * (2.0 / 19))));
    const even = 2.0 / 5 + tt * (2.0 / 9 + tt * (2.0 / 13 + tt * (2.0 / 17 + tt * (2.0 / 21))));
    logs[i] = k * Math.LN2 + (2 * s + s * (t * odd + tt * even));
  }
}

// Two functions of income that cost less to work out again than fresh memory does, and so are not stored.

/** With `logs` of y/centre and `isTheil` 1, it is (y/centre)·log(y/centre). Otherwise the harmonic (y − centre)/y. */
function termAt(i: Int, y: Floats, centre: Float, inverse: Float, logs: Floats, isTheil: Int): Float {
  const value = y[i];
  if (isTheil === 0) return (value - centre) / value;
  return value === 0 ? 0 : logs[i] * (value * inverse);
}

/** Writes each block's Σw·term. */
export function dotTermBlocks(
  start: Int,
  end: Int,
  sums: Floats,
  w: Floats,
  y: Floats,
  centre: Float,
  logs: Floats,
  isTheil: Int,
): void {
  const inverse = 1 / centre;
  for (let at = start; at < end; at += BLOCK) {
    let sum: Float = 0;
    for (let i = at, stop = lesser(at + BLOCK, end); i < stop; i++)
      if (w[i] !== 0) sum += w[i] * termAt(i, y, centre, inverse, logs, isTheil);
    sums[placeOf(at)] = sum;
  }
}

export function addTerm(
  start: Int,
  end: Int,
  u: Floats,
  scale: Float,
  y: Floats,
  centre: Float,
  logs: Floats,
  isTheil: Int,
): void {
  const inverse = 1 / centre;
  for (let i = start; i < end; i++) u[i] += scale * termAt(i, y, centre, inverse, logs, isTheil);
}
