import { addNotes, type Cell } from "../../analysis/cell.ts";
import type { Plan } from "../../analysis/plan.ts";
import { tailRank } from "../options.ts";

/**
 * Gives a cell the interval between two of the limits that its replicates suggest, and a contrast the equal-tailed
 * p-value that goes with it: p ≤ α just when the interval leaves out the null value.
 */
function rank(cell: Cell, kind: "percentile" | "bootstrap-t", limits: Float64Array, { options, contrast }: Plan): void {
  const sorted = limits.filter((limit) => !Number.isNaN(limit)).sort();
  const k = tailRank(options.level, sorted.length);
  const [lower, upper] = [sorted[k - 1], sorted[sorted.length - k]];
  if (2 * sorted.length < limits.length || !Number.isFinite(upper - lower)) {
    const lacking = kind === "percentile" ? "an estimate" : "an estimate and a standard error";
    const message = `Too few replicates have ${lacking} for a ${kind} interval, so the interval is Student's t.`;
    addNotes(cell, { flag: "t-interval", message });
    return;
  }
  cell.interval = { kind, limits: [lower, upper] };
  if (!contrast) return;
  const none = contrast.kind === "ratio" ? 1 : 0;
  const [below, above] = [sorted.filter((limit) => limit <= none), sorted.filter((limit) => limit >= none)];
  cell.p = Math.min((2 * (Math.min(below.length, above.length) + 1)) / (sorted.length + 1), 1);
}

export function percentileInterval(cell: Cell, estimates: Float64Array, plan: Plan): void {
  rank(cell, "percentile", estimates, plan);
}

/** Davidson (2018), §3.2: θ − σ·τ*, where τ* = (θ* − θ)/σ*, and σ and σ* are linearized standard errors. */
export function studentizedInterval(
  cell: Cell,
  estimates: Float64Array,
  variances: { readonly sample: number; readonly replicates: Float64Array },
  plan: Plan,
): void {
  const { estimate } = cell;
  const limits = estimates.map((value, r) => {
    const shift = value - estimate;
    // Where a shift is only rounding, the variances are too, and their ratio means nothing.
    if (Math.abs(shift) <= 1e-14 * Math.abs(estimate) && variances.sample >= 0) return estimate;
    if (variances.sample === 0) return shift * Infinity;
    return estimate - shift * Math.sqrt(variances.sample / variances.replicates[r]);
  });
  rank(cell, "bootstrap-t", limits, plan);
  if (cell.interval && limits.some((limit, r) => Number.isNaN(limit) && !Number.isNaN(estimates[r]))) {
    const message =
      "Some replicates have no standard error of their own, and are left out of the bootstrap-t interval.";
    addNotes(cell, { flag: "replicates-left-out", message });
  }
}
