// Woodruff (1952): a quantile's interval is that of the proportion below it, mapped through the quantile function.
import type { Interval } from "../contracts/result.ts";
import type { Node } from "../sample/linear/node.ts";
import { replay } from "../sample/linear/replay.ts";
import type { WeightedRows } from "../sample/rows/weighted.ts";

/** An estimate that is one quantile, or arithmetic on one and on constants, such as a poverty line. */
export interface SoleQuantile {
  readonly root: Node;
  readonly sample: WeightedRows;
  readonly p: number;
  readonly value: number;
  /** The variance of F at `value`. */
  cdfVariance: number;
}

export function soleQuantile(root: Node): SoleQuantile | undefined {
  let node = root;
  while (node.operation) {
    const [first, second] = [node.inputs[0], node.inputs[node.inputs.length - 1]];
    if (first !== second && !first.isConstant && !second.isConstant) return undefined;
    node = first.isConstant ? second : first;
  }
  if (node.leaf?.quantile === undefined) return undefined;
  return { root, sample: node.leaf.sample, p: node.leaf.quantile, value: node.value, cdfVariance: NaN };
}

/** `cut` says that it runs past an end of the sample. There is none if the arithmetic turns or fails within it. */
export function woodruff(
  { root, sample, p, value, cdfVariance }: SoleQuantile,
  t: number,
): { limits: Interval; cut: boolean } | undefined {
  if (!(cdfVariance >= 0)) return undefined;
  const margin = t * Math.sqrt(cdfVariance);
  const low = Math.min(sample.sums.quantile(p - margin), value);
  const high = Math.max(sample.sums.quantile(p + margin), value);
  const grid = root.leaf
    ? [low, high]
    : Array.from({ length: 17 }, (_, k) => (k < 16 ? low + ((high - low) * k) / 16 : high));
  const images = root.leaf ? grid : [...replay(root, new Float64Array(grid.length), () => Float64Array.from(grid))];
  if (images[0] > images[images.length - 1]) images.reverse();
  if (!images.every((image, k) => Number.isFinite(image) && (k === 0 || image >= images[k - 1]))) return undefined;
  return { limits: [images[0], images[images.length - 1]], cut: p - margin < 0 || p + margin > 1 };
}
