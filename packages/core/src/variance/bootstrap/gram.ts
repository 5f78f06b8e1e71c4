// A u* made of steps is a + b·y on each of a few runs of rows, so the variances of many results follow from the
// covariances of two terms for each run: the totals of w and of w·(y − centre).
import { sumOfProducts } from "../../data/vectors.ts";
import type { Rows } from "./resampler.ts";

/** A variance as Σₕ scale·Σⱼ count·(z − z̄ₕ)², over the PSUs' totals z. */
export interface Tally {
  readonly counts: Uint8Array;
  readonly starts: Int32Array;
  readonly sizes: Int32Array;
  /** For each stratum, the sum of its counts. */
  readonly draws: Int32Array;
  readonly scales: Float64Array;
}

export interface Run {
  readonly rows: Rows;
  readonly y: Float64Array;
  readonly centre: number;
  readonly start: number;
  readonly end: number;
}

/** Adds the products of each pair of vectors, times `sign`, to the lower triangle of a matrix. */
function addProducts(matrix: Float64Array[], vectors: readonly Float64Array[], length: number, sign: number): void {
  vectors.forEach((a, i) => {
    for (let j = 0; j <= i; j++) matrix[i][j] += sign * sumOfProducts(a, 0, vectors[j], 0, length);
  });
}

/** Where each row is a PSU and no row is in two runs, runs are related only through their strata's means. */
export function rowGram(runs: readonly Run[], { counts, scales, draws }: Tally): Float64Array[] {
  const matrix = Array.from({ length: 2 * runs.length }, (_, i) => new Float64Array(i + 1));
  const totals = runs.flatMap(({ rows: { weights, strata, places }, y, centre, start, end }, run) => {
    const [size, total] = [new Float64Array(scales.length), new Float64Array(scales.length)];
    let ww = 0;
    let wwd = 0;
    let wwdd = 0;
    for (let i = start; i < end; i++) {
      const h = strata[i];
      const d = y[i] - centre;
      const drawn = counts[places[i]] * weights[i];
      const square = scales[h] * drawn * weights[i];
      size[h] += drawn;
      total[h] += drawn * d;
      ww += square;
      wwd += square * d;
      wwdd += square * d * d;
    }
    matrix[2 * run][2 * run] = ww;
    matrix[2 * run + 1].set([wwd, wwdd], 2 * run);
    return [size, total].map((sums) => sums.map((sum, h) => sum * Math.sqrt(scales[h] / draws[h])));
  });
  addProducts(matrix, totals, scales.length, -1);
  return matrix;
}

const CHUNK = 264;
/** With fewer rows, summing them afresh costs little, and leaves no rounding in a run that has emptied. */
const MANY_ROWS = 4096;

/** Each PSU's two totals in each run. From one replicate to the next, only the rows that change run are moved. */
export class ClusterGram {
  #runs: readonly Run[] = [];
  #totals = new Float64Array(0);

  /** Adds the rows from `from` to `to` to a run's totals, or takes them away if `to` comes first. */
  #add(run: number, from: number, to: number): void {
    const { rows, y, centre } = this.#runs[run];
    const [{ weights, places }, totals, terms] = [rows, this.#totals, 2 * this.#runs.length];
    const sign = Math.sign(to - from);
    for (let i = Math.min(from, to), end = Math.max(from, to); i < end; i++) {
      const at = places[i] * terms + 2 * run;
      totals[at] += sign * weights[i];
      totals[at + 1] += sign * weights[i] * (y[i] - centre);
    }
  }

  /** The runs that `matrix` is for: these, but each may keep an earlier centre. */
  moveTo(runs: readonly Run[], psus: number): readonly Run[] {
    const old = this.#runs;
    const isNear = ({ rows, start, end }: Run, k: number): boolean =>
      rows === old[k].rows &&
      end - start > MANY_ROWS / runs.length &&
      2 * (Math.abs(start - old[k].start) + Math.abs(end - old[k].end)) < end - start;
    if (runs.length === old.length && runs.every(isNear)) {
      this.#runs = runs.map((run, k) => ({ ...run, centre: old[k].centre }));
      for (const [k, { start, end }] of runs.entries()) {
        this.#add(k, start, old[k].start);
        this.#add(k, old[k].end, end);
      }
      return this.#runs;
    }
    const length = 2 * runs.length * psus;
    this.#totals = this.#totals.length === length ? this.#totals.fill(0) : new Float64Array(length);
    this.#runs = runs;
    for (const [k, { start, end }] of runs.entries()) this.#add(k, start, end);
    return runs;
  }

  matrix({ counts, starts, sizes, draws, scales }: Tally): Float64Array[] {
    const [totals, terms] = [this.#totals, 2 * this.#runs.length];
    const matrix = Array.from({ length: terms }, (_, i) => new Float64Array(i + 1));
    // √(scale·count)·(z − z̄ₕ) for the PSUs that are drawn, a term after another, in chunks that stay in the cache.
    const [chunk, means] = [new Float64Array(terms * CHUNK), new Float64Array(terms)];
    const vectors = matrix.map((_, k) => chunk.subarray(k * CHUNK, (k + 1) * CHUNK));
    let n = 0;
    for (let h = 0; h < scales.length; h++) {
      const [start, end] = [starts[h], starts[h] + sizes[h]];
      for (let k = 0; k < terms; k++) {
        let sum = 0;
        for (let j = start; j < end; j++) sum += counts[j] * totals[j * terms + k];
        means[k] = sum / draws[h];
      }
      for (let j = start; j < end; j++) {
        const root = Math.sqrt(scales[h] * counts[j]);
        for (let k = 0; k < terms; k++) chunk[k * CHUNK + n] = root * (totals[j * terms + k] - means[k]);
        n += (counts[j] + 255) >> 8;
        if (n < CHUNK) continue;
        addProducts(matrix, vectors, n, 1);
        n = 0;
      }
    }
    addProducts(matrix, vectors, n, 1);
    return matrix;
  }
}
