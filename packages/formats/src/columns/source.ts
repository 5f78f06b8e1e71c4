import type { ColumnSource } from "@svyineq/core";
import { BinaryFile } from "../bytes/file.ts";
import { type Input, seekable } from "../bytes/input.ts";

/** How to read a file where it does not say so itself. Each key is also a flag and a job-file key. */
export interface ReadOptions {
  /** `--input-format`: overrides what the file's first bytes and name suggest. */
  readonly format?: string;
  /** `--na`: codes that mean missing, besides the format's own. */
  readonly na?: readonly string[];
  /** `--delimiter` */
  readonly delimiter?: string;
  /** `--decimal`: the decimal mark. */
  readonly decimal?: "." | ",";
  /** `--encoding` */
  readonly encoding?: string;
  /** `--skip`: lines (or worksheet rows) above the header. */
  readonly skip?: number;
  /** `--sheet`: a worksheet, a data set, a data frame or a type of record. */
  readonly sheet?: string;
  /** `--layout`: the path of a fixed-width layout. */
  readonly layout?: string;
  /** `--threads`: the most threads to use, the main one included. */
  readonly threads?: number;
  /** What messages call the file, if not its path: for a temporary copy, the original. */
  readonly name?: string;
  /** Called now and then with the proportion read. */
  readonly onProgress?: (done: number) => void;
}

/** The columns to read, by their exact names. A column may be in both lists. */
export interface ColumnSelection {
  readonly numbers: readonly string[];
  readonly labels: readonly string[];
  /** By column: codes that mean missing there, besides those of the option `na`. */
  readonly na?: ReadonlyMap<string, readonly string[]>;
  /** Those of `numbers` that will be used one at a time. A text file holds them compactly, and unpacks at each call. */
  readonly packed?: readonly string[];
  /** Number columns of an earlier read that are no longer needed. A columnar file writes over them, to save memory. */
  readonly recycle?: readonly Float64Array[];
  /** The number columns that the next read will probably ask for. A columnar file may start on them in another thread. */
  readonly next?: readonly string[];
  /** A text file calls this early with the rows that it expects, and the columns that they are about to fill. */
  readonly onForecast?: (rows: number, columns: readonly ArrayBufferView[]) => void;
}

/** The options as they hold for one column. */
export function optionsFor(column: string, { na }: ColumnSelection, options: ReadOptions): ReadOptions {
  return { ...options, na: [...(options.na ?? []), ...(na?.get(column) ?? [])] };
}

/** The selected columns. `columns` still lists every column of the file. */
export interface LoadedColumns extends ColumnSource {
  /** A packed column is unpacked into `spare`, if one is given. */
  numbers(column: string, spare?: Float64Array): Float64Array;
  /** What the user should know about how the file was read: lines skipped, an encoding assumed. */
  readonly notes: readonly string[];
  /** The texts in the last row, read or not, where the format has them at hand. */
  readonly lastTexts?: readonly string[];
}

/** What a file says of a column, where its format has a place for it. */
export interface ColumnAbout {
  /** The variable label. */
  readonly label?: string;
  /** How it is stored. A column with value labels holds numbers; an R factor holds text. */
  readonly kind?: "numbers" | "text";
}

/** A file whose header has been read. */
export interface DataFile {
  readonly name: string;
  readonly columns: readonly string[];
  /** True if `read` may be called repeatedly, each call costing only its own columns (Parquet). */
  readonly columnar: boolean;
  about?(column: string): ColumnAbout;
  read(selection: ColumnSelection): Promise<LoadedColumns>;
  close(): Promise<void>;
}

export type Opener = (input: Input, options: ReadOptions) => Promise<DataFile>;

/** What the reader of a binary format makes of an open file. */
type Contents = Pick<DataFile, "columns" | "about" | "read"> & Partial<Pick<DataFile, "columnar" | "close">>;

/** An opener for a format that is read by seeking. `format` names it in messages. */
export function fileOpener(
  format: string,
  open: (file: BinaryFile, options: ReadOptions) => Contents | Promise<Contents>,
): Opener {
  return async (input, options) => {
    const contents = await open(new BinaryFile(input, await seekable(input), format), options);
    return { name: input.name, columnar: false, close: async () => {}, ...contents };
  };
}
