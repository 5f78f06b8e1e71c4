// Joins Arrow vectors, as Parquet and Arrow files deliver them, into whole columns.
import { InputError, type Labels } from "@svyineq/core";
import { findColumn, toColumnSource } from "@svyineq/core/internal";
import { type Data, DataType, Table, Vector } from "apache-arrow";
import type { Host } from "../bytes/input.ts";
import { checkShape } from "../bytes/limits.ts";
import { textColumn } from "../columns/coded.ts";
import { Distinct } from "../columns/labels.ts";
import { loadColumns, locateRow, newColumn, type ReadColumn } from "../columns/loaded.ts";
import { blankCodes, isMissingText } from "../columns/missing.ts";
import { faultError } from "../columns/number-text.ts";
import {
  type ColumnAbout,
  type ColumnSelection,
  type LoadedColumns,
  optionsFor,
  type ReadOptions,
} from "../columns/source.ts";

const isText = (type: DataType): boolean =>
  DataType.isDictionary(type) || DataType.isUtf8(type) || DataType.isLargeUtf8(type) || DataType.isUtf8View(type);

/** Whether a column can be read as numbers without parsing. */
export function kindOf(type: DataType | undefined): ColumnAbout["kind"] {
  const numeric = DataType.isInt(type) || DataType.isFloat(type) || DataType.isDecimal(type) || DataType.isBool(type);
  return numeric ? "numbers" : type && "text";
}

/** apache-arrow trusts a file's lengths, and would give zeros or nulls for the values that are not there. */
function checkLengths(chunk: Data): void {
  const { length, type, values, valueOffsets, nullBitmap, stride } = chunk as Data & { values?: ArrayLike<unknown> };
  const held = values?.length ?? 0;
  let whole = held >= length * stride;
  if (DataType.isBool(type)) whole = 8 * held >= length;
  else if (DataType.isUtf8(type) || DataType.isLargeUtf8(type))
    whole = Number((valueOffsets as Int32Array)[length]) <= held;
  else if (!values) whole = true;
  if (length > 0 && (!whole || (chunk.nullCount > 0 && !DataType.isNull(type) && 8 * nullBitmap.length < length))) {
    throw new Error("a column is shorter than it claims");
  }
  for (const entries of chunk.dictionary?.data ?? []) checkLengths(entries);
}

/** `set` is slow to convert into shared memory. Four cells a turn, since V8 looks both arrays up after each write. */
function widen(wholes: Int32Array, out: Float64Array): void {
  const n = out.length;
  let row = 0;
  for (; row < (n & 3); row++) out[row] = wholes[row];
  for (; row < n; row += 4) {
    const a = wholes[row];
    const b = wholes[row + 1];
    const c = wholes[row + 2];
    const d = wholes[row + 3];
    out[row] = a;
    out[row + 1] = b;
    out[row + 2] = c;
    out[row + 3] = d;
  }
}

interface OpenFile extends Pick<LoadedColumns, "name" | "columns" | "rows"> {
  readonly options: ReadOptions;
  readonly host: Host;
}

/** One selected column, while it is read. */
export class Collector implements ReadColumn {
  readonly column: string;
  /** The rows added so far. */
  rows = 0;
  readonly #file: OpenFile;
  readonly #asLabels: boolean;
  readonly #values: Float64Array | undefined;
  readonly #levels: Distinct<string>;
  #codes: Int32Array = new Int32Array(0);
  #isText = false;
  #ordered = false;
  #mayBeInfinite = false;

  /** `file` has the column's own options. `values` is the room for its numbers, if they are wanted. */
  constructor(file: OpenFile, column: string, values: Float64Array | undefined, asLabels: boolean) {
    this.#file = file;
    this.column = column;
    this.#values = values;
    this.#asLabels = asLabels;
    this.#levels = new Distinct(file.name, column);
  }

