// Arrow IPC: the file format (Feather 2) and the stream format.
import { type FileHandle, open } from "node:fs/promises";
import { CompressionType, compressionRegistry, RecordBatchReader } from "apache-arrow";
import { decompressZstd } from "hyparquet-compressors";
import { checkShape, megabytes, mostExpanded } from "../limits.ts";
import type { DataFile, Opener } from "../source.ts";
import { type Collector, collect, decoding } from "./collect.ts";
import { decodeLz4Frame } from "./lz4.ts";

const FORMAT = "an Arrow IPC file";
const FILE_MARK = "ARROW1";
const END_OF_STREAM = "\xff\xff\xff\xff\0\0\0\0";

/** The bytes decompressed so far from each batch. */
const expanded = new WeakMap<ArrayBufferLike, number>();

function registerCodec(type: CompressionType, decompress: (bytes: Uint8Array, out: Uint8Array) => Uint8Array): void {
  if (compressionRegistry.get(type)) return;
  compressionRegistry.set(type, {
    decode(bytes: Uint8Array): Uint8Array {
      // The format puts the decompressed length just before the bytes.
      const length = Number(new DataView(bytes.buffer).getBigInt64(bytes.byteOffset - 8, true));
      const total = (expanded.get(bytes.buffer) ?? 0) + length;
      const most = mostExpanded(bytes.buffer.byteLength);
      if (total > most) throw new Error(`a batch decompresses to more than the limit of ${megabytes(most)}`);
      expanded.set(bytes.buffer, total);
      return length === 0 ? new Uint8Array(0) : decompress(bytes, new Uint8Array(length));
    },
  });
}

/** A stream that is cut between two batches would otherwise pass for a whole one. */
async function checkEnd(handle: FileHandle): Promise<void> {
  const { size } = await handle.stat();
  const eightAt = async (position: number): Promise<string> =>
    (await handle.read(Buffer.alloc(8), 0, 8, Math.max(0, position))).buffer.toString("latin1");
  const mark = (await eightAt(0)).startsWith(FILE_MARK) ? FILE_MARK : END_OF_STREAM;
  if (size < 24 || !(await eightAt(size - 8)).endsWith(mark)) throw new Error("its closing mark is missing");
}

export const openArrow: Opener = async (path, options) => {
  const name = options.name ?? path;
  registerCodec(CompressionType.LZ4_FRAME, decodeLz4Frame);
  registerCodec(CompressionType.ZSTD, decompressZstd);

  const withReader = <T>(use: (reader: RecordBatchReader) => T | Promise<T>): Promise<T> =>
    decoding(name, FORMAT, async () => {
      const handle = await open(path);
      try {
        await checkEnd(handle);
        return await use(await (await RecordBatchReader.from(handle)).open({ autoDestroy: false }));
      } finally {
        await handle.close();
      }
    });

  const columns = await withReader(({ schema }) => schema.fields.map((field) => field.name));
  checkShape(name, "column", columns.length);

  const fill = (collectors: readonly Collector[]): Promise<number> =>
    withReader(async (reader) => {
      const total = reader.isFile() ? reader.numRecordBatches : undefined;
      let [rows, batches, expected] = [0, 0, 0];
      for await (const batch of reader) {
        expected ||= batch.numRows * (total ?? 1);
        for (const collector of collectors)
          collector.add(batch.data.children[columns.indexOf(collector.column)], expected);
        rows += batch.numRows;
        batches++;
        if (total) options.onProgress?.(batches / total);
      }
      if (batches < (total ?? 0)) throw new Error("a batch is missing");
      return rows;
    });

  const read: DataFile["read"] = (selection) => collect({ name, columns, options }, selection, fill);
  return { name, columns, columnar: false, read, close: async () => {} };
};
