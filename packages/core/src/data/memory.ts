const FEWEST_BYTES = 1 << 10;

interface Kind<T> {
  readonly BYTES_PER_ELEMENT: number;
  new (length: number): T;
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): T;
}

/**
 * Where a run's long working arrays come from. The first write to a page can cost more than all the arithmetic on it,
 * so a caller with a thread to spare may give a reserve whose pages that thread is preparing.
 */
export class Memory {
  #reserve: ArrayBufferLike | undefined;
  #used = 0;

  /** `reserve` must be all zeros. No part of it is given out twice. */
  cutFrom(reserve: ArrayBufferLike): void {
    this.#reserve = reserve;
    this.#used = 0;
  }

  /** It may be a view into a larger buffer. For arrays that are made once, not in each replicate. */
  zeros<T>(Kind: Kind<T>, length: number): T {
    const bytes = 8 * Math.ceil((length * Kind.BYTES_PER_ELEMENT) / 8);
    const reserve = this.#reserve;
    if (!reserve || bytes < FEWEST_BYTES || this.#used + bytes > reserve.byteLength) return new Kind(length);
    this.#used += bytes;
    return new Kind(reserve, this.#used - bytes, length);
  }
}
