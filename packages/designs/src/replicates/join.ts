import { type ColumnSource, InputError, type Labels } from "@svyineq/core";
import { count, listSome, quote } from "@svyineq/core/internal";
import { completeLabels, indices, nest, whole } from "../sampling/nest.ts";

const plainNumber = (text: string): string => /^\s*0*(\d+)(?:\.0*)?\s*$/.exec(text)?.[1] ?? text;

/** Each level of `left` as an index into `right`, or `right.length` where there is none. */
export function matchLevels(left: readonly string[], right: readonly string[]): Int32Array {
  const match = (from: readonly string[], to: readonly string[]): Int32Array => {
    const index = new Map(to.map((text, level) => [text, level]));
    return Int32Array.from(from, (text) => index.get(text) ?? to.length);
  };
  const exact = match(left, right);
  if (!exact.includes(right.length)) return exact;
  // A fixed-width file pads "7" to "00007". The padding is ignored only if it tells no two keys of a file apart.
  const [from, to] = [left.map(plainNumber), right.map(plainNumber)];
  return new Set(from).size === from.length && new Set(to).size === to.length ? match(from, to) : exact;
}

function examples(source: ColumnSource, labels: readonly Labels[], rows: readonly number[]): string {
  const keyAt = (row: number): string => labels.map(({ codes, levels }) => quote(levels[codes[row]])).join(" + ");
  const shown = rows.map((row, i) => (i < 3 ? `${keyAt(row)} (${source.locate(row)})` : ""));
  return listSome(shown, 3);
}

/** For each row of `data`, the one row of `file` with the same key. Outside the population there may be none: -1. */
export function joinRows(
  data: ColumnSource,
  key: readonly string[],
  file: ColumnSource,
  fileKey: readonly string[],
): Int32Array {
  const needs = (row: number): boolean => data.inPopulation?.[row] !== 0;
  const left = key.map((column) => completeLabels(data, column, "key", needs));
  const right = fileKey.map((column) => completeLabels(file, column, "key"));
  // The file's rows come first, so that without duplicates each key's number is its row in the file.
  const keys = left.reduce(
    (parts, { codes, levels }, k) => {
      const matched = matchLevels(levels, right[k].levels);
      const stacked = new Int32Array(file.rows + data.rows);
      stacked.set(right[k].codes);
      for (let row = 0; row < data.rows; row++) stacked[file.rows + row] = matched[codes[row]];
      return nest(parts, stacked, right[k].levels.length + 1);
    },
    whole(file.rows + data.rows),
  ).of;

  const repeated: number[] = [];
  for (let row = 0; row < file.rows; row++) if (keys[row] !== row - repeated.length) repeated.push(row);
  if (repeated.length > 0) {
    throw new InputError(
      `${file.name}: the key ${fileKey.map(quote).join(" + ")} repeats that of an earlier row in ` +
        `${count(repeated.length, "row")}: ${examples(file, right, repeated)}. ` +
        'Give "replicates.key" all the columns that identify a row of this file.',
    );
  }
  const rows = keys.subarray(file.rows).map((row) => (row < file.rows ? row : -1));
  const unmatched = [...indices(data.rows).filter((row) => rows[row] < 0 && needs(row))];
  if (unmatched.length > 0) {
    throw new InputError(
      `${data.name}: the key ${key.map(quote).join(" + ")} has no match in ${file.name} for ` +
        `${count(unmatched.length, "row")}: ${examples(data, left, unmatched)}. ` +
        `${file.rows > 0 ? `That file's first key is ${examples(file, right, [0])}. ` : ""}` +
        'Check "replicates.key", and that both files come from the same release.',
    );
  }
  return rows;
}
