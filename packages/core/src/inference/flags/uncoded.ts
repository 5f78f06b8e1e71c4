// Where a group's boundary falls within a top code's heap, u* is flat up to the code and says nothing of what lies
// beyond it. So the estimate is made again, with the coded values raised.

import { ifDefined } from "../../contracts/errors.ts";
import { Estimator, mapRowSets } from "../../registry/estimator.ts";
import type { Ranking } from "../../sample/rows/ranking.ts";
import type { Estimate } from "../../variance/estimate.ts";
import type { Survey } from "../../variance/survey.ts";
import { HIDDEN, MATERIAL, topCodeOf } from "./top-code.ts";

function raised(ranking: Ranking, population: Ranking): Ranking {
  return ranking.cached("uncoded", () => {
    const code = topCodeOf(ranking, population);
    const y = ranking.y.slice().fill(code + HIDDEN * Math.abs(code), ranking.countUpTo(code, true));
    return ranking.like(ranking.rows, y);
  });
}

/** Whether the estimate moves materially, beside a rough standard error, when the coded values are raised. */
export function movesWhenUncoded({ estimand, domain, value }: Estimate, error: number, survey: Survey): boolean {
  const { rankings } = survey;
  const uncoded = mapRowSets(rankings, (ranking, term) => raised(ranking, rankings.population(term)));
  const population = rankings.population(estimand.calls[0]);
  // One for all results, so that the whole population is summed once.
  const estimator = population.cached("uncoded estimator", () => new Estimator(survey, undefined, uncoded));
  const found = ifDefined(() => estimator.evaluate(estimand, domain));
  estimator.release();
  if (!found) return false;
  const noise = 1e-9 * Math.max(Math.abs(value), Math.abs(found.sides?.[0].value ?? 0));
  return Math.abs(found.node.value - value) > MATERIAL * error + noise;
}
