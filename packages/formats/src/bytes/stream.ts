// Bytes in sequence from a file, a pipe or a decompressor.
import { joinBytes } from "./strings.ts";

interface Supplier {
  /** Writes some bytes and gives their number, 0 at the end. */
  pull(into: Uint8Array): number | Promise<number>;
  /** The proportion of all bytes pulled so far, 0 if unknown. */
  done(): number;
}

function copyInto(target: Uint8Array, bytes: Uint8Array): number {
  target.set(bytes.subarray(0, target.length));
  return Math.min(bytes.length, target.length);
}

export class ByteStream {
  /** The number of bytes handed out. */
  position = 0;
  readonly #supplier: Supplier;
  #ahead: Uint8Array = new Uint8Array(0);
  #ended = false;

  constructor(supplier: Supplier) {
    this.#supplier = supplier;
  }

  /** Fills `into`, unless the stream ends first, and gives the number of bytes written. */
  async fill(into: Uint8Array): Promise<number> {
    let filled = copyInto(into, this.#ahead);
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
  async take(length: number): Promise<Uint8Array> {
    const bytes = new Uint8Array(length);
    return bytes.subarray(0, await this.fill(bytes));
  }

  /** Returns bytes to the front of the stream. */
  putBack(bytes: Uint8Array): void {
    this.#ahead = joinBytes([bytes, this.#ahead]);
    this.position -= bytes.length;
  }

  async peek(length: number): Promise<Uint8Array> {
    const bytes = await this.take(length);
    this.putBack(bytes);
    return bytes;
  }

  /** The proportion handed out, 0 if unknown. */
  done(): number {
    const pulled = this.position + this.#ahead.length;
    return pulled === 0 ? 0 : ((this.#ended ? 1 : this.#supplier.done()) * this.position) / pulled;
  }

  async *pieces(): AsyncGenerator<Uint8Array> {
    for (let piece = await this.take(1 << 16); piece.length > 0; piece = await this.take(1 << 16)) yield piece;
  }
}

/** A stream of the pieces that `start` yields. */
export function streamOf(start: () => AsyncIterable<Uint8Array>, done: Supplier["done"]): ByteStream {
  let pieces: AsyncIterator<Uint8Array> | undefined;
  let piece: Uint8Array = new Uint8Array(0);
  return new ByteStream({
    async pull(into) {
      pieces ??= start()[Symbol.asyncIterator]();
      while (piece.length === 0) {
        const next = await pieces.next();
        if (next.done) return 0;
        piece = next.value;
      }
      const copied = copyInto(into, piece);
      piece = piece.subarray(copied);
      return copied;
    },
    done,
  });
}

export function webStream(bytes: ByteStream): ReadableStream<Uint8Array> {
  return new ReadableStream({
    async pull(controller) {
      const piece = await bytes.take(1 << 16);
      if (piece.length > 0) controller.enqueue(piece);
      else controller.close();
    },
  });
}
