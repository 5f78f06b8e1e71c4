import type { IntervalDefinition } from "../../contracts/interval.ts";
import type { Steps } from "../../contracts/steps.ts";
import { type Node, OPERATIONS } from "../../sample/linear/node.ts";
import { type Covariance, type Estimate, rescaled } from "../../variance/estimate.ts";
import type { FullSample } from "../../variance/linearization/full-sample.ts";
import type { Linearization } from "../../variance/linearization/linearizer.ts";
import { woodruff } from "../../variance/quantile.ts";
import { ratioSkewness, type TailModel } from "../../variance/shape.ts";
import type { Survey } from "../../variance/survey.ts";
import type { Reading } from "../flags/reading.ts";
import { criticalT } from "../tests/student.ts";
import { bootstrapHeaps } from "./heap-bootstrap.ts";
import { fitTails, tailShapeOf } from "./pareto-tail.ts";

export interface IntervalSettings {
  readonly interval: IntervalDefinition;
  readonly level: number;
  readonly seed: number;
  /** True if the user chose the variance method or the density, whose standard error is then never replaced. */
  readonly keepsError: boolean;
}

/** Of z = w·u*, about its mean over all the data's rows. */
function skewnessOf({ wu, z2, z3 }: Linearization["moments"], rows: number): number {
  const mean = wu / rows;
  const squares = z2 - wu * mean;
  return squares > 1e-6 * z2 ? (z3 - 3 * mean * z2 + 2 * wu * mean * mean) / squares ** 1.5 : 0;
}

/** Finds the shape of each estimate's distribution, with whatever resampling the run's interval asks for. */
export class Resampling {
  readonly #survey: Survey;
  readonly #settings: IntervalSettings;
  readonly #ratios: Estimate[] = [];
  readonly #tails = new Map<Estimate, (variance: number) => TailModel>();

  constructor(survey: Survey, settings: IntervalSettings) {
    this.#survey = survey;
    this.#settings = settings;
  }

  /** While the estimate's u* is at hand, and after its warnings are. */
  inspect(estimate: Estimate, { moments }: Linearization, node: Node, readings: readonly Reading[]): void {
    const survey = this.#survey;
    estimate.shape = {
      skewness: skewnessOf(moments, survey.data.rows),
      effectiveSize: moments.scores.support.effectiveSize,
      heaped: estimate.warnings.some(({ problem }) => problem === "heaps"),
      tailShape: tailShapeOf(readings, survey),
    };
    const wanted = estimate.certain ? undefined : this.#settings.interval.resample?.(estimate.shape);
    estimate.shape.wantsDraws = wanted?.includes("heaps");
    const isRatio = node.operation === OPERATIONS.div && !node.inputs[1].isConstant;
    if (isRatio && estimate.range?.[1] === Infinity && estimate.range[0] >= 0) this.#ratios.push(estimate);
    const tail = wanted?.includes("tail") && fitTails(survey, estimate, readings);
    if (tail) this.#tails.set(estimate, tail);
  }

  /** Once the variances are known. Where it replaces one, the covariances that it returns keep their correlations. */
  *finish(estimates: readonly Estimate[], full: FullSample, covariance: Covariance): Steps<Covariance> {
    const { seed, level, keepsError } = this.#settings;
    for (const [{ shape, variance }, model] of this.#tails) if (shape) shape.tail = model(variance);
    for (const { shape, value, variance } of this.#ratios)
      if (shape) shape.skewness = ratioSkewness(shape.skewness, value, variance);
    const heaped = estimates.filter(({ shape, variance }) => shape?.wantsDraws && variance >= 0);
    yield* bootstrapHeaps(this.#survey, heaped, full, seed);
    if (keepsError || heaped.length === 0 || !("linearize" in this.#survey.scheme)) return covariance;
    for (const estimate of heaped) {
      const { shape, quantile, df } = estimate;
      if (shape?.heapVariance === undefined) continue;
      // A quantile's error must fit its interval, which the bootstrap's few jumps between heaps need not.
      const [low, high] = (df > 0 && quantile && woodruff(quantile, criticalT(level, df))?.limits) || [0, Infinity];
      // One of no width gives way to the bootstrap's, if any replicate has left the heap.
      if (high > low) shape.heapVariance = Math.min(shape.heapVariance, ((high - low) / 2) ** 2);
      shape.linearized = estimate.variance;
      estimate.variance = shape.heapVariance;
    }
    return rescaled(covariance, estimates);
  }
}
