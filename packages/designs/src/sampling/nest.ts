import { type ColumnSource, InputError, type Labels } from "@svyineq/core";
import { count, quote } from "@svyineq/core/internal";
import { indices } from "./design.ts";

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

export function whole(rows: number): Partition {
  return { of: new Int32Array(rows), count: 1 };
}

/** Numbers pairs of whole numbers in order of appearance, by open addressing. */
class Pairs {
  count = 0;
  readonly parentOf: Int32Array;
  readonly codeOf: Int32Array;
  /** A pair's number plus one. It is made when first needed, which it never is if no code has two parents. */
  #slots: Int32Array | undefined;

  constructor(most: number) {
    this.parentOf = new Int32Array(most);
    this.codeOf = new Int32Array(most);
  }

  add(parent: number, code: number): number {
    this.parentOf[this.count] = parent;
    this.codeOf[this.count] = code;
    return this.count++;
  }

  findOrAdd(parent: number, code: number): number {
    const slots = (this.#slots ??= new Int32Array(2 << (32 - Math.clz32(this.codeOf.length))));
    const mask = slots.length - 1;
    let slot = ((Math.imul(parent, 0x9e3779b1) >>> Math.clz32(mask)) + Math.imul(code, 0x85ebca6b)) & mask;
    for (let step = 1; slots[slot] !== 0; slot = (slot + step++) & mask) {
      const pair = slots[slot] - 1;
      if (this.parentOf[pair] === parent && this.codeOf[pair] === code) return pair;
    }
    slots[slot] = this.count + 1;
    return this.add(parent, code);
  }
}

/** `first` holds each code's first pair; only its pairs with other parents need hashing. */
function numberRows(pairs: Pairs, parents: Int32Array, codes: Int32Array, first: Int32Array, out: Int32Array): void {
  const { parentOf } = pairs;
  for (let row = 0; row < codes.length; row++) {
    const code = codes[row];
    let pair = first[code];
    if (pair < 0) first[code] = pair = pairs.add(parents[row], code);
    else if (parentOf[pair] !== parents[row]) pair = pairs.findOrAdd(parents[row], code);
    out[row] = pair;
  }
}

/** Divides each part of `parent` by `codes`, which lie in [0, levels). The pairs are numbered in order of appearance. */
export function nest(parent: Partition, codes: Int32Array, levels: number): Nested {
  const pairs = new Pairs(Math.min(codes.length, parent.count * levels));
  const of = new Int32Array(codes.length);
  numberRows(pairs, parent.of, codes, new Int32Array(levels).fill(-1), of);
  const { count: found, parentOf, codeOf } = pairs;
  return { of, count: found, parentOf: parentOf.slice(0, found), codeOf: codeOf.slice(0, found) };
}

/** Fills in each code's parent, and says whether no code has two. */
function findParents(parents: Int32Array | undefined, codes: Int32Array, parentOf: Int32Array): boolean {
  for (let row = 0; row < codes.length; row++) {
    const parent = parents === undefined ? 0 : parents[row];
    const known = parentOf[codes[row]];
    if (known === parent) continue;
    if (known >= 0) return false;
    parentOf[codes[row]] = parent;
  }
  return true;
}

/** As `nest`, in any order. Labels that are already unique keep their codes, which saves an array of all rows. */
export function nestLabels(parent: Partition | undefined, { codes, levels: { length } }: Labels): Nested {
  const parentOf = new Int32Array(length).fill(-1);
  if (findParents(parent?.of, codes, parentOf) && !parentOf.includes(-1))
    return { of: codes, count: length, parentOf, codeOf: indices(length) };
  return nest(parent ?? whole(codes.length), codes, length);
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
