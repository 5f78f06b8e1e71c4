import { type ColumnSource, InputError, type Labels } from "@svyineq/core";
import { count, countCodesOutside, findParents, type Memory, memoryOf, quote, usesAll } from "@svyineq/core/internal";

/** Rows divided into numbered parts. */
export interface Partition {
  readonly of: Int32Array;
  readonly count: number;
}

/** The distinct pairs of a parent and a code. */
export interface Nested extends Partition {
  readonly parentOf: Int32Array;
  readonly codeOf: Int32Array;
}

/** 0, 1, … n − 1. */
export function indices(n: number): Int32Array {
  const out = new Int32Array(n);
  for (let i = 0; i < n; i++) out[i] = i;
  return out;
}

export function whole(rows: number): Partition {
  return { of: new Int32Array(rows), count: 1 };
}

/** Divides each part of `parent` by `codes`, which lie in [0, levels). The pairs are numbered in order of appearance. */
export function nest({ of: parents, count: parts }: Partition, codes: Int32Array, levels: number): Nested {
  // Each pair's number plus one: in a table of all possible pairs, unless that is much longer than the data.
  const table = parts * levels <= 16 * codes.length ? new Int32Array(parts * levels) : undefined;
  const sparse = new Map<number, number>();
  const most = Math.min(codes.length, parts * levels);
  const [of, parentOf, codeOf] = [new Int32Array(codes.length), new Int32Array(most), new Int32Array(most)];
  let found = 0;
  for (let row = 0; row < codes.length; row++) {
    const key = parents[row] * levels + codes[row];
    let pair = table ? table[key] : sparse.get(key);
    if (!pair) {
      parentOf[found] = parents[row];
      codeOf[found] = codes[row];
      pair = ++found;
      if (table) table[key] = pair;
      else sparse.set(key, pair);
    }
    of[row] = pair - 1;
  }
  return { of, count: found, parentOf: parentOf.slice(0, found), codeOf: codeOf.slice(0, found) };
}

/** As `nest`, in any order. Labels that are already unique keep their codes, which saves an array of all rows. */
export function nestLabels(parent: Partition | undefined, labels: Labels, memory: Memory): Nested {
  const [{ codes }, { length }] = [labels, labels.levels];
  const parentOf = memory.zeros(Int32Array, length).fill(parent ? -1 : 0);
  const isNested = parent
    ? memory.fold(findParents, codes.length, 0, parent.of, codes, parentOf) === 0 && !parentOf.includes(-1)
    : usesAll(labels, memory);
  if (isNested) return { of: codes, count: length, parentOf, codeOf: indices(length) };
  return nest(parent ?? whole(codes.length), codes, length);
}

/** The start of a message about one cell. */
export function cell(data: ColumnSource, row: number, column: string): string {
  return `${data.name}, ${data.locate(row)}, column ${quote(column)}`;
}

/** A column of labels. Where one is missing in a row that `needs` none, it becomes the label "". */
export function completeLabels(
  data: ColumnSource,
  column: string,
  what: string,
  needs = (_row: number): boolean => true,
): Labels {
  const labels = data.labels(column);
  const { codes, levels } = labels;
  if (memoryOf(data).fold(countCodesOutside, codes.length, 0, codes, 0, levels.length) === 0) return labels;
  const lacking = indices(codes.length).filter((row) => codes[row] < 0 && needs(row));
  if (lacking.length === 0)
    return { codes: codes.map((code) => (code < 0 ? levels.length : code)), levels: [...levels, ""] };
  const others = lacking.length > 1 ? `, as in ${count(lacking.length - 1, "other row")}` : "";
  throw new InputError(
    `${cell(data, lacking[0], column)}: the ${what} is missing${others}. ` +
      `Give every row its ${what}, or remove the rows that are not part of the sample.`,
  );
}

/** The cells of crossed columns, or one cell if there are none. */
export function cross(data: ColumnSource, columns: readonly Labels[]): Partition & { label: (part: number) => string } {
  if (columns.length === 0) return { ...whole(data.rows), label: () => "all" };
  const outer = columns.length > 1 ? cross(data, columns.slice(0, -1)) : undefined;
  const labels = columns[columns.length - 1];
  const { of, count: cells, parentOf, codeOf } = nestLabels(outer, labels, memoryOf(data));
  const label = (part: number): string =>
    `${outer ? `${outer.label(parentOf[part])} × ` : ""}${labels.levels[codeOf[part]]}`;
  return { of, count: cells, label };
}
