import { InputError } from "@svyineq/core";
import { rawText } from "../bytes/cursor.ts";
import { type Opener } from "../columns/source.ts";
import { type Block, rowsPerBlock, type Variable } from "../records/dataset.ts";
import { datasetOpener } from "../records/opener.ts";
import { expandRdc, expandRle } from "./decompress.ts";
import { type Header, readHeader } from "./header.ts";
import { type Column, type Metadata, readMetadata } from "./metadata.ts";
import { COMPRESSED, DELETED, type Page, PLAIN, readPage, signatureOf } from "./page.ts";

/** Opens a SAS .sas7bdat file. */
export const openSas7bdat: Opener = datasetOpener("SAS", (file) => {
  const header = readHeader(file);
  const metadata = readMetadata(header);
  return {
    variables: metadata.columns.map((column) => variableOf(column, header.little)),
    rowBytes: metadata.rowBytes,
    rows: metadata.rows,
    encoding: header.encoding,
    blocks: () => rowBlocks(header, metadata),
  };
});

const scratch = new DataView(new ArrayBuffer(8));

/** Every missing value (., ._ and .A to .Z) is a NaN. A short number is a double without its lowest bytes. */
function variableOf({ name, label, numeric, offset, width }: Column, little: boolean): Variable {
  if (!numeric) return { kind: "text", name, label, width, value: (bytes, row) => rawText(bytes, row + offset, width) };
  if (width === 8) return { kind: "number", name, label, value: (view, row) => view.getFloat64(row + offset, little) };
  const shift = little ? 8 - width : 0;
  const value = (view: DataView, row: number): number => {
    scratch.setFloat64(0, 0);
    for (let i = 0; i < width; i++) scratch.setUint8(shift + i, view.getUint8(row + offset + i));
    return scratch.getFloat64(0, little);
  };
  return { kind: "number", name, label, value };
}

function* rowBlocks(header: Header, { rowBytes, rdc }: Metadata): Generator<Block> {
  const { file, pages } = header;
  const expand = rdc ? expandRdc : expandRle;
  const block = new Uint8Array(rowBytes * rowsPerBlock(rowBytes));
  let filled = 0;
  let started = false;
  for (let index = 0; index < pages; index++) {
    const page = readPage(header, index);
    for (const [bytes, storage] of storedRows(page, header, rowBytes, started)) {
      started = true;
      if (storage === DELETED) continue;
      if (storage === PLAIN) block.set(bytes, filled);
      else if (storage !== COMPRESSED) {
        throw new InputError(
          `${file.name} has rows in a form that cannot be read (code ${storage} on page ${index + 1}), ` +
            "as editing a compressed data set in place may leave. In SAS, copy it with a DATA step.",
        );
      } else if (!expand(bytes, block.subarray(filled, filled + rowBytes))) {
        throw file.corrupt(`a compressed row on page ${index + 1} is damaged`);
      }
      filled += rowBytes;
      if (filled < block.length) continue;
      yield { bytes: block, done: index / pages };
      filled = 0;
    }
  }
  yield { bytes: block.subarray(0, filled), done: 1 };
}

/** A page's rows as stored. `started` is true if an earlier page had any. */
function storedRows(page: Page, header: Header, rowBytes: number, started: boolean): [Uint8Array, number][] {
  const stored: [Uint8Array, number][] = [];
  for (const subheader of page.subheaders) {
    const { bytes, storage, mayBeRow } = subheader;
    // A row that compression would not shorten is stored plain, and may by chance start as metadata do.
    const amongRows = (started || stored.length > 0) && !page.amendment;
    const plainRow = mayBeRow && bytes.length === rowBytes && (amongRows || !signatureOf(subheader, header));
    if (storage !== PLAIN || plainRow) stored.push([bytes, storage]);
  }
  const { bytes, rows, rowStart, bitmapGap } = page;
  const bitmap = rowStart + rows * rowBytes + (bitmapGap ?? 0);
  if (rows > 0 && bitmap + (bitmapGap === undefined ? 0 : Math.ceil(rows / 8)) > bytes.length) {
    throw header.file.corrupt("a page declares more rows than it can hold");
  }
  for (let row = 0, at = rowStart; row < rows; row++, at += rowBytes) {
    const deleted = bitmapGap !== undefined && bytes[bitmap + (row >> 3)] & (0x80 >> (row & 7));
    stored.push([bytes.subarray(at, at + rowBytes), deleted ? DELETED : PLAIN]);
  }
  return stored;
}
