import type { Result } from "../contracts/result.ts";
import { type Data, toColumnSource } from "../data/source.ts";
import type { Registry } from "../registry/registry.ts";
import { finish, type Steps } from "./cell.ts";
import { analyseImplicates, pool } from "./implicates.ts";
import type { EstimateOptions } from "./options.ts";
import { type Plan, resolveRequest } from "./plan.ts";
import { toResult } from "./result.ts";

/** Carries out a plan whose columns, but for the late ones, have been read. */
export function* runRequest(plan: Plan): Steps<Result> {
  return toResult(plan, pool(plan, yield* analyseImplicates(plan)), plan.contrast?.kind);
}

/** Estimates with their standard errors, for the measures, designs and densities of a registry. */
export function estimate(data: Data, options: EstimateOptions, registry: Registry): Result {
  return finish(runRequest(resolveRequest(toColumnSource(data), options, registry)));
}
