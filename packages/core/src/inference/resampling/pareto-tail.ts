// Davidson and Flachaire (2007): a sample seldom holds the largest incomes, so resampling it cannot show what missing
// them does. A fitted Pareto tail can. The measure is computed once under that tail, and linearized within it.
import { ifDefined } from "../../contracts/errors.ts";
import { Estimator, mapRowSets } from "../../registry/estimator.ts";
import { influenceOf } from "../../sample/linear/influence.ts";
import type { Node } from "../../sample/linear/node.ts";
import { valuesOfPart } from "../../sample/linear/terms.ts";
import type { Ranking } from "../../sample/rows/ranking.ts";
import { dot } from "../../sample/rows/sums.ts";
import type { Estimate } from "../../variance/estimate.ts";
import type { TailModel, TailRows } from "../../variance/shape.ts";
import type { Survey } from "../../variance/survey.ts";
import type { Reading } from "../flags/reading.ts";
import { beyond, SLICES, sliceMean } from "./slices.ts";

/** At 1 the mean is infinite. */
const HEAVIEST = 0.85;
const FEWEST_ROWS = 16;
/** A result grows with the tail if the rise of u* across it carries this much of the variance. */
const LEAST_SHARE = 0.02;

const tailRows = (n: number): number => Math.round(Math.sqrt(n));

/** Hill (1975), weighted, on the largest rows. NaN unless they are positive. */
function hill({ y, n }: Ranking, weights: Float64Array, rows: number): number {
  const threshold = y[n - 1 - rows];
  let [sum, size] = [0, 0];
  for (let i = n - rows; i < n; i++) {
    sum += weights[i] * Math.log(y[i] / threshold);
    size += weights[i];
  }
  return threshold > 0 ? sum / size : NaN;
}

/** ξ on the top 2√n rows. A domain's is averaged with that of the same share of the population, which is less noisy. */
function fittedShape({ ranking, population, weights }: Reading, survey: Survey): number {
  return ranking.cached("Hill", () => {
    if (ranking.n < FEWEST_ROWS) return 0;
    const share = Math.min(2 / Math.sqrt(ranking.n), 1 / 3);
    const own = hill(ranking, weights, Math.round(share * ranking.n));
    if (ranking === population) return own || 0;
    // Rounded, so that thousands of domains share a few passes.
    const rounded = Math.round(1.1 ** Math.round(Math.log(share * population.n) / Math.log(1.1)));
    const rows = Math.min(rounded, population.n - 1);
    const whole = population.cached(`Hill ${rows}`, () => hill(population, survey.weightsOf(population), rows));
    return (Number.isNaN(whole) ? own : (own + whole) / 2) || 0;
  });
}

/** The samples that miss are those whose tail looks thinnest. The fewer its rows, the more ξ is raised for that. */
function shapeOf(reading: Reading, survey: Survey): number {
  return fittedShape(reading, survey) * (1 + Math.min(5 / tailRows(reading.ranking.n), 0.45));
}

function growsWithTail({ ranking: { n, y }, weights, squares, at }: Reading): boolean {
  const [start, middle] = [n - tailRows(n), n - Math.ceil(tailRows(n) / 3)];
  const rise = at(n - 1) - at(middle - 1);
  const isOutlier = y[n - 1] > 3 * y[middle - 1] && (weights[n - 1] * rise) ** 2 > squares / 2;
  if (isOutlier) return true;
  // It must rise all the way, and not just step at a cut-off or scatter with another column.
  if (!(rise * (at(middle - 1) - at(start - 1)) > 0 && y[n - 1] > y[middle - 1])) return false;
  return (weights[n - 1] * rise) ** 2 > LEAST_SHARE * LEAST_SHARE * squares;
}

/** The heaviest of the upper tails that a result grows with, or 0. */
export function tailShapeOf(readings: readonly Reading[], survey: Survey): number {
  let heaviest = 0;
  for (const reading of readings) {
    const shape = shapeOf(reading, survey);
    if (shape > heaviest && growsWithTail(reading)) heaviest = shape;
  }
  return heaviest;
}

/** A ranking whose top rows give way to the slices of a Pareto tail. */
interface Completed {
  readonly ranking: Ranking;
  /** The slices have their own probabilities. */
  readonly whole: Float64Array;
  /** What lies beyond a sample's usual reach is folded back onto the slice there. */
  readonly usual: Float64Array;
  readonly tailWeights: Float64Array;
}

