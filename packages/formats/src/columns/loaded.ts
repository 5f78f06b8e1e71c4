// What the readers share in holding columns.
import { InputError, type Labels } from "@svyineq/core";
import { type ArrayKind, count, lookalikes, type Memory, quote } from "@svyineq/core/internal";
import { type ColumnSelection, type LoadedColumns } from "./source.ts";

/** Most web pages have no shared memory, and no thread that would need it. */
export const sharedMemory = (bytes: number): ArrayBufferLike =>
  typeof SharedArrayBuffer === "function" ? new SharedArrayBuffer(bytes) : new ArrayBuffer(bytes);

export const locateRow = (row: number): string => `row ${row + 1}`;

/** Room for a column of the file `name`. */
export function newColumn<T>(Kind: ArrayKind<T>, rows: number, name: string, memory?: Memory): T {
  try {
    return memory ? memory.zeros(Kind, rows) : new Kind(rows);
  } catch {
    throw new InputError(`There is not enough memory for ${count(rows, "row")} of ${name}. Use fewer rows or columns.`);
  }
}

/** Columns that have been read, behind the interface that core takes. */
export function loadedColumns(
  about: Omit<LoadedColumns, "numbers" | "labels">,
  numbers: ReadonlyMap<string, Float64Array | ((spare?: Float64Array) => Float64Array)>,
  labels: ReadonlyMap<string, Labels>,
): LoadedColumns {
  const lookUp =
    <T>(held: ReadonlyMap<string, T>, kind: string) =>
    (column: string): T => {
      const found = held.get(column);
      if (found) return found;
      throw new InputError(`Column ${quote(column)} of ${about.name} was not read as ${kind}. Add it to \`${kind}\`.`);
    };
  const notes = [...about.notes, ...[...labels].flatMap(([column, held]) => lookalikes(about.name, column, held))];
  const numbersOf: LoadedColumns["numbers"] = (column, spare) => {
    const held = lookUp(numbers, "numbers")(column);
    return typeof held === "function" ? held(spare) : held;
  };
  return { ...about, notes, numbers: numbersOf, labels: lookUp(labels, "labels") };
}

/** A column that has been read, and can be given in either form. */
export interface ReadColumn {
  numbers(): Float64Array;
  labels(): Labels;
}

/** Each selected column once. */
export function selectedNames(selection: ColumnSelection): string[] {
  return [...new Set([...selection.numbers, ...selection.labels])];
}

/** Converts every selected column, numbers first, so that faults and notes are known before anything is computed. */
export function loadColumns(
  table: Pick<LoadedColumns, "name" | "rows" | "columns" | "locate" | "lastTexts">,
  selection: ColumnSelection,
  columnOf: (name: string) => ReadColumn,
  notes: Iterable<string>,
): LoadedColumns {
  const read = new Map(selectedNames(selection).map((name) => [name, columnOf(name)]));
  const numbers = new Map(selection.numbers.map((name) => [name, (read.get(name) as ReadColumn).numbers()]));
  const labels = new Map(selection.labels.map((name) => [name, (read.get(name) as ReadColumn).labels()]));
  return loadedColumns({ ...table, notes: [...notes] }, numbers, labels);
}

/** `array` if it has room for `rows` rows of the file `name`, or else a copy that has, and room for `expected`. */
export function withRoom<T extends Float64Array | Int32Array>(
  array: T,
  rows: number,
  expected: number,
  name: string,
): T {
  if (rows <= array.length) return array;
  const larger = newColumn(array.constructor as unknown as ArrayKind<T>, rows <= expected ? expected : 2 * rows, name);
  larger.set(array);
  return larger;
}
