import { setImmediate as nextTurn } from "node:timers/promises";
import { InputError } from "@svyineq/core";
import { quote } from "@svyineq/core/internal";
import { type Collector, collect, decoding } from "../arrow/collect.ts";
import { BinaryFile } from "../binary/file.ts";
import { checkExpansion, checkShape } from "../limits.ts";
import type { DataFile, Opener } from "../source.ts";
import { decodeColumn, releaseDecoder } from "./decode.ts";
import { excerptFooter } from "./excerpt.ts";
import { type Chunk, MAGIC, type ParquetColumn, readFooter } from "./footer.ts";

/** Small pieces come from memory that is used again, which is much faster than fresh memory. */
const PIECE_BYTES = 1 << 16;

function describe(file: BinaryFile): ReturnType<typeof readFooter> {
  const footer = readFooter(file);
  checkShape(file.name, "column", footer.columns.length);
  checkShape(file.name, "row", footer.rows);
  // Run-length encoding lets a few bytes stand for any number of rows.
  checkExpansion(file.name, file.size, footer.rows);
  return footer;
}

export const openParquet: Opener = async (path, options): Promise<DataFile> => {
  const name = options.name ?? path;
  const file = new BinaryFile(path, name, "Parquet");
  const footer = await decoding(file, () => describe(file)).catch((error: unknown) => {
    file.close();
    throw error;
  });
  const { rows } = footer;
  const columns = footer.columns.map((column) => column.name);
  let scratch = Buffer.alloc(0);

  function readChunk(column: ParquetColumn, chunk: Chunk, collector: Collector): void {
    checkExpansion(name, file.size, chunk.expandedBytes);
    const ending = excerptFooter(column, chunk);
    const length = MAGIC.length + chunk.bytes + ending.length;
    if (scratch.length < length) scratch = Buffer.allocUnsafe(Math.ceil(1.25 * length));
    scratch.set(MAGIC);
    for (let done = 0; done < chunk.bytes; done += PIECE_BYTES) {
      scratch.set(file.read(chunk.start + done, Math.min(PIECE_BYTES, chunk.bytes - done)), MAGIC.length + done);
    }
    scratch.set(ending, length - ending.length);
    const before = collector.rows;
    decodeColumn(scratch.subarray(0, length), (values) => collector.add(values));
    if (collector.rows - before !== chunk.rows) throw new Error(`column ${quote(column.name)} has the wrong length`);
  }

  const fill = (collectors: readonly Collector[]): Promise<void> =>
    decoding(file, async () => {
      for (const [index, collector] of collectors.entries()) {
        const column = footer.columns[columns.indexOf(collector.column)];
        if (!column.chunks) {
          throw new InputError(`${name}, column ${quote(column.name)} holds lists or records. Make it a plain column.`);
        }
        for (const chunk of column.chunks()) {
          readChunk(column, chunk, collector);
          options.onProgress?.((index + collector.rows / rows) / collectors.length);
          // Lets in signals.
          await nextTurn();
        }
      }
    });

  async function close(): Promise<void> {
    file.close();
    scratch = Buffer.alloc(0);
    releaseDecoder();
  }

  const read: DataFile["read"] = (selection) => collect({ name, columns, rows, options }, selection, fill);
  return { name, columns, columnar: true, read, close };
};
