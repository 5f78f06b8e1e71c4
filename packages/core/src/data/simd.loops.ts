// The loops that pay for vector instructions. assembly/simd.loops.ts has each again, on two rows at a time, and is compiled
// in this file's place. So even and odd rows are summed apart here too: a test holds the two files to the same bits.
import type { Float, Floats, Int, Ints, Shorts } from "./portable.ts";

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

/** Copies these cells to `out`, from place `at` on. */
export function copyCells(start: Int, end: Int, values: Floats, out: Floats, at: Int): void {
  for (let i = start; i < end; i++) out[at + i - start] = values[i];
}

/** Writes x·high + x·low from place `at` on, for `n` whole numbers x ≥ `base` that are held as their low 16 bits. */
export function expand(
  cells: Shorts,
  from: Int,
  n: Int,
  base: Int,
  high: Float,
  low: Float,
  out: Floats,
  at: Int,
): void {
  for (let i = 0; i < n; i++) {
    const x = base + ((cells[from + i] - base) & 0xffff);
    out[at + i] = x * high + x * low;
  }
}

export function addUp(start: Int, end: Int, before: Float, values: Floats): Float {
  let even = 0;
  let odd = 0;
  let i = start;
  for (; (end - i) & 3; i++) even += values[i];
  for (; i < end; i += 4) {
    even += values[i] + values[i + 2];
    odd += values[i + 1] + values[i + 3];
  }
  return before + (even + odd);
}

export function addProducts(start: Int, end: Int, before: Float, w: Floats, v: Floats): Float {
  let even = 0;
  let odd = 0;
  let i = start;
  for (; (end - i) & 3; i++) even += w[i] * v[i];
  for (; i < end; i += 4) {
    even += w[i] * v[i] + w[i + 2] * v[i + 2];
    odd += w[i + 1] * v[i + 1] + w[i + 3] * v[i + 3];
  }
  return before + (even + odd);
}

function cellBefore(values: Floats, i: Int, end: Int): Float {
  return i < end ? values[i] : 0;
}

/** Writes, from place `at` on, Σw, 1 if a weight is negative, and Σw·(y − centre). Rows are taken in fours. */
export function sumRows(start: Int, end: Int, y: Floats, w: Floats, centre: Float, sums: Floats, at: Int): void {
  let evenWeight = 0;
  let oddWeight = 0;
  let even = 0;
  let odd = 0;
  let negative = 0;
  let i = start;
  for (; i + 4 <= end; i += 4) {
    const a = w[i];
    const b = w[i + 1];
    const c = w[i + 2];
    const d = w[i + 3];
    evenWeight += a + c;
    oddWeight += b + d;
    even += a * (y[i] - centre) + c * (y[i + 2] - centre);
    odd += b * (y[i + 1] - centre) + d * (y[i + 3] - centre);
    if (a < 0 || b < 0 || c < 0 || d < 0) negative = 1;
  }
  const a = cellBefore(w, i, end);
  const b = cellBefore(w, i + 1, end);
  const c = cellBefore(w, i + 2, end);
  even += a * (cellBefore(y, i, end) - centre) + c * (cellBefore(y, i + 2, end) - centre);
  odd += b * (cellBefore(y, i + 1, end) - centre);
  sums[at] = evenWeight + (a + c) + (oddWeight + b);
  sums[at + 1] = a < 0 || b < 0 || c < 0 ? 1 : negative;
  sums[at + 2] = even + odd;
}

/** Σ gap × weight below × weight above, over the gaps that follow these rows. `before` is the weight before them. */
export function sumGaps(start: Int, end: Int, y: Floats, w: Floats, before: Float, size: Float): Float {
  let even = 0;
  let odd = 0;
  let below = before;
  let i = start;
  if ((end - i) & 1) {
    below += w[i];
    even = (y[i + 1] - y[i]) * below * (size - below);
    i++;
  }
  for (; i < end; i += 2) {
    const weight = w[i];
    const between = y[i + 1];
    const first = below + weight;
    below += weight + w[i + 1];
    even += (between - y[i]) * first * (size - first);
    odd += (y[i + 2] - between) * below * (size - below);
  }
  return even + odd;
}

/**
 * With z = w·u, adds Σz, Σz·u, Σz², Σz³ and Σz⁴ to `sums` from place `at` on. Unless `own` is −1, it adds each z to its
 * unit among the `totals` from that place on.
 */
export function scatter(
  start: Int,
  end: Int,
  u: Floats,
  w: Floats,
  units: Ints,
  totals: Floats,
  own: Int,
  sums: Floats,
  at: Int,
): void {
  let wu = 0;
  let wu2 = 0;
  let z2 = 0;
  let z3 = 0;
  let z4 = 0;
  let oddWu = 0;
  let oddWu2 = 0;
  let oddZ2 = 0;
  let oddZ3 = 0;
  let oddZ4 = 0;
  let i = start;
  for (; i + 1 < end; i += 2) {
    const ui = u[i];
    const uj = u[i + 1];
    const a = w[i] * ui;
    const b = w[i + 1] * uj;
    if (own >= 0) {
      const first = own + units[i];
      const second = own + units[i + 1];
      totals[first] += a;
      totals[second] += b;
    }
    wu += a;
    wu2 += a * ui;
    z2 += a * a;
    z3 += a * a * a;
    z4 += a * a * (a * a);
    oddWu += b;
    oddWu2 += b * uj;
    oddZ2 += b * b;
    oddZ3 += b * b * b;
    oddZ4 += b * b * (b * b);
  }
  const last = i < end ? u[i] : 0;
  const z = i < end ? w[i] * last : 0;
  if (i < end && own >= 0) totals[own + units[i]] += z;
  sums[at] += wu + oddWu + z;
  sums[at + 1] += wu2 + oddWu2 + z * last;
  sums[at + 2] += z2 + oddZ2 + z * z;
  sums[at + 3] += z3 + oddZ3 + z * z * z;
  sums[at + 4] += z4 + oddZ4 + z * z * (z * z);
}
