import type { Labels } from "../contracts/columns.ts";
import type { Memory } from "./memory.ts";
import { addUp } from "./simd.loops.ts";
import { gatherCodeRows, gatherRows, markUsed } from "./vectors.loops.ts";

export function gather(
  values: Float64Array,
  rows: Int32Array,
  out: Float64Array = new Float64Array(rows.length),
): Float64Array {
  gatherRows(0, rows.length, values, rows, out);
  return out;
}

/** Sets out[i] to values[rows[i]]·scales[i]. It is unrolled as in vectors.loops.ts. */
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

export function gatherCodes(codes: Int32Array, rows: Int32Array): Int32Array {
  const out = new Int32Array(rows.length);
  gatherCodeRows(0, rows.length, codes, rows, out);
  return out;
}

export const sumOf = (values: Float64Array): number => addUp(0, values.length, 0, values);

export function innerProduct(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let r = 0; r < a.length; r++) sum += a[r] * b[r];
  return sum;
}

/** Whether each level is some row's. */
export function usesAll({ codes, levels: { length } }: Labels, memory: Memory): boolean {
  const used = memory.zeros(Int32Array, length + 1);
  memory.fold(markUsed, codes.length, 0, codes, used);
  return !used.includes(0, 1);
}
