export type Value = number | string | boolean;

/** A formula with its stored result, if it has one, or an error such as "#N/A". */
export interface Special {
  readonly formula?: string;
  readonly value?: Value;
  readonly error?: string;
}

/** Undefined where empty or blank. */
export type Cell = Value | Special | undefined;

/** A row that is not blank. `index` counts from 0. */
export interface Row {
  readonly index: number;
  readonly cells: readonly Cell[];
}

/** Its first and last row and column, from 0. */
export type Merge = Record<"s" | "e", { readonly r: number; readonly c: number }>;

export interface Sheet {
  readonly name: string;
  readonly hidden: boolean;
  read(): Promise<{ rows: Row[]; merges: Merge[] }>;
}

export function cellOf(stored: Value | undefined, formula?: string, error?: string): Cell {
  const value = typeof stored === "string" ? stored.trim() : stored;
  if (formula !== undefined || error !== undefined) return { formula, value, error };
  return value === "" ? undefined : value;
}

export const shownIn = (cell: Cell): Value | undefined => (typeof cell === "object" ? cell.value : cell);

/** 0 for "A", 26 for "AA". */
export function placeOf(letters: string): number {
  let place = 0;
  for (let i = 0; i < letters.length; i++) place = 26 * place + letters.charCodeAt(i) - 64;
  return place - 1;
}
