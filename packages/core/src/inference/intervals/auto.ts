// Student's t, except where the sample shows a reason that it would miss. docs/coverage.md has the evidence.
import type { Estimated, IntervalDefinition, Limits } from "../../contracts/interval.ts";
import { defineInterval } from "../../registry/define.ts";
import { asProportion, kornGraubard, logit } from "./proportions.ts";
import { bootstrapT, percentile } from "./ranked.ts";
import { heapBootstrap, paretoBootstrap } from "./resampled.ts";
import { skewed } from "./skewed.ts";
import { student } from "./symmetric.ts";
import { woodruff } from "./woodruff.ts";

/** By the Edgeworth expansion, a 95% t interval loses about 25·g² points of coverage: half a point at this skewness. */
const SKEWED = 0.14;
/** The skewness of a count of about eight. */
const RARE = 0.35;
/** Beyond this ξ, a Pareto tail has no variance. */
const HEAVY = 0.5;

/** That of a binomial count with the same mean and variance. */
function binomialSkewness(estimate: Estimated): number {
  const { p, error } = asProportion(estimate);
  return p === 0 || p === 1 ? Infinity : (Math.abs(1 - 2 * p) * error) / (p * (1 - p));
}

function choose(estimate: Estimated, t: number): IntervalDefinition {
  const { se, proportion, bootstrapSe, tailPivots, skewness } = estimate;
  const [low, high] = estimate.woodruff?.(t)?.limits ?? [];
  // One that is shorter than a standard error each way would contradict it.
  if (low !== undefined && high !== undefined && high - low >= 2 * se * (1 - 1e-9)) return woodruff;
  if (proportion && binomialSkewness(estimate) > RARE) return kornGraubard;
  if (tailPivots) return paretoBootstrap;
  if (bootstrapSe) return heapBootstrap;
  if (proportion) return binomialSkewness(estimate) > SKEWED ? logit : student;
  return Math.abs(skewness) > SKEWED ? skewed : student;
}

const auto = defineInterval({
  name: "auto",
  summary: "For each result, Student's t or whichever of the others repairs what the sample shows (the default)",
  resample: ({ heaped, tailShape }) => [
    ...(heaped ? (["heaps"] as const) : []),
    ...(tailShape > HEAVY ? (["tail"] as const) : []),
  ],
  limits(given, confidence): Limits {
    const { bootstrapSe, woodruff: isQuantile } = given;
    const estimate = bootstrapSe && !isQuantile ? { ...given, se: bootstrapSe } : given;
    const chosen = choose(estimate, confidence.t);
    const found = chosen.limits(estimate, confidence);
    const { repairs = [], ...limits }: Limits = "limits" in found ? found : { limits: found };
    return {
      kind: chosen.name,
      ...limits,
      repairs: estimate === given ? repairs : [...new Set([...repairs, "heaps" as const])],
    };
  },
});

export const INTERVALS = [
  auto,
  student,
  woodruff,
  skewed,
  logit,
  kornGraubard,
  heapBootstrap,
  paretoBootstrap,
  percentile,
  bootstrapT,
];