  /** Copies the chunk. */
  add(chunk: Data | readonly (string | null)[]): void {
    const { name, rows, host } = this.#file;
    if (this.rows + chunk.length > rows) throw new Error("a column is longer than the table");
    const data = "type" in chunk ? chunk : undefined;
    if (data) checkLengths(data);
    const table = data ? new Table({ [this.column]: new Vector([data]) }) : { [this.column]: chunk };
    const source = toColumnSource(table, name);
    this.#isText = !data || isText(data.type);
    if (this.#values && !this.#isText) {
      const isNumber = DataType.isInt(data?.type) || DataType.isFloat(data?.type);
      const stored: unknown = isNumber && data?.nullCount === 0 && data.values;
      const plain = stored instanceof Float64Array;
      if (stored instanceof Int32Array) widen(stored, this.#values.subarray(this.rows, this.rows + chunk.length));
      else this.#values.set(plain ? stored.subarray(0, chunk.length) : source.numbers(this.column), this.rows);
      this.#mayBeInfinite ||= !DataType.isInt(data?.type);
    }
    if (this.#asLabels || this.#isText) {
      if (this.#codes.length === 0) this.#codes = newColumn(Int32Array, rows, name, host.memory);
      this.#addLabels(source.labels(this.column));
    }
    this.rows += chunk.length;
  }

  #addLabels({ codes, levels, ordered }: Labels): void {
    this.#ordered = ordered === true;
    checkShape(this.#file.name, "label", this.#levels.keys.length + levels.length);
    const translation = levels.map((text) => this.#levels.codeOf(text));
    const out = this.#codes.subarray(this.rows);
    for (let row = 0; row < codes.length; row++) out[row] = codes[row] < 0 ? -1 : translation[codes[row]];
  }

  numbers(): Float64Array {
    const { name, options } = this.#file;
    const place = { name, column: this.column, locate: locateRow };
    const values = this.#values as Float64Array;
    if (this.#isText) {
      const context = { ...place, options, notes: new Set<string>() };
      values.set(textColumn(this.#codes, this.#levels.keys, () => new Map(), context).numbers());
      return values;
    }
    for (let row = 0; this.#mayBeInfinite && row < values.length; row++) {
      if (Math.abs(values[row]) === Infinity)
        throw faultError({ row, text: String(values[row]), kind: "infinite" }, place);
    }
    return blankCodes(values, options.na);
  }

  /** These formats have nulls, so a text such as NA is a label unless `--na` names it. This renumbers the codes. */
  labels(): Labels {
    const { na = [] } = this.#file.options;
    const isCode = (text: string): boolean => na.includes(text) || (isMissingText(text, na) && !isMissingText(text));
    const all = this.#levels.keys;
    const levels: string[] = [];
    const translation = all.map((text) => (isCode(text) ? -1 : levels.push(text) - 1));
    const codes = this.#codes;
    if (levels.length < all.length)
      for (let row = 0; row < codes.length; row++) codes[row] = translation[codes[row]] ?? -1;
    return { codes, levels, ordered: this.#ordered };
  }
}

/** Reads a selection: `fill` adds every row to each collector. */
export async function collect(
  file: OpenFile,
  selection: ColumnSelection,
  fill: (collectors: readonly Collector[]) => Promise<void>,
): Promise<LoadedColumns> {
  const { name, columns, rows, options, host } = file;
  if (rows === 0) throw new InputError(`${name} has columns but no rows.`);
  const [numbers, labels] = [selection.numbers, selection.labels].map(
    (wanted) => new Set(wanted.map((column) => findColumn(columns, column, name))),
  );
  const spares = selection.recycle?.filter((spare) => spare.length === rows) ?? [];
  if (!selection.recycle) host.expectRows?.(rows, rows * (8 * numbers.size + 4 * labels.size));
  const names = [...new Set([...numbers, ...labels])];
  const collectors = names.map((column) => {
    const values = numbers.has(column)
      ? (spares.shift() ?? newColumn(Float64Array, rows, name, host.memory))
      : undefined;
    const own = { ...file, options: optionsFor(column, selection, options) };
    return new Collector(own, column, values, labels.has(column));
  });
  await fill(collectors);
  const exact = { numbers: [...numbers], labels: names.filter((column) => labels.has(column)) };
  const columnOf = (column: string): Collector => collectors[names.indexOf(column)];
  return loadColumns({ name, rows, columns, locate: locateRow }, exact, columnOf, []);
}
