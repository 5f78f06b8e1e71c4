import { gather, gatherCodes } from "../../data/vectors.ts";
import { mapRowSets, type RowSets } from "../../registry/estimator.ts";
import type { Ranking } from "../../sample/rows/ranking.ts";

/** The same rankings, each cut down to evenly spaced rows, for a trial that need not see them all. */
export function thinned(rankings: RowSets, most: number): RowSets {
  const thin = (ranking: Ranking): Ranking => {
    const places = Int32Array.from({ length: most }, (_, k) => ((k + 0.5) * ranking.n) / most);
    return ranking.like(gatherCodes(ranking.rows, places), gather(ranking.y, places));
  };
  return mapRowSets(rankings, (own) => (own.n <= most ? own : own.cached(`thinned to ${most}`, () => thin(own))));
}
