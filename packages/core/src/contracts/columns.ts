import { InputError } from "./errors.ts";
import { quote, suggest } from "./wording.ts";

/** A column read as text. */
export interface Labels {
  /** For each row, its index in `levels`, or -1 where the value is missing. */
  readonly codes: Int32Array;
  /** Distinct texts. */
  readonly levels: readonly string[];
  /** True if `levels` are in an order that the file declares, such as that of the codes behind value labels. */
  readonly ordered?: boolean;
  /** Where `levels` are value labels: the stored code behind each, as text. */
  readonly values?: readonly string[];
}

/** Columns of equal length. Names are given to its methods exactly as they stand in `columns`. */
export interface ColumnSource {
  /** What messages call the data: a file's name. */
  readonly name: string;
  readonly rows: number;
  readonly columns: readonly string[];
  /** The column as numbers, NaN where missing. Text among them is an `InputError`. */
  numbers(column: string): Float64Array;
  labels(column: string): Labels;
  /** Where a row (from 0) stands in the file: "line 12", "row 11". */
  locate(row: number): string;
  /** In the data that a design is given, if `where` leaves rows out: 1 for those it keeps. The rest need no weight. */
  readonly inPopulation?: Uint8Array;
}

/** Names that differ only in case or outer spaces are one name. */
export const foldName = (name: string): string => name.trim().normalize("NFC").toLowerCase();

/** The column that `wanted` names: itself, or the only one that differs from it in case or outer spaces. */
export function findColumn(columns: readonly string[], wanted: string, source: string): string {
  let found = columns.filter((name) => name === wanted);
  if (found.length === 0) found = columns.filter((name) => foldName(name) === foldName(wanted));
  if (found.length === 1) return found[0];
  if (found.length === 0) {
    throw new InputError(`${source} has no column ${quote(wanted)}. ${suggest(wanted, columns)}`);
  }
  throw new InputError(
    `${source} has ${found.length} columns that match ${quote(wanted)} (${found.map(quote).join(", ")}). ` +
      "Give the exact name, or rename one of them.",
  );
}
