// Bounds on input, far above real use, so that a damaged file is refused before it exhausts memory.
import { InputError } from "@svyineq/core";
import { count } from "@svyineq/core/internal";

const MB = 2 ** 20;

export const LIMITS = {
  fieldBytes: MB,
  recordBytes: 16 * MB,
  columns: 100_000,
  rows: 500_000_000,
  /** In one column. */
  labels: 16_000_000,
  /** Compressed data may grow to this size whatever its ratio. */
  freelyExpandedBytes: 64 * MB,
  expansionRatio: 200,
  expandedBytes: 128 * 1024 * MB,
} as const;

export const megabytes = (bytes: number): string => `${Math.round(bytes / MB)} MB`;

/** Refuses a table with more rows, columns or distinct labels than the limit. */
export function checkShape(name: string, what: "row" | "column" | "label", found: number): void {
  const most = LIMITS[`${what}s`];
  if (found <= most) return;
  throw new InputError(`${name} has more than the limit of ${count(most, what)}. Check that the file is undamaged.`);
}

export function mostExpanded(compressed: number): number {
  return Math.min(LIMITS.expandedBytes, Math.max(LIMITS.freelyExpandedBytes, LIMITS.expansionRatio * compressed));
}

/** Refuses compressed data that grows as no survey file does. */
export function checkExpansion(name: string, compressed: number, expanded: number): void {
  const most = mostExpanded(compressed);
  if (expanded <= most) return;
  throw new InputError(
    `${name} decompresses to more than ${megabytes(most)}, the limit for ${count(compressed, "byte")} of compressed ` +
      "data. If the file is sound, store it without compression.",
  );
}
