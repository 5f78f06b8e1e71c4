// A u* made of steps is a + b·y on each of a few runs of rows, so the variances of many results follow from the
// covariances of two terms for each run: the totals of w and of w·(y − centre).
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
    for (let j = 0; j <= i; j++) {
      const b = vectors[j];
      let sum = 0;
      for (let k = 0; k < length; k++) sum += a[k] * b[k];
      matrix[i][j] += sign * sum;
    }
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

/** Replaces the PSUs' totals by √(scale·count)·(z − z̄ₕ) for those drawn, packed at the front. Returns their number. */
function standardize(totals: Float64Array, spare: Float64Array, tally: Tally): number {
  const { counts, starts, sizes, draws, scales } = tally;
  let n = 0;
  for (let h = 0; h < scales.length; h++) {
    const [start, end, scale] = [starts[h], starts[h] + sizes[h], scales[h]];
    let sum = 0;
    for (let j = start; j < end; j++) sum += counts[j] * totals[j];
    const mean = sum / draws[h];
    for (let j = start; j < end; j++) {
      spare[n] = Math.sqrt(scale * counts[j]) * (totals[j] - mean);
      n += (counts[j] + 255) >> 8;
    }
  }
  totals.set(spare.subarray(0, n));
  return n;
}

export function clusterGram(runs: readonly Run[], tally: Tally): Float64Array[] {
  const psus = tally.counts.length;
  const totals = runs.flatMap(({ rows: { weights, places }, y, centre, start, end }) => {
    const [size, total] = [new Float64Array(psus), new Float64Array(psus)];
    for (let i = start; i < end; i++) {
      size[places[i]] += weights[i];
      total[places[i]] += weights[i] * (y[i] - centre);
    }
    return [size, total];
  });
  const spare = new Float64Array(psus);
  const [drawn] = totals.map((term) => standardize(term, spare, tally));
  const matrix = totals.map((_, i) => new Float64Array(i + 1));
  addProducts(matrix, totals, drawn, 1);
  return matrix;
}
