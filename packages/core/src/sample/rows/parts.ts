// Dealing rows into groups without changing their order, a part of the rows at a time: first each part counts its own.
import type { Memory } from "../../data/memory.ts";

export const partStart = (part: number, parts: number, n: number): number => ((part * n) / parts) | 0;

/** Turns each part's counts by group into the places at which its rows of each group start. Gives the number of rows. */
export function toStarts(counts: Int32Array, parts: number): number {
  const groups = counts.length / parts;
  let start = 0;
  for (let group = 0; group < groups; group++) {
    for (let at = group; at < counts.length; at += groups) {
      const count = counts[at];
      counts[at] = start;
      start += count;
    }
  }
  return start;
}

type Codes = Int8Array | Int32Array;

export function narrowCodes(start: number, end: number, codes: Int32Array, out: Int8Array): void {
  out.set(codes.subarray(start, end), start);
}

export function gatherGroups(start: number, end: number, codes: Codes, rows: Int32Array, out: Codes): void {
  for (let i = start; i < end; i++) out[i] = codes[rows[i]];
}

function count(start: number, end: number, codes: Codes, counts: Int32Array): void {
  for (let i = start; i < end; i++) if (codes[i] >= 0) counts[codes[i]]++;
}

function deal(
  start: number,
  end: number,
  codes: Codes,
  next: Int32Array,
  rows: Int32Array,
  y: Float64Array,
  toRows: Int32Array,
  toY: Float64Array,
): void {
  for (let i = start; i < end; i++) {
    const code = codes[i];
    if (code < 0) continue;
    const row = rows[i];
    const value = y[i];
    const to = next[code]++;
    toRows[to] = row;
    toY[to] = value;
  }
}

/** Counts each part's rows by code or, given the arrays, deals them to the places that `places` then holds. */
export function dealToGroups(
  first: number,
  last: number,
  parts: number,
  codes: Codes,
  places: Int32Array,
  ...arrays: [] | [rows: Int32Array, y: Float64Array, toRows: Int32Array, toY: Float64Array]
): void {
  const groups = places.length / parts;
  for (let part = first; part < last; part++) {
    const own = places.subarray(part * groups, (part + 1) * groups);
    const stop = partStart(part + 1, parts, codes.length);
    for (let start = partStart(part, parts, codes.length); start < stop; start += 4096) {
      const end = Math.min(start + 4096, stop);
      if (arrays.length === 0) count(start, end, codes, own);
      else deal(start, end, codes, own, ...arrays);
    }
  }
}

/** Rows and their values in the order of their `codes`, and where each code's end. Rows coded −1 are left out. */
export function byGroup(
  from: { readonly rows: Int32Array; readonly y: Float64Array; readonly memory: Memory },
  codes: Int32Array,
  groups: number,
): { rows: Int32Array; y: Float64Array; ends: Int32Array } {
  const { memory } = from;
  const n = from.rows.length;
  const parts = memory.parts(n);
  // Narrow codes stay in the cache while they are looked up at random, and take less fresh memory.
  const narrow = groups < 128 && 4 * n > codes.length ? memory.zeros(Int8Array, codes.length) : undefined;
  if (narrow) memory.sweep(narrowCodes, codes.length, codes, narrow);
  const own = narrow ? memory.zeros(Int8Array, n) : memory.zeros(Int32Array, n);
  memory.sweep(gatherGroups, n, narrow ?? codes, from.rows, own);
  // The padding keeps the parts' counts out of each other's cache lines.
  const width = parts > 1 ? groups + 256 : groups;
  const places = memory.zeros(Int32Array, parts * width);
  memory.sweepParts(dealToGroups, parts, parts, own, places);
  const kept = toStarts(places, parts);
  const [rows, y] = [memory.zeros(Int32Array, kept), memory.zeros(Float64Array, kept)];
  memory.sweepParts(dealToGroups, parts, parts, own, places, from.rows, from.y, rows, y);
  return { rows, y, ends: places.subarray((parts - 1) * width) };
}
