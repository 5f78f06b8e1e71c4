// The smoothed distribution (Davidson 2018, eq. 20) as a ranking of points, on which any measure can be computed.

import { once } from "../../data/once.ts";
import { gather, gatherCodes } from "../../data/vectors.ts";
import { Ranking } from "../rows/ranking.ts";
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
interface Ties {
  readonly starts: Int32Array;
  /** Each tie's number of points, and each point's tie. */
  readonly sizes: Int32Array;
  readonly tieOf: Int32Array;
}

function toPoints({ starts, sizes, tieOf }: Ties, weights: Float64Array): Float64Array {
  const shares = new Float64Array(sizes.length);
  for (let tie = 0; tie < sizes.length; tie++) {
    let sum = 0;
    for (let i = starts[tie]; i < starts[tie + 1]; i++) sum += weights[i];
    shares[tie] = sum / sizes[tie];
  }
  return gather(shares, tieOf);
}

function addToRows({ starts, sizes, tieOf }: Ties, values: Float64Array, u: Float64Array): void {
  const sums = new Float64Array(sizes.length);
  for (let point = 0; point < values.length; point++) sums[tieOf[point]] += values[point];
  for (let tie = 0; tie < sizes.length; tie++) {
    const mean = sums[tie] / sizes[tie];
    for (let i = starts[tie]; i < starts[tie + 1]; i++) u[i] += mean;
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
  const kernelOf = once(kernelPoints);
  for (let tie = 0, point = 0; tie < sizes.length; tie++) {
    const offsets = kernelOf(sizes[tie]);
    for (let k = 0; k < offsets.length; k++, point++) {
      values[point] = source.y[starts[tie]] + bandwidth * offsets[k];
      tieOf[point] = tie;
      order[point] = point;
    }
  }
  const y = sortRows(values, order);
  const ties = { starts, sizes, tieOf: gatherCodes(tieOf, order) };
  return new Ranking(source.variable, new Int32Array(0), y, source.memory, {
    source,
    toPoints: (weights) => toPoints(ties, weights),
    addToRows: (scores, u) => addToRows(ties, scores, u),
  });
}
