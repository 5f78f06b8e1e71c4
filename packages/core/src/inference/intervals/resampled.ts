import { defineInterval } from "../../registry/define.ts";
import { criticalT } from "../student.ts";
import { transformed } from "./proportions.ts";
import { hall } from "./skewed.ts";
import { symmetric } from "./symmetric.ts";

export const heapBootstrap = defineInterval({
  name: "heap-bootstrap",
  summary: "The standard error of a small bootstrap, on the logit or log scale: for cut-offs among heaps",
  resample: () => ["heaps"],
  limits(estimate, confidence) {
    const { bootstrapSe: se } = estimate;
    if (!se) return { limits: symmetric(estimate, confidence), kind: "t" };
    return { limits: transformed({ ...estimate, se }, confidence), repairs: ["heaps"] };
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
    const outside = ((1 - level) * (pivots.length + 1)) / 2;
    const rank = Math.max(Math.floor(outside + 1e-9), 1);
    // Past the last draw, the critical value grows as Student's does.
    const growth = outside < 1 ? t / criticalT(1 - 2 / (pivots.length + 1), estimate.df) : 1;
    const [down, up] = [pivots[pivots.length - rank], -pivots[rank - 1]].map((pivot) => Math.max(growth * pivot, t));
    return { limits: [value - se * down, value + se * up], repairs: ["skewness", "tail"] };
  },
});
