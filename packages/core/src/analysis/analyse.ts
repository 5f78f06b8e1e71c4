// One complete data set, from its sorted rows to estimates with variances and flags.

import { InputError } from "../contracts/errors.ts";
import type { Steps } from "../contracts/steps.ts";
import { estimandBounds } from "../inference/bounds.ts";
import { diagnose, readingsOf } from "../inference/flags/diagnose.ts";
import { lineWarnings } from "../inference/flags/lines.ts";
import { flagRows } from "../inference/flags/rows.ts";
import { wrongInfluence } from "../inference/flags/wrong-influence.ts";
import { Resampling } from "../inference/resampling/resampling.ts";
import { allCalls } from "../registry/formula.ts";
import { BUILT_IN } from "../registry/registry.ts";
import type { Ranking } from "../sample/rows/ranking.ts";
import { smoothingWarnings } from "../sample/smoothing/warnings.ts";
import { recomputeDrawn } from "../variance/bootstrap/bootstrap.ts";
import { screenVariance } from "../variance/degenerate.ts";
import { type Analysis, addWarnings, type Covariance, type Estimate } from "../variance/estimate.ts";
import { recomputeDeleted } from "../variance/jackknife/jackknife.ts";
import { FullSample, type Inspect } from "../variance/linearization/full-sample.ts";
import { recomputeWeighted } from "../variance/replicates/recompute.ts";
import type { Survey } from "../variance/survey.ts";
import type { Request } from "./request.ts";

function* estimateAll(
  survey: Survey,
  { estimands }: Request,
  full: FullSample,
  resampling: Resampling,
): Steps<Estimate[]> {
  const total = survey.population.domains.length;
  const inspect: Inspect = (estimate, linearization, node) => {
    const readings = readingsOf(linearization, estimate, survey);
    diagnose(survey, estimate, linearization, node, readings);
    resampling.inspect(estimate, linearization, node, readings);
  };
  const bounds = estimands.map((estimand) => estimandBounds(survey, full.estimator, estimand));
  const estimates: Estimate[] = [];
  for (let domain = 0; domain < total; domain++) {
    yield { activity: "Domains", done: domain, total };
    for (const [k, estimand] of estimands.entries())
      estimates.push(full.estimate(estimand, domain, bounds[k], inspect));
    full.release();
  }
  return estimates;
}

/** Carries out the variance method's scheme. Linearization is done with the estimates, so that no u* need be kept. */
function* vary(survey: Survey, estimates: readonly Estimate[], full: FullSample): Steps<Covariance> {
  const { scheme, settings, method } = survey;
  if ("draws" in scheme) return yield* recomputeDrawn(survey, estimates, scheme.draws, survey.firstStage());
  if (settings.keep === "studentized" || (settings.keep && !("replicates" in scheme)))
    throw new InputError(
      `--variance ${method.name} does not give the replicates that this --ci needs. Use --variance bootstrap.`,
    );
  if ("replicates" in scheme) return yield* recomputeWeighted(survey, estimates, scheme.replicates);
  if ("deletions" in scheme)
    return yield* recomputeDeleted(survey, estimates, scheme.deletions, full.linearizer.scorer);
  return full.covariance(estimates);
}

/** A plugin's u* is tried in the whole population and in the largest domain. A fault in it is a fault in all. */
function flagWrongInfluence(survey: Survey, { registry, influence }: Request, estimates: readonly Estimate[]): void {
  const [{ estimand }] = estimates;
  if (!("linearize" in survey.scheme || influence)) return;
  if (allCalls(estimand).every(({ definition }) => registry.originOf(definition) === BUILT_IN)) return;
  const tried = estimates.filter(({ variance }) => variance >= 0).sort((a, b) => b.n - a.n);
  const domains = tried.slice(0, 2).map(({ domain }) => domain);
  const warning = wrongInfluence(survey, estimand, domains);
  if (warning) for (const estimate of tried) addWarnings(estimate, warning);
}

function runWarnings(survey: Survey, request: Request): string[] {
  const { estimands, smooth } = request;
  const populations = new Set(estimands.flatMap(({ calls }) => calls.map((call) => survey.rankings.population(call))));
  const smoothing = (own: Ranking): string[] => (smooth ? smoothingWarnings(own, survey.weightsOf(own), smooth) : []);
  return [...[...populations].flatMap(smoothing), ...lineWarnings(survey, estimands, request)];
}

/** Every estimand in every domain. */
export function* analyse(survey: Survey, request: Request): Steps<Analysis> {
  const { design, population, method } = survey;
  const full = new FullSample(survey);
  const resampling = new Resampling(survey, request);
  const estimates = yield* estimateAll(survey, request, full, resampling);
  const designCovariance = yield* vary(survey, estimates, full);
  for (const estimate of estimates) screenVariance(estimate, design);
  const covariance = yield* resampling.finish(estimates, full, designCovariance);
  const { length } = request.estimands;
  for (let k = 0; k < length; k++) {
    const byDomain = population.domains.map((_, domain) => estimates[domain * length + k]);
    flagRows(survey, byDomain);
    flagWrongInfluence(survey, request, byDomain);
  }
  // Last, as a design may learn from its replicates while they are read.
  const warnings = [...new Set([...(design.warnings ?? []), ...survey.warnings, ...runWarnings(survey, request)])];
  return { estimates, domains: population.domains, design, method: method.name, warnings, covariance };
}
