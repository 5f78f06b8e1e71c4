// Intervals between two of the limits that the bootstrap's replicates suggest.
import type { Confidence, Estimated, Limits } from "../../contracts/interval.ts";
import { defineInterval } from "../../registry/define.ts";
import { asStudent } from "./symmetric.ts";

/** The rank of an interval's lower limit among the replicates: α(B + 1)/2, rounded down, which widens the interval. */
export function tailRank(level: number, replicates: number): number {
  return Math.floor(((1 - level) * (replicates + 1)) / 2 + 1e-9);
}

/** A comparison gets the equal-tailed p-value: p ≤ α just when the interval leaves out equality. */
function ranked(estimate: Estimated, confidence: Confidence, lacking: string): Limits {
  const { replicates = new Float64Array(0) } = estimate;
  const { level, equal } = confidence;
  const sorted = replicates.filter((limit) => !Number.isNaN(limit)).sort();
  const k = tailRank(level, sorted.length);
  const limits = [sorted[k - 1], sorted[sorted.length - k]] as const;
  if (2 * sorted.length < replicates.length || !Number.isFinite(limits[1] - limits[0])) {
    const message = `Too few replicates have ${lacking} interval, so the interval is Student's t.`;
    return { ...asStudent(estimate, confidence), warning: { flag: "t-interval", message } };
  }
  if (equal === undefined) return { limits };
  const [below, above] = [sorted.filter((limit) => limit <= equal), sorted.filter((limit) => limit >= equal)];
  return { limits, p: Math.min((2 * (Math.min(below.length, above.length) + 1)) / (sorted.length + 1), 1) };
}

export const percentile = defineInterval({
  name: "percentile",
  summary: "The middle of the bootstrap's estimates",
  uses: "replicates",
  limits: (estimate, confidence) => ranked(estimate, confidence, "an estimate for a percentile"),
});

export const bootstrapT = defineInterval({
  name: "bootstrap-t",
  summary: "The bootstrap's own critical values in place of Student's",
  formula: "θ − se·τ*, where τ* = (θ* − θ)/se* (Davidson 2018, §3.2)",
  uses: "studentized",
  limits: (estimate, confidence) => ranked(estimate, confidence, "an estimate and a standard error for a bootstrap-t"),
});
