import type { Bindings } from "../blocks/arguments.ts";
import type { Score } from "../blocks/row-functions.ts";
import { Ranking } from "../rows/ranking.ts";
import { dot } from "../rows/sums.ts";
import { WeightedRows } from "../rows/weighted.ts";
import { type Movable, type Surface, valuesAt } from "../slopes/surface.ts";

/** Rounding in Σw·u, relative to Σ|w·u|. As for a quantile, ten weights of 0.1 must reach 0.8 at row 8. */
const TOLERANCE = 1e-12;

/** Σw·u, and the size under which it counts as zero. */
export interface Residual {
  readonly total: number;
  readonly rounding: number;
}

/** Estimating equations, however they were written. Equations and unknowns share their numbering. */
export interface Scores {
  readonly names: readonly string[];
  /** A row's u, with the unknowns at `theta`. */
  at(theta: readonly number[]): Score;
  readonly jacobian?: (y: number, theta: readonly number[], x: readonly number[]) => readonly ArrayLike<number>[];
  /** The unknowns that equation k reads in one row, if that can be seen. */
  reads?(k: number, theta: readonly number[], y: number, x: number[]): Iterable<number>;
}

export function residualOf(weights: Float64Array, u: Float64Array): Residual {
  let size = 0;
  for (let i = 0; i < u.length; i++) if (weights[i] !== 0) size += Math.abs(weights[i] * u[i]);
  return { total: dot(weights, u), rounding: size < Infinity ? TOLERANCE * size : 0 };
}

function thinned({ ranking, weights, context }: WeightedRows, every: number): WeightedRows {
  const pick = (values: Float64Array, scale: number): Float64Array =>
    new Float64Array(Math.ceil(values.length / every)).map((_, k) => scale * values[k * every]);
  const few = new Ranking(ranking.variable, new Int32Array(0), pick(ranking.y, 1));
  return new WeightedRows(few, { ...context, weigh: () => pick(weights, every) });
}

/** Estimating equations bound to a sample, with their arguments at their estimates. `theta` is the unknowns. */
export class System implements Movable {
  readonly sample: WeightedRows;
  readonly columns: readonly Float64Array[];
  readonly width: number;
  readonly scores: Scores;
  readonly bindings: Bindings;
  readonly #every: number;
  #score: Score = () => [];
  #buffer: Float64Array | undefined;

  /** With `every`, it sees only that share of the rows, and its totals are near those of them all. */
  constructor(scores: Scores, bindings: Bindings, every = 1) {
    this.sample = every === 1 ? bindings.sample : thinned(bindings.sample, every);
    this.#every = every;
    this.columns = bindings.columns;
    this.width = scores.names.length;
    this.scores = scores;
    this.bindings = bindings;
  }

  moveTo(theta: readonly number[]): void {
    this.#score = this.scores.at(theta);
  }
  at(y: number, row: number, only?: number): ArrayLike<number> {
    return this.#score(y, this.argumentsAt(row), only);
  }
  argumentsAt(row: number): number[] {
    return this.bindings.at(row * this.#every);
  }

  surface(theta: readonly number[], values: readonly Float64Array[] = valuesAt(this, theta)): Surface {
    const { sample, columns, width } = this;
    const at: Surface["at"] = (y, row, only) => this.at(y, row, only);
    return { sample, columns, width, estimates: theta, values, moveTo: (moved) => this.moveTo(moved), at };
  }

  residual(k: number, theta: readonly number[]): Residual {
    const { values, weights } = this.sample;
    this.#buffer ??= new Float64Array(values.length);
    const u = this.#buffer;
    this.moveTo(theta);
    for (let i = 0; i < u.length; i++) u[i] = this.at(values[i], i, k)[k];
    return residualOf(weights, u);
  }

  /** The unknowns that each equation is seen to read. It may read others elsewhere, so this is only a guide. */
  reads(theta: readonly number[]): Set<number>[] {
    const { values, n } = this.sample;
    const { scores, bindings } = this;
    if (scores.reads) {
      const inRow = (k: number, row: number): number[] => [
        ...(scores.reads?.(k, theta, values[row], bindings.at(row)) ?? []),
      ];
      return theta.map((_, k) => new Set([0, n >> 1, n - 1].flatMap((row) => inRow(k, row))));
    }
    const reads = theta.map(() => new Set<number>());
    const usual = valuesAt(this, theta);
    const far = Math.max(-values[0], values[n - 1], 1);
    for (const [j, value] of theta.entries()) {
      for (const shift of [1, -1, far, -far].map((by) => by * (Math.abs(value) + 0.7))) {
        for (const [k, moved] of valuesAt(this, theta.with(j, value + shift)).entries())
          if (moved.some((u, i) => !Object.is(u, usual[k][i]))) reads[k].add(j);
        if (reads.every((read) => read.has(j))) break;
      }
    }
    return reads;
  }
}
