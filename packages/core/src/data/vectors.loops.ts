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

/** Fills in each code's parent, where that is −1. Counts the rows whose code has another. */
export function findParents(start: Int, end: Int, before: Int, parents: Ints, codes: Ints, parentOf: Ints): Int {
  let count = before;
  for (let row = start; row < end; row++) {
    const known = parentOf[codes[row]];
    if (known < 0) parentOf[codes[row]] = parents[row];
    else if (known !== parents[row]) count++;
  }
  return count;
}

/** Sets to 1 the place after each code, and so the first for a missing one. */
export function markUsed(start: Int, end: Int, before: Int, codes: Ints, used: Ints): Int {
  for (let row = start; row < end; row++) used[codes[row] + 1] = 1;
  return before;
}
