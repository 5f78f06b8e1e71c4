import { defineInterval } from "../../registry/define.ts";
import { symmetric } from "./symmetric.ts";

const CUT_SHORT = {
  flag: "few-rows",
  message:
    "The interval for the quantile runs past the sample's most extreme value and is cut there, so it is too short.",
};
const ON_A_HEAP = {
  flag: "heaped",
  message:
    "The quantile and both its limits lie on one heap. That is right for the values as recorded, but says nothing of " +
    "incomes before rounding; for those, add --smooth.",
};

export const woodruff = defineInterval({
  name: "woodruff",
  summary: "Woodruff's for a quantile, and Student's t for the rest",
  formula: "Q(p ± t·se(F)) (Woodruff 1952)",
  unbounded: true,
  limits(estimate, confidence) {
    const mapped = estimate.woodruff?.(confidence.t);
    if (!mapped) return { limits: symmetric(estimate, confidence), kind: "t" };
    const { limits, cut } = mapped;
    const warning = estimate.heaped && limits[0] === limits[1] ? ON_A_HEAP : cut ? CUT_SHORT : undefined;
    return { limits, repairs: ["heaps"], warning };
  },
});
