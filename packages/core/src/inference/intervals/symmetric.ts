import type { Confidence, Estimated, Limits } from "../../contracts/interval.ts";
import type { Interval } from "../../contracts/result.ts";
import { defineInterval } from "../../registry/define.ts";

export function symmetric({ value, se }: Estimated, { t }: Confidence): Interval {
  return [value - t * se, value + t * se];
}

/** For an interval that gives way to Student's. */
export const asStudent = (of: Estimated, at: Confidence): Limits => ({ limits: symmetric(of, at), kind: "t" });

export const student = defineInterval({
  name: "t",
  summary: "Student's t, as R and Stata give it",
  formula: "θ ± t·se",
  unbounded: true,
  limits: symmetric,
});
