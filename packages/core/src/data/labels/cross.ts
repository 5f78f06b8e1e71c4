// Columns of labels as keys, alone or crossed.
import type { Labels } from "../../contracts/columns.ts";
import { slotsFor } from "./text-index.ts";

/** Rows in numbered groups. A row whose key is missing has −1. */
export interface Groups {
  readonly codes: Int32Array;
  readonly count: number;
}

export const groupsOf = ({ codes, levels }: Labels): Groups => ({ codes, count: levels.length });

/** Gives each row the value that its code points to, or `absent` for −1. */
export function spread<T extends Float64Array | Int32Array>(values: T, codes: Int32Array, out: T, absent: number): T {
  for (let row = 0; row < codes.length; row++) out[row] = codes[row] < 0 ? absent : values[codes[row]];
  return out;
}

/** The distinct pairs of two keys, numbered in order of appearance. */
export function crossGroups({ codes: a, count: aCount }: Groups, { codes: b, count: bCount }: Groups): Groups {
  const most = Math.min(a.length, aCount * bCount);
  const [codes, firstRows, slots] = [new Int32Array(a.length), new Int32Array(most), slotsFor(most)];
  const mask = slots.length - 1;
  let count = 0;
  for (let row = 0; row < a.length; row++) {
    if (a[row] < 0 || b[row] < 0) codes[row] = -1;
    else if (row > 0 && a[row] === a[row - 1] && b[row] === b[row - 1]) codes[row] = codes[row - 1];
    else {
      const hash = Math.imul(Math.imul(a[row], 0x9e3779b1) + b[row], 0x85ebca6b);
      let slot = (hash ^ (hash >>> 15)) & mask;
      for (; slots[slot] !== 0; slot = (slot + 1) & mask) {
        const first = firstRows[slots[slot] - 1];
        if (a[first] === a[row] && b[first] === b[row]) break;
      }
      if (slots[slot] === 0) {
        firstRows[count] = row;
        slots[slot] = ++count;
      }
      codes[row] = slots[slot] - 1;
    }
  }
  return { codes, count };
}
