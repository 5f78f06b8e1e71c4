import betaincinv from "@stdlib/math-base-special-betaincinv";
import type { Confidence, Estimated, Limits } from "../../contracts/interval.ts";
import type { Interval } from "../../contracts/result.ts";
import { defineInterval } from "../../registry/define.ts";
import { criticalT } from "../tests/student.ts";
import { asStudent, symmetric } from "./symmetric.ts";

/** An estimate's place within a finite range, and the standard error of that. */
export function asProportion({ value, se, range: [low, high] }: Estimated): { p: number; error: number } {
  const p = (value - low) / (high - low);
  return { p: p < 1e-12 ? 0 : p > 1 - 1e-12 ? 1 : p, error: se / (high - low) };
}

function inRange({ range: [low, high] }: Estimated, [lower, upper]: Interval): Interval {
  return [low + lower * (high - low), low + upper * (high - low)];
}

/** Student's t on the logit of the estimate's place in its range, or on the log of its distance from a lone bound. */
export function transformed(estimate: Estimated, confidence: Confidence): Interval {
  const { value, se } = estimate;
  const [low, high] = estimate.range;
  const margin = confidence.t * se;
  if (!(low < value && value < high) || low === -Infinity) return symmetric(estimate, confidence);
  const above = value - low;
  if (high === Infinity) return [low + above * Math.exp(-margin / above), low + above * Math.exp(margin / above)];
  const { p, error } = asProportion(estimate);
  const factor = Math.exp((confidence.t * error) / (p * (1 - p)));
  return inRange(estimate, [p / (p + (1 - p) * factor), p / (p + (1 - p) / factor)]);
}

function binomial(estimate: Estimated, { level, t }: Confidence): Limits {
  const { p, error } = asProportion(estimate);
  const effective = p > 0 && p < 1 ? (p * (1 - p)) / error ** 2 : estimate.effectiveSize;
  const size = effective * (criticalT(level, Math.max(estimate.n - 1, 1)) / t) ** 2;
  if (!Number.isFinite(size)) return asStudent(estimate, { level, t });
  const lower = p === 0 ? 0 : betaincinv((1 - level) / 2, size * p, size * (1 - p) + 1);
  const upper = p === 1 ? 1 : betaincinv((1 + level) / 2, size * p + 1, size * (1 - p));
  return { limits: inRange(estimate, [Math.min(lower, p), Math.max(upper, p)]), repairs: ["skewness"] };
}

export const kornGraubard = defineInterval({
  name: "korn-graubard",
  summary: "For a proportion, Clopper and Pearson's at the effective sample size; Student's t for the rest",
  formula:
    "n* = p(1 − p)/se², or (Σw)²/Σw² at 0 and 1, times (t on n − 1 df over t on the design's)² (Korn and Graubard 1998)",
  limits: (estimate, confidence) =>
    estimate.proportion ? binomial(estimate, confidence) : asStudent(estimate, confidence),
});

export const logit = defineInterval({
  name: "logit",
  summary: "Student's t on the logit scale, for a measure with two bounds; Korn and Graubard's at a bound",
  formula: "logit(p) ± t·se/(p(1 − p))",
  limits(estimate, confidence) {
    const { p } = asProportion(estimate);
    if (Number.isFinite(estimate.range[1]) && p > 0 && p < 1)
      return { limits: transformed(estimate, confidence), repairs: ["skewness"] };
    if (estimate.proportion) return { kind: "korn-graubard", ...binomial(estimate, confidence) };
    return asStudent(estimate, confidence);
  },
});
