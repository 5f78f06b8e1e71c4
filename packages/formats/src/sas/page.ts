import { unsigned } from "../bytes/cursor.ts";
import { type Header } from "./header.ts";

/** A page holds subheaders (metadata, and the rows of a compressed file), then uncompressed rows. */
export interface Page {
  readonly bytes: Uint8Array;
  /** Added after the data were written; it holds only metadata. */
  readonly amendment: boolean;
  readonly subheaders: readonly Subheader[];
  readonly rows: number;
  readonly rowStart: number;
  /** If some rows are deleted: the gap between the last row and the bitmap that marks them. */
  readonly bitmapGap: number | undefined;
}

export interface Subheader {
  readonly bytes: Uint8Array;
  /** `PLAIN`, `COMPRESSED`, `DELETED` or a code that is not understood. */
  readonly storage: number;
  /** Set on every row, and on some metadata. */
  readonly mayBeRow: boolean;
}

export const PLAIN = 0;
const TRUNCATED = 1;
export const COMPRESSED = 4;
export const DELETED = 5;

const HAS_DELETED = 0x80;
const DATA = 0x100;
const MIXED = 0x200;
const AMENDMENT = 0x400;
const INDEX = 0x9000;

export function readPage(header: Header, index: number): Page {
  const { file, word, little, firstPage, pageBytes } = header;
  const bytes = file.read(firstPage + index * pageBytes, pageBytes);
  const uint = (at: number, width: number): number => unsigned(bytes, at, width, little);
  const type = uint(4 * word, 2);
  const kind = type & INDEX ? INDEX : type & 0xf00;
  const blocks = uint(4 * word + 2, 2);
  const pointers = kind === DATA || kind === INDEX ? 0 : uint(4 * word + 4, 2);
  const rows = kind === DATA || kind === MIXED ? blocks - pointers : 0;
  let rowStart = 4 * word + 8 + 3 * word * pointers;
  if (rowStart + 4 > pageBytes || rows < 0) throw file.corrupt(`page ${index + 1} is invalid`);

  const subheaders: Subheader[] = [];
  for (let at = 4 * word + 8; at < rowStart; at += 3 * word) {
    const [start, length, storage] = [uint(at, word), uint(at + word, word), bytes[at + 2 * word]];
    if (length === 0 || storage === TRUNCATED) continue;
    if (start < rowStart || start + length > pageBytes) throw file.corrupt(`page ${index + 1} points outside itself`);
    subheaders.push({
      bytes: bytes.subarray(start, start + length),
      storage,
      mayBeRow: bytes[at + 2 * word + 1] === 1,
    });
  }
  const padding = uint(rowStart, 4);
  if (!header.statTransfer || padding === 0 || padding === 0x20202020) rowStart += rowStart % 8;
  const bitmapGap = type & HAS_DELETED ? uint(little ? 3 * word : 4 * word - 4, 4) : undefined;
  return { bytes, amendment: kind === AMENDMENT, subheaders, rows, rowStart, bitmapGap };
}

export const ROW_SIZE = 0xf7f7f7f7;
export const COLUMN_COUNT = 0xf6f6f6f6;
export const ATTRIBUTES = 0xfffffffc;
export const TEXT = 0xfffffffd;
export const NAMES = 0xffffffff;
const COUNTS = 0xfffffc00;
export const FORMAT = 0xfffffbfe;

/** The kind of metadata that a subheader's first word announces, if any. */
export function signatureOf({ bytes, storage }: Subheader, { word, little }: Header): number | undefined {
  if (storage !== PLAIN || bytes.length < word + 4) return undefined;
  const first = unsigned(bytes, 0, 4, little);
  if (first === ROW_SIZE || first === COLUMN_COUNT) return first;
  const low = little ? first : unsigned(bytes, word - 4, 4, little);
  return low >= 0xfffffff8 || [ROW_SIZE, COLUMN_COUNT, COUNTS, FORMAT].includes(low) ? low : undefined;
}
