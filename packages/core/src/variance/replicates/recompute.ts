// Variances from estimates that are recomputed under other weights, over the same sort.

import type { Read, Replicates } from "../../contracts/design.ts";
import { UndefinedError } from "../../contracts/errors.ts";
import type { Steps } from "../../contracts/steps.ts";
import { count, listSome } from "../../contracts/wording.ts";
import { once } from "../../data/once.ts";
import { innerProduct } from "../../data/vectors.ts";
import { Estimator, type Weighting } from "../../registry/estimator.ts";
import type { Node } from "../../sample/linear/node.ts";
import type { Ranking } from "../../sample/rows/ranking.ts";
import { addWarnings, type Covariance, type Estimate, symmetric } from "../estimate.ts";
import { soleQuantile } from "../quantile.ts";
import { keepDraws } from "../shape.ts";
import type { Survey } from "../survey.ts";
import { reorderingOf } from "./reordering.ts";

/** An estimate's values in the replicates: NaN where there is none. */
export interface Draws {
  readonly estimate: Estimate;
  readonly values: Float64Array;
  /** For a quantile, F at the full sample's estimate. */
  readonly cdf: Float64Array | undefined;
  /** Why the first NaN is one. */
  reason?: string;
}

export type Spread = Pick<Replicates, "names" | "scales" | "center" | "undefinedRule">;

export function drawsFor(estimates: readonly Estimate[], replicates: number): Draws[] {
  return estimates
    .filter(({ reason }) => reason === undefined)
    .map((estimate) => ({
      estimate,
      values: new Float64Array(replicates),
      cdf: estimate.quantile && new Float64Array(replicates),
    }));
}

/** The array that holds a ranking's weights in each replicate in turn. */
export function replicateBuffer(ranking: Ranking): Float64Array {
  return ranking.cached("replicate weights", () => ranking.memory.zeros(Float64Array, ranking.n));
}

/** Fills in one replicate of every estimate. `visit` sees each, with its place in `draws`. */
export function evaluateReplicate(
  survey: Survey,
  draws: readonly Draws[],
  replicate: number,
  weighting: Weighting,
  visit?: (node: Node, place: number) => void,
): void {
  const estimator = new Estimator(survey, weighting);
  for (const [place, draw] of draws.entries()) {
    const { estimate, values, cdf } = draw;
    try {
      const { node } = estimator.evaluate(estimate.estimand, estimate.domain);
      values[replicate] = node.value;
      if (cdf && estimate.quantile)
        cdf[replicate] = soleQuantile(node)?.sample.shareUpTo(estimate.quantile.value) ?? NaN;
      visit?.(node, place);
    } catch (error) {
      if (!(error instanceof UndefinedError)) throw error;
      values[replicate] = NaN;
      if (cdf) cdf[replicate] = NaN;
      draw.reason ??= error.message;
    }
  }
}

/** √scale × (θᵣ − centre), whose products sum to covariances. Replicates with no estimate give their scale to the rest. */
function deviationsOf(values: Float64Array, full: number, { scales, center }: Spread): Float64Array {
  let [all, kept, defined, offset] = [0, 0, 0, 0];
  values.forEach((value, r) => {
    all += scales[r];
    if (Number.isNaN(value) || scales[r] === 0) return;
    kept += scales[r];
    defined++;
    offset += value - full;
  });
  const centre = center === "mean" ? offset / defined : 0;
  return values.map((value, r) =>
    Number.isNaN(value) ? 0 : Math.sqrt((scales[r] * all) / kept) * (value - full - centre),
  );
}

/** Gives an estimate its variance from its replicates, or the reason that it has none. */
export function settle({ estimate, values, cdf, reason }: Draws, spread: Spread, remedy: string, joint: boolean): void {
  const failed = spread.names.filter((_, r) => Number.isNaN(values[r]));
  if (failed.length > 0) {
    const which = `${count(failed.length, "replicate")} of ${values.length} (${listSome(failed, 3)})`;
    if (spread.undefinedRule === "fail" || 2 * failed.length > values.length) {
      estimate.reason = `it has no estimate in ${which}: ${reason}${spread.undefinedRule === "fail" ? `; ${remedy}` : ""}`;
      return;
    }
    const message = `${which} gave no estimate and ${failed.length > 1 ? "are" : "is"} left out; the others are scaled up.${
      estimate.estimand.calls.some(({ definition }) => definition.extensive)
        ? " For a total this understates the error, if they are empty by chance."
        : ""
    }`;
    addWarnings(estimate, { flag: "replicates-left-out", message });
  }
  const deviations = deviationsOf(values, estimate.value, spread);
  estimate.variance = innerProduct(deviations, deviations);
  if (joint) estimate.deviations = deviations;
  if (estimate.shape?.wantsDraws) keepDraws(estimate.shape, estimate.value, values, spread.scales);
  if (estimate.quantile && cdf) {
    const shifts = deviationsOf(cdf, estimate.quantile.sample.shareUpTo(estimate.quantile.value), spread);
    estimate.quantile.cdfVariance = innerProduct(shifts, shifts);
  }
}

/** Among estimates that `settle` has given their deviations. */
export function replicateCovariance(estimates: readonly Estimate[]): Covariance {
  return (places) =>
    symmetric(
      places.map((i) => estimates[i].deviations),
      (a) => (b) => innerProduct(a, b),
    );
}

/** Recomputes every estimate under each set of replicate weights. */
export function* recomputeWeighted(
  survey: Survey,
  estimates: readonly Estimate[],
  replicates: Replicates,
): Steps<Covariance> {
  const { source, settings } = survey;
  const total = replicates.names.length;
  const draws = drawsFor(estimates, total);
  const ofFile = (read: Read): Read => (read.from === source ? { ...read, from: settings.data } : read);
  const rankings = new Set(draws.flatMap(({ estimate }) => survey.rankingsOf(estimate.estimand, estimate.domain)));
  const reorder = reorderingOf(rankings, source.rows, total);
  // Replicate weights mark a stratum that was taken whole only by never changing its rows' weights.
  const fixed = new Set(rankings);
  for (let r = 0; r < total; r++) {
    yield { activity: "Replicates", done: r, total, load: replicates.reads?.(r).map(ofFile) };
    const weights = replicates.weights(r);
    const reordered = new Map(reorder(weights));
    const weigh = once((ranking: Ranking): Float64Array => {
      const out = reordered.get(ranking) ?? ranking.gather(weights, replicateBuffer(ranking));
      const { sizes } = survey.sized(ranking.size);
      const own = sizes && ranking.gathered("sizes", () => sizes);
      if (own) for (let i = 0; i < out.length; i++) out[i] *= own[i];
      return out;
    });
    const full = survey.design.weights;
    const isMoved = (row: number): boolean => Math.abs(weights[row] - full[row]) > 1e-12 * full[row];
    for (const ranking of fixed) if (ranking.rows.some(isMoved)) fixed.delete(ranking);
    evaluateReplicate(survey, draws, r, { weigh, emptyIsZero: replicates.undefinedRule === "fail" });
  }
  const remedy = 'set "undefined: skip" under "replicates" to leave such replicates out, or use --variance linearized';
  for (const draw of draws) {
    const { estimate, values } = draw;
    settle(draw, replicates, remedy, settings.joint);
    estimate.certain =
      estimate.n > 0 && survey.rankingsOf(estimate.estimand, estimate.domain).every((own) => fixed.has(own));
    if (settings.keep) estimate.replicates = values;
  }
  return replicateCovariance(estimates);
}
