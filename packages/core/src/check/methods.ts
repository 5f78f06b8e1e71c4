// Checks of variance methods and intervals, on samples where the textbook answer is known.
import { estimate } from "../analysis/estimate.ts";
import { createRegistry } from "../analysis/methods.ts";
import type { EstimateOptions } from "../analysis/options.ts";
import type { IntervalDefinition } from "../contracts/interval.ts";
import type { ResultRow } from "../contracts/result.ts";
import type { VarianceDefinition } from "../contracts/variance.ts";
import { defineDensity, defineDesign } from "../registry/define.ts";
import { defineMeasure } from "../registry/define-measure.ts";
import { BUILT_IN, type Registry } from "../registry/registry.ts";
import { centredTotals, firstStageVariance, stageOf } from "../variance/first-stage.ts";
import { normal, scatter } from "./population.ts";
import { brief, type CheckReport, percent, reportOf, runTrials } from "./report.ts";

const [STRATA, PSUS, ROWS] = [4, 120, 600];
const SAMPLES = 24;

const PSU_OF = Int32Array.from({ length: ROWS }, (_, row) => row % PSUS);
const STAGE = stageOf({
  psuOf: PSU_OF,
  stratumOf: Int32Array.from({ length: PSUS }, (_, psu) => psu % STRATA),
  fractions: new Float64Array(STRATA),
  stratumLabel: String,
  psuLabel: String,
});

/** A stratified cluster sample. It has jackknife weights too, for a method that wants the design's own. */
const design = defineDesign({
  name: "check",
  summary: "The check's sample",
  keys: {},
  build(data) {
    const weights = data.numbers("w");
    const active = Int32Array.from(weights.keys());
    const variance = (values: Float64Array): number =>
      firstStageVariance(STAGE, centredTotals(STAGE, PSU_OF, { active, values }));
    const [n, names] = [PSUS / STRATA, Array.from(STAGE.stratumOf.keys(), String)];
    const without = (psu: number): Float64Array =>
      weights.map((w, row) => (PSU_OF[row] === psu ? 0 : (row - psu) % STRATA === 0 ? (w * n) / (n - 1) : w));
    return {
      weights,
      covariance: (a, b) => (variance(a.map((z, i) => z + b[i])) - variance(a.map((z, i) => z - b[i]))) / 4,
      coverage: () => ({ psus: PSUS, df: PSUS - STRATA }),
      clusters: STAGE,
      replicates: {
        names,
        scales: names.map(() => (n - 1) / n),
        center: "estimate",
        undefinedRule: "fail",
        weights: without,
      },
    };
  },
});

const PARTS = [
  design,
  defineMeasure({ name: "mean", summary: "The mean", estimate: (sample) => sample.mean() }),
  defineDensity({ name: "adaptive", summary: "Not needed for a mean", at: () => NaN }),
];

/** Normal values of mean 100, with effects of the PSUs and the strata. */
function meanOf(registry: Registry, options: EstimateOptions, seed = 0, scale = 1): ResultRow {
  const noise = (k: number): number => normal(scatter(((k + 1) * (k + 7 + 31 * seed)) % 65_521, 2));
  const y = Array.from(PSU_OF, (psu, row) => 100 + 20 * (psu % STRATA) + 10 * noise(ROWS + psu) + 10 * noise(row));
  const w = y.map((_, row) => scale * (1 + scatter(row, 3)));
  const asked = { y: "y", measures: ["mean"], design: { type: "check" }, variance: "linearized", ci: "t", ...options };
  const [row] = estimate({ y, w }, asked, registry).results;
  if (row.se === null) throw new Error(`a mean gets no standard error: ${row.reason}`);
  return row;
}

function registryWith(definition: VarianceDefinition | IntervalDefinition): Registry {
  return createRegistry(PARTS, BUILT_IN).with(definition, "the check");
}

/** Checks that a method gives a mean the variance of a stratified cluster sample, and gives it every time. */
export function checkVariance(definition: VarianceDefinition): CheckReport {
  const registry = registryWith(definition);
  const { name: variance, options = {} } = definition;
  const se = (more: EstimateOptions = {}, seed = 0, scale = 1): number =>
    meanOf(registry, { variance, ...more }, seed, scale).se as number;
  const checks = runTrials(variance, {
    accuracy(): string | undefined {
      const ratios = Array.from({ length: SAMPLES }, (_, k) => (se({}, k) / se({ variance: "linearized" }, k)) ** 2);
      const mean = ratios.reduce((sum, ratio) => sum + ratio) / SAMPLES;
      const error = Math.hypot(...ratios.map((ratio) => ratio - mean)) / SAMPLES;
      if (Math.abs(mean - 1) <= 0.05 + 3 * error) return undefined;
      return `a mean's variance is ${brief(mean, 3)} times the design's. Check the scale, and that it keeps to strata and PSUs.`;
    },
    repeatability: () => (se() === se() ? undefined : "two runs differ. Draw at random only from the seed option."),
    "weight scale": () =>
      Math.abs(se({}, 0, 371) / se() - 1) < 1e-8 ? undefined : "rescaled weights change a mean's error",
    seed:
      options.seed === undefined
        ? undefined
        : () => (se({ seed: 2 }) === se({ seed: 3 }) ? "it has no effect" : undefined),
  });
  return reportOf(definition, checks);
}

/** Checks an interval on a mean of nearly normal values, where it should be close to Student's t. */
export function checkInterval(definition: IntervalDefinition): CheckReport {
  const registry = registryWith(definition);
  const variance = definition.uses ? "bootstrap" : "linearized";
  const limits = (level = 0.95, ci = definition.name): readonly number[] => {
    const row = meanOf(registry, { variance, ci, level });
    if (!row.ci) throw new Error("it gives a mean no limits");
    return row.ci.map((limit) => limit - (row.estimate as number));
  };
  const checks = runTrials(definition.name, {
    order: () =>
      limits()[0] < 0 && limits()[1] > 0 ? undefined : "its limits must be [lower, upper], around the estimate",
    accuracy(): string | undefined {
      const student = limits(0.95, "t");
      const off = Math.max(...limits().map((limit, side) => Math.abs(limit / student[side] - 1)));
      return off < 0.12
        ? undefined
        : `where Student's t is right, a limit is ${percent(off)} of the margin away from it`;
    },
    level: () =>
      limits(0.8).every((limit, side) => limit / limits()[side] < 0.8)
        ? undefined
        : "it must narrow as the level falls",
    repeatability: () => (limits().join() === limits().join() ? undefined : "two runs differ"),
  });
  return reportOf(definition, checks);
}
