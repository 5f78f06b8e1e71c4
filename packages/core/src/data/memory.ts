// The first write to a page of memory can cost more than all the arithmetic on it. So a caller with a thread to spare
// may lend memory whose pages that thread is preparing, and the long working arrays are cut from it while it lasts.

const FEWEST_BYTES = 1 << 10;

interface Kind<T> {
  readonly BYTES_PER_ELEMENT: number;
  new (length: number): T;
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): T;
}

let lent: { readonly memory: ArrayBufferLike; used: number } | undefined;

/** `memory` must be all zeros. No part of it is given out twice. */
export function lendMemory(memory: ArrayBufferLike | undefined): void {
  lent = memory && { memory, used: 0 };
}

/** An array of zeros, which may be a view into a larger buffer. For arrays that are made once, not in each replicate. */
export function zeros<T>(Kind: Kind<T>, length: number): T {
  const bytes = 8 * Math.ceil((length * Kind.BYTES_PER_ELEMENT) / 8);
  if (!lent || bytes < FEWEST_BYTES || lent.used + bytes > lent.memory.byteLength) return new Kind(length);
  lent.used += bytes;
  return new Kind(lent.memory, lent.used - bytes, length);
}
