// Bytes in sequence from a file, a pipe or a decompressor.
import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { InputError } from "@svyineq/core";
import { messageOf } from "@svyineq/core/internal";
import { checkExpansion } from "./limits.ts";

interface Supplier {
  /** Writes some bytes and gives their number, 0 at the end. */
  pull(into: Buffer): number | Promise<number>;
  /** The proportion of all bytes pulled so far, 0 if unknown. */
  done(): number;
  close(): void;
}

export class ByteStream {
  /** The number of bytes handed out. */
  position = 0;
  readonly #supplier: Supplier;
  #ahead: Buffer = Buffer.alloc(0);
  #ended = false;

  constructor(supplier: Supplier) {
    this.#supplier = supplier;
  }

  /** Fills `into`, unless the stream ends first, and gives the number of bytes written. */
  async fill(into: Buffer): Promise<number> {
    let filled = this.#ahead.copy(into);
    this.#ahead = this.#ahead.subarray(filled);
    while (filled < into.length && !this.#ended) {
      const pulled = await this.#supplier.pull(into.subarray(filled));
      this.#ended = pulled === 0;
      filled += pulled;
    }
    this.position += filled;
    return filled;
  }

  /** Takes up to `length` bytes; fewer only at the end. */
  async take(length: number): Promise<Buffer> {
    const bytes = Buffer.allocUnsafe(length);
    return bytes.subarray(0, await this.fill(bytes));
  }

  /** Returns bytes to the front of the stream. */
  putBack(bytes: Buffer): void {
    this.#ahead = Buffer.concat([bytes, this.#ahead]);
    this.position -= bytes.length;
  }

  async peek(length: number): Promise<Buffer> {
    const bytes = await this.take(length);
    this.putBack(bytes);
    return bytes;
  }

  /** The proportion handed out, 0 if unknown. */
  done(): number {
    const pulled = this.position + this.#ahead.length;
    return pulled === 0 ? 0 : ((this.#ended ? 1 : this.#supplier.done()) * this.position) / pulled;
  }

  async *pieces(): AsyncGenerator<Buffer> {
    for (let piece = await this.take(1 << 16); piece.length > 0; piece = await this.take(1 << 16)) yield piece;
  }

  close(): void {
    this.#supplier.close();
  }
}

/** A stream of the pieces that `start` yields. */
export function streamOf(start: () => AsyncIterable<Buffer>, source: Omit<Supplier, "pull">): ByteStream {
  let pieces: AsyncIterator<Buffer> | undefined;
  let piece: Buffer = Buffer.alloc(0);
  return new ByteStream({
    async pull(into) {
      pieces ??= start()[Symbol.asyncIterator]();
      while (piece.length === 0) {
        const next = await pieces.next();
        if (next.done) return 0;
        piece = next.value;
      }
      const copied = piece.copy(into);
      piece = piece.subarray(copied);
      return copied;
    },
    done: () => source.done(),
    close: () => source.close(),
  });
}

const REASONS: Record<string, string> = {
  ENOENT: "there is no such file. Check the path",
  EACCES: "permission is denied",
  EISDIR: "it is a folder. Give the path of a file in it",
};

function unreadable(name: string, error: unknown): InputError {
  return new InputError(`Cannot read ${name}: ${REASONS[(error as { code: string }).code] ?? messageOf(error)}.`);
}

/** Opens a path, or standard input for "-". `regular` is false for what can be read only once, such as a pipe. */
export function openBytes(path: string, name: string): { bytes: ByteStream; regular: boolean } {
  if (path === "-") {
    const source = { done: () => 0, close: () => void process.stdin.destroy() };
    return { bytes: streamOf(() => process.stdin, source), regular: false };
  }
  const attempt = <T>(action: () => T): T => {
    try {
      return action();
    } catch (error) {
      throw unreadable(name, error);
    }
  };
  const descriptor = attempt(() => openSync(path, "r"));
  const stats = fstatSync(descriptor);
  let pulled = 0;
  let open = true;
  const bytes = new ByteStream({
    pull(into) {
      const length = attempt(() => readSync(descriptor, into, 0, into.length, null));
      pulled += length;
      return length;
    },
    done: () => (stats.isFile() ? Math.min(1, pulled / stats.size) : 0),
    close() {
      if (open) closeSync(descriptor);
      open = false;
    },
  });
  return { bytes, regular: stats.isFile() };
}

export function gunzipped(source: ByteStream, name: string): ByteStream {
  let consumed = 0;
  async function* inflate(): AsyncGenerator<Buffer> {
    const [{ createGunzip }, { pipeline }] = await Promise.all([import("node:zlib"), import("node:stream")]);
    const gunzip = createGunzip({ chunkSize: 1 << 18 });
    // Errors reach the loop below.
    pipeline(source.pieces(), gunzip, () => {});
    let expanded = 0;
    try {
      for await (const piece of gunzip as AsyncIterable<Buffer>) {
        expanded += piece.length;
        consumed = gunzip.bytesWritten;
        checkExpansion(name, consumed, expanded);
        yield piece;
      }
    } catch (error) {
      if (error instanceof InputError) throw error;
      throw new InputError(`${name} is a truncated or corrupt gzip file (${messageOf(error)}). Get a new copy.`);
    }
  }
  return streamOf(inflate, { done: () => (source.done() * consumed) / source.position, close: () => source.close() });
}
