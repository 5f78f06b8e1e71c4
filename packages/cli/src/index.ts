// The library: core's API, with the built-ins as the default registry. It imports no Node module.
import * as core from "@svyineq/core";
import { builtIns } from "./built-ins.ts";

export * from "@svyineq/core";
export { clustersOf, nestedPsus, psuCoverage } from "@svyineq/designs";
export { builtIns };

/** Estimates with their design-based standard errors. */
export function estimate(
  data: core.Data,
  options: core.EstimateOptions,
  registry: core.Registry = builtIns,
): core.Result {
  return core.estimate(data, options, registry);
}

/** Compares domains of one sample, or the second of two samples with the first. */
export function compare(
  data: core.Data | readonly [core.Data, core.Data],
  options: core.CompareOptions,
  registry: core.Registry = builtIns,
): core.Result {
  return core.compare(data, options, registry);
}

/** Standard errors from a published table of quantile groups, or for the change between two. */
export function published(
  table: core.PublishedTable | readonly [core.PublishedTable, core.PublishedTable],
  options: core.PublishedOptions = {},
  registry: core.Registry = builtIns,
): core.Result {
  return core.published(table, options, registry);
}
