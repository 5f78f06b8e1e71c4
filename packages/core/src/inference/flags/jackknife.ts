import { ancestors, type Node } from "../../sample/linear/node.ts";
import type { Warning } from "../../variance/estimate.ts";

export const UNRELIABLE_JACKKNIFE: Warning = {
  flag: "jackknife-unreliable",
  message:
    "The jackknife is unreliable for a measure that rests on a quantile or an estimated cut-off: Kovačević and Binder " +
    "(1997) found its variance off by up to 95%. Use --variance linearized or, with PSUs, bootstrap.",
};

export function hasCorner(node: Node): boolean {
  return ancestors(node).some(({ leaf }) => leaf?.splitsAtQuantile);
}
