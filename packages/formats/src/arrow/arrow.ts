// Arrow IPC: the file format (Feather 2) and the stream format.
import { InputError } from "@svyineq/core";
import { messageOf } from "@svyineq/core/internal";
import { CompressionType, compressionRegistry, RecordBatchReader } from "apache-arrow";
import { decompress as decompressZstd } from "fzstd";
import { viewOf } from "../bytes/cursor.ts";
import { BinaryFile } from "../bytes/file.ts";
import { checkExpansion, checkShape, megabytes, mostExpanded } from "../bytes/limits.ts";
import { latin1 } from "../bytes/strings.ts";
import { type DataFile, fileOpener, type Opener } from "../columns/source.ts";
import { Collector, collect, kindOf } from "./collect.ts";
import { decodeLz4Frame } from "./lz4.ts";
import { checkFooter, checkMessage } from "./metadata.ts";

const FILE_MARK = "ARROW1";

const TOO_LARGE = "a batch decompresses to more than the limit of";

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
      if (total > most) throw new RangeError(`${TOO_LARGE} ${megabytes(most)}`);
      expanded.set(bytes.buffer, total);
      return length === 0 ? new Uint8Array(0) : decompress(bytes, new Uint8Array(length));
    },
  });
}

/** Checks every message of the file, and counts the rows. */
function survey(file: BinaryFile): number {
  const int32 = (position: number): number => viewOf(file.read(position, 4)).getInt32(0, true);
  const marked = (position: number): boolean => latin1(file.read(position, FILE_MARK.length)) === FILE_MARK;
  const messageAt = (position: number): { rows: number; end: number } | undefined => {
    if (position === file.size) {
      throw new InputError(
        `${file.name} is an Arrow stream without a mark at its end, so it may be truncated. Close its writer, or write an Arrow file.`,
      );
    }
    // Since Arrow 0.15 a length follows a mark of all ones. A length of 0 ends a stream.
    const start = position + (int32(position) === -1 ? 8 : 4);
    const length = int32(start - 4);
    if (length === 0) return undefined;
    const { rows, body } = checkMessage(file.read(start, length));
    if (body < 0) throw new Error("a message has a negative length");
    file.require(start + length + body);
    return { rows, end: start + length + body };
  };
  let rows = 0;
  if (marked(0)) {
    const footerEnd = file.size - 4 - FILE_MARK.length;
    if (!marked(footerEnd + 4)) throw new Error("its footer is missing");
    const length = int32(footerEnd);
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

/** apache-arrow seeks only in what looks like one of Node's file handles. */
function handleOf({ source, size }: BinaryFile): unknown {
  const read = async (buffer: Uint8Array, offset: number, length: number, position: number): Promise<unknown> => ({
    buffer,
    bytesRead: source.read(buffer.subarray(offset, offset + length), position),
  });
  return { fd: 0, stat: async () => ({ size }), close: async () => {}, read };
}

/** Words the failures that are no sign of damage. */
function refuse(file: BinaryFile, error: unknown): never {
  const reason = messageOf(error);
  if (reason.startsWith(TOO_LARGE)) throw new InputError(`In ${file.name}, ${reason}. Store it without compression.`);
  const feature = /^Unrecognized (type: "[A-Z]\w+"|type: "undefined" \(2[2-6]\)|byte order: .*)/.exec(reason)?.[1];
  if (!feature) throw error;
  throw file.unsupported(`uses an Arrow feature (${feature})`, "Write it again with plain columns, or as Parquet");
}

export const openArrow: Opener = fileOpener("Arrow IPC", async (file, options) => {
  const { name } = file;
  if (latin1(file.read(0, 4)) === "FEA1") throw file.unsupported("is in Feather's version 1", "Write it in version 2");
  registerCodec(CompressionType.LZ4_FRAME, decodeLz4Frame);
  registerCodec(CompressionType.ZSTD, decompressZstd);
  const decoding = <T>(step: () => Promise<T>): Promise<T> =>
    file.decoding(() => step().catch((error: unknown) => refuse(file, error)));
  const rows = await decoding(async () => survey(file));
  const withReader = <T>(use: (reader: RecordBatchReader) => T | Promise<T>): Promise<T> =>
    decoding(async () => {
      const reader = await RecordBatchReader.from(handleOf(file) as AsyncIterable<Uint8Array>);
      return use(await reader.open({ autoDestroy: false }));
    });

  const fields = await withReader(({ schema }) => schema.fields);
  const columns = fields.map((field) => field.name ?? "");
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

  const read: DataFile["read"] = (selection) =>
    collect({ name, columns, rows, options, host: file.host }, selection, fill);
  const about: DataFile["about"] = (column) => ({ kind: kindOf(fields[columns.indexOf(column)]?.type) });
  return { columns, about, read };
});
