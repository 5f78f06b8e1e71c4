import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { setImmediate as nextTurn } from "node:timers/promises";
import { InputError } from "@svyineq/core";
import { quote } from "@svyineq/core/internal";
import { type Collector, collect, decoding } from "../arrow/collect.ts";
import { checkExpansion, checkShape } from "../limits.ts";
import type { DataFile, Opener } from "../source.ts";
import { decodeColumn, releaseDecoder } from "./decode.ts";
import { excerptFooter } from "./excerpt.ts";
import { type Chunk, MAGIC, type ParquetColumn, readFooter } from "./footer.ts";

const FORMAT = "a Parquet file";

function readInto(descriptor: number, bytes: Buffer, position: number): Buffer {
  for (let filled = 0; filled < bytes.length; ) {
    const length = readSync(descriptor, bytes, filled, Math.min(bytes.length - filled, 2 ** 30), position + filled);
    if (length === 0) throw new Error("it ends early");
    filled += length;
  }
  return bytes;
}

function describe(descriptor: number, name: string): ReturnType<typeof readFooter> & { size: number } {
  const { size } = fstatSync(descriptor);
  const footer = readFooter((position, length) => readInto(descriptor, Buffer.alloc(length), position), size);
  checkShape(name, "column", footer.columns.length);
  checkShape(name, "row", footer.rows);
  // Run-length encoding lets a few bytes stand for any number of rows.
  checkExpansion(name, size, footer.rows);
  return { ...footer, size };
}

export const openParquet: Opener = async (path, options): Promise<DataFile> => {
  const name = options.name ?? path;
  let descriptor: number | undefined = openSync(path, "r");
  let scratch = Buffer.alloc(0);

  async function close(): Promise<void> {
    if (descriptor !== undefined) closeSync(descriptor);
    descriptor = undefined;
    scratch = Buffer.alloc(0);
    releaseDecoder();
  }

  const footer = await decoding(name, FORMAT, () => describe(descriptor as number, name)).catch(
    async (error: unknown) => {
      await close();
      throw error;
    },
  );
  const columns = footer.columns.map((column) => column.name);

  function readChunk(column: ParquetColumn, chunk: Chunk, collector: Collector): void {
    if (descriptor === undefined) throw new InputError(`${name} has been closed.`);
    checkExpansion(name, footer.size, chunk.expandedBytes);
    const ending = excerptFooter(column, chunk);
    const pagesEnd = MAGIC.length + chunk.bytes;
    if (scratch.length < pagesEnd + ending.length)
      scratch = Buffer.allocUnsafe(Math.ceil(1.25 * pagesEnd) + ending.length);
    scratch.set(MAGIC);
    readInto(descriptor, scratch.subarray(MAGIC.length, pagesEnd), chunk.start);
    scratch.set(ending, pagesEnd);
    const before = collector.rows;
    decodeColumn(scratch.subarray(0, pagesEnd + ending.length), (values) => collector.add(values, footer.rows));
    if (collector.rows - before !== chunk.rows) throw new Error(`column ${quote(column.name)} has the wrong length`);
  }

  const fill = (collectors: readonly Collector[]): Promise<number> =>
    decoding(name, FORMAT, async () => {
      for (const [index, collector] of collectors.entries()) {
        const column = footer.columns[columns.indexOf(collector.column)];
        if (!column.chunks) {
          throw new InputError(`${name}, column ${quote(column.name)} holds lists or records. Make it a plain column.`);
        }
        for (const chunk of column.chunks()) {
          readChunk(column, chunk, collector);
          options.onProgress?.((index + collector.rows / footer.rows) / collectors.length);
          // Lets in signals.
          await nextTurn();
        }
      }
      return footer.rows;
    });

  return {
    name,
    columns,
    columnar: true,
    read: (selection) => collect({ name, columns, options }, selection, fill),
    close,
  };
};
