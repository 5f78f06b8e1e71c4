// src/data/simd.loops.ts, with vector instructions. That file says what each function does.
import type { Float, Floats, Int, Ints, Shorts } from "./portable.ts";

function address(array: Floats, place: Int): usize {
  return changetype<usize>(array) + 8 * place;
}

function pair(array: Floats, place: Int): v128 {
  return v128.load(address(array, place));
}

/** A cell, and a zero. */
function single(array: Floats, place: Int): v128 {
  return v128.load_zero<f64>(address(array, place));
}

/** A pair, with zeros from `end` on. */
function upTo(array: Floats, place: Int, end: Int): v128 {
  if (place + 1 < end) return pair(array, place);
  return place < end ? single(array, place) : f64x2.splat(0);
}

function total(lanes: v128): Float {
  return f64x2.extract_lane(lanes, 0) + f64x2.extract_lane(lanes, 1);
}

export function fillLine(start: Int, end: Int, first: Int, u: Floats, y: Floats, a: Float, b: Float): void {
  if ((end - start) & 1) u[first + start] = a + b * y[first + start];
  const levels = f64x2.splat(a);
  const slopes = f64x2.splat(b);
  for (let i = first + start + ((end - start) & 1); i < first + end; i += 2)
    v128.store(address(u, i), f64x2.add(levels, f64x2.mul(slopes, pair(y, i))));
}

export function addScaled(start: Int, end: Int, u: Floats, values: Floats, scale: Float): void {
  if ((end - start) & 1) u[start] += scale * values[start];
  const scales = f64x2.splat(scale);
  for (let i = start + ((end - start) & 1); i < end; i += 2)
    v128.store(address(u, i), f64x2.add(pair(u, i), f64x2.mul(scales, pair(values, i))));
}

export function copyCells(start: Int, end: Int, values: Floats, out: Floats, at: Int): void {
  if ((end - start) & 1) out[at] = values[start];
  const shift = at - start;
  for (let i = start + ((end - start) & 1); i < end; i += 2) v128.store(address(out, shift + i), pair(values, i));
}

function scaled(wholes: v128, highs: v128, lows: v128): v128 {
  const x = f64x2.convert_low_i32x4_s(wholes);
  return f64x2.add(f64x2.mul(x, highs), f64x2.mul(x, lows));
}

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
  let i = 0;
  for (; i < (n & 3); i++) {
    const x: Float = base + ((cells[from + i] - base) & 0xffff);
    out[at + i] = x * high + x * low;
  }
  const highs = f64x2.splat(high);
  const lows = f64x2.splat(low);
  const bases = i32x4.splat(base);
  const lowBases = i32x4.splat(base & 0xffff);
  for (; i < n; i += 4) {
    const wholes = i32x4.add(bases, i16x8.sub(v128.load16x4_u(changetype<usize>(cells) + 2 * (from + i)), lowBases));
    v128.store(address(out, at + i), scaled(wholes, highs, lows));
    v128.store(address(out, at + i), scaled(i64x2.shuffle(wholes, wholes, 1, 1), highs, lows), 16);
  }
}

export function addUp(start: Int, end: Int, before: Float, values: Floats): Float {
  let sum = f64x2.splat(0);
  let i = start;
  for (; (end - i) & 3; i++) sum = f64x2.add(sum, single(values, i));
  for (; i < end; i += 4) sum = f64x2.add(sum, f64x2.add(pair(values, i), pair(values, i + 2)));
  return before + total(sum);
}

export function addProducts(start: Int, end: Int, before: Float, w: Floats, v: Floats): Float {
  let sum = f64x2.splat(0);
  let i = start;
  for (; (end - i) & 3; i++) sum = f64x2.add(sum, f64x2.mul(single(w, i), single(v, i)));
  for (; i < end; i += 4)
    sum = f64x2.add(sum, f64x2.add(f64x2.mul(pair(w, i), pair(v, i)), f64x2.mul(pair(w, i + 2), pair(v, i + 2))));
  return before + total(sum);
}

