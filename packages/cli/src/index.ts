// The library: core's API, with the built-ins as the default registry. It imports no Node module.
import * as core from "@svyineq/core";
import { builtIns } from "./built-ins.ts";

export * from "@svyineq/core";
export { builtIns };

/** Estimates with their design-based standard errors. */
export function estimate(
  data: core.Data,
  options: core.EstimateOptions,
  registry: core.Registry = builtIns,
): core.Result {
  return core.estimate(data, options, registry);
}
