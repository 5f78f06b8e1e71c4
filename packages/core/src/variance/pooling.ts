// Multiple imputation: each implicate is analysed as a complete data set, and the results are pooled.

import { average } from "../data/algebra.ts";
import { type Analysis, type Estimate, mergeWarnings } from "./estimate.ts";
import { pooledShape } from "./shape.ts";
import type { SurveySettings } from "./survey.ts";

export interface Implicate {
  readonly label: string;
  /** Its rows of the data. Absent if it has each just once. */
  readonly rows?: Int32Array;
  readonly analysis: Analysis;
}

/** (1 + 1/m) × the covariance between implicates. */
function imputationCovariance(a: readonly Estimate[], b: readonly Estimate[]): number {
  const [meanA, meanB] = [a, b].map((estimates) => average(estimates.map(({ value }) => value)));
  const m = a.length;
  return ((m + 1) / (m - 1)) * average(a.map(({ value }, k) => (value - meanA) * (b[k].value - meanB)));
}

/** Barnard and Rubin (1999). `lost` is the share of the variance that is due to imputation. */
function pooledDf(complete: number, m: number, lost: number): number {
  if (!(lost > 0)) return complete;
  const observed = ((complete + 1) / (complete + 3)) * complete * (1 - lost);
  return observed > 0 || complete === 0 ? 1 / ((lost * lost) / (m - 1) + 1 / observed) : m - 1;
}

/** Each implicate's part of u*, among the data's rows. A row that is repeated by its frequency has it once. */
function onDataRows(estimates: readonly Estimate[], parts: readonly Implicate[], rows: number): Estimate["influence"] {
  if (!estimates.every(({ influence }) => influence)) return undefined;
  const all = new Float64Array(rows);
  for (const [k, { influence }] of estimates.entries())
    for (const [i, row] of parts[k].rows?.entries() ?? []) all[row] = (influence?.[i] ?? NaN) / estimates.length;
  return all;
}

function poolEstimate(
  estimates: readonly Estimate[],
  implicates: readonly Implicate[],
  sampled: number,
  rows: number,
): Estimate {
  const mean = (pick: (estimate: Estimate) => number, of = estimates): number => average(of.map(pick));
  const used = estimates.slice(0, sampled);
  const between = imputationCovariance(estimates, estimates);
  const variance = mean((estimate) => estimate.variance, used) + between;
  const failed = estimates.findIndex((estimate, k) => Number.isNaN(k < sampled ? estimate.variance : estimate.value));
  const [{ estimand, domain, details, sides, range, proportion }] = estimates;
  return {
    estimand,
    domain,
    n: Math.round(mean((estimate) => estimate.n)),
    df: pooledDf(Math.min(...used.map((estimate) => estimate.df)), estimates.length, between / variance),
    value: mean((estimate) => estimate.value),
    variance,
    srsVariance: mean((estimate) => estimate.srsVariance),
    reason: failed < 0 ? undefined : `in implicate ${implicates[failed].label}, ${estimates[failed].reason}`,
    details:
      failed < 0
        ? Object.fromEntries(Object.keys(details).map((key) => [key, mean((estimate) => estimate.details[key])]))
        : {},
    warnings: estimates.flatMap((estimate) => estimate.warnings),
    sides: sides && [mean((estimate) => estimate.sides?.[0] ?? NaN), mean((estimate) => estimate.sides?.[1] ?? NaN)],
    smallerSide: estimates[0].smallerSide,
    certain: estimates.every(({ certain }) => certain),
    shape: pooledShape(used, between),
    range,
    proportion,
    influence: onDataRows(estimates, implicates, rows),
  };
}

/** Rubin's rules: the mean estimate, with the sampling variance plus (1 + 1/m) times the variance between implicates. */
export function pool({ design, data }: SurveySettings, implicates: readonly Implicate[]): Analysis {
  const all = implicates.map(({ analysis }) => analysis);
  const [first] = all;
  if (all.length === 1) {
    const placed = (own: Estimate): Estimate =>
      own.influence ? { ...own, influence: onDataRows([own], implicates, data.rows) } : own;
    return implicates[0].rows ? { ...first, estimates: first.estimates.map(placed) } : first;
  }
  const sampled = design.implicates?.sampling_variance === "first" ? 1 : all.length;
  const across = first.estimates.map((_, i) => all.map(({ estimates }) => estimates[i]));
  const names = implicates.map(({ label }) => `Implicate ${label}`);
  return {
    ...first,
    estimates: across.map((estimates) => poolEstimate(estimates, implicates, sampled, data.rows)),
    design: {
      ...first.design,
      description: `${first.design.description ?? design.definition.name}; ${all.length} implicates`,
    },
    warnings: mergeWarnings(all, names),
    covariance(indices): number[][] {
      const within = all.slice(0, sampled).map((analysis) => analysis.covariance(indices));
      return indices.map((a, i) =>
        indices.map(
          (b, j) => average(within.map((matrix) => matrix[i][j])) + imputationCovariance(across[a], across[b]),
        ),
      );
    },
  };
}
