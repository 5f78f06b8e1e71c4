// The compressions for which the platform has no decoder. Each is unpacked whole, into the host's store.
import { InputError } from "@svyineq/core";
import { messageOf } from "@svyineq/core/internal";
import { Cursor, unsigned } from "../bytes/cursor.ts";
import { BinaryFile, needing } from "../bytes/file.ts";
import { type Input, inputFrom, seekable, streamFrom } from "../bytes/input.ts";
import { checkExpansion } from "../bytes/limits.ts";
import { webStream } from "../bytes/stream.ts";
import { latin1 } from "../bytes/strings.ts";

type Write = (piece: Uint8Array) => void;

const PIECE_BYTES = 1 << 16;

async function bunzip(file: BinaryFile, write: Write): Promise<void> {
  const { default: bzip } = await needing(file.name, "the package seek-bzip", () => import("@openpgp/seek-bzip"));
  let [taken, at, filled] = [0, 0, 0];
  let [input, output]: Uint8Array[] = [new Uint8Array(0), new Uint8Array(PIECE_BYTES)];
  const readByte = (): number => {
    if (at === input.length) {
      input = file.read(taken, Math.max(1, Math.min(PIECE_BYTES, file.size - taken)));
      [taken, at] = [taken + input.length, 0];
    }
    return input[at++];
  };
  const writeByte = (byte: number): void => {
    output[filled++] = byte;
    if (filled < PIECE_BYTES) return;
    write(output);
    [output, filled] = [new Uint8Array(PIECE_BYTES), 0];
  };
  // The library takes the end of the input after any block for the end of the data, so the end mark is sought here.
  const tail = Array.from(file.read(file.size - 11, 11), (byte) => byte.toString(2).padStart(8, "0")).join("");
  if (!tail.includes((0x177245385090).toString(2).padStart(48, "0"))) throw file.corrupt("its end is missing");
  const read = (into: Uint8Array, from: number, length: number): number => {
    for (let i = from; i < from + length; i++) into[i] = readByte();
    return length;
  };
  bzip.decode({ read, readByte, eof: () => taken === file.size && at === input.length }, { writeByte }, true);
  write(output.subarray(0, filled));
}

/** The length of an xz stream that ends at byte `end`, from its index (The .xz File Format, sections 2 and 4). */
function xzLength(file: BinaryFile, end: number): number {
  const footer = file.read(end - 12, 12);
  if (latin1(footer, 10) !== "YZ") throw file.corrupt("its end is missing");
  if (![0, 1, 4].includes(footer[9])) throw file.unsupported("is checked by SHA-256", "Unpack it first");
  const indexBytes = 4 * (unsigned(footer, 4, 4, true) + 1);
  const index = new Cursor(file, end - 11 - indexBytes, true, end - 12);
  const varint = (): number => {
    const byte = index.uint(1);
    return byte < 128 ? byte : byte - 128 + 128 * varint();
  };
  let length = 24 + indexBytes;
  for (let blocks = varint(); blocks > 0; blocks--, varint()) length += 4 * Math.ceil(varint() / 4);
  return length;
}

async function unxz(file: BinaryFile, write: Write): Promise<void> {
  const loaded = await needing(file.name, "the package xz-decompress", () => import("xz-decompress"));
  const { XzReadableStream } = loaded.default;
  // Streams may follow each other, with padding, and the library stops after one.
  const streams: [start: number, length: number][] = [];
  for (let end = file.size; end > 0; ) {
    const padding = file.read(end - 4, 4).every((byte) => byte === 0);
    const length = padding ? 4 : xzLength(file, end);
    end -= length;
    if (end < 0) throw file.corrupt("its index does not match its blocks");
    if (!padding) streams.unshift([end, length]);
  }
  for (const [start, length] of streams) {
    const reader = new XzReadableStream(webStream(streamFrom(file.source, start, length))).getReader();
    try {
      for (let next = await reader.read(); !next.done; next = await reader.read()) write(next.value);
    } catch (error) {
      // The library runs one stream at a time, and waits for this one to end.
      await reader.cancel().catch(() => {});
      if (!messageOf(error).endsWith("code 6")) throw error;
      throw new InputError(`${file.name} uses a filter of xz that svyineq cannot undo. Unpack it first.`);
    }
  }
}

export async function decompressed(input: Input, kind: "bzip2" | "xz"): Promise<Input> {
  const file = new BinaryFile(input, await seekable(input), kind);
  const store = input.host.store();
  const write: Write = (piece) => {
    checkExpansion(file.name, file.size, store.size + piece.length);
    store.append(piece);
  };
  await file.decoding(() => (kind === "xz" ? unxz : bunzip)(file, write));
  return inputFrom(store, input.name, input.host);
}
