// Σw·u·v between a domain's u* and that of a shared estimate, which the design effect needs.
import { type Influence, segments } from "../../sample/linear/influence.ts";
import { addLineMoment } from "./scores.loops.ts";
import type { Scorer, Scores } from "./scores.ts";

function overRows({ support: { rows, weights }, u }: Scores, byRow: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < u.length; i++) sum += weights[i] * u[i] * byRow[rows[i]];
  return sum;
}

/** Where v is made of steps in y, as for a median or a mean, it is read off y in any part of its ranking. */
export function crossMomentWith(shared: Influence, newScorer: () => Scorer): (scores: Scores) => number {
  const [first, second] = shared.parts;
  const [whole, part] = first && !second && first[1].fillers.length === 0 ? first : [];
  const runs = whole && part ? segments(part.steps, whole.n) : [];
  let byRow: Float64Array | undefined;
  return (scores) => {
    const { ranking } = scores.support;
    if (scores.u.length === 0) return 0;
    if (whole && ranking?.isWithin(whole)) {
      const place = (end: number): number => (end === 0 ? 0 : ranking.countUpTo(whole.y[end - 1]));
      return runs.reduce((sum, { start, end, a, b }) => {
        const [first, { u, support }] = [place(start), scores];
        return ranking.memory.fold(addLineMoment, place(end) - first, sum, first, support.weights, u, ranking.y, a, b);
      }, 0);
    }
    if (!byRow) {
      const scorer = newScorer();
      byRow = scorer.byRow(scorer.scores(shared));
    }
    return overRows(scores, byRow);
  };
}
