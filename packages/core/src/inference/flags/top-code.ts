import type { Ranking } from "../../sample/rows/ranking.ts";
import type { Reading } from "./reading.ts";

const LEAST_ROWS = 10;
const NEIGHBOURS = 5;
/** The mean of a Pareto tail of index 3 is this much above its threshold. */
export const HIDDEN = 0.5;
/** The bias that matters, in standard errors. */
export const MATERIAL = 0.25;

/** Twice as many rows share the largest value as share any of the next few. A count or an indicator fails this. */
function endsInHeap(ranking: Ranking): boolean {
  return ranking.cached("top-coded", () => {
    const startOf = (end: number): number => ranking.countUpTo(ranking.y[end - 1], true);
    let end = startOf(ranking.n);
    const rows = ranking.n - end;
    if (rows < LEAST_ROWS) return false;
    for (let k = 0; k < NEIGHBOURS; k++) {
      const start = startOf(end);
      if (end === 0 || 2 * (end - start) > rows) return false;
      end = start;
    }
    return true;
  });
}

/** The population's top code, or else the domain's own; or Infinity. */
export function topCodeOf(ranking: Ranking, population: Ranking): number {
  if (endsInHeap(ranking)) return ranking.y[ranking.n - 1];
  return endsInHeap(population) ? population.y[population.n - 1] : Infinity;
}

export const reachesTopCode = ({ ranking, population }: Reading): boolean =>
  ranking.y[ranking.n - 1] === topCodeOf(ranking, population);

/**
 * Whether the slope of u* shows that the result would move if the rows at the top code had the incomes that it hides.
 * A step at the code itself, as in a censored fit, shows nothing of what lies beyond.
 */
export function dependsOnTopCode({ ranking, weights, squares, at }: Reading): boolean {
  const { y, n } = ranking;
  const code = y[n - 1];
  const start = ranking.countUpTo(code, true);
  if (start === 0) return true;
  const weight = ranking.cached("top weight", () => weights.subarray(start).reduce((sum, w) => sum + w, 0));
  const slope = (at(n - 1) - at(start - 1)) / (code - y[start - 1]);
  const lower = ranking.countUpTo(y[start - 1], true) - 1;
  const before = lower < 0 ? slope : (at(start - 1) - at(lower)) / (y[start - 1] - y[lower]);
  if (!(Math.abs(slope) <= 2 * Math.abs(before))) return false;
  return Math.abs(weight * slope * HIDDEN * code) > MATERIAL * Math.sqrt(squares);
}
