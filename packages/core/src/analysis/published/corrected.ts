// Standard errors from u*, on a sample that is rebuilt from the table.
import type { DesignDefinition } from "../../contracts/design.ts";
import { finish } from "../../contracts/steps.ts";
import { defineDesign } from "../../registry/define.ts";
import { type Analysis, type Estimate } from "../../variance/estimate.ts";
import { TAME } from "../../variance/shape.ts";
import { analyseImplicates } from "../estimate.ts";
import type { Request } from "../request.ts";
import type { Rebuilt } from "./rebuild.ts";
import type { Table } from "./table.ts";

const ASSUMED = {
  flag: "assumed-shape",
  message:
    "The table does not determine the estimate or its standard error. They rest on the shapes assumed within its " +
    "groups, and the standard error leaves out that doubt.",
};

/** A simple random sample of n from the rebuilt distribution has the variance Σw·u*²/n, where Σw = 1. */
export function tableDesign({ n }: Table, { w }: Rebuilt, deff: number): DesignDefinition {
  return defineDesign({
    name: "published_table",
    summary: "A distribution rebuilt from a published table",
    keys: {},
    build: () => ({
      weights: w,
      covariance: (a, b) => (deff / n) * w.reduce((sum, weight, i) => sum + (a[i] * b[i]) / weight, 0),
      coverage: () => ({ psus: n, df: n - 1 }),
    }),
  });
}

/** True if u* is a line from each cut-off to the next. The result then depends only on the groups' means. */
function isDetermined(u: Float64Array, { y, ends }: Rebuilt): boolean {
  const largest = u.subarray(0, ends[ends.length - 2] + 2).reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  return ends.every((end, k) => {
    const start = ends[k - 1] ?? 0;
    const slope = y[end] > y[start] ? (u[end] - u[start]) / (y[end] - y[start]) : 0;
    return u.subarray(start, end).every((value, j) => {
      const off = value - u[start] - slope * (y[start + j] - y[start]);
      return Math.abs(off) <= 1e-7 * (largest + Math.abs(value)) + 1e-13;
    });
  });
}

/** `request` is on the rebuilt sample, under `tableDesign`. */
export function correctedEstimates(request: Request, { n }: Table, sample: Rebuilt, deff: number): Analysis {
  const [{ analysis }] = finish(analyseImplicates({ ...request, influence: true }));
  // The pipeline's own warnings concern rows, and these rows are not the survey's.
  const estimates = analysis.estimates.map(({ influence, ...estimate }): Estimate => {
    const isAssumed = Number.isFinite(estimate.value) && !(influence && isDetermined(influence, sample));
    return {
      ...estimate,
      n,
      // A figure of 0 comes of a heap of zeros, and not of too few rows.
      shape: estimate.value === 0 ? { ...TAME, heaped: true } : undefined,
      srsVariance: estimate.variance / deff,
      warnings: isAssumed ? [ASSUMED] : [],
    };
  });
  return { ...analysis, estimates, warnings: sample.warnings };
}
