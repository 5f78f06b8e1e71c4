import type { Steps } from "../../contracts/steps.ts";
import type { PsuDeletions } from "../../contracts/variance.ts";
import { Estimator } from "../../registry/estimator.ts";
import { type Covariance, type Estimate, symmetric } from "../estimate.ts";
import type { Scorer } from "../linearization/scores.ts";
import type { Survey } from "../survey.ts";
import { Deletions } from "./deletions.ts";
import { FastJackknife } from "./fast.ts";
import { covarianceWith, type Shifts } from "./slots.ts";
import { SlowJackknife } from "./slow.ts";

/** Gives each estimate the variance Σ scale·(θ₍ⱼ₎ − θ)². */
export function* recomputeDeleted(
  survey: Survey,
  estimates: readonly Estimate[],
  scheme: PsuDeletions,
  scorer: Scorer,
): Steps<Covariance> {
  const deletions = new Deletions(survey, scheme.scales);
  const scaleOf = ({ estimand, domain }: Estimate): number => {
    if (!scheme.factor) return 1;
    const { n, size } = scorer.supportOf(survey.rankingsOf(estimand, domain));
    return n > 0 ? Math.sqrt(scheme.factor(n, size)) : 0;
  };
  const kept = new Map<Estimate, Shifts>();
  const settle = (estimate: Estimate, { slots, values: shifts }: Shifts, cdf?: Float64Array): void => {
    const scale = scaleOf(estimate);
    estimate.variance = scale * scale * slots.variance(shifts);
    if (estimate.quantile && cdf) estimate.quantile.cdfVariance = scale * scale * slots.variance(cdf);
    if (!survey.settings.joint) return;
    const values = shifts.map((shift) => scale * shift);
    kept.set(estimate, { slots, values });
    // Formed on demand: a number for every PSU in every estimate could fill the memory.
    Object.defineProperty(estimate, "deviations", { get: () => slots.deviations(values) });
  };
  const [fast, slow] = [new FastJackknife(survey, deletions), new SlowJackknife(survey, deletions)];
  const estimator = new Estimator(survey);
  for (const [done, estimate] of estimates.entries()) {
    yield { activity: "Jackknife", done, total: estimates.length };
    if (estimate.reason === undefined) {
      const { node } = estimator.evaluate(estimate.estimand, estimate.domain);
      const shifts = fast.shifts(estimate, node);
      if (shifts) settle(estimate, shifts);
      else slow.add(estimate, node);
    }
    if (estimates[done + 1]?.domain !== estimate.domain) estimator.release();
  }
  yield* slow.run(settle);
  const shiftsAt = (place: number): Shifts | undefined => kept.get(estimates[place]);
  return (places) => symmetric(places.map(shiftsAt), covarianceWith);
}
