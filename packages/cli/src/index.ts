// The library: core's API, with the built-ins as the default registry. It imports no Node module.
import * as core from "@svyineq/core";
import type { Spelt } from "@svyineq/designs/internal";
import { builtIns } from "./built-ins.ts";

export * from "@svyineq/core";
export { clustersOf, nestedPsus, psuCoverage } from "@svyineq/designs";
export { builtIns };

/** With the default registry a design is a built-in, so its keys are known. */
type Checked<D, R> = D & ([R] extends [undefined] ? Spelt<D> : unknown);
type Spec = core.DesignSpec;
type AnyRegistry = core.Registry | undefined;

/** Estimates with their design-based standard errors. */
export function estimate<const D extends Spec = Spec, R extends AnyRegistry = undefined>(
  data: core.Data,
  options: core.EstimateOptions & { readonly design?: Checked<D, R> },
  registry?: R,
): core.Result {
  return core.estimate(data, options, registry ?? builtIns);
}

/** Compares domains of one sample, or the second of two samples with the first. */
export function compare<const D extends Spec = Spec, const N extends Spec = Spec, R extends AnyRegistry = undefined>(
  data: core.Data | readonly [core.Data, core.Data],
  options: core.CompareOptions & { readonly design?: Checked<D, R>; readonly newDesign?: Checked<N, R> },
  registry?: R,
): core.Result {
  return core.compare(data, options, registry ?? builtIns);
}

/** Standard errors from a published table of quantile groups, or for the change between two. */
export function published(
  table: core.PublishedTable | readonly [core.PublishedTable, core.PublishedTable],
  options: core.PublishedOptions = {},
  registry: core.Registry = builtIns,
): core.Result {
  return core.published(table, options, registry);
}
