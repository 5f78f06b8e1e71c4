import type { Cell, Estimates } from "../analysis/cell.ts";
import { type SupT, supT } from "./sup-t.ts";

/** The most results that one band or one test may cover. */
export const MAX_JOINT = 1000;

/** False if the standard error is unknown, or is no more than the rounding error of the estimate. */
export function varies({ estimate, variance, sides = [0, 0] }: Pick<Cell, "estimate" | "variance" | "sides">): boolean {
  return Math.sqrt(variance) > 1e-13 * Math.max(Math.abs(estimate), ...sides.map(Math.abs));
}

/** For each domain, the places of its cells. */
export function cellsByDomain({ cells, domains }: Estimates): number[][] {
  const places = domains.map((): number[] => []);
  for (const [i, { domain }] of cells.entries()) places[domain].push(i);
  return places;
}

/** The largest |t| among those of some cells that vary, on their fewest degrees of freedom. */
export function largestT(estimates: Estimates, places: readonly number[]): (SupT & { df: number }) | undefined {
  const { cells } = estimates;
  const used = places.filter((i) => varies(cells[i]) && cells[i].df > 0);
  if (used.length === 0) return undefined;
  const df = Math.min(...used.map((i) => cells[i].df));
  return { ...supT(estimates.covariance(used), df), df };
}
