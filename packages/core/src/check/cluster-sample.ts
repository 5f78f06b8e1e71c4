// The samples that variance methods and intervals are checked on, where the textbook answer is known.
import { estimate } from "../analysis/estimate.ts";
import { createRegistry } from "../analysis/methods.ts";
import type { EstimateOptions } from "../analysis/options.ts";
import type { ColumnSource } from "../contracts/columns.ts";
import type { Definition } from "../contracts/definition.ts";
import type { Design } from "../contracts/design.ts";
import type { Result } from "../contracts/result.ts";
import { defineDensity, defineDesign } from "../registry/define.ts";
import { defineMeasure } from "../registry/define-measure.ts";
import { BUILT_IN } from "../registry/registry.ts";
import { centredTotals, firstStageVariance, stageOf } from "../variance/first-stage.ts";
import { normal, scatter } from "./population.ts";

const [PSUS, ROWS] = [120, 600];
const PSU_OF = Int32Array.from({ length: ROWS }, (_, row) => row % PSUS);

/** How the PSUs were drawn. */
export interface Layout {
  readonly strata: number;
  readonly fraction?: number;
  /** True if the design's units are its rows, and not its PSUs. */
  readonly byRow?: boolean;
}

/** It has jackknife weights too, for a method that wants the design's own. */
function designOf({ strata, fraction = 0, byRow }: Layout, weights: Float64Array): Design {
  const stage = stageOf({
    psuOf: PSU_OF,
    stratumOf: Int32Array.from({ length: PSUS }, (_, psu) => psu % strata),
    fractions: new Float64Array(strata).fill(fraction),
    stratumLabel: String,
    psuLabel: String,
  });
  const active = Int32Array.from({ length: byRow ? ROWS : PSUS }, (_, unit) => unit);
  const variance = (values: Float64Array): number =>
    firstStageVariance(stage, centredTotals(stage, PSU_OF, { active, values }));
  const [n, names] = [PSUS / strata, Array.from(stage.stratumOf.keys(), String)];
  const without = (psu: number): Float64Array =>
    weights.map((w, row) => (PSU_OF[row] === psu ? 0 : (row - psu) % strata === 0 ? (w * n) / (n - 1) : w));
  const scales = names.map(() => ((1 - fraction) * (n - 1)) / n);
  return {
    weights,
    units: byRow ? undefined : { of: PSU_OF, count: PSUS },
    covariance: (a, b) => (variance(a.map((z, i) => z + b[i])) - variance(a.map((z, i) => z - b[i]))) / 4,
    coverage: () => ({ psus: PSUS, df: PSUS - strata }),
    clusters: stage,
    replicates: { names, scales, center: "estimate", undefinedRule: "fail", weights: without },
  };
}

const PARTS = [
  defineMeasure({ name: "mean", summary: "The mean", estimate: (sample) => sample.mean() }),
  defineMeasure({ name: "total", summary: "The total", extensive: true, estimate: (sample) => sample.total() }),
  defineMeasure({ name: "rate", summary: "About one half", proportion: true, estimate: (sample) => sample.cdf(130) }),
  defineDensity({ name: "adaptive", summary: "Not needed for a mean", at: () => NaN }),
];

/** Estimates on the sample of that number, with its weights times `scale`. By default, the linearized mean of y. */
export type Estimation = (options: EstimateOptions, sample?: number, scale?: number) => Result;

/** y and x are normal, of mean 100, with effects of the PSUs and the strata. The column `size` holds 1 to 4. */
export function clusterSamples(definition: Definition, layout: Layout): Estimation {
  const build = (data: ColumnSource): Design => designOf(layout, data.numbers("w"));
  const design = defineDesign({ name: "check", summary: "The check's sample", keys: {}, build });
  const registry = createRegistry([design, ...PARTS], BUILT_IN).with(definition, "the check");
  return (options, sample = 0, scale = 1) => {
    const noise = (k: number): number => normal(scatter(((k + 1) * (k + 7 + 31 * sample)) % 65_521, 2));
    const y = Array.from(PSU_OF, (psu, row) => 100 + 20 * (psu % 4) + 10 * noise(ROWS + psu) + 10 * noise(row));
    const x = y.map((value, row) => value + 20 * noise(2 * ROWS + row));
    const w = y.map((_, row) => scale * (1 + scatter(row, 3)));
    const size = y.map((_, row) => 1 + Math.floor(4 * scatter(row, 5)));
    const usual = { y: "y", measures: ["mean"], design: { type: "check" }, variance: "linearized", ci: "t" };
    const result = estimate({ y, x, w, size }, { ...usual, ...options }, registry);
    const failed = result.results.find(({ se }) => se === null);
    if (failed) throw new Error(`${failed.measure} gets no standard error: ${failed.reason}`);
    return result;
  };
}
