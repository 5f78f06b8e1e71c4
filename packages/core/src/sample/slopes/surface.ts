// An author's function of a row, as it depends on estimates. It is known only by its values.
import type { WeightedRows } from "../rows/weighted.ts";

/** A function of a row with one or several outputs, which depends on some estimates. */
export interface Movable {
  readonly sample: WeightedRows;
  /** What else of a row it reads, in the sample's order. */
  readonly columns: readonly Float64Array[];
  readonly width: number;
  moveTo(estimates: readonly number[]): void;
  /** The outputs, which the next call may overwrite. If `only` is given, the others may be left out. */
  at(y: number, row: number, only?: number): ArrayLike<number>;
  /** A faster way to the only output in every row, if there is one. */
  readonly fill?: (y: Float64Array, out: Float64Array) => void;
}

/** That function around the estimates, with each output's values there. */
export interface Surface extends Movable {
  readonly estimates: readonly number[];
  readonly values: readonly Float64Array[];
}

/** Each output in every row. */
export function valuesAt(movable: Movable, estimates: readonly number[], y = movable.sample.values): Float64Array[] {
  const { width } = movable;
  const out = Array.from({ length: width }, () => new Float64Array(y.length));
  const [first] = out;
  movable.moveTo(estimates);
  if (movable.fill) movable.fill(y, first);
  else if (width === 1) for (let i = 0; i < y.length; i++) first[i] = movable.at(y[i], i)[0];
  else {
    for (let i = 0; i < y.length; i++) {
      const row = movable.at(y[i], i);
      for (let k = 0; k < width; k++) out[k][i] = row[k];
    }
  }
  return out;
}

/** A path across a surface: the estimate at `place` moves, and each other one by its multiple of that. */
export class Line {
  readonly surface: Surface;
  readonly estimate: number;
  readonly #place: number;
  readonly #multiples: readonly number[];
  readonly #moved: number[];

  constructor(surface: Surface, place: number, multiples: readonly number[] = []) {
    this.surface = surface;
    this.estimate = surface.estimates[place];
    this.#place = place;
    this.#multiples = multiples;
    this.#moved = [...surface.estimates];
  }

  #point(argument: number): readonly number[] {
    const { estimates } = this.surface;
    for (let k = 0; k < this.#multiples.length; k++)
      this.#moved[k] = estimates[k] + this.#multiples[k] * (argument - this.estimate);
    this.#moved[this.#place] = argument;
    return this.#moved;
  }

  // Both give NaN where the function throws: it is tried at values that its author may never have met.
  at(output: number, y: number, row: number, argument: number): number {
    try {
      this.surface.moveTo(this.#point(argument));
      return +this.surface.at(y, row, output)[output];
    } catch {
      return NaN;
    }
  }
  valuesAt(argument: number, y = this.surface.sample.values): Float64Array[] {
    try {
      return valuesAt(this.surface, this.#point(argument), y);
    } catch {
      return this.surface.values.map((_, output) => y.map((value, row) => this.at(output, value, row, argument)));
    }
  }
}
