import normalQuantile from "@stdlib/stats-base-dists-normal-quantile";
import type { Confidence, Estimated } from "../../contracts/interval.ts";
import type { Interval } from "../../contracts/result.ts";
import { defineInterval } from "../../registry/define.ts";
import { criticalT } from "../tests/student.ts";
import { transformed } from "./proportions.ts";
import { tailRank } from "./ranked.ts";
import { hall } from "./skewed.ts";
import { asStudent, symmetric } from "./symmetric.ts";

/** The share of t·se that each side keeps, where the replicates all fall on the other. */
const LEAST_SIDE = 0.8;

/** The replicates' own limits, stretched as t stretches the normal's. They follow an estimate from heap to heap. */
function byShifts({ value, df }: Estimated, se: number, shifts: Float64Array, { level, t }: Confidence): Interval {
  const { length } = shifts;
  const at = (rank: number, critical: number): number[] => {
    const stretch = critical / normalQuantile(1 - rank / (length + 1), 0, 1);
    return [-stretch * shifts[rank - 1], stretch * shifts[length - rank]];
  };
  const rank = Math.max(tailRank(level, length), 1);
  // Replicates tie among heaps, so a limit could shrink as the level passes to the next rank. It keeps what it had.
  const before = 1 - (2 * (rank + 1)) / (length + 1);
  const had = before > 0 ? at(rank + 1, criticalT(before, df)) : [0, 0];
  const [down, up] = at(rank, t).map((shift, side) => Math.max(shift, had[side], LEAST_SIDE * t) || t);
  return [value - se * down, value + se * up];
}

export const heapBootstrap = defineInterval({
  name: "heap-bootstrap",
  summary: "From a small bootstrap, which takes no density: for cut-offs among heaps",
  formula: "The replicates' percentiles, stretched by t/z; without them, t·se on the plain and the logit or log scale",
  resample: () => ["heaps"],
  limits(estimate, confidence) {
    const { bootstrapSe: se, bootstrapShifts: shifts } = estimate;
    if (!se) return asStudent(estimate, confidence);
    if (shifts) return { limits: byShifts(estimate, se, shifts, confidence), repairs: ["heaps"] };
    const [plain, scaled] = [symmetric, transformed].map((limits) => limits({ ...estimate, se }, confidence));
    return { limits: [Math.min(plain[0], scaled[0]), Math.max(plain[1], scaled[1])], repairs: ["heaps"] };
  },
});

export const paretoBootstrap = defineInterval({
  name: "pareto-bootstrap",
  summary: "Critical values from samples whose largest incomes are drawn from a fitted Pareto tail",
  formula: "θ − se·τ*, never shorter than t on either side (after Davidson and Flachaire 2007)",
  resample: () => ["tail"],
  limits(estimate, confidence) {
    const { value, se } = estimate;
    const pivots = estimate.tailPivots?.();
    if (!pivots?.length) return { limits: hall(estimate, confidence), kind: "skewed", repairs: ["skewness"] };
    const { level, t } = confidence;
    const outside = (1 - level) * (pivots.length + 1);
    // A side that t already covers leaves the rest of its half to the other.
    const beyond = [pivots.filter((pivot) => pivot < -t).length, pivots.filter((pivot) => pivot > t).length];
    const [low, high] = beyond.map((other) => Math.max(Math.floor(outside - Math.min(other, outside / 2) + 1e-9), 1));
    // Past the last draw, the critical value grows as Student's does.
    const growth = outside < 2 ? t / criticalT(1 - 2 / (pivots.length + 1), estimate.df) : 1;
    const [down, up] = [pivots[pivots.length - low], -pivots[high - 1]].map((pivot) => Math.max(growth * pivot, t));
    return { limits: [value - se * down, value + se * up], repairs: ["skewness", "tail"] };
  },
});
