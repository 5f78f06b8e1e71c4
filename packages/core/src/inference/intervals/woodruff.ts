import { defineInterval } from "../../registry/define.ts";
import { asStudent } from "./symmetric.ts";

const CUT_SHORT = {
  flag: "few-rows",
  message:
    "The interval for the quantile runs past the sample's most extreme value and is cut there, so it is too short.",
};

export const woodruff = defineInterval({
  name: "woodruff",
  summary: "Woodruff's for a quantile, and Student's t for the rest",
  formula: "Q(p ± t·se(F)) (Woodruff 1952)",
  unbounded: true,
  limits(estimate, confidence) {
    const mapped = estimate.woodruff?.(confidence.t);
    if (!mapped) return asStudent(estimate, confidence);
    const { limits, cut } = mapped;
    // One of no width is right for the values as recorded, but is no measure of precision, so its warning stands.
    return { limits, repairs: limits[0] < limits[1] ? ["heaps"] : [], warning: cut ? CUT_SHORT : undefined };
  },
});
