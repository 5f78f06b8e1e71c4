import { type Distribution, type Kernel, UndefinedError } from "@svyineq/core";

const NORMAL_IQR = 1.349;

/** The interquartile range as a normal's σ, or a wider range where half the weight lies on one value. */
function robustSpread(distribution: Distribution): number {
  for (const [p, z] of [
    [0.25, NORMAL_IQR],
    [0.1, 2.563],
    [0.01, 4.653],
    [0, 6],
  ]) {
    const range = distribution.quantile(1 - p) - distribution.quantile(p);
    if (range > 0) return range / z;
  }
  return 0;
}

/** Silverman's rule on the effective sample size, and no narrower than the heaps' spacing. */
export function silverman(distribution: Distribution, x: number): number {
  return Math.max(0.9 * robustSpread(distribution) * distribution.effectiveSize ** -0.2, distribution.heapSpacing(x));
}

/** Where all values are equal, there is no density beside them and no finite one on them. */
export function pointMass({ values }: Distribution, x: number): number {
  if (x !== values[0]) return 0;
  throw new UndefinedError(`every value is ${x}, so there is no density at this cut-off`);
}

/** The kernel of a density that is 0. */
export const noKernel = (x: number): Kernel => ({ from: x, to: x, at: () => 0 });

export function pointKernel(distribution: Distribution, x: number): Kernel {
  pointMass(distribution, x);
  return noKernel(x);
}
