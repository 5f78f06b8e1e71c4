import { InputError, type Labels } from "@svyineq/core";
import { quote } from "@svyineq/core/internal";
import { columnMemory, loadedColumns } from "../loaded.ts";
import type { ColumnSelection, LoadedColumns } from "../source.ts";
import type { CellPlace } from "../text/number-text.ts";

/** A column that has been read, and can be given in either form. */
export interface ReadColumn {
  numbers(): Float64Array;
  labels(): Labels;
}

/** Each selected column once. */
export function selectedNames(selection: ColumnSelection): string[] {
  return [...new Set([...selection.numbers, ...selection.labels])];
}

/** Converts every selected column at once, so that faults and notes are known before anything is computed. */
export function loadColumns(
  table: Pick<LoadedColumns, "name" | "rows" | "columns" | "locate">,
  selection: ColumnSelection,
  columnOf: (name: string) => ReadColumn,
  notes: Iterable<string>,
): LoadedColumns {
  const numbers = new Map(selection.numbers.map((name) => [name, columnOf(name).numbers()]));
  const labels = new Map(selection.labels.map((name) => [name, columnOf(name).labels()]));
  return loadedColumns({ ...table, notes: [...notes] }, numbers, labels);
}

/** `problem` completes a sentence that begins with the cell's text. */
export function cellError({ name, column, locate }: CellPlace, row: number, text: string, problem: string): InputError {
  return new InputError(`${name}, ${locate(row)}, column ${quote(column)}: ${quote(text)} ${problem}`);
}

/** `array` if it has room for `rows` rows of the file `name`, or else a copy that has, and room for `expected`. */
export function withRoom<T extends Float64Array | Int32Array>(
  array: T,
  rows: number,
  expected: number,
  name: string,
): T {
  if (rows <= array.length) return array;
  const Kind = array.constructor as new (memory: ArrayBufferLike) => T;
  const larger = new Kind(columnMemory(rows <= expected ? expected : 2 * rows, array.BYTES_PER_ELEMENT, name));
  larger.set(array);
  return larger;
}
