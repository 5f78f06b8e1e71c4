// The smoothed distribution (Davidson 2018, eq. 20) as a ranking of points, on which any measure can be computed.
import { gatherCodes } from "../../data/vectors.ts";
import { Ranking, type Spread } from "../rows/ranking.ts";
import { sortRows } from "../rows/sort.ts";
import { kernelPoints } from "./kernel.ts";

/** A row gets this many points, up to a budget for the ranking; but no value gets fewer than the least. */
const POINTS_PER_ROW = 64;
const BUDGET = 2 ** 17;
const LEAST = 4;

/** Where each run of equal values starts, and then the number of values. */
function tieStarts(y: Float64Array): Int32Array {
  const starts = new Int32Array(y.length + 1);
  let ties = 0;
  for (let i = 0; i < y.length; i++) if (i === 0 || y[i] !== y[i - 1]) starts[ties++] = i;
  starts[ties] = y.length;
  return starts.slice(0, ties + 1);
}

/** Tied rows share their points, so that the order of rows does not matter and a heap costs little. */
class TieSpread implements Spread {
  readonly source: Ranking;
  readonly #starts: Int32Array;
  readonly #sizes: Int32Array;
  readonly #tieOf: Int32Array;

  /** `sizes` is each tie's number of points, and `tieOf` each point's tie. */
  constructor(source: Ranking, starts: Int32Array, sizes: Int32Array, tieOf: Int32Array) {
    this.source = source;
    this.#starts = starts;
    this.#sizes = sizes;
    this.#tieOf = tieOf;
  }

  toPoints(weights: Float64Array): Float64Array {
    const [starts, sizes, tieOf] = [this.#starts, this.#sizes, this.#tieOf];
    const shares = new Float64Array(sizes.length);
    for (let tie = 0; tie < sizes.length; tie++) {
      let sum = 0;
      for (let i = starts[tie]; i < starts[tie + 1]; i++) sum += weights[i];
      shares[tie] = sum / sizes[tie];
    }
    const out = new Float64Array(tieOf.length);
    for (let point = 0; point < out.length; point++) out[point] = shares[tieOf[point]];
    return out;
  }

  addToRows(values: Float64Array, u: Float64Array): void {
    const [starts, sizes, tieOf] = [this.#starts, this.#sizes, this.#tieOf];
    const sums = new Float64Array(sizes.length);
    for (let point = 0; point < values.length; point++) sums[tieOf[point]] += values[point];
    for (let tie = 0; tie < sizes.length; tie++) {
      const mean = sums[tie] / sizes[tie];
      for (let i = starts[tie]; i < starts[tie + 1]; i++) u[i] += mean;
    }
  }
}

/** Spreads each distinct value over points, in a number that follows its rows. */
export function pointsOf(source: Ranking, bandwidth: number): Ranking {
  const starts = tieStarts(source.y);
  const perRow = Math.min(POINTS_PER_ROW, BUDGET / source.n);
  const sizes = starts
    .subarray(1)
    .map((end, tie) => Math.max(2 * Math.ceil(((end - starts[tie]) * perRow) / 2), LEAST));
  const total = sizes.reduce((sum, size) => sum + size, 0);
  const [values, tieOf, order] = [new Float64Array(total), new Int32Array(total), new Int32Array(total)];
  const kernels = new Map<number, Float64Array>();
  for (let tie = 0, point = 0; tie < sizes.length; tie++) {
    const offsets = kernels.get(sizes[tie]) ?? kernelPoints(sizes[tie]);
    kernels.set(sizes[tie], offsets);
    for (let k = 0; k < offsets.length; k++, point++) {
      values[point] = source.y[starts[tie]] + bandwidth * offsets[k];
      tieOf[point] = tie;
      order[point] = point;
    }
  }
  const y = sortRows(values, order);
  const spread = new TieSpread(source, starts, sizes, gatherCodes(tieOf, order));
  return new Ranking(source.variable, new Int32Array(0), y, source.memory, spread);
}
