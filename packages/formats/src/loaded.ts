// What the readers share in holding columns.
import { InputError, type Labels } from "@svyineq/core";
import { count, quote } from "@svyineq/core/internal";
import type { LoadedColumns } from "./source.ts";

const FEWEST_SHARED_ROWS = 10_000;

/** Room for a column. A large one is in shared memory, so that another thread can prepare its pages. */
export function columnMemory(rows: number, bytesEach: number, name: string): ArrayBufferLike {
  try {
    return rows < FEWEST_SHARED_ROWS ? new ArrayBuffer(rows * bytesEach) : new SharedArrayBuffer(rows * bytesEach);
  } catch {
    throw new InputError(`There is not enough memory for ${count(rows, "row")} of ${name}. Use fewer rows or columns.`);
  }
}

const MOST_LEVELS_COMPARED = 1000;

/** A note on the first two labels that look like spellings of one: "East" and "EAST.", or "01" and "1". */
function lookalikes(name: string, column: string, { levels }: Labels): string[] {
  if (levels.length > MOST_LEVELS_COMPARED) return [];
  const seen = new Map<string, string>();
  for (const level of levels) {
    const key = level
      .normalize("NFKC")
      .toLowerCase()
      .trim()
      .replace(/^0+(?=\d)|\.0?$/g, "")
      .replace(/\s+/g, " ");
    const other = seen.get(key);
    if (other !== undefined)
      return [`${name}: ${quote(other)} and ${quote(level)} count as different in ${quote(column)}.`];
    seen.set(key, level);
  }
  return [];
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
