/** The rows of one call of a loop: a multiple of every block that is summed by itself. */
const STRIDE = 1 << 13;
/** For fewer, calling on other threads costs more than they save. */
export const FEWEST_ROWS_SHARED = 1 << 18;

export interface ArrayKind<T> {
  readonly BYTES_PER_ELEMENT: number;
  new (length: number): T;
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): T;
}

export type LoopArguments = readonly unknown[];

/**
 * A loop over the items from `start` to `end`, in a file named *.loops.ts. It uses nothing but its arguments, and no
 * two stretches write to the same place, so the result is the same to the bit however the items are shared out.
 */
export type Sweep<A extends LoopArguments> = (start: number, end: number, ...args: A) => void;

/** As a sweep, but each stretch takes the number that the one before it gave. */
export type Fold<A extends LoopArguments> = (start: number, end: number, before: number, ...args: A) => number;

/** What a caller may lend to a run: memory in which loops run compiled, and threads that share them. */
export interface Workspace {
  /** The caller's included. */
  readonly threads: number;
  /** Nothing once it is full. */
  zeros<T>(Kind: ArrayKind<T>, length: number): T | undefined;
  holds(array: ArrayBufferView): boolean;
  free(array: ArrayBufferView): void;
  /** These take `n` items, `stride` at a time. They give nothing, and do nothing, if an array lies elsewhere. */
  sweep<A extends LoopArguments>(loop: Sweep<A>, n: number, stride: number, args: A): true | undefined;
  fold<A extends LoopArguments>(loop: Fold<A>, n: number, stride: number, first: number, args: A): number | undefined;
}

/** Where a run's long arrays come from, and how loops over them are run. By itself it has JavaScript and one thread. */
export class Memory {
  #workspace: Workspace | undefined;
  #sums: Float64Array = new Float64Array(0);
  readonly #beside = new WeakMap<Float64Array, Float64Array>();

  lend(workspace: Workspace): void {
    this.#workspace = workspace;
    this.#sums = new Float64Array(0);
  }

  get isLent(): boolean {
    return this.#workspace !== undefined;
  }

  /** It may be a view into a larger buffer, and never be freed. For arrays that are made once, not in each replicate. */
  zeros<T>(Kind: ArrayKind<T>, length: number): T {
    return this.#workspace?.zeros(Kind, length) ?? new Kind(length);
  }

  /** Takes back arrays from `zeros` that nothing will read again, as fresh memory is slow to write. */
  free(...arrays: ArrayBufferView[]): void {
    for (const array of arrays) this.#workspace?.free(array);
  }

  /** An array that goes with `owner`. Where that is lent, and so may be filled again and again, it is the same each time. */
  beside(owner: Float64Array, length: number): Float64Array {
    if (!this.#workspace?.holds(owner)) return new Float64Array(length);
    const array = this.#beside.get(owner) ?? this.#workspace.zeros(Float64Array, length) ?? new Float64Array(length);
    this.#beside.set(owner, array);
    return array;
  }

  /** Room for at least this many sums of blocks. The next call gives the same room. */
  sums(length: number): Float64Array {
    if (this.#sums.length < length) this.#sums = this.zeros(Float64Array, 2 * length);
    return this.#sums;
  }

  /** Sweeps `n` rows. */
  sweep<A extends LoopArguments>(loop: Sweep<A>, n: number, ...args: A): void {
    if (this.#workspace?.sweep(loop, n, STRIDE, args)) return;
    for (let start = 0; start < n; start += STRIDE) loop(start, Math.min(start + STRIDE, n), ...args);
  }

  /** Folds `n` rows, in order. */
  fold<A extends LoopArguments>(loop: Fold<A>, n: number, first: number, ...args: A): number {
    const compiled = this.#workspace?.fold(loop, n, STRIDE, first, args);
    if (compiled !== undefined) return compiled;
    let value = first;
    for (let start = 0; start < n; start += STRIDE) value = loop(start, Math.min(start + STRIDE, n), value, ...args);
    return value;
  }

  /** Into how many parts to cut `n` rows, where each part needs counts of its own. No result may depend on it. */
  parts(n: number): number {
    const threads = this.#workspace?.threads ?? 1;
    return n < FEWEST_ROWS_SHARED || threads === 1 ? 1 : Math.min(2 * threads, 16);
  }

  /** Sweeps a few large parts. */
  sweepParts<A extends LoopArguments>(loop: Sweep<A>, parts: number, ...args: A): void {
    if (!this.#workspace?.sweep(loop, parts, 1, args)) loop(0, parts, ...args);
  }
}
