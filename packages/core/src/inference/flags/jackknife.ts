import { Influence } from "../../sample/linear/influence.ts";
import { ancestors, type Leaf, type Node } from "../../sample/linear/node.ts";
import type { Warning } from "../../variance/estimate.ts";

export const UNRELIABLE_JACKKNIFE: Warning = {
  flag: "jackknife-unreliable",
  message:
    "The jackknife is unreliable for a measure that rests on a quantile or an estimated cut-off: Kovačević and Binder " +
    "(1997) found its variance off by up to 95%. Use --variance linearized or, with PSUs, bootstrap.",
};

/** A Lorenz ordinate takes no density, but its u* has a corner at a quantile. */
function splitsAtQuantile({ own, form, sample }: Leaf): boolean {
  const influence = new Influence();
  if (!form) own?.(influence, 1);
  return influence.parts.get(sample.ranking)?.steps.some(({ end }) => end < sample.ranking.n) ?? false;
}

export function hasCorner(node: Node): boolean {
  return ancestors(node).some(({ leaf }) => leaf && splitsAtQuantile(leaf));
}
