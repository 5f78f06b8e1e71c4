import type { Cell, Estimates, Steps } from "../../analysis/cell.ts";
import { Round } from "../../analysis/round.ts";
import type { Study } from "../../analysis/study.ts";
import { symmetric } from "../linearizer.ts";
import type { Scorer } from "../scores.ts";
import { Deletions } from "./deletions.ts";
import { FastJackknife } from "./fast.ts";
import { covarianceWith, type Shifts } from "./slots.ts";
import { SlowJackknife } from "./slow.ts";

const OVERSTATES =
  "Karoly and Schröder's equation (1) weights deviations that already carry the weight, so it overstates standard " +
  "errors when weights are unequal. Leave out --jackknife for the standard formula.";

/** Karoly and Schröder (2013), eq. 1: the root of (N − 1)/(N·w̄), over a result's own rows. The masses are the weights. */
function printedScale(study: Study, scorer: Scorer, { target, domain }: Cell): number {
  const { n, size } = scorer.supportOf(study.rankingsOf(target, domain));
  return Math.sqrt((n - 1) / size);
}

/** Gives each cell the variance Σ mass·(θ₍ⱼ₎ − θ)². */
export function* jackknife(study: Study, cells: readonly Cell[], scorer: Scorer): Steps<Estimates["covariance"]> {
  const deletions = new Deletions(study);
  const asPrinted = study.plan.options.jackknife === "karoly-schroeder";
  if (asPrinted) study.warnings.add(OVERSTATES);
  const kept = new Map<Cell, Shifts>();
  const settle = (cell: Cell, { slots, values: shifts }: Shifts, cdf?: Float64Array): void => {
    const scale = asPrinted ? printedScale(study, scorer, cell) : 1;
    cell.variance = scale * scale * slots.variance(shifts);
    if (cell.quantile && cdf) cell.quantile.cdfVariance = scale * scale * slots.variance(cdf);
    if (!study.plan.joint) return;
    const values = shifts.map((shift) => scale * shift);
    kept.set(cell, { slots, values });
    // Formed on demand: a number for every PSU in every cell could fill the memory.
    Object.defineProperty(cell, "deviations", { get: () => slots.deviations(values) });
  };
  const [fast, slow] = [new FastJackknife(study, deletions), new SlowJackknife(study, deletions)];
  const round = new Round(study, { weigh: (ranking) => study.weightsOf(ranking) });
  for (const [done, cell] of cells.entries()) {
    yield { activity: "Jackknife", done, total: cells.length };
    if (cell.reason === undefined) {
      const { node } = round.evaluate(cell.target, cell.domain);
      const shifts = fast.shifts(cell, node);
      if (shifts) settle(cell, shifts);
      else slow.add(cell, node);
    }
    if (cells[done + 1]?.domain !== cell.domain) round.release();
  }
  yield* slow.run(settle);
  return (indices) =>
    symmetric(
      indices.map((i) => kept.get(cells[i])),
      covarianceWith,
    );
}
