// Functions of a group of rows, such as a household. They are unweighted, and missing if a member's value is.
import type { Groups } from "../labels/cross.ts";
import { maskOf } from "./arithmetic.ts";

/** Each group's value. */
type Summary = (values: Float64Array, groups: Groups) => Float64Array;

function sums(values: Float64Array, { codes, count }: Groups): Float64Array {
  const [totals, mask] = [new Float64Array(count), maskOf(values)];
  for (let row = 0; row < codes.length; row++) if (codes[row] >= 0) totals[codes[row]] += values[row & mask];
  return totals;
}

const sizes = (groups: Groups): Float64Array => sums(Float64Array.of(1), groups);

const extremes =
  (sign: 1 | -1): Summary =>
  (values, { codes, count }) => {
    const [largest, mask] = [new Float64Array(count).fill(-Infinity), maskOf(values)];
    for (let row = 0; row < codes.length; row++) {
      const value = values[row & mask];
      if (codes[row] >= 0)
        largest[codes[row]] = Math.max(largest[codes[row]], value === Infinity ? value : sign * value);
    }
    return largest.map((value) => (value === Infinity ? value : sign * value));
  };

export const ADULT_AGE = 14;

/** Eurostat's formula: 1 + 0.5 × (members aged 14 or more − 1) + 0.3 × members under 14. Tenths add up exactly. */
function modifiedOecd(ages: Float64Array, { codes, count }: Groups): Float64Array {
  const [tenths, mask] = [new Float64Array(count).fill(5), maskOf(ages)];
  for (let row = 0; row < codes.length; row++) {
    const age = ages[row & mask];
    if (codes[row] >= 0) tenths[codes[row]] += Number.isFinite(age) ? (age >= ADULT_AGE ? 5 : 3) : age;
  }
  for (let group = 0; group < count; group++) tenths[group] /= 10;
  return tenths;
}

export const SUMMARIES: Readonly<Record<string, Summary>> = {
  sum: sums,
  count: (_, groups) => sizes(groups),
  mean(values, groups) {
    const members = sizes(groups);
    return sums(values, groups).map((total, group) => total / members[group]);
  },
  min: extremes(-1),
  max: extremes(1),
  modified_oecd: modifiedOecd,
};

/** The first row whose label differs from that of an earlier member of its group, or −1. */
export function firstStraddler({ codes, count }: Groups, labels: Int32Array): number {
  const seen = new Int32Array(count).fill(-1);
  for (let row = 0; row < codes.length; row++) {
    if (codes[row] < 0) continue;
    if (seen[codes[row]] >= 0 && seen[codes[row]] !== labels[row]) return row;
    seen[codes[row]] = labels[row];
  }
  return -1;
}
