// Where a reader's bytes come from, and what it may ask of the program around it.
import type { Memory } from "@svyineq/core/internal";
import type * as ParquetWasm from "parquet-wasm";
import { ByteStream } from "./stream.ts";

/** Bytes that can be read at any position. */
export interface ByteSource {
  readonly size: number;
  /** That of an open file, by which another thread can read it. */
  readonly descriptor?: number;
  /** Writes some bytes, from `position` on, and gives their number: 0 at the end. */
  read(into: Uint8Array, position: number): number;
}

/** A source that grows. */
export interface Store extends ByteSource {
  /** May keep `bytes`. */
  append(bytes: Uint8Array): void;
}

export interface Thread {
  postMessage(message: unknown): void;
  on(event: "message" | "error", listener: (message: never) => void): unknown;
  terminate(): unknown;
}

/** What Node and a browser do differently. One serves one opened file. */
export interface Host {
  /** Yields each piece with the number of compressed bytes used so far, and verifies the checksum. */
  inflate(bytes: ByteStream, format: "gzip" | "deflate"): AsyncIterable<readonly [piece: Uint8Array, used: number]>;
  /** Room for what must be unpacked before it can be read. */
  store(): Store;
  /** The file that the option `layout` names. */
  layout(name: string): Promise<Input>;
  /** Lets in signals and the messages of threads. */
  pause(): Promise<void>;
  /** Threads that parse text by `plan`. */
  startParsers?(plan: unknown): Thread[];
  /** A thread that reads columns of this Parquet file. */
  startReader?(file: { name: string; source: ByteSource; options: unknown }): Thread | undefined;
  /** Where columns are best held, once `expectRows` has been told of them and their bytes. */
  readonly memory?: Memory;
  expectRows?(rows: number, bytes?: number): void;
  /** A new instance of the faster Parquet decoder, if it can be had. */
  parquetWasm?(): typeof ParquetWasm | undefined;
  close(): void;
}

export interface Input {
  /** What messages call it. */
  readonly name: string;
  readonly host: Host;
  readonly bytes: ByteStream;
  /** The same bytes afresh. A pipe has none. */
  readonly again?: () => ByteStream;
  /** Absent for a pipe, and for what is unpacked as it is read. */
  readonly source?: ByteSource;
}

export function streamFrom(source: ByteSource, start = 0, length = source.size - start): ByteStream {
  let pulled = 0;
  return new ByteStream({
    pull(into) {
      const got = pulled < length ? source.read(into.subarray(0, length - pulled), start + pulled) : 0;
      pulled += got;
      return got;
    },
    done: () => pulled / length,
  });
}

export function inputFrom(source: ByteSource, name: string, host: Host): Input {
  return { name, host, source, bytes: streamFrom(source), again: () => streamFrom(source) };
}

/** The input's source, or else a stored copy of its bytes. */
export async function seekable({ source, bytes, host }: Input): Promise<ByteSource> {
  if (source) return source;
  const store = host.store();
  for await (const piece of bytes.pieces()) store.append(piece);
  return store;
}
