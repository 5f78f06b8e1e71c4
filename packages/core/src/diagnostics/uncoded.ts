// Where a group's boundary falls within a top code's heap, u* is flat up to the code and says nothing of what lies
// beyond it. So the estimate is made again, with the coded values raised.
import { UndefinedError } from "../errors.ts";
import type { Cell } from "../pipeline/cell.ts";
import type { Frames } from "../pipeline/frames.ts";
import { Round } from "../pipeline/round.ts";
import type { Study } from "../pipeline/study.ts";
import { Frame } from "../sample/frame.ts";
import { HIDDEN, MATERIAL, topCodeOf } from "./top-code.ts";

function raised(frame: Frame, population: Frame): Frame {
  return frame.cached("uncoded", () => {
    const code = topCodeOf(frame, population);
    const y = frame.y.slice().fill(code + HIDDEN * Math.abs(code), frame.countUpTo(code, true));
    return new Frame(frame.variable, frame.rows, y);
  });
}

function uncodedRound(study: Study): Round {
  const { frames } = study;
  const uncoded: Pick<Frames, "of" | "population"> = {
    of: (call, domain, side) => raised(frames.of(call, domain, side), frames.population(call)),
    population: (call) => raised(frames.population(call), frames.population(call)),
  };
  const view = Object.create(study, { frames: { value: uncoded } }) as Study;
  return new Round(view, { weigh: (frame) => study.weightsOf(frame) });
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
