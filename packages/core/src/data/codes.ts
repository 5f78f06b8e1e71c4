import type { ColumnSource } from "../contracts/columns.ts";
import { gather } from "./vectors.ts";

const FEWEST_NINES = 3;
/** How far a code lies beyond every ordinary value, as a multiple, where that alone gives it away. */
const APART = 3;

/** 999, −9999, 99999998, 999999.99: nines, but for a last digit that tells "refused" from "not known". */
function ninesIn(value: number): number {
  const digits = /^(9+[6-9])(?:\.9[6-9]?)?$/.exec(String(Math.abs(value)))?.[1];
  return digits?.length ?? 0;
}

/** From one end of the sorted values, the runs of nines that lie beyond all the others. */
function codesAtEnd(sorted: Float64Array, step: 1 | -1): number[] {
  const codes: number[] = [];
  let [place, rows] = [step > 0 ? 0 : sorted.length - 1, 0];
  for (; sorted[place] * step < 0; place += step, rows++) {
    if (sorted[place] === codes.at(-1)) continue;
    if (ninesIn(sorted[place]) < FEWEST_NINES) break;
    codes.push(sorted[place]);
  }
  const nearest = codes.at(-1);
  if (nearest === undefined) return codes;
  const next = -step * (sorted[place] ?? nearest);
  const isApart = Math.abs(nearest) > APART * next;
  // One row of 998 or 9999 at the top is as likely to be an amount. Six nines are not.
  return isApart || ninesIn(nearest) >= 6 || (rows >= 3 && Math.abs(nearest) > 1.05 * next) ? codes : [];
}

/** The values that look like codes for a missing answer. `sorted` is ascending, with no NaN. */
export function suspectCodes(sorted: Float64Array): number[] {
  return [...codesAtEnd(sorted, 1), ...codesAtEnd(sorted, -1)];
}

/** The same for unsorted values, of these rows or of all. Looking at the extremes first spares nearly every sort. */
export function suspectCodesIn(values: Float64Array, rows?: Int32Array): number[] {
  let [least, greatest] = [Infinity, -Infinity];
  for (let i = 0; i < (rows ?? values).length; i++) {
    const value = values[rows ? rows[i] : i];
    if (value < least) least = value;
    if (value > greatest) greatest = value;
  }
  if (![least, greatest].some((value) => /^-?99/.test(String(value)))) return [];
  const own = rows ? gather(values, rows) : values;
  return suspectCodes(own.filter(Number.isFinite).sort());
}

/** Suspect codes in a column of the files, which a derived column would hide. */
export interface CodedInput {
  readonly column: string;
  readonly codes: readonly number[];
  /** 1 in the rows whose derived value would change if the codes were missing. */
  readonly affected: Int32Array;
}

export interface Derives {
  /** Undefined for a column that is not derived. */
  readonly codedInputs?: (column: string) => readonly CodedInput[] | undefined;
}

export const codedInputs = (data: ColumnSource & Derives, column: string): readonly CodedInput[] | undefined =>
  data.codedInputs?.(column);

/** An expression that names a code has dealt with it. */
export const unnamedIn = (text: string, codes: readonly number[]): number[] =>
  codes.filter((code) => !text.includes(String(Math.abs(code))));

/** The flag that makes a code missing in one column, as a shell takes it. */
export function naFlag(column: string, code: number): string {
  return `--na ${/^[\p{L}_][\p{L}\p{N}_.]*$/u.test(column) ? `${column}=${code}` : `'\`${column}\`=${code}'`}`;
}
