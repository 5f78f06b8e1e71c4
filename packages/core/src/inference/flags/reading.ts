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
export function scoresAlong({ support, u }: Scores, { rows }: Ranking, weights: Float64Array): Reading["at"] {
  if (support.rows === rows) return (place) => u[place];
  return (place) => {
    const at = support.placeOf(rows[place]);
    // The ranking may have a size of its own.
    return at < 0 ? 0 : u[at] * (weights[place] > 0 ? support.weights[at] / weights[place] : 1);
  };
}
