// Two functions of income that cost less to work out again than fresh memory does, and so are not stored.
import { addScaled } from "../../data/vectors.ts";
import { BLOCK, dotBlock } from "./sums.ts";

/** With `logs` of y/centre it is Theil's term, (y/centre)·log(y/centre). Without, the harmonic one, (y − centre)/y. */
export type IncomeTerm = [y: Float64Array, centre: number, logs: Float64Array | undefined];

function harmonic(y: Float64Array, centre: number, start: number, n: number, out: Float64Array): void {
  for (let k = 0; k < n; k++) out[k] = (y[start + k] - centre) / y[start + k];
}

function theil(y: Float64Array, logs: Float64Array, scale: number, start: number, n: number, out: Float64Array): void {
  for (let k = 0; k < n; k++) out[k] = y[start + k] === 0 ? 0 : logs[start + k] * (y[start + k] * scale);
}

function fillTerm(
  y: Float64Array,
  centre: number,
  logs: Float64Array | undefined,
  start: number,
  n: number,
  out: Float64Array,
): void {
  if (logs) theil(y, logs, 1 / centre, start, n, out);
  else harmonic(y, centre, start, n, out);
}

/** Writes each block's Σw·term. */
export function dotTermBlocks(
  start: number,
  end: number,
  sums: Float64Array,
  w: Float64Array,
  y: Float64Array,
  centre: number,
  logs: Float64Array | undefined,
): void {
  const values = new Float64Array(BLOCK);
  for (let at = start; at < end; at += BLOCK) {
    const n = Math.min(BLOCK, end - at);
    fillTerm(y, centre, logs, at, n, values);
    sums[at / BLOCK] = dotBlock(w, at, values, 0, n);
  }
}

export function addTerm(
  start: number,
  end: number,
  u: Float64Array,
  scale: number,
  y: Float64Array,
  centre: number,
  logs: Float64Array | undefined,
): void {
  const values = new Float64Array(BLOCK);
  for (let at = start; at < end; at += BLOCK) {
    const n = Math.min(BLOCK, end - at);
    fillTerm(y, centre, logs, at, n, values);
    addScaled(u, at, values, 0, n, scale);
  }
}
