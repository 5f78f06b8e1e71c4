// Where a group's boundary falls within a top code's heap, u* is flat up to the code and says nothing of what lies
// beyond it. So the estimate is made again, with the coded values raised.

import type { Cell } from "../../analysis/cell.ts";
import type { Rankings } from "../../analysis/frames.ts";
import { Round } from "../../analysis/round.ts";
import type { Study } from "../../analysis/study.ts";
import { UndefinedError } from "../../contracts/errors.ts";
import { Ranking } from "../../sample/rows/ranking.ts";
import { HIDDEN, MATERIAL, topCodeOf } from "./top-code.ts";

function raised(ranking: Ranking, population: Ranking): Ranking {
  return ranking.cached("uncoded", () => {
    const code = topCodeOf(ranking, population);
    const y = ranking.y.slice().fill(code + HIDDEN * Math.abs(code), ranking.countUpTo(code, true));
    return new Ranking(ranking.variable, ranking.rows, y);
  });
}

function uncodedRound(study: Study): Round {
  const { rankings } = study;
  const uncoded: Pick<Rankings, "of" | "population"> = {
    of: (call, domain, side) => raised(rankings.of(call, domain, side), rankings.population(call)),
    population: (call) => raised(rankings.population(call), rankings.population(call)),
  };
  const view = Object.create(study, { rankings: { value: uncoded } }) as Study;
  return new Round(view, { weigh: (ranking) => study.weightsOf(ranking) });
}

const rounds = new WeakMap<Study, Round>();

/** Whether the estimate moves materially, beside a rough standard error, when the coded values are raised. */
export function movesWhenUncoded({ target, domain, estimate }: Cell, error: number, study: Study): boolean {
  const round = rounds.get(study) ?? uncodedRound(study);
  rounds.set(study, round);
  try {
    const { node, sides } = round.evaluate(target, domain);
    const noise = 1e-9 * Math.max(Math.abs(estimate), Math.abs(sides?.[0].value ?? 0));
    return Math.abs(node.value - estimate) > MATERIAL * error + noise;
  } catch (fault) {
    if (fault instanceof UndefinedError) return false;
    throw fault;
  } finally {
    round.release();
  }
}
