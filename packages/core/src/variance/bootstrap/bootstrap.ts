import type { Cell, Steps } from "../../analysis/cell.ts";
import type { Weighting } from "../../analysis/round.ts";
import type { Study } from "../../analysis/study.ts";
import { InputError } from "../../contracts/errors.ts";
import { count } from "../../contracts/wording.ts";
import { firstStageOf } from "../first-stage.ts";
import { bootstrapSettings } from "../options.ts";
import { drawsFor, evaluateReplicate, type Spread, settle } from "../recompute.ts";
import type { Tally } from "./gram.ts";
import { percentileInterval, studentizedInterval } from "./intervals.ts";
import { Resampler } from "./resampler.ts";
import { Studentizer } from "./studentizer.ts";

/** Estimates held at once: 0.8 GB. */
const MAX_ESTIMATES = 1e8;

/** Gives each cell the variance Σ(θ* − θ)²/B, and the interval that `ci` asks for. */
export function* bootstrap(study: Study, cells: readonly Cell[]): Steps<void> {
  const { plan } = study;
  const { replicates: total, seed } = bootstrapSettings(plan.options);
  if (cells.length * total > MAX_ESTIMATES) {
    throw new InputError(
      `${count(total, "replicate")} of ${count(cells.length, "result")} pass the limit of ` +
        `${count(MAX_ESTIMATES, "estimate")}. Lower --replicates, or ask for fewer measures or domains.`,
    );
  }
  const resampler = new Resampler(study, firstStageOf(study), seed);
  const studentizer = plan.options.ci === "bootstrap-t" ? new Studentizer(resampler) : undefined;
  // The place after the last replicate is for the sample itself.
  const draws = drawsFor(cells, total + 1);
  const variances = studentizer ? draws.map(() => new Float64Array(total + 1).fill(NaN)) : [];
  const evaluate = (r: number, weigh: Weighting["weigh"], tally: Tally | undefined): void => {
    evaluateReplicate(study, draws, r, { weigh, emptyIsZero: true }, (node, k) => {
      if (!tally) return;
      studentizer?.request(node, tally, (variance) => {
        variances[k][r] = variance;
      });
    });
    if (tally) studentizer?.flush(tally);
  };
  if (studentizer) evaluate(total, (ranking) => study.weightsOf(ranking), studentizer.sample);
  for (let r = 0; r < total; r++) {
    yield { activity: "Bootstrap", done: r, total };
    resampler.draw();
    evaluate(r, (ranking) => resampler.weigh(ranking), studentizer?.replicate);
  }
  const spread: Spread = {
    names: Array.from({ length: total }, (_, r) => `no. ${r + 1}`),
    scales: new Float64Array(total).fill(1 / total),
    center: "estimate",
    undefinedRule: "skip",
  };
  draws.forEach((draw, k) => {
    const { cell } = draw;
    const values = draw.values.subarray(0, total);
    settle({ ...draw, values, cdf: draw.cdf?.subarray(0, total) }, spread, "", plan.joint);
    if (cell.reason !== undefined) return;
    if (studentizer) studentizedInterval(cell, values, { sample: variances[k][total], replicates: variances[k] }, plan);
    else if (plan.options.ci === "percentile") percentileInterval(cell, values, plan);
  });
}
