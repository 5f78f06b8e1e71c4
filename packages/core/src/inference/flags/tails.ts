// A sample that has missed a heavy tail shows a small variance, spread over many rows, and that is just when its
// interval fails. So a Pareto tail is fitted, and u* is carried out to where a typical sample's extreme row would lie.
import type { Ranking } from "../../sample/rows/ranking.ts";
import type { Reading } from "./reading.ts";

/** A tail is heavy if it has no third moment: if 1/α, for its Pareto index α, is above this. */
const HEAVY = 1 / 3;
/** With more of the variance than this on one row, the intervals in docs/coverage.md cover about 90% or less. */
const MOST_ON_ONE_ROW = 0.2;
const INNER = 10;
const FASTEST_GROWTH = 4;

export const ENDS = ["upper", "lower"] as const;
export type End = (typeof ENDS)[number];

interface Tail {
  /** The place of the most extreme row, and of a row a little inside it. */
  readonly outer: number;
  readonly inner: number;
  /** In logs: how far the outer row lies beyond the inner one, and how far a typical one would lie beyond that. */
  readonly span: number;
  readonly shortfall: number;
  readonly heavy: boolean;
}

/** Hill (1975), on the 2√n most extreme rows. The lower tail is that of −y if it is negative, and otherwise of 1/y. */
function fit({ y, n }: Ranking, end: End): Tail | undefined {
  const rows = Math.min(Math.round(2 * Math.sqrt(n)), Math.floor(n / 3));
  if (rows < 2) return undefined;
  const placeOf = (k: number): number => (end === "upper" ? n - 1 - k : k);
  const logAt = (k: number): number => {
    const value = y[placeOf(k)];
    return end === "upper" ? Math.log(value) : y[0] < 0 ? Math.log(-value) : -Math.log(value);
  };
  const threshold = logAt(rows);
  let shape = 0;
  for (let k = 0; k < rows; k++) shape += (logAt(k) - threshold) / rows;
  const inner = Math.min(INNER, rows);
  const span = logAt(0) - logAt(inner);
  if (!(Number.isFinite(shape) && span > 0)) return undefined;
  return {
    outer: placeOf(0),
    inner: placeOf(inner),
    span,
    shortfall: threshold + shape * Math.log(rows) - logAt(0),
    // Less its standard error, so that noise does not make a small sample's tail heavy.
    heavy: shape * (1 - 1 / Math.sqrt(rows)) > HEAVY,
  };
}

const tailOf = (ranking: Ranking, end: End): Tail | undefined => ranking.cached(`${end} tail`, () => fit(ranking, end));

/** The share of the variance that a typical sample's extreme row would carry, if u* goes on as a power of y. */
function typicalShare({ at, weights, squares }: Reading, { outer, inner, span, shortfall }: Tail): number {
  const extreme = at(outer);
  const growth = Math.min(Math.max(Math.log(Math.abs(extreme / at(inner))) / span, 0), FASTEST_GROWTH);
  const near = weights.subarray(Math.min(inner, outer), Math.max(inner, outer) + 1);
  const weightSquared = near.reduce((sum, weight) => sum + weight * weight, 0) / near.length;
  const typical = weightSquared * (extreme * Math.exp(growth * shortfall)) ** 2;
  return typical / (typical + squares - (weights[outer] * extreme) ** 2);
}

/** Whether the result leans on a heavy tail. A domain's tail is heavy if its own rows or the population's say so. */
export function leansOnHeavyTail(reading: Reading, end: End): boolean {
  const tail = tailOf(reading.ranking, end);
  if (!tail || !(tail.heavy || tailOf(reading.population, end)?.heavy)) return false;
  return typicalShare(reading, tail) > MOST_ON_ONE_ROW;
}
