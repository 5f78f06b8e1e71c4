import { Memory } from "../../data/memory.ts";
import { gatherRows } from "../../data/vectors.loops.ts";
import { byGroup } from "./parts.ts";
import { sortRows } from "./sort.ts";

/** How a ranking of points stands for the rows of another, when incomes are smoothed. */
export interface Spread {
  readonly source: Ranking;
  /** The points' weights, from the rows'. */
  toPoints(weights: Float64Array): Float64Array;
  /** Adds to each row's `u` the mean of `values` over its points. */
  addToRows(values: Float64Array, u: Float64Array): void;
}

/** Some rows of the data, sorted by one variable, and whatever about them does not depend on the weights. */
export class Ranking {
  /** The variable, as messages call it. */
  readonly variable: string;
  readonly rows: Int32Array;
  readonly y: Float64Array;
  /** Present if `y` holds points and not rows. `rows` is then empty. */
  readonly spread: Spread | undefined;
  readonly memory: Memory;
  /** A column that stands for the run's `size` in these rows' weights. */
  size: string | undefined;
  #parent: Ranking | undefined;
  #cache: Map<string, unknown> | undefined;
  #transforms: WeakMap<object, Float64Array> | undefined;

  constructor(variable: string, rows: Int32Array, y: Float64Array, memory = new Memory(), spread?: Spread) {
    this.memory = memory;
    this.variable = variable;
    this.rows = rows;
    this.y = y;
    this.spread = spread;
  }

  /** Takes over `rows`, and sorts it. */
  static sorted(variable: string, values: Float64Array, rows: Int32Array, memory?: Memory): Ranking {
    return new Ranking(variable, rows, sortRows(values, rows, memory), memory);
  }

  get n(): number {
    return this.y.length;
  }

  /** Whether it is `other`, or was cut from it. */
  isWithin(other: Ranking): boolean {
    return this === other || (this.#parent?.isWithin(other) ?? false);
  }

  /** Other rows or values, weighted in the same way. */
  like(rows: Int32Array, y: Float64Array, variable = this.variable): Ranking {
    const ranking = new Ranking(variable, rows, y, this.memory);
    ranking.size = this.size;
    return ranking;
  }

  #part(rows: Int32Array, y: Float64Array): Ranking {
    const part = this.like(rows, y);
    part.#parent = this;
    return part;
  }

  cached<T>(key: string, make: () => T): T {
    this.#cache ??= new Map();
    let value = this.#cache.get(key);
    if (value === undefined && !this.#cache.has(key)) this.#cache.set(key, (value = make()));
    return value as T;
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

  /** A column of the data, in this ranking's order. */
  gathered(key: string, values: () => Float64Array): Float64Array {
    return this.cached(key, () => this.gather(values(), this.memory.zeros(Float64Array, this.rows.length)));
  }

  /** Writes a column of the data to `out`, in this ranking's order. */
  gather(values: Float64Array, out: Float64Array): Float64Array {
    this.memory.sweep(gatherRows, this.rows.length, values, this.rows, out);
    return out;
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
  filter(keep: Uint8Array): Ranking {
    const [rows, y] = [new Int32Array(this.n), new Float64Array(this.n)];
    let kept = 0;
    for (let i = 0; i < rows.length; i++) {
      rows[kept] = this.rows[i];
      y[kept] = this.y[i];
      kept += keep[this.rows[i]];
    }
    return kept === this.n ? this : this.#part(rows.slice(0, kept), y.slice(0, kept));
  }

  /** A ranking for each code from 0 to `groups` − 1, with no further sort. Rows coded −1 are in none. */
  split(codes: Int32Array, groups: number): Ranking[] {
    const { rows, y, ends } = byGroup(this, codes, groups);
    return Array.from({ length: groups }, (_, g) => {
      const start = g === 0 ? 0 : ends[g - 1];
      return this.#part(rows.subarray(start, ends[g]), y.subarray(start, ends[g]));
    });
  }
}
