import type { Confidence, Estimated } from "../../contracts/interval.ts";
import type { Interval } from "../../contracts/result.ts";
import { defineInterval } from "../../registry/define.ts";

/** Hall's (1992) transformation undoes the skewness of a studentized mean. Each side is kept at least as long as t's. */
export function hall({ value, se, skewness: g }: Estimated, { t }: Confidence): Interval {
  const inverse = (x: number): number => (g === 0 ? x : (3 / g) * (Math.cbrt(1 + g * (x - g / 6)) - 1));
  return [value - se * Math.max(t, inverse(t)), value + se * Math.max(t, -inverse(-t))];
}

export const skewed = defineInterval({
  name: "skewed",
  summary: "Student's t, lengthened on the side to which u* is skewed",
  formula: "θ − se·max(t, h(t)) to θ + se·max(t, −h(−t)), where h(x) = (3/g)(∛(1 + g(x − g/6)) − 1) (Hall 1992)",
  limits: (estimate, confidence) => ({ limits: hall(estimate, confidence), repairs: ["skewness"] }),
});