function centred(weights: v128, values: v128, centres: v128): v128 {
  return f64x2.mul(weights, f64x2.sub(values, centres));
}

export function sumRows(start: Int, end: Int, y: Floats, w: Floats, centre: Float, sums: Floats, at: Int): void {
  const centres = f64x2.splat(centre);
  let weight = f64x2.splat(0);
  let income = weight;
  let least = weight;
  let i = start;
  for (; i + 4 <= end; i += 4) {
    const first = pair(w, i);
    const second = pair(w, i + 2);
    weight = f64x2.add(weight, f64x2.add(first, second));
    income = f64x2.add(
      income,
      f64x2.add(centred(first, pair(y, i), centres), centred(second, pair(y, i + 2), centres)),
    );
    least = f64x2.pmin(least, f64x2.pmin(first, second));
  }
  const first = upTo(w, i, end);
  const second = upTo(w, i + 2, end);
  weight = f64x2.add(weight, f64x2.add(first, second));
  income = f64x2.add(
    income,
    f64x2.add(centred(first, upTo(y, i, end), centres), centred(second, upTo(y, i + 2, end), centres)),
  );
  least = f64x2.pmin(least, f64x2.pmin(first, second));
  sums[at] = total(weight);
  sums[at + 1] = total(least) < 0 ? 1 : 0;
  sums[at + 2] = total(income);
}

export function sumGaps(start: Int, end: Int, y: Floats, w: Floats, before: Float, size: Float): Float {
  const sizes = f64x2.splat(size);
  const zeros = f64x2.splat(0);
  let sum = zeros;
  let passed = f64x2.splat(before);
  let i = start;
  if ((end - i) & 1) {
    const below = before + w[i];
    passed = f64x2.splat(below);
    sum = f64x2.replace_lane(sum, 0, (y[i + 1] - y[i]) * below * (size - below));
    i++;
  }
  for (; i < end; i += 2) {
    const weights = pair(w, i);
    const running = f64x2.add(weights, f64x2.shuffle(zeros, weights, 0, 2));
    const below = f64x2.add(passed, running);
    passed = f64x2.add(passed, f64x2.shuffle(running, running, 1, 1));
    sum = f64x2.add(sum, f64x2.mul(f64x2.mul(f64x2.sub(pair(y, i + 1), pair(y, i)), below), f64x2.sub(sizes, below)));
  }
  return total(sum);
}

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
  let wu = f64x2.splat(0);
  let wu2 = wu;
  let z2 = wu;
  let z3 = wu;
  let z4 = wu;
  const mine = changetype<Floats>(address(totals, own));
  let i = start;
  for (; i + 1 < end; i += 2) {
    const scores = pair(u, i);
    const z = f64x2.mul(pair(w, i), scores);
    if (own >= 0) {
      const first = units[i];
      const second = units[i + 1];
      mine[first] += f64x2.extract_lane(z, 0);
      mine[second] += f64x2.extract_lane(z, 1);
    }
    const squares = f64x2.mul(z, z);
    wu = f64x2.add(wu, z);
    wu2 = f64x2.add(wu2, f64x2.mul(z, scores));
    z2 = f64x2.add(z2, squares);
    z3 = f64x2.add(z3, f64x2.mul(squares, z));
    z4 = f64x2.add(z4, f64x2.mul(squares, squares));
  }
  const last = i < end ? u[i] : 0;
  const z = i < end ? w[i] * last : 0;
  if (i < end && own >= 0) mine[units[i]] += z;
  sums[at] += total(wu) + z;
  sums[at + 1] += total(wu2) + z * last;
  sums[at + 2] += total(z2) + z * z;
  sums[at + 3] += total(z3) + z * z * z;
  sums[at + 4] += total(z4) + z * z * (z * z);
}
