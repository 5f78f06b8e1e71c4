import type { ColumnExpression } from "../data/expression.ts";
import type { Estimator } from "../registry/estimator.ts";
import type { Estimand } from "../registry/formula.ts";
import { type Bounds, boundsOf, declaredBounds, PROPORTION, rangeOf, type Values } from "../registry/range.ts";
import type { Ranking } from "../sample/rows/ranking.ts";
import type { Survey } from "../variance/survey.ts";

function valuesOf(population: Ranking, y: ColumnExpression, smooth: number | undefined): Values {
  const [zeros, n] = [population.countUpTo(0), population.n];
  if (population.y[0] < 0 || smooth !== undefined) return "any";
  const isBinary = zeros === population.countUpTo(1, true) && population.countUpTo(1) === n;
  return isBinary && ((zeros > 0 && zeros < n) || y.isCondition) ? "indicator" : "nonnegative";
}

/** The values that an estimand can take. The mean of a condition is a proportion. */
export function estimandBounds(survey: Survey, estimator: Estimator, estimand: Estimand): Bounds {
  const { y, smooth, contrast } = survey.settings;
  const bounds = boundsOf(estimand.formula, (call) => {
    const population = survey.rankings.population(call);
    const values = valuesOf(population, (call.y ?? y) as ColumnExpression, smooth);
    return values === "indicator" && estimator.isMean(call, population) ? PROPORTION : declaredBounds(call, values);
  });
  if (!contrast) return bounds;
  return { range: rangeOf(contrast.kind === "ratio" ? "div" : "sub", bounds.range, bounds.range), proportion: false };
}
