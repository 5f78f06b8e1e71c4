import { InputError } from "@svyineq/core";
import { messageOf, quote } from "@svyineq/core/internal";
import type * as ParquetWasm from "parquet-wasm";
import { Collector, collect } from "../arrow/collect.ts";
import { needing } from "../bytes/file.ts";
import { checkExpansion, checkShape } from "../bytes/limits.ts";
import { loadedColumns, locateRow } from "../columns/loaded.ts";
import {
  type ColumnAbout,
  type ColumnSelection,
  fileOpener,
  type LoadedColumns,
  type Opener,
} from "../columns/source.ts";
import { ReadAhead } from "./ahead.ts";
import { excerptFooter } from "./excerpt.ts";
import { type Chunk, MAGIC, type ParquetColumn, readFooter } from "./footer.ts";
import { type ThriftStruct } from "./thrift.ts";
import { decodeByWasm } from "./wasm-decoder.ts";

/** Physical types. parquet-wasm overflows on the dates of the first, and loses the bytes of the last. */
const [INT96, BYTES, FIXED_BYTES] = [3, 6, 7];
const DECIMAL = 5;
/** For fewer, a second decoder takes longer to start than it saves. */
const FEWEST_ROWS_AHEAD = 150_000;
/** How parquet-wasm fails on what it lacks, and for want of memory. Damage is not left to the more lenient decoder. */
const BEYOND_WASM = /NYI|not yet implemented|not supported|unsupported|disabled feature|memory/i;

function kindOfColumn({ element, chunks }: ParquetColumn): ColumnAbout["kind"] {
  const logical = element.field_10 as ThriftStruct | undefined;
  // Dates and times, by their converted and logical types.
  const dated = (Number(element.field_6) >= 6 && Number(element.field_6) <= 10) || logical?.field_7 || logical?.field_8;
  const text = [INT96, BYTES, FIXED_BYTES].includes(Number(element.field_1)) && element.field_6 !== DECIMAL;
  return chunks && (dated || text ? "text" : "numbers");
}

export const openParquet: Opener = fileOpener("Parquet", async (file, options) => {
  const { name, host } = file;
  const footer = await file.decoding(() => readFooter(file));
  const { rows } = footer;
  const columns = footer.columns.map((column) => column.name);
  checkShape(name, "column", columns.length);
  checkShape(name, "row", rows);
  // Run-length encoding lets a few bytes stand for any number of rows.
  checkExpansion(name, file.size, rows);
  let scratch = new Uint8Array(0);
  /** Null once it has proved to be unavailable. */
  let wasm: typeof ParquetWasm | null | undefined;

  async function decode(bytes: Uint8Array, { element }: ParquetColumn, collector: Collector): Promise<void> {
    const before = collector.rows;
    const exotic = element.field_1 === INT96 || (element.field_1 === FIXED_BYTES && element.field_6 !== DECIMAL);
    if (wasm === undefined && !exotic) wasm = host.parquetWasm?.() ?? null;
    try {
      if (wasm && !exotic) return decodeByWasm(wasm, bytes, (values) => collector.add(values));
    } catch (error) {
      // After a panic its state is unknown.
      wasm = undefined;
      if (collector.rows > before || error instanceof InputError || !BEYOND_WASM.test(messageOf(error))) throw error;
    }
    const { decodeByScript } = await needing(name, "the package hyparquet", () => import("./script-decoder.ts"));
    await decodeByScript(bytes, (values) => collector.add(values));
  }

  async function readChunk(column: ParquetColumn, chunk: Chunk, collector: Collector): Promise<void> {
    checkExpansion(name, file.size, chunk.expandedBytes);
    const ending = excerptFooter(column, chunk);
    const length = MAGIC.length + chunk.bytes + ending.length;
    if (scratch.length < length) scratch = new Uint8Array(Math.ceil(1.25 * length));
    scratch.set(MAGIC);
    file.read(chunk.start, chunk.bytes, scratch.subarray(MAGIC.length));
    scratch.set(ending, length - ending.length);
    const before = collector.rows;
    await decode(scratch.subarray(0, length), column, collector);
    if (collector.rows - before !== chunk.rows) throw new Error(`column ${quote(column.name)} has the wrong length`);
  }

  const fill = (collectors: readonly Collector[]): Promise<void> =>
    file.decoding(async () => {
      for (const [index, collector] of collectors.entries()) {
        const column = footer.columns[columns.indexOf(collector.column)];
        if (!column.chunks) {
          throw new InputError(`${name}, column ${quote(column.name)} holds lists or records. Make it a plain column.`);
        }
        for (const chunk of column.chunks()) {
          await readChunk(column, chunk, collector);
          options.onProgress?.((index + collector.rows / rows) / collectors.length);
          await host.pause();
        }
      }
    });

  /** Null if there is no thread for it. */
  let ahead: ReadAhead | null | undefined;

  async function read(selection: ColumnSelection): Promise<LoadedColumns> {
    if (ahead === undefined && selection.next?.length && rows >= FEWEST_ROWS_AHEAD) {
      const { na, decimal } = options;
      const thread = host.startReader?.({ name, source: file.source, options: { na, decimal } });
      ahead = thread ? new ReadAhead(thread, rows, host.memory) : null;
    }
    const found = await ahead?.take(selection);
    if (!found) return collect({ name, columns, rows, options, host }, selection, fill);
    const numbers = new Map(selection.numbers.map((column, k) => [column, found[k]]));
    return loadedColumns({ name, rows, columns, locate: locateRow, notes: [] }, numbers, new Map());
  }

  return {
    columns,
    columnar: true,
    about: (column) => ({ kind: kindOfColumn(footer.columns[columns.indexOf(column)]) }),
    read,
    async close() {
      ahead?.close();
      // The decoder's memory never shrinks.
      [wasm, scratch, ahead] = [undefined, new Uint8Array(0), undefined];
    },
  };
});
