import { gather } from "../data/source.ts";
import { sortRows } from "./sort.ts";

/** How a frame of points stands for the rows of another, when incomes are smoothed. */
export interface Spread {
  readonly source: Frame;
  /** The points' weights, from the rows'. */
  toPoints(weights: Float64Array): Float64Array;
  /** Adds to each row's `u` the mean of `values` over its points. */
  addToRows(values: Float64Array, u: Float64Array): void;
}

/** Some rows of the data, sorted by one variable, and whatever about them does not depend on the weights. */
export class Frame {
  /** The variable, as messages call it. */
  readonly variable: string;
  readonly rows: Int32Array;
  readonly y: Float64Array;
  /** Present if `y` holds points and not rows. `rows` is then empty. */
  readonly spread: Spread | undefined;
  #parent: Frame | undefined;
  #cache: Map<string, unknown> | undefined;
  #transforms: WeakMap<object, Float64Array> | undefined;

  constructor(variable: string, rows: Int32Array, y: Float64Array, spread?: Spread) {
    this.variable = variable;
    this.rows = rows;
    this.y = y;
    this.spread = spread;
  }

  /** Takes over `rows`, and sorts it. */
  static sorted(variable: string, values: Float64Array, rows: Int32Array): Frame {
    return new Frame(variable, rows, sortRows(values, rows));
  }

  get n(): number {
    return this.y.length;
  }

  /** Whether it is `other`, or was cut from it. */
  isWithin(other: Frame): boolean {
    return this === other || (this.#parent?.isWithin(other) ?? false);
  }

  #part(rows: Int32Array, y: Float64Array): Frame {
    const part = new Frame(this.variable, rows, y);
    part.#parent = this;
    return part;
  }

  cached<T>(key: string, make: () => T): T {
    this.#cache ??= new Map();
    if (!this.#cache.has(key)) this.#cache.set(key, make());
    return this.#cache.get(key) as T;
  }

  /** Frees what can be computed again. */
  release(): void {
    this.#cache = undefined;
    this.#transforms = undefined;
  }

  /** g(y) for each row, kept for as long as `g` itself lives, so a fixed function is not applied again in replicates. */
  transform(g: (y: number) => number | boolean): Float64Array {
    this.#transforms ??= new WeakMap();
    let values = this.#transforms.get(g);
    if (!values) {
      const { y } = this;
      values = new Float64Array(y.length);
      for (let i = 0; i < y.length; i++) values[i] = +g(y[i]);
      this.#transforms.set(g, values);
    }
    return values;
  }

  /** A column of the data, in this frame's order. */
  gathered(key: string, values: () => Float64Array): Float64Array {
    return this.cached(key, () => gather(values(), this.rows));
  }

  /** How many rows have y ≤ x, or y < x if `strict`. */
  countUpTo(x: number, strict = false): number {
    const { y } = this;
    let [low, high] = [0, y.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (strict ? y[middle] < x : y[middle] <= x) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** The rows that `keep` marks, by their place in the data. */
  filter(keep: Uint8Array): Frame {
    const [rows, y] = [new Int32Array(this.n), new Float64Array(this.n)];
    let kept = 0;
    for (let i = 0; i < rows.length; i++) {
      rows[kept] = this.rows[i];
      y[kept] = this.y[i];
      kept += keep[this.rows[i]];
    }
    return kept === this.n ? this : this.#part(rows.slice(0, kept), y.slice(0, kept));
  }

  /** A frame for each code from 0 to `groups` − 1, with no further sort. Rows coded −1 are in none. */
  split(codes: Int32Array, groups: number): Frame[] {
    // Narrow codes take less fresh memory, which is what this costs.
    const own = groups < 128 ? new Int8Array(this.n) : new Int32Array(this.n);
    for (let i = 0; i < own.length; i++) own[i] = codes[this.rows[i]];
    const next = startsOf(own, groups);
    const starts = next.slice();
    const [rows, y] = [new Int32Array(next[groups]), new Float64Array(next[groups])];
    for (let i = 0; i < own.length; i++) {
      if (own[i] < 0) continue;
      const to = next[own[i]]++;
      rows[to] = this.rows[i];
      y[to] = this.y[i];
    }
    return Array.from({ length: groups }, (_, g) =>
      this.#part(rows.subarray(starts[g], next[g]), y.subarray(starts[g], next[g])),
    );
  }
}

export function gatherCodes(codes: Int32Array, rows: Int32Array): Int32Array {
  const out = new Int32Array(rows.length);
  for (let i = 0; i < rows.length; i++) out[i] = codes[rows[i]];
  return out;
}

function startsOf(codes: Int8Array | Int32Array, groups: number): Int32Array {
  const starts = new Int32Array(groups + 1);
  for (let i = 0; i < codes.length; i++) starts[codes[i] + 1]++;
  starts[0] = 0;
  for (let g = 0; g < groups; g++) starts[g + 1] += starts[g];
  return starts;
}
