// Samples that cannot show an estimate's error. Its variance would come out as 0, or nearly, and look exact.
import type { Design } from "../contracts/design.ts";
import { addWarnings, type Estimate } from "./estimate.ts";

/** Rows beyond this many are taken to lie in several PSUs. */
const MOST_ROWS_CHECKED = 10_000;
/** Design effects that are rounding error, and that only a census or a calibration control could have. */
const [NIL, TINY] = [1e-18, 1e-3];

export function coverageOf(design: Design, active: Int32Array): { readonly psus: number; readonly df: number } {
  return design.coverage?.(active) ?? { psus: active.length, df: active.length - 1 };
}

export function inOnePsu(design: Design, rows: Int32Array, weights: Float64Array): boolean {
  if (rows.length > MOST_ROWS_CHECKED) return false;
  const units = new Set(rows.filter((row) => weights[row] > 0).map((row) => design.units?.of[row] ?? row));
  return units.size < 2 || coverageOf(design, Int32Array.from(units)).psus < 2;
}

/** True if the rows all lie in strata that were taken whole, and not subsampled. */
export function isCensus({ clusters }: Design, rows: Int32Array): boolean {
  if (!clusters || clusters.incomplete !== undefined) return false;
  return rows.every((row) => clusters.fractions[clusters.stratumOf[clusters.psuOf[row]]] === 1);
}

/** Replicate weights do not name their PSUs, and a rule for lonely strata borrows nothing for a domain made of them. */
export function screenVariance(estimate: Estimate, design: Design): void {
  // Among heaps, replicates that agree are a finding of their own, which has its own warning.
  if (estimate.certain || (estimate.shape?.heaped && estimate.variance === 0 && estimate.df > 0)) return;
  const deff = estimate.srsVariance > 1e-26 * estimate.value ** 2 ? estimate.variance / estimate.srsVariance : NaN;
  if (deff < NIL && (design.replicates || (estimate.df === 0 && design.clusters?.incomplete))) {
    const reason =
      "the design shows no variation in it, as when its rows lie in one PSU or in strata that have one; widen the domain";
    Object.assign(estimate, { variance: NaN, reason });
  } else if (deff < TINY && design.replicates) {
    const message =
      `The design effect is under ${TINY}. Unless the weights are calibrated to this figure, its rows lie in one PSU ` +
      "and the standard error is far too small; widen the domain.";
    addWarnings(estimate, { flag: "few-rows", message });
  }
}
