import type { Confidence, Estimated } from "../../contracts/interval.ts";
import type { Interval } from "../../contracts/result.ts";
import { defineInterval } from "../../registry/define.ts";

export function symmetric({ value, se }: Estimated, { t }: Confidence): Interval {
  return [value - t * se, value + t * se];
}

export const student = defineInterval({
  name: "t",
  summary: "Student's t, as R and Stata give it",
  formula: "θ ± t·se",
  unbounded: true,
  limits: symmetric,
});
