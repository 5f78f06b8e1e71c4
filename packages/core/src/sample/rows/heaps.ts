import type { Ranking } from "./ranking.ts";

export interface Heap {
  readonly value: number;
  readonly start: number;
  readonly end: number;
}

/** The values that at least `least` rows share, among the places `from` to `to`. It looks at few of the rows. */
export function heapsAmong(ranking: Ranking, from: number, to: number, least: number): Heap[] {
  const { y } = ranking;
  const stride = Math.floor(least / 2);
  const heaps: Heap[] = [];
  for (let i = from; i + stride < Math.min(to, y.length); i += stride) {
    if (y[i] !== y[i + stride]) continue;
    const [start, end] = [ranking.countUpTo(y[i], true), ranking.countUpTo(y[i])];
    if (end - start >= least) heaps.push({ value: y[i], start, end });
    i = end - stride;
  }
  return heaps;
}

/** The values that at least 3 rows, and 0.2% of the rows, share. */
export function heapsOf(ranking: Ranking): readonly Heap[] {
  return ranking.cached("heaps", () => heapsAmong(ranking, 0, ranking.n, Math.max(3, Math.ceil(ranking.n / 500))));
}

/**
 * The distance between the heaps around x. Two heaps count as neighbours only if the smaller is sizeable beside the
 * rows between them: a heap at zero and one at a top code say nothing of rounding.
 */
export function heapSpacing(ranking: Ranking, x: number): number {
  const heaps = heapsOf(ranking);
  const gaps: number[] = [];
  for (let k = 1; k < heaps.length; k++) {
    const [low, high] = [heaps[k - 1], heaps[k]];
    if (x < low.value || x > high.value) continue;
    const smaller = Math.min(low.end - low.start, high.end - high.start);
    if (5 * smaller >= high.start - low.end) gaps.push(high.value - low.value);
  }
  return gaps.length > 0 ? Math.min(...gaps) : 0;
}
