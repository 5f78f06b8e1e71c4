// Among heaps no density tells how an estimate moves with its cut-off. Recomputing it does.
import type { Steps } from "../../contracts/steps.ts";
import type { FirstStage } from "../../contracts/variance.ts";
import { recomputeDrawn } from "../../variance/bootstrap/bootstrap.ts";
import { raoWu } from "../../variance/bootstrap/method.ts";
import type { Estimate } from "../../variance/estimate.ts";
import { centredTotals, firstStageVariance, shortfallOf, stageOf } from "../../variance/first-stage.ts";
import type { FullSample } from "../../variance/linearization/full-sample.ts";
import type { Survey } from "../../variance/survey.ts";

const REPLICATES = 199;

/** The design's PSUs, or else its rows. */
function unitsOf({ design, data: { rows } }: Survey): FirstStage {
  if (design.clusters) return stageOf(design.clusters);
  const [psuOf, stratumOf] = [new Int32Array(rows).map((_, row) => row), new Int32Array(rows)];
  const incomplete = "it names no PSUs";
  return stageOf({ psuOf, stratumOf, fractions: new Float64Array(1), stratumLabel: String, incomplete });
}

/** How many times the design's variance of u* is that of these units alone. */
function inflation(survey: Survey, stage: FirstStage, full: FullSample, estimate: Estimate): number {
  const { node } = full.evaluate(estimate.estimand, estimate.domain);
  const values = full.linearizer.byRow(node).map((u, row) => u * survey.weights[row]);
  const active = new Int32Array(values.length).map((_, row) => row);
  return estimate.variance / firstStageVariance(stage, centredTotals(stage, stage.psuOf, { active, values }));
}

/** Gives each estimate's shape a `heapVariance`, where the design allows one. */
export function* bootstrapHeaps(
  survey: Survey,
  estimates: readonly Estimate[],
  full: FullSample,
  seed: number,
): Steps<void> {
  const { scheme } = survey;
  const record = ({ shape, value }: Estimate, variance: number): void => {
    // Less than this is rounding, and would pass for a repair.
    if (shape && Number.isFinite(variance)) shape.heapVariance = variance > (1e-12 * value) ** 2 ? variance : 0;
  };
  if (estimates.length === 0 || ("replicates" in scheme && scheme.replicates.jackknife)) return;
  if ("replicates" in scheme || "draws" in scheme) {
    // Replicates that never leave a heap show nothing.
    for (const estimate of estimates) if (estimate.variance > 0) record(estimate, estimate.variance);
    return;
  }
  const stage = unitsOf(survey);
  const copies = estimates.map((estimate): Estimate => ({ ...estimate, variance: NaN, quantile: undefined }));
  yield* recomputeDrawn(survey, copies, raoWu(stage, REPLICATES, seed), stage);
  const isWhole = shortfallOf(stage) === undefined;
  for (const [k, estimate] of estimates.entries())
    record(estimate, copies[k].variance * (isWhole ? 1 : inflation(survey, stage, full, estimate)));
}
