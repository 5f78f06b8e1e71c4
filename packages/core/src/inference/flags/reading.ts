import type { Ranking } from "../../sample/rows/ranking.ts";
import type { Scores } from "../../variance/linearization/scores.ts";

/** A result's u*, as seen along one of the rankings that it is computed on. */
export interface Reading {
  readonly ranking: Ranking;
  /** The same variable in the whole population. */
  readonly population: Ranking;
  readonly weights: Float64Array;
  /** Σ(w·u*)², a rough variance that is known under every method. */
  readonly squares: number;
  /** u* at a place in the ranking. */
  readonly at: (place: number) => number;
}

/** u* by the place of a row in a ranking. */
export function scoresAlong({ support, u }: Scores, { rows }: Ranking): Reading["at"] {
  if (support.rows === rows) return (place) => u[place];
  return (place) => u[support.placeOf(rows[place])] ?? 0;
}
