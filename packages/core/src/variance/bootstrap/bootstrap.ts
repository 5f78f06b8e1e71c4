import { InputError } from "../../contracts/errors.ts";
import type { Steps } from "../../contracts/steps.ts";
import type { FirstStage, PsuDraws } from "../../contracts/variance.ts";
import { count } from "../../contracts/wording.ts";
import type { Weighting } from "../../registry/estimator.ts";
import { addWarnings, type Covariance, type Estimate } from "../estimate.ts";
import { drawsFor, evaluateReplicate, replicateCovariance, type Spread, settle } from "../replicates/recompute.ts";
import type { Survey } from "../survey.ts";
import type { Tally } from "./gram.ts";
import { Resampler } from "./resampler.ts";
import { Studentizer } from "./studentizer.ts";

/** Estimates held at once: 0.8 GB. */
const MAX_ESTIMATES = 1e8;

/** Davidson (2018), §3.2: θ − σ·τ*, where τ* = (θ* − θ)/σ*. The last of the linearized `variances` is the sample's. */
function studentized(estimate: Estimate, values: Float64Array, variances: Float64Array): Float64Array {
  const [{ value }, own] = [estimate, variances[values.length]];
  const limits = values.map((replicate, r) => {
    const shift = replicate - value;
    // Where a shift is only rounding, the variances are too, and their ratio means nothing.
    if (Math.abs(shift) <= 1e-14 * Math.abs(value) && own >= 0) return value;
    return own === 0 ? shift * Infinity : value - shift * Math.sqrt(own / variances[r]);
  });
  const lost = limits.filter((limit, r) => Number.isNaN(limit) && !Number.isNaN(values[r])).length;
  if (lost > 0 && 2 * lost <= limits.length) {
    const message =
      "Some replicates have no standard error of their own, and are left out of the bootstrap-t interval.";
    addWarnings(estimate, { flag: "replicates-left-out", message });
  }
  return limits;
}

/** Recomputes every estimate on each draw of PSUs. */
export function* recomputeDrawn(
  survey: Survey,
  estimates: readonly Estimate[],
  scheme: PsuDraws,
  stage: FirstStage,
): Steps<Covariance> {
  const { keep, joint } = survey.settings;
  const total = scheme.count;
  if (estimates.length * total > MAX_ESTIMATES) {
    throw new InputError(
      `${count(total, "replicate")} of ${count(estimates.length, "result")} pass the limit of ` +
        `${count(MAX_ESTIMATES, "estimate")}. Lower --replicates, or ask for fewer measures or domains.`,
    );
  }
  const resampler = new Resampler(survey, stage, scheme);
  const studentizer = keep === "studentized" ? new Studentizer(resampler) : undefined;
  // The place after the last replicate is for the sample itself.
  const draws = drawsFor(estimates, total + 1);
  const variances = studentizer ? draws.map(() => new Float64Array(total + 1).fill(NaN)) : [];
  const evaluate = (r: number, weighting: Weighting, tally: Tally | undefined): void => {
    evaluateReplicate(survey, draws, r, weighting, (node, k) => {
      if (tally) studentizer?.request(node, tally, (variance) => (variances[k][r] = variance));
    });
    if (tally) studentizer?.flush(tally);
  };
  if (studentizer)
    evaluate(total, { weigh: (ranking) => survey.weightsOf(ranking), emptyIsZero: true }, studentizer.sample);
  for (let r = 0; r < total; r++) {
    yield { activity: "Bootstrap", done: r, total };
    evaluate(r, resampler.draw(r), studentizer?.replicate);
  }
  const spread: Spread = {
    names: Array.from({ length: total }, (_, r) => `no. ${r + 1}`),
    scales: new Float64Array(total).fill(scheme.scale),
    center: "estimate",
    undefinedRule: "skip",
  };
  draws.forEach((draw, k) => {
    const { estimate } = draw;
    const values = draw.values.subarray(0, total);
    settle({ ...draw, values, cdf: draw.cdf?.subarray(0, total) }, spread, "", joint);
    if (keep && estimate.reason === undefined)
      estimate.replicates = studentizer ? studentized(estimate, values, variances[k]) : values;
  });
  return replicateCovariance(estimates);
}
