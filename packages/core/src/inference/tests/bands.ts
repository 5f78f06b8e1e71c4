import type { Analysis, Estimate } from "../../variance/estimate.ts";
import { type SupT, supT } from "./sup-t.ts";

/** The most results that one band or one test may cover. */
export const MAX_JOINT = 1000;

/** False if the standard error is unknown, or is no more than the rounding error of the estimate. */
export function varies({ value, variance, sides = [0, 0] }: Pick<Estimate, "value" | "variance" | "sides">): boolean {
  return Math.sqrt(variance) > 1e-13 * Math.max(Math.abs(value), ...sides.map(Math.abs));
}

/** For each domain, the places of its estimates. */
export function placesByDomain({ estimates, domains }: Analysis): number[][] {
  const places = domains.map((): number[] => []);
  for (const [i, { domain }] of estimates.entries()) places[domain].push(i);
  return places;
}

/** The largest |t| among those of some estimates that vary, on their fewest degrees of freedom. */
export function largestT(analysis: Analysis, places: readonly number[]): (SupT & { df: number }) | undefined {
  const { estimates } = analysis;
  const used = places.filter((i) => varies(estimates[i]) && estimates[i].df > 0);
  if (used.length === 0) return undefined;
  const df = Math.min(...used.map((i) => estimates[i].df));
  return { ...supT(analysis.covariance(used), df), df };
}
