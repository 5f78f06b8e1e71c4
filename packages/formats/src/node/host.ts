// What Node lends the readers: zlib, temporary files, threads and parquet-wasm.
import { closeSync, mkdtempSync, openSync, readSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { InputError } from "@svyineq/core";
import { messageOf } from "@svyineq/core/internal";
import type * as ParquetWasm from "parquet-wasm";
import { type Host, type Store } from "../bytes/input.ts";
import { ByteStream } from "../bytes/stream.ts";
import { onInterrupt } from "./interrupt.ts";

export async function* inflate(bytes: ByteStream, format: "gzip" | "deflate"): ReturnType<Host["inflate"]> {
  const [zlib, { pipeline }] = await Promise.all([import("node:zlib"), import("node:stream")]);
  const inflater = (format === "gzip" ? zlib.createGunzip : zlib.createInflate)({ chunkSize: 1 << 18 });
  // Errors reach the loop below.
  pipeline(bytes.pieces(), inflater, () => {});
  for await (const piece of inflater as AsyncIterable<Uint8Array>) yield [piece, inflater.bytesWritten];
}

/** A file in a private temporary folder, which goes when it is closed, or the process ends. */
export function temporaryStore(): Store & { close(): void } {
  const attempt = <T>(action: () => T): T => {
    try {
      return action();
    } catch (error) {
      throw new InputError(`Cannot unpack into ${tmpdir()} (${messageOf(error)}). Make room there, or set TMPDIR.`);
    }
  };
  const folder = attempt(() => mkdtempSync(join(tmpdir(), "svyineq-")));
  let descriptor = attempt(() => openSync(join(folder, "unpacked"), "a+"));
  const close = (): void => {
    process.off("exit", close);
    release();
    if (descriptor >= 0) closeSync(descriptor);
    descriptor = -1;
    rmSync(folder, { recursive: true, force: true });
  };
  const release = onInterrupt(close);
  process.on("exit", close);
  const store = {
    size: 0,
    close,
    read: (into: Uint8Array, position: number): number => readSync(descriptor, into, 0, into.length, position),
    append(bytes: Uint8Array): void {
      attempt(() => writeFileSync(descriptor, bytes));
      store.size += bytes.length;
    },
  };
  return store;
}

/**
 * An instance that nothing else holds, so that its memory can be freed. There is none without the package, or under a
 * limit on address space, of which WebAssembly reserves 10 GB.
 */
export function parquetWasm(): typeof ParquetWasm | undefined {
  try {
    const load = createRequire(import.meta.url);
    const path = load.resolve("parquet-wasm");
    const others = load.cache[path];
    delete load.cache[path];
    const own = load(path) as typeof ParquetWasm;
    if (others) load.cache[path] = others;
    else delete load.cache[path];
    return own;
  } catch {
    return undefined;
  }
}

export const pause = (): Promise<void> => nextTurn();
