// Arrow IPC: the file format (Feather 2) and the stream format.
import { open } from "node:fs/promises";
import { CompressionType, compressionRegistry, RecordBatchReader } from "apache-arrow";
import { decompressZstd } from "hyparquet-compressors";
import { BinaryFile } from "../binary/file.ts";
import { checkExpansion, checkShape, megabytes, mostExpanded } from "../limits.ts";
import type { DataFile, Opener } from "../source.ts";
import { type Collector, collect, decoding } from "./collect.ts";
import { decodeLz4Frame } from "./lz4.ts";
import { checkFooter, checkMessage } from "./metadata.ts";

const FORMAT = "Arrow IPC";
const FILE_MARK = Buffer.from("ARROW1");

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

/** Checks every message of the file, and counts the rows. */
function survey(file: BinaryFile): number {
  const messageAt = (position: number): { rows: number; end: number } | undefined => {
    // Since Arrow 0.15 a length follows a mark of all ones. A length of 0 ends a stream.
    const start = position + (file.read(position, 4).readInt32LE() === -1 ? 8 : 4);
    const length = file.read(start - 4, 4).readInt32LE();
    if (length === 0) return undefined;
    const { rows, body } = checkMessage(file.read(start, length));
    if (body < 0) throw new Error("a message has a negative length");
    file.require(start + length + body);
    return { rows, end: start + length + body };
  };
  let rows = 0;
  if (file.read(0, FILE_MARK.length).equals(FILE_MARK)) {
    const footerEnd = file.size - 4 - FILE_MARK.length;
    if (!file.read(footerEnd + 4, FILE_MARK.length).equals(FILE_MARK)) throw new Error("its footer is missing");
    const length = file.read(footerEnd, 4).readInt32LE();
    for (const position of checkFooter(file.read(footerEnd - length, length))) rows += messageAt(position)?.rows ?? NaN;
  } else {
    // The end must be marked: a stream that is cut between two batches would otherwise pass for a whole one.
    for (let message = messageAt(0); message; message = messageAt(message.end)) rows += message.rows;
  }
  if (Number.isNaN(rows)) throw new Error("a batch is missing");
  checkShape(file.name, "row", rows);
  checkExpansion(file.name, file.size, rows);
  return rows;
}

export const openArrow: Opener = async (path, options) => {
  const name = options.name ?? path;
  registerCodec(CompressionType.LZ4_FRAME, decodeLz4Frame);
  registerCodec(CompressionType.ZSTD, decompressZstd);
  const file = new BinaryFile(path, name, FORMAT);
  const rows = await decoding(file, () => survey(file)).finally(() => file.close());

  const withReader = <T>(use: (reader: RecordBatchReader) => T | Promise<T>): Promise<T> =>
    decoding(file, async () => {
      const handle = await open(path);
      try {
        return await use(await (await RecordBatchReader.from(handle)).open({ autoDestroy: false }));
      } finally {
        await handle.close();
      }
    });

  const columns = await withReader(({ schema }) => schema.fields.map((field) => field.name ?? ""));
  checkShape(name, "column", columns.length);

  const fill = (collectors: readonly Collector[]): Promise<void> =>
    withReader(async (reader) => {
      let done = 0;
      for await (const batch of reader) {
        for (const collector of collectors) collector.add(batch.data.children[columns.indexOf(collector.column)]);
        done += batch.numRows;
        options.onProgress?.(done / rows);
      }
      if (done !== rows) throw new Error("a batch is missing");
    });

  const read: DataFile["read"] = (selection) => collect({ name, columns, rows, options }, selection, fill);
  return { name, columns, columnar: false, read, close: async () => {} };
};
