const FEWEST_BYTES = 1 << 10;
/** The rows that a thread takes at a time: a multiple of every block that is summed by itself. */
const STRIDE = 1 << 13;
/** For fewer, calling on other threads costs more than they save. */
const FEWEST_ROWS = 1 << 16;

interface Kind<T> {
  readonly BYTES_PER_ELEMENT: number;
  new (length: number): T;
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): T;
}

export type SweepArguments = readonly (number | ArrayBufferView | undefined)[];

/**
 * A loop over the items from `start` to `end`. It uses nothing but its arguments, and no two stretches write to the same
 * place, so the result is the same to the bit however the items are shared out. Other threads know it from `SWEEPS`.
 */
export type Sweep<A extends SweepArguments = never> = (start: number, end: number, ...args: A) => void;

/** Threads that a caller lends to a run. */
export interface Threads {
  /** How many there are, the caller's included. */
  readonly size: number;
  /** Sweeps `n` items, `stride` at a time, and returns once all are done. False, with nothing done, if it cannot. */
  sweep<A extends SweepArguments>(sweep: Sweep<A>, n: number, stride: number, args: A): boolean;
}

/** Where a run's long working arrays come from, and the threads that may work on them. By itself it has only this one. */
export class Memory {
  #threads: Threads | undefined;
  #reserve: ArrayBufferLike | undefined;
  #used = 0;
  #allowance = 0;
  #sums: Float64Array = new Float64Array(0);

  /**
   * Arrays are cut from `reserve`, which must be all zeros, and then get shared memory of their own. That is seldom
   * freed, so after `allowance` bytes of it they are ordinary, and swept by this thread alone.
   */
  share(threads: Threads, reserve: ArrayBufferLike, allowance: number): void {
    this.#threads = threads;
    this.#reserve = reserve;
    this.#used = 0;
    this.#allowance = allowance;
  }

  get threads(): number {
    return this.#threads?.size ?? 1;
  }

  /** It may be a view into a larger buffer. For arrays that are made once, not in each replicate. */
  zeros<T>(Kind: Kind<T>, length: number): T {
    const bytes = 8 * Math.ceil((length * Kind.BYTES_PER_ELEMENT) / 8);
    const reserve = this.#reserve;
    if (!reserve || bytes < FEWEST_BYTES) return new Kind(length);
    if (this.#used + bytes <= reserve.byteLength) {
      this.#used += bytes;
      return new Kind(reserve, this.#used - bytes, length);
    }
    if (bytes > this.#allowance) return new Kind(length);
    this.#allowance -= bytes;
    return new Kind(new SharedArrayBuffer(bytes), 0, length);
  }

  /** Room for at least this many sums of blocks. The next call gives the same room. */
  sums(length: number): Float64Array {
    if (this.#sums.length < length) this.#sums = this.zeros(Float64Array, length);
    return this.#sums;
  }

  /** Sweeps `n` rows. */
  sweep<A extends SweepArguments>(sweep: Sweep<A>, n: number, ...args: A): void {
    if (n >= FEWEST_ROWS && this.#threads?.sweep(sweep, n, STRIDE, args)) return;
    for (let start = 0; start < n; start += STRIDE) sweep(start, Math.min(start + STRIDE, n), ...args);
  }

  /** Into how many parts to cut `n` rows, where each part needs counts of its own. No result may depend on it. */
  parts(n: number): number {
    return n < FEWEST_ROWS || this.threads === 1 ? 1 : Math.min(4 * this.threads, 16);
  }

  /** Sweeps a few large parts. */
  sweepParts<A extends SweepArguments>(sweep: Sweep<A>, parts: number, ...args: A): void {
    if (!(parts > 1 && this.#threads?.sweep(sweep, parts, 1, args))) sweep(0, parts, ...args);
  }
}
