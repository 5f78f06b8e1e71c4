// Whether a measure's u* agrees with its numerical derivatives.

import { distance, length } from "../data/algebra.ts";
import { influenceOf } from "../sample/linear/influence.ts";
import { Node } from "../sample/linear/node.ts";
import { SCOPES, type Statistic } from "./bench.ts";
import { diagnose } from "./diagnose.ts";
import { Differentiator, type Stage } from "./differentiator.ts";
import { percent } from "./report.ts";

/** A statistic that fails the first stage may only be too curved for its step, or too far in a tail for its rows. */
const FIRST: Stage = { rows: 3000, ranks: 0.04 };
const SECOND: Stage = { rows: 40_000, ranks: 0.015 };
const [FIRST_STEP, SECOND_STEPS] = [0.15, [0.05, 0.1, 0.2]];
/** The most that u* may be off, as a part of its length, and what is too little to look into. */
const [TOLERANCE, EXACT] = [0.025, 0.001];
const SHORT_STEP = 1e-6;
/** For a measure too slow for more rows: a step that passes many of them, and what u* may then be off by. */
const [LONG_STEP, ROUGH] = [0.5, 0.2];
const WINDOW =
  " If it is made only of blocks and has a cut-off in another column, a gap this small may be the check's own noise:" +
  " go by --simulate.";

interface Fault {
  /** How far u* is off, as a part of its length. */
  readonly part: number;
  /** The diagnosis waits until it is asked for. */
  describe(): string;
}

/** The worse scope's fault, if there is one. */
function stageFault(
  statistic: Statistic,
  differentiator: Differentiator,
  step: number,
  tolerance: number,
): Fault | undefined {
  const faults = differentiator.usual.flatMap((sample, scope) => {
    const claimed = differentiator.claimed(statistic, sample);
    if (!Number.isFinite(length(claimed))) throw new Error(`in ${SCOPES[scope]}, u* is not finite for some rows`);
    const measured = differentiator.measured(statistic, scope, step);
    const size = Math.max(length(measured), 1e-7 * Math.abs(statistic(sample).value));
    const error = distance(claimed, measured);
    let allowed = tolerance * size;
    if (step === LONG_STEP) allowed += distance(differentiator.measured(statistic, scope, FIRST_STEP), measured);
    // A u* that takes no density and no window is exact, so it is held to the agreement of short and broad steps.
    if (error > EXACT * size && influenceOf(Node.of(statistic(sample))).isExact)
      allowed = Math.min(allowed, 2 * distance(differentiator.measured(statistic, scope, SHORT_STEP), measured));
    if (error <= Math.max(allowed, EXACT * size)) return [];
    const part = error / Math.max(size, length(claimed));
    const describe = (): string =>
      `in ${SCOPES[scope]}, u* is ${percent(part)} away from the estimate's numerical derivative. ` +
      diagnose(differentiator, statistic, scope, claimed, measured);
    return { part, describe };
  });
  return faults.find((fault) => fault.part > 2 * faults[0].part) ?? faults[0];
}

/**
 * Gives what is wrong with the u* of one of a measure's outputs, if anything. `columns` are those that it reads. A slow
 * measure gets the rows that `seconds` allow, and a tolerance as much wider as its derivatives are then noisier.
 */
export function derivativeFaults(
  statistics: readonly Statistic[],
  columns: readonly string[],
  seconds: number,
): (statistic: Statistic) => string | undefined {
  let [first, second]: (Differentiator | undefined)[] = [];
  let cost = 0;
  return (statistic) => {
    const start = Date.now();
    first ??= new Differentiator(FIRST, statistics, columns);
    first.measure(FIRST_STEP, start + (1000 * seconds) / 4);
    cost ||= Math.max(Date.now() - start, 1);
    if (!stageFault(statistic, first, FIRST_STEP, TOLERANCE)) return undefined;
    const rows = Math.min(SECOND.rows, Math.round((FIRST.rows * 1000 * seconds) / ((SECOND_STEPS.length + 1) * cost)));
    const ranks = SECOND.ranks * Math.cbrt(SECOND.rows / rows);
    if (rows > 2 * FIRST.rows) second ??= new Differentiator({ rows, ranks }, statistics, columns);
    const tolerance = second ? TOLERANCE * Math.sqrt(SECOND.rows / rows) : ROUGH;
    const faults: Fault[] = [];
    for (const step of second ? SECOND_STEPS : [LONG_STEP]) {
      const fault = stageFault(statistic, second ?? first, step, tolerance);
      if (!fault) return undefined;
      faults.push(fault);
    }
    return faults[0].describe() + (columns.length > 0 && faults[0].part < 4 * TOLERANCE ? WINDOW : "");
  };
}
