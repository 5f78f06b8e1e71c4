// Davidson (2018), §3.3: on heaped incomes a quantile, or a share below a cut-off, moves in jumps.

import { type Heap, heapsAmong, heapsOf } from "../../sample/rows/heaps.ts";
import type { Ranking } from "../../sample/rows/ranking.ts";
import { rankWindow, type WeightedRows } from "../../sample/rows/weighted.ts";
import { topCodeOf } from "./top-code.ts";

/** Fewer equal values than this can be one household. */
const LEAST_ROWS = 10;
/** In standard errors of F(x): the smallest heap that matters, and how far another sample's point may lie. */
const LEAST_MASS = 0.75;
const REACH = 2.5;

/** Smoothing is no remedy for a heap at zero, at the smallest value or at a top code. The rest come of rounding. */
export type HeapKind = "rounded" | "floor" | "top";

function kindOf({ value }: Heap, ranking: Ranking, population: Ranking): HeapKind {
  if (value === topCodeOf(ranking, population)) return "top";
  return value === 0 || value === population.y[0] ? "floor" : "rounded";
}

function search(sample: WeightedRows, x: number, population: Ranking): HeapKind[] {
  const { ranking, sums, distribution } = sample;
  const p = distribution.cdf(x);
  const error = Math.sqrt((p * (1 - p)) / distribution.effectiveSize);
  const least = Math.max(LEAST_ROWS, Math.ceil(LEAST_MASS * error * ranking.n));
  const [low, high] = rankWindow(sample, p).map((rank) => sums.quantile(rank));
  const heaps = heapsAmong(ranking, ranking.countUpTo(low, true), ranking.countUpTo(high), least);
  return heaps.flatMap((heap) => {
    const [from, to] = [sums.weightOf(heap.start) / sums.size, sums.weightOf(heap.end) / sums.size];
    const distance = Math.max(from - p, p - to, 0);
    const kind = kindOf(heap, ranking, population);
    // A large heap that is out of reach has still drawn in the rows around x, and the density counts them as there.
    const reach = Math.max(REACH * error, kind === "rounded" ? 4 * (to - from) : 0);
    return to - from >= LEAST_MASS * error && distance <= reach ? [kind] : [];
  });
}

/** The heaps that are large enough, and near enough to x, to matter beside the sampling error of F(x). */
export function heapsNear(sample: WeightedRows, x: number, population: Ranking): readonly HeapKind[] {
  return sample.ranking.cached(`heaps near ${x}`, () => search(sample, x, population));
}

/**
 * Half the usual step between the largest heaps, at which the Epanechnikov kernel leaves 4% of their ripple. With no
 * such step, a twentieth of the interquartile range.
 */
export function suggestedBandwidth(ranking: Ranking): number {
  return ranking.cached("bandwidth", () => {
    const { y, n } = ranking;
    const heaps = heapsOf(ranking).filter((heap) => kindOf(heap, ranking, ranking) === "rounded");
    const largest = Math.max(...heaps.map(({ start, end }) => end - start));
    const values = heaps.filter(({ start, end }) => 2 * (end - start) >= largest).map(({ value }) => value);
    const steps = values.slice(1).map((value, k) => value - values[k]);
    if (steps.length > 0) return Number((steps.sort((a, b) => a - b)[steps.length >> 1] / 2).toPrecision(2));
    return Number(((y[(3 * n) >> 2] - y[n >> 2] || y[n - 1] - y[0]) / 20).toPrecision(1));
  });
}

/** True if sizeable heaps hold a twentieth of the rows. */
export function isHeaped(ranking: Ranking): boolean {
  const heaps = heapsOf(ranking).filter(({ start, end }) => end - start >= Math.max(LEAST_ROWS, ranking.n / 100));
  return 20 * heaps.reduce((rows, { start, end }) => rows + end - start, 0) >= ranking.n;
}
