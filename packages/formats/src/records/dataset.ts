import { BinaryFile, BLOCK_BYTES } from "../bytes/file.ts";

// Texts here are raw, a byte to a character. Only the distinct ones that are asked for get decoded.

export interface NumberVariable {
  readonly kind: "number";
  readonly name: string;
  readonly label?: string;
  /** The value in the row that starts at `row`; NaN for the format's missing codes. */
  readonly value: (view: DataView, row: number) => number;
  /** Stored in single precision. */
  readonly single?: boolean;
  readonly valueLabels?: ReadonlyMap<number, string>;
  /** What to tell a user who reads the column as labels. */
  readonly labelNote?: string;
}

export interface TextVariable {
  readonly kind: "text";
  readonly name: string;
  readonly label?: string;
  /** The most bytes that a text can have. */
  readonly width?: number;
  /** The text in the row that starts at `row`, or a key to it; "" where missing. */
  readonly value: (bytes: Uint8Array, row: number) => string;
  /** The texts behind distinct keys, if rows hold only keys. */
  readonly lookUp?: (keys: readonly string[]) => string[];
  readonly valueLabels?: ReadonlyMap<string, string>;
}

export type Variable = NumberVariable | TextVariable;

/** Whole rows, end to end. The bytes may be overwritten once the next block is asked for. */
export interface Block {
  readonly bytes: Uint8Array;
  /** The proportion of the file read so far. */
  readonly done: number;
}

/** What every statistical format comes down to: rows of equal length, and how to find each variable in one. */
export interface Dataset {
  readonly variables: readonly Variable[];
  readonly rowBytes: number;
  /** The number of rows that the file declares, if it does. Any other number is an error. */
  readonly rows: number | undefined;
  /** The encoding that the file declares, if it does. */
  readonly encoding: string | undefined;
  blocks(): Iterable<Block> | AsyncIterable<Block>;
}

export function rowsPerBlock(rowBytes: number): number {
  return Math.ceil(BLOCK_BYTES / rowBytes);
}

/** Uncompressed rows that follow each other from byte `start`. */
export function* plainBlocks(file: BinaryFile, start: number, rowBytes: number, rows: number): Generator<Block> {
  const step = rowsPerBlock(rowBytes);
  const spare = new Uint8Array(Math.min(step, rows) * rowBytes);
  for (let row = 0; row < rows; row += step) {
    const n = Math.min(step, rows - row);
    yield { bytes: file.read(start + row * rowBytes, n * rowBytes, spare), done: (row + n) / rows };
  }
}