function complete(reading: Reading, survey: Survey): Completed {
  const { ranking, weights } = reading;
  return ranking.cached("Pareto tail", () => {
    const shape = Math.min(shapeOf(reading, survey), HEAVIEST);
    const [count, n] = [tailRows(ranking.n), ranking.n - tailRows(ranking.n)];
    const tailWeights = weights.slice(n);
    const size = tailWeights.reduce((sum, weight) => sum + weight, 0);
    const [rows, y, whole] = [new Int32Array(n + SLICES), new Float64Array(n + SLICES), new Float64Array(n + SLICES)];
    rows.set(ranking.rows.subarray(0, n));
    y.set(ranking.y.subarray(0, n));
    whole.set(weights.subarray(0, n));
    const usual = whole.slice();
    for (let slice = 0; slice < SLICES; slice++) {
      const [from, to] = [beyond(slice), beyond(slice + 1)];
      rows[n + slice] = ranking.rows[ranking.n - Math.ceil(from * count)];
      y[n + slice] = ranking.y[n - 1] * sliceMean(slice, shape);
      whole[n + slice] = size * (from - to);
      usual[n + slice] = from * count < 0.5 ? 0 : size * (to * count < 0.5 ? from : from - to);
    }
    return { ranking: ranking.like(rows, y), whole, usual, tailWeights };
  });
}

function squaresOf(weights: Float64Array, u: (place: number) => number, from: number, to: number): number {
  let sum = 0;
  for (let i = from; i < to; i++) sum += (weights[i] * u(i)) ** 2;
  return sum;
}

function areDisjoint(readings: readonly Reading[]): boolean {
  const tops = readings.flatMap(({ ranking: { rows, n } }) => [...rows.subarray(n - tailRows(n))]);
  return new Set(tops).size === tops.length;
}

/**
 * How the estimate would err under fitted tails, given its variance once that is known. There is no answer if two of
 * its terms share their top rows, whose errors then cancel in part.
 */
export function fitTails(
  survey: Survey,
  { estimand, domain }: Estimate,
  all: readonly Reading[],
): ((variance: number) => TailModel) | undefined {
  const readings = all.filter((reading) => shapeOf(reading, survey) > 0 && growsWithTail(reading));
  if (readings.length === 0 || !areDisjoint(readings) || survey.settings.smooth !== undefined) return undefined;
  const tails = readings.map((reading) => complete(reading, survey));
  const swap = (ranking: Ranking): Ranking =>
    tails[readings.findIndex((own) => own.ranking === ranking)]?.ranking ?? ranking;
  const evaluate = (some: readonly Completed[]): Node => {
    const weigh = (ranking: Ranking): Float64Array => {
      const tail = tails.find((own) => own.ranking === ranking);
      return tail ? (some.includes(tail) ? tail.whole : tail.usual) : survey.weightsOf(ranking);
    };
    const rankings = mapRowSets(survey.rankings, swap);
    return new Estimator(survey, { weigh, emptyIsZero: true }, rankings).evaluate(estimand, domain).node;
  };
  return ifDefined(() => {
    const usual = evaluate([]);
    const influence = influenceOf(usual);
    let [seenTail, change] = [0, 0];
    const parts = tails.flatMap((tail, k): TailRows[] => {
      const [{ ranking }, { weights, at }, part] = [tail, readings[k], influence.parts.get(tail.ranking)];
      if (!part) return [];
      const [u, n] = [valuesOfPart(ranking, part), ranking.n - SLICES];
      const scores = u.slice(n);
      seenTail += squaresOf(weights, at, n, weights.length);
      change += squaresOf(weights, (place) => u[place], 0, n) - squaresOf(weights, at, 0, n);
      const offset = usual.value - evaluate([tail]).value - dot(tail.usual.subarray(n), scores);
      return [{ weights: tail.tailWeights, scores, offset }];
    });
    const seenBody = readings[0].squares - seenTail;
    if (parts.length < tails.length || !parts.every(({ scores, offset }) => [offset, ...scores].every(Number.isFinite)))
      return undefined;
    // Clustering is taken to add to the variance of the other rows, and not to that of the few in the tail.
    return (variance) => ({
      parts,
      rest: Math.max(seenBody + change, 0) * (Math.max((variance - seenTail) / seenBody, 1) || 1),
    });
  });
}
