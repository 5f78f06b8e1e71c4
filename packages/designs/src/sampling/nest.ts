import { type ColumnSource, InputError, type Labels } from "@svyineq/core";
import { count, quote } from "@svyineq/core/internal";

/** Rows divided into numbered parts. */
export interface Partition {
  readonly of: Int32Array;
  readonly count: number;
}

/** The distinct pairs of a parent and a code, numbered in order of appearance. */
export interface Nested extends Partition {
  readonly parentOf: Int32Array;
  readonly codeOf: Int32Array;
}

export function whole(rows: number): Partition {
  return { of: new Int32Array(rows), count: 1 };
}

/** Divides each part of `parent` by `codes`, which lie in [0, levels). */
export function nest(parent: Partition, codes: Int32Array, levels: number): Nested {
  const parents = parent.of;
  const most = Math.min(codes.length, parent.count * levels);
  const bits = Math.max(1, Math.ceil(Math.log2(2 * most)));
  const mask = 2 ** bits - 1;
  // Open addressing; a slot holds a pair's number plus one. Consecutive codes of a parent share cache lines.
  const slots = new Int32Array(mask + 1);
  const [parentOf, codeOf, of] = [new Int32Array(most), new Int32Array(most), new Int32Array(codes.length)];
  let found = 0;
  for (let row = 0; row < codes.length; row++) {
    const above = parents[row];
    const code = codes[row];
    let slot = ((Math.imul(above, 0x9e3779b1) >>> (32 - bits)) + code) & mask;
    let pair = slots[slot] - 1;
    for (let step = 1; pair >= 0 && (parentOf[pair] !== above || codeOf[pair] !== code); step++) {
      slot = (slot + step) & mask;
      pair = slots[slot] - 1;
    }
    if (pair < 0) {
      pair = found++;
      slots[slot] = found;
      parentOf[pair] = above;
      codeOf[pair] = code;
    }
    of[row] = pair;
  }
  return { of, count: found, parentOf: parentOf.slice(0, found), codeOf: codeOf.slice(0, found) };
}

/** The start of a message about one cell. */
export function cell(data: ColumnSource, row: number, column: string): string {
  return `${data.name}, ${data.locate(row)}, column ${quote(column)}`;
}

/** A column of labels that every row must have. */
export function completeLabels(data: ColumnSource, column: string, what: string): Labels {
  const labels = data.labels(column);
  const row = labels.codes.indexOf(-1);
  if (row < 0) return labels;
  const others = labels.codes.filter((code) => code < 0).length - 1;
  throw new InputError(
    `${cell(data, row, column)}: the ${what} is missing${others > 0 ? `, as in ${count(others, "other row")}` : ""}. ` +
      `Give every row its ${what}, or remove the rows that are not part of the sample.`,
  );
}
