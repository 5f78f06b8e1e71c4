// Most of these take four rows a turn, reading before they write, because V8 looks every array up again after a write.
// The odd rows come first, so that no untried code follows the long loop.
import { type Float, type Floats, type Int, type Ints, whole } from "./portable.ts";

/** The rows of one call within a part. V8 compiles short calls sooner, and better, than one long loop. */
export const CALL: Int = 4096;

export function lesser(a: Int, b: Int): Int {
  return a < b ? a : b;
}

export function partStart(part: Float, parts: Float, n: Float): Int {
  return whole((part * n) / parts);
}

export function gatherRows(start: Int, end: Int, values: Floats, rows: Ints, out: Floats): void {
  let i = start;
  for (; (end - i) & 3; i++) out[i] = values[rows[i]];
  for (; i < end; i += 4) {
    const a = values[rows[i]];
    const b = values[rows[i + 1]];
    const c = values[rows[i + 2]];
    const d = values[rows[i + 3]];
    out[i] = a;
    out[i + 1] = b;
    out[i + 2] = c;
    out[i + 3] = d;
  }
}

export function gatherCodeRows(start: Int, end: Int, codes: Ints, rows: Ints, out: Ints): void {
  let i = start;
  for (; (end - i) & 3; i++) out[i] = codes[rows[i]];
  for (; i < end; i += 4) {
    const a = codes[rows[i]];
    const b = codes[rows[i + 1]];
    const c = codes[rows[i + 2]];
    const d = codes[rows[i + 3]];
    out[i] = a;
    out[i + 1] = b;
    out[i + 2] = c;
    out[i + 3] = d;
  }
}

/** Sets u to a + b·y in the rows that lie this far after `first`. */
export function fillLine(start: Int, end: Int, first: Int, u: Floats, y: Floats, a: Float, b: Float): void {
  const stop = first + end;
  let i = first + start;
  for (; (stop - i) & 3; i++) u[i] = a + b * y[i];
  for (; i < stop; i += 4) {
    const one = y[i];
    const two = y[i + 1];
    const three = y[i + 2];
    const four = y[i + 3];
    u[i] = a + b * one;
    u[i + 1] = a + b * two;
    u[i + 2] = a + b * three;
    u[i + 3] = a + b * four;
  }
}

export function addScaled(start: Int, end: Int, u: Floats, values: Floats, scale: Float): void {
  let i = start;
  for (; (end - i) & 3; i++) u[i] += scale * values[i];
  for (; i < end; i += 4) {
    const a = u[i] + scale * values[i];
    const b = u[i + 1] + scale * values[i + 1];
    const c = u[i + 2] + scale * values[i + 2];
    const d = u[i + 3] + scale * values[i + 3];
    u[i] = a;
    u[i + 1] = b;
    u[i + 2] = c;
    u[i + 3] = d;
  }
}

export function addUp(start: Int, end: Int, before: Float, values: Floats): Float {
  let sum: Float = 0;
  let i = start;
  for (; (end - i) & 3; i++) sum += values[i];
  for (; i < end; i += 4) sum += values[i] + values[i + 1] + (values[i + 2] + values[i + 3]);
  return before + sum;
}

export function addProducts(start: Int, end: Int, before: Float, w: Floats, v: Floats): Float {
  let sum: Float = 0;
  let i = start;
  for (; (end - i) & 3; i++) sum += w[i] * v[i];
  for (; i < end; i += 4) sum += w[i] * v[i] + w[i + 1] * v[i + 1] + (w[i + 2] * v[i + 2] + w[i + 3] * v[i + 3]);
  return before + sum;
}

/** Counts the values that are not at least `low` and below `high`. */
export function countOutside(start: Int, end: Int, before: Int, values: Floats, low: Float, high: Float): Int {
  let count = before;
  for (let i = start; i < end; i++) if (!(values[i] >= low && values[i] < high)) count++;
  return count;
}

export function countCodesOutside(start: Int, end: Int, before: Int, codes: Ints, low: Int, high: Int): Int {
  let count = before;
  for (let i = start; i < end; i++) if (codes[i] < low || codes[i] >= high) count++;
  return count;
}

export function clear(start: Int, end: Int, values: Floats): void {
  for (let i = start; i < end; i++) values[i] = 0;
}
