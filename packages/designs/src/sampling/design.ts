import type { Clusters, Design, QuadraticForm, Totals } from "@svyineq/core";

/** A design whose variance comes from strata and sampling units. */
export type SampledDesign = Design & {
  readonly form: QuadraticForm;
  readonly clusters: Clusters;
  readonly coverage: NonNullable<Design["coverage"]>;
};

/** 0, 1, … n − 1. */
export function indices(n: number): Int32Array {
  const out = new Int32Array(n);
  for (let i = 0; i < n; i++) out[i] = i;
  return out;
}

/** Totals in which every unit counts as active. */
export function denseTotals(n: number): Totals {
  return { values: new Float64Array(n), active: indices(n) };
}
