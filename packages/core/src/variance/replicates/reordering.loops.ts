import { type Floats, type Int, type Ints, type Shorts } from "../../data/portable.ts";
import { copyCells } from "../../data/simd.loops.ts";
import { partStart } from "../../data/vectors.loops.ts";

/** An odd number of cache lines. The bins fill in step, and at a power of two apart they would evict each other. */
export const BIN: Int = 8 * 4057;

export function markBins(start: Int, end: Int, rows: Ints, slots: Ints): void {
  for (let i = start; i < end; i++) slots[rows[i]] = partStart(1, BIN, i) + 1;
}

/** Turns each row's bin, from 1, into its place among the bins, or −1 if it has none. `next` has each bin's start. */
export function fillBins(start: Int, end: Int, _: Int, slots: Ints, next: Ints): Int {
  for (let row = start; row < end; row++) {
    const bin = slots[row] - 1;
    slots[row] = bin < 0 ? -1 : next[bin];
    if (bin >= 0) next[bin]++;
  }
  return 0;
}

export function placeInBins(start: Int, end: Int, slots: Ints, rows: Ints, places: Shorts): void {
  for (let i = start; i < end; i++) places[i] = slots[rows[i]] % BIN;
}

export function dealToBins(start: Int, end: Int, values: Floats, slots: Ints, out: Floats): void {
  let row = start;
  for (; (end - row) & 3; row++) if (slots[row] >= 0) out[slots[row]] = values[row];
  for (; row < end; row += 4) {
    const first = slots[row];
    const second = slots[row + 1];
    const third = slots[row + 2];
    const fourth = slots[row + 3];
    const a = values[row];
    const b = values[row + 1];
    const c = values[row + 2];
    const d = values[row + 3];
    if (first >= 0) out[first] = a;
    if (second >= 0) out[second] = b;
    if (third >= 0) out[third] = c;
    if (fourth >= 0) out[fourth] = d;
  }
}

/** The bin lies in `copies`, from `own` on. */
export function takeFromBin(start: Int, end: Int, out: Floats, places: Shorts, copies: Floats, own: Int): void {
  let i = start;
  for (; (end - i) & 3; i++) out[i] = copies[own + places[i]];
  for (; i < end; i += 4) {
    const a = copies[own + places[i]];
    const b = copies[own + places[i + 1]];
    const c = copies[own + places[i + 2]];
    const d = copies[own + places[i + 3]];
    out[i] = a;
    out[i + 1] = b;
    out[i + 2] = c;
    out[i + 3] = d;
  }
}

/** `starts` has, bin by bin, where each of `width` rankings' cells start in `out`. `copies` has room for a bin a part. */
export function orderBins(
  first: Int,
  last: Int,
  parts: Int,
  bins: Int,
  width: Int,
  starts: Ints,
  places: Shorts,
  copies: Floats,
  out: Floats,
): void {
  for (let at = width * partStart(first, parts, bins); at < width * partStart(last, parts, bins); at += width) {
    copyCells(starts[at], starts[at + width], out, copies, first * BIN);
    for (let k = at; k < at + width; k++) takeFromBin(starts[k], starts[k + width], out, places, copies, first * BIN);
  }
}
