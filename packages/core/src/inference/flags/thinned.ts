import type { RowSets } from "../../registry/estimator.ts";
import type { Ranking } from "../../sample/rows/ranking.ts";

/** The same rankings, each cut down to evenly spaced rows, for a trial that need not see them all. */
export function thinned(rankings: RowSets, most: number): RowSets {
  const thin = (ranking: Ranking): Ranking =>
    ranking.n <= most
      ? ranking
      : ranking.cached(`thinned to ${most}`, () => {
          const places = Int32Array.from({ length: most }, (_, k) => ((k + 0.5) * ranking.n) / most);
          const y = Float64Array.from(places, (place) => ranking.y[place]);
          return ranking.like(
            places.map((place) => ranking.rows[place]),
            y,
          );
        });
  return { of: (...which) => thin(rankings.of(...which)), population: (call) => thin(rankings.population(call)) };
}
