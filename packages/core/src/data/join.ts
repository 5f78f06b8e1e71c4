// Many rows to one: for a household file, and for a file of replicate weights.
import type { ColumnSource, Labels } from "../contracts/columns.ts";
import { InputError } from "../contracts/errors.ts";
import { count, listSome, quote } from "../contracts/wording.ts";
import { crossGroups, type Groups } from "./labels/cross.ts";
import { placesIn, plainLevels } from "./labels/levels.ts";

/** One side of a join. */
export interface Keyed {
  readonly source: ColumnSource;
  readonly key: readonly string[];
}

export interface JoinRules {
  /** What the user calls the key: "--key". */
  readonly setting: string;
  /** Whether a row of the data must have a match. One that need not, and has none, gets −1. */
  readonly needs: (row: number) => boolean;
  /** A further remedy for rows without a match. */
  readonly advice?: string;
}

const misses = (places: Int32Array): number => places.reduce((sum, place) => sum + Number(place < 0), 0);

/** The place of each level of `left` in `right`: by its text or else, if more match so, by its code or plain number. */
export function matchLevels(left: Omit<Labels, "codes">, right: Omit<Labels, "codes">): Int32Array {
  const exact = placesIn(right.levels, left.levels);
  if (!exact.includes(-1)) return exact;
  const [from, to] = [left, right].map(({ levels, values }) => plainLevels(values ?? levels));
  if (from === left.levels && to === right.levels) return exact;
  const plain = placesIn(to, from);
  return misses(plain) < misses(exact) ? plain : exact;
}

/** "2 rows: "707" (line 4), "708" (line 9)". */
export function rowsWithKeys({ source, key }: Keyed, rows: ArrayLike<number>): string {
  const labels = key.map((column) => source.labels(column));
  const keyAt = (row: number): string => labels.map(({ codes, levels }) => quote(levels[codes[row]])).join(" + ");
  const shown = Array.from(rows, (row, k) => (k < 3 ? `${keyAt(row)} (${source.locate(row)})` : ""));
  return `${count(rows.length, "row")}: ${listSome(shown, 3)}`;
}

function keyLabels({ source, key }: Keyed, needs: (row: number) => boolean): Labels[] {
  return key.map((column) => {
    const labels = source.labels(column);
    const lacking = labels.codes.includes(-1)
      ? [...labels.codes.keys()].filter((row) => labels.codes[row] < 0 && needs(row))
      : [];
    if (lacking.length === 0) return labels;
    const [row, others] = [lacking[0], lacking.length - 1];
    throw new InputError(
      `${source.name}, ${source.locate(row)}, column ${quote(column)}: the key is missing` +
        `${others > 0 ? `, as in ${count(others, "other row")}` : ""}. ` +
        "Give every row its key, or remove the rows that are not part of the sample.",
    );
  });
}

/** One key for the file's rows followed by the data's, in the file's codes. */
function bothKeys(left: Labels, right: Labels): Groups {
  const [places, { length }] = [matchLevels(left, right), right.codes];
  const codes = new Int32Array(length + left.codes.length);
  codes.set(right.codes);
  for (let row = 0; row < left.codes.length; row++) {
    codes[length + row] = left.codes[row] < 0 ? -1 : places[left.codes[row]];
  }
  return { codes, count: right.levels.length };
}

/** For each row of `data`, the one row of `file` with the same key. Rows of `data` may share one. */
export function joinRows(data: Keyed, file: Keyed, { setting, needs, advice }: JoinRules): Int32Array {
  const [left, right] = [keyLabels(data, needs), keyLabels(file, () => true)];
  const keys = left.map((labels, k) => bothKeys(labels, right[k])).reduce(crossGroups);
  const { name, rows: fileRows } = file.source;
  const rowOf = new Int32Array(keys.count).fill(-1);
  const repeated: number[] = [];
  for (let row = 0; row < fileRows; row++) {
    if (rowOf[keys.codes[row]] < 0) rowOf[keys.codes[row]] = row;
    else repeated.push(row);
  }
  if (repeated.length > 0) {
    throw new InputError(
      `${name}: the key ${file.key.map(quote).join(" + ")} repeats that of an earlier row in ` +
        `${rowsWithKeys(file, repeated)}. The first repeats ${file.source.locate(rowOf[keys.codes[repeated[0]]])}. ` +
        `Give ${setting} all the columns that identify a row of this file.`,
    );
  }
  const rows = keys.codes.subarray(fileRows);
  const unmatched: number[] = [];
  for (let row = 0; row < rows.length; row++) {
    if ((rows[row] < 0 || (rows[row] = rowOf[rows[row]]) < 0) && needs(row)) unmatched.push(row);
  }
  if (unmatched.length === 0) return rows;
  throw new InputError(
    `${data.source.name}: the key ${data.key.map(quote).join(" + ")} has no match in ${name} for ` +
      `${rowsWithKeys(data, unmatched)}. ` +
      `${fileRows > 0 ? `That file's first key is ${rowsWithKeys(file, [0]).replace("1 row: ", "")}. ` : ""}` +
      `Check ${setting}, and that both files come from the same release.${advice ? ` ${advice}` : ""}`,
  );
}
