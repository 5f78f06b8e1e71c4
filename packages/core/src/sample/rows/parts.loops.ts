// Dealing rows into groups without changing their order, a part of the rows at a time: first each part counts its own.
// `places` has `width` counts for each part.
import type { Bytes, Float, Floats, Int, Ints } from "../../data/portable.ts";
import { CALL, lesser, partStart } from "../../data/vectors.loops.ts";

/** Turns each part's counts by group into the places at which its rows of each group start. */
export function toStarts(first: Int, last: Int, before: Int, places: Ints, parts: Int, width: Int): Int {
  let start = before;
  for (let group = first; group < last; group++) {
    for (let at = group; at < parts * width; at += width) {
      const count = places[at];
      places[at] = start;
      start += count;
    }
  }
  return start;
}

export function countCodes(start: Int, end: Int, codes: Ints, places: Ints, own: Int): void {
  for (let i = start; i < end; i++) if (codes[i] >= 0) places[own + codes[i]]++;
}

export function countGroups(first: Int, last: Int, parts: Int, n: Int, codes: Ints, places: Ints, width: Int): void {
  for (let part = first; part < last; part++)
    for (let at = partStart(part, parts, n), end = partStart(part + 1, parts, n); at < end; at += CALL)
      countCodes(at, lesser(at + CALL, end), codes, places, part * width);
}

export function dealByCode(
  start: Int,
  end: Int,
  codes: Ints,
  places: Ints,
  own: Int,
  rows: Ints,
  y: Floats,
  toRows: Ints,
  toY: Floats,
): void {
  for (let i = start; i < end; i++) {
    const code = codes[i];
    if (code < 0) continue;
    const row = rows[i];
    const value = y[i];
    const to = places[own + code];
    places[own + code] = to + 1;
    toRows[to] = row;
    toY[to] = value;
  }
}

export function dealToGroups(
  first: Int,
  last: Int,
  parts: Int,
  n: Int,
  codes: Ints,
  places: Ints,
  width: Int,
  rows: Ints,
  y: Floats,
  toRows: Ints,
  toY: Floats,
): void {
  for (let part = first; part < last; part++)
    for (let at = partStart(part, parts, n), end = partStart(part + 1, parts, n); at < end; at += CALL)
      dealByCode(at, lesser(at + CALL, end), codes, places, part * width, rows, y, toRows, toY);
}

/** Appends to `rows` those that are included, have a finite value and weigh at least `least`. Gives its new length. */
export function listRows(
  start: Int,
  end: Int,
  before: Int,
  included: Bytes,
  values: Floats,
  weights: Floats,
  least: Float,
  rows: Ints,
): Int {
  let n = before;
  for (let row = start; row < end; row++)
    if (included[row] !== 0 && weights[row] >= least && Math.abs(values[row]) < Infinity) rows[n++] = row;
  return n;
}
