// Checks of variance methods and intervals.
import type { EstimateOptions } from "../analysis/options.ts";
import { InputError } from "../contracts/errors.ts";
import type { IntervalDefinition } from "../contracts/interval.ts";
import type { VarianceDefinition } from "../contracts/variance.ts";
import { brief } from "../contracts/wording.ts";
import { average } from "../data/algebra.ts";
import { clusterSamples, type Estimation, type Layout } from "./cluster-sample.ts";
import { type Check, type CheckReport, percent, reportOf, runTrials } from "./report.ts";

const [SAMPLES, INTERVAL_SAMPLES] = [12, 4];
const MEASURES = ["mean", "total"];

/** Each shows a fault that the others hide. */
const LAYOUTS: readonly (Layout & { readonly about: string; readonly hint: string })[] = [
  { strata: 4, about: "30 PSUs a stratum", hint: "Check the scale, and that it keeps to strata and PSUs." },
  { strata: 60, about: "2 PSUs a stratum", hint: "Check the scale, and the factor n/(n − 1)." },
  { strata: 60, fraction: 0.5, about: "2 PSUs of 4 a stratum", hint: "Allow for the fractions, or refuse them." },
  { strata: 60, byRow: true, about: "rows as units", hint: "Totals come by design.units, or by row without them." },
];

/** A method need not serve every design, if it says so. */
function refuses(run: Estimation, variance: string): boolean {
  try {
    run({ variance });
    return false;
  } catch (error) {
    return error instanceof InputError && error.cause === undefined;
  }
}

/** The variances may be off by 5%, and by three standard errors of their mean over the samples. */
function accuracyFault(
  run: Estimation,
  method: VarianceDefinition,
  hint: string,
  more?: EstimateOptions,
): string | undefined {
  const samples = Array.from({ length: SAMPLES }, (_, sample) => {
    // Under one seed, the error of the draws would be much the same in every sample.
    const asked = { variance: method.name, ...(method.options?.seed !== undefined && { seed: sample + 1 }) };
    const [own, right] = [asked, {}].map((options) => run({ ...more, ...options, measures: MEASURES }, sample));
    return own.results.map(({ se }, k) => (Number(se) / Number(right.results[k].se)) ** 2);
  });
  for (const [k, measure] of MEASURES.entries()) {
    const ratios = samples.map((sample) => sample[k]);
    const mean = average(ratios);
    const error = Math.hypot(...ratios.map((ratio) => ratio - mean)) / SAMPLES;
    if (!(Math.abs(mean - 1) <= 0.05 + 3 * error))
      return `a ${measure}'s variance is ${brief(mean, 3)} times the design's. ${hint}`;
  }
  return undefined;
}

function covarianceFault(run: Estimation, variance: string): string | undefined {
  const measures = ["total", "total(y=x)", "total - total(y=x)"];
  const [[aa, ab], [, bb], [, , difference]] = run({ variance, measures, covariance: true }).covariance as number[][];
  if (Math.abs(aa + bb - 2 * ab - difference) <= 1e-6 * (aa + bb)) return undefined;
  return "the covariance of two totals disagrees with the variance of their difference";
}

/** Checks that a method gives a mean and a total the variance of a stratified cluster sample, and gives it every time. */
export function checkVariance(definition: VarianceDefinition): CheckReport {
  const { name: variance, options = {} } = definition;
  const all = LAYOUTS.map((layout) => ({ ...layout, run: clusterSamples(definition, layout) }));
  const served = all.filter(({ run }) => !refuses(run, variance));
  // If it refuses them all, the first trial gives its reason.
  const layouts = served.length > 0 ? served : all;
  const [{ run }] = layouts;
  const se = (more: EstimateOptions = {}, scale = 1): number =>
    Number(run({ variance, ...more }, 0, scale).results[0].se);
  const accuracies = layouts.map((own) => [
    `accuracy with ${own.about}`,
    () => accuracyFault(own.run, definition, own.hint),
  ]);
  const checks = runTrials(variance, {
    ...Object.fromEntries(accuracies),
    size: () => accuracyFault(run, definition, "Make replicate weights from design.weights.", { size: "size" }),
    covariance: () => covarianceFault(run, variance),
    repeatability: () => (se() === se() ? undefined : "two runs differ. Draw at random only from the seed option."),
    "weight scale": () =>
      Math.abs(se({}, 371) / se() - 1) < 1e-8 ? undefined : "rescaled weights change a mean's error",
    seed: options.seed !== undefined && (() => (se({ seed: 2 }) === se({ seed: 3 }) ? "it has no effect" : undefined)),
  });
  return reportOf(definition, checks);
}

function checkLimits(definition: IntervalDefinition, run: Estimation, measure: string, subject: string): Check[] {
  const variance = definition.uses ? "bootstrap" : "linearized";
  const isSeeded = (definition.uses ?? definition.resample) !== undefined;
  const limits = (level = 0.95, ci = definition.name, sample = 0): readonly number[] => {
    const own = ci === definition.name && { variance, ...(isSeeded && { seed: sample + 1 }) };
    const [row] = run({ measures: [measure], ci, level, ...own }, sample).results;
    if (!row.ci) throw new Error("it gives no limits");
    return row.ci.map((limit) => limit - Number(row.estimate));
  };
  let usual: readonly number[];
  return runTrials(subject, {
    order(): string | undefined {
      usual = limits();
      return usual[0] < 0 && usual[1] > 0 ? undefined : "its limits must be [lower, upper], around the estimate";
    },
    accuracy(): string | undefined {
      // Over several samples, since one that resamples misses by chance.
      const ratios = [0, 0];
      for (let sample = 0; sample < INTERVAL_SAMPLES; sample++) {
        const student = limits(0.95, "t", sample);
        for (const [side, limit] of limits(0.95, definition.name, sample).entries())
          ratios[side] += limit / student[side] / INTERVAL_SAMPLES;
      }
      const off = Math.max(...ratios.map((ratio) => Math.abs(ratio - 1)));
      return off < 0.12
        ? undefined
        : `where Student's t is right, a limit is ${percent(off)} of the margin away from it`;
    },
    level: () =>
      limits(0.8).every((limit, side) => limit / usual[side] < 0.8) ? undefined : "it must narrow as the level falls",
    repeatability: () => (limits().join() === usual.join() ? undefined : "two runs differ"),
  });
}

/** Checks an interval on a mean of nearly normal values and on a proportion, where it should be close to Student's t. */
export function checkInterval(definition: IntervalDefinition): CheckReport {
  const run = clusterSamples(definition, LAYOUTS[0]);
  return reportOf(definition, [
    ...checkLimits(definition, run, "mean", "a mean"),
    ...checkLimits(definition, run, "rate", "a proportion"),
  ]);
}
