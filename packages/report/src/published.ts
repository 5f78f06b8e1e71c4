import type { Result, ResultRow } from "@svyineq/core";
import type { Rules } from "./rules.ts";

export interface PublishedRow extends ResultRow {
  /** The decimal place to which a rule rounded the row. */
  readonly decimals?: number;
}

/** A result as it may be shown. */
export interface Published extends Result {
  readonly results: readonly PublishedRow[];
  readonly rules?: Rules;
}

export const SUPPRESSED = "suppressed";

export const isSuppressed = (row: ResultRow): boolean => row.flags?.includes(SUPPRESSED) ?? false;

/** A ratio's sides are on another scale than its estimate. */
export const isRatio = (row: ResultRow): boolean => row.comparison === "ratio";

/** Every output passes through here, so none sees a figure that the rules withhold. */
export async function publish(result: Result, rules: Rules | undefined): Promise<Published> {
  return rules ? (await import("./apply-rules.ts")).applyRules(result, rules) : result;
}
