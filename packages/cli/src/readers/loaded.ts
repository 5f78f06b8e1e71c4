// What the readers share in holding columns.
import { InputError, type Labels } from "@svyineq/core";
import { count, quote } from "@svyineq/core/internal";
import type { LoadedColumns } from "./source.ts";

const FEWEST_SHARED_ROWS = 10_000;

/** Room for a column. A large one is in shared memory, so that threads read it without a copy. */
export function columnMemory(rows: number, bytesEach: number, name: string): ArrayBufferLike {
  try {
    return rows < FEWEST_SHARED_ROWS ? new ArrayBuffer(rows * bytesEach) : new SharedArrayBuffer(rows * bytesEach);
  } catch {
    throw new InputError(`There is not enough memory for ${count(rows, "row")} of ${name}. Use fewer rows or columns.`);
  }
}

/** Columns that have been read, behind the interface that core takes. */
export function loadedColumns(
  about: Omit<LoadedColumns, "numbers" | "labels">,
  numbers: ReadonlyMap<string, Float64Array>,
  labels: ReadonlyMap<string, Labels>,
): LoadedColumns {
  const lookUp =
    <T>(held: ReadonlyMap<string, T>, kind: string) =>
    (column: string): T => {
      const found = held.get(column);
      if (found) return found;
      throw new InputError(`Column ${quote(column)} of ${about.name} was not read as ${kind}. Add it to \`${kind}\`.`);
    };
  return { ...about, numbers: lookUp(numbers, "numbers"), labels: lookUp(labels, "labels") };
}
