// The loops that most of a large job's time goes to. Each takes four rows a turn, reading before it writes, because V8
// looks every array up again after a write. The odd rows come first, so that no untried code follows the long loop.

export function gatherRows(
  start: number,
  end: number,
  values: Float64Array,
  rows: Int32Array,
  out: Float64Array,
): void {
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

export function gather(
  values: Float64Array,
  rows: Int32Array,
  out: Float64Array = new Float64Array(rows.length),
): Float64Array {
  gatherRows(0, rows.length, values, rows, out);
  return out;
}

/** Sets out[i] to values[rows[i]]·scales[i]. */
export function gatherScaled(
  values: Float64Array,
  rows: Int32Array,
  scales: Float64Array,
  out: Float64Array,
): Float64Array {
  const n = rows.length;
  let i = 0;
  for (; i < (n & 3); i++) out[i] = values[rows[i]] * scales[i];
  for (; i < n; i += 4) {
    const a = values[rows[i]] * scales[i];
    const b = values[rows[i + 1]] * scales[i + 1];
    const c = values[rows[i + 2]] * scales[i + 2];
    const d = values[rows[i + 3]] * scales[i + 3];
    out[i] = a;
    out[i + 1] = b;
    out[i + 2] = c;
    out[i + 3] = d;
  }
  return out;
}

export function gatherCodeRows(start: number, end: number, codes: Int32Array, rows: Int32Array, out: Int32Array): void {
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

export function gatherCodes(codes: Int32Array, rows: Int32Array): Int32Array {
  const out = new Int32Array(rows.length);
  gatherCodeRows(0, rows.length, codes, rows, out);
  return out;
}

/** Sets u to a + b·y from `start` to `end`. */
export function fillLine(u: Float64Array, y: Float64Array, start: number, end: number, a: number, b: number): void {
  let i = start;
  for (; (end - i) & 3; i++) u[i] = a + b * y[i];
  for (; i < end; i += 4) {
    const first = y[i];
    const second = y[i + 1];
    const third = y[i + 2];
    const fourth = y[i + 3];
    u[i] = a + b * first;
    u[i + 1] = a + b * second;
    u[i + 2] = a + b * third;
    u[i + 3] = a + b * fourth;
  }
}

/** Adds `scale` times `n` values, from `from` on, to u, from `at` on. */
export function addScaled(
  u: Float64Array,
  at: number,
  values: Float64Array,
  from: number,
  n: number,
  scale: number,
): void {
  let k = 0;
  for (; k < (n & 3); k++) u[at + k] += scale * values[from + k];
  for (; k < n; k += 4) {
    const i = at + k;
    const j = from + k;
    const a = u[i] + scale * values[j];
    const b = u[i + 1] + scale * values[j + 1];
    const c = u[i + 2] + scale * values[j + 2];
    const d = u[i + 3] + scale * values[j + 3];
    u[i] = a;
    u[i + 1] = b;
    u[i + 2] = c;
    u[i + 3] = d;
  }
}

export function sumOf(values: Float64Array): number {
  const n = values.length;
  let sum = 0;
  let i = 0;
  for (; i < (n & 3); i++) sum += values[i];
  for (; i < n; i += 4) sum += values[i] + values[i + 1] + (values[i + 2] + values[i + 3]);
  return sum;
}

/** Σ w[at + k]·v[from + k] over `n` rows. */
export function sumOfProducts(w: Float64Array, at: number, v: Float64Array, from: number, n: number): number {
  let sum = 0;
  let k = 0;
  for (; k < (n & 3); k++) sum += w[at + k] * v[from + k];
  for (; k < n; k += 4) {
    const i = at + k;
    const j = from + k;
    sum += w[i] * v[j] + w[i + 1] * v[j + 1] + (w[i + 2] * v[j + 2] + w[i + 3] * v[j + 3]);
  }
  return sum;
}

export function innerProduct(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let r = 0; r < a.length; r++) sum += a[r] * b[r];
  return sum;
}
