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

/** Adds the products of two vectors with two others, which takes half the reads that each on its own would. */
function addBlock(
  matrix: Float64Array[],
  vectors: readonly Float64Array[],
  i: number,
  j: number,
  length: number,
  sign: number,
): void {
  const [a, b, c, d] = [vectors[i], vectors[i + 1], vectors[j], vectors[j + 1]];
  let ac = 0;
  let ad = 0;
  let bc = 0;
  let bd = 0;
  for (let k = 0; k < length; k++) {
    ac += a[k] * c[k];
    ad += a[k] * d[k];
    bc += b[k] * c[k];
    bd += b[k] * d[k];
  }
  matrix[i][j] += sign * ac;
  if (j < i) matrix[i][j + 1] += sign * ad;
  matrix[i + 1][j] += sign * bc;
  matrix[i + 1][j + 1] += sign * bd;
}

/** Adds the products of each pair of vectors, times `sign`, to the lower triangle of a matrix. */
function addProducts(matrix: Float64Array[], vectors: readonly Float64Array[], length: number, sign: number): void {
  for (let i = 0; i < vectors.length; i += 2)
    for (let j = 0; j <= i; j += 2) addBlock(matrix, vectors, i, j, length, sign);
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

/** The PSUs that are drawn, with √(scale·count) for each, and where each stratum's end. */
interface Drawn {
  readonly psus: Int32Array;
  readonly roots: Float64Array;
  readonly ends: Int32Array;
}

function listDrawn({ counts, starts, sizes, scales }: Tally, drawn: Drawn): Drawn {
  const { psus, roots, ends } = drawn;
  let n = 0;
  for (let h = 0; h < ends.length; h++) {
    for (let j = starts[h], end = starts[h] + sizes[h]; j < end; j++) {
      psus[n] = j;
      roots[n] = Math.sqrt(scales[h] * counts[j]);
      n += (counts[j] + 255) >> 8;
    }
    ends[h] = n;
  }
  return drawn;
}

/** Writes √(scale·count)·(z − z̄ₕ) for one run's two totals, which are `stride` apart from those of the next PSU. */
function standardize(
  totals: Float64Array,
  stride: number,
  { psus, roots, ends }: Drawn,
  { counts, draws }: Tally,
  sizes: Float64Array,
  incomes: Float64Array,
): void {
  for (let h = 0, start = 0; h < ends.length; start = ends[h++]) {
    const end = ends[h];
    let size = 0;
    let income = 0;
    for (let n = start; n < end; n++) {
      size += counts[psus[n]] * totals[psus[n] * stride];
      income += counts[psus[n]] * totals[psus[n] * stride + 1];
    }
    size /= draws[h];
    income /= draws[h];
    for (let n = start; n < end; n++) {
      const at = psus[n] * stride;
      sizes[n] = roots[n] * (totals[at] - size);
      incomes[n] = roots[n] * (totals[at + 1] - income);
    }
  }
}

/** With fewer rows, summing them afresh costs little, and leaves no rounding in a run that has emptied. */
const MANY_ROWS = 4096;

/** Each PSU's two totals in each run. From one replicate to the next, only the rows that change run are moved. */
export class ClusterGram {
  #runs: readonly Run[] = [];
  #totals = new Float64Array(0);
  #vectors: Float64Array[] = [];
  readonly #drawn: Drawn;

  constructor({ counts, sizes }: Tally) {
    this.#drawn = {
      psus: new Int32Array(counts.length),
      roots: new Float64Array(counts.length),
      ends: new Int32Array(sizes.length),
    };
  }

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
  moveTo(runs: readonly Run[]): readonly Run[] {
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
    const length = 2 * runs.length * this.#drawn.psus.length;
    this.#totals = this.#totals.length === length ? this.#totals.fill(0) : new Float64Array(length);
    this.#runs = runs;
    for (const [k, { start, end }] of runs.entries()) this.#add(k, start, end);
    return runs;
  }

  matrix(tally: Tally): Float64Array[] {
    const terms = 2 * this.#runs.length;
    const matrix = Array.from({ length: terms }, (_, i) => new Float64Array(i + 1));
    const { psus, ends } = listDrawn(tally, this.#drawn);
    if (this.#vectors.length !== terms) this.#vectors = matrix.map(() => new Float64Array(psus.length));
    for (let k = 0; k < terms; k += 2)
      standardize(this.#totals.subarray(k), terms, this.#drawn, tally, this.#vectors[k], this.#vectors[k + 1]);
    addProducts(matrix, this.#vectors, ends[ends.length - 1], 1);
    return matrix;
  }
}
