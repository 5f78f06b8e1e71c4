import type { Result, ResultRow } from "@svyineq/core";
import type { Rules } from "./keys.ts";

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

/** The sides of a ratio, or of a rate of growth, are on another scale than its estimate. */
export const isRatio = (row: ResultRow): boolean => row.comparison === "ratio" || row.comparison === "growth";

/** The standard error, or what stands for it where there is none but the interval has a width, as at a rate of 0. */
export function spreadOf({ estimate, se, ci }: ResultRow): number | null {
  const width = ci ? ci[1] - ci[0] : 0;
  const isNone = se !== null && se <= 1e-12 * Math.abs(estimate ?? 0);
  return isNone && Number.isFinite(width) ? width / 4 : se;
}
