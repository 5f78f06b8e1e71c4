import gammaln from "@stdlib/math-base-special-gammaln";
import { type Distribution, defineDensity, type Kernel, param, UndefinedError } from "@svyineq/core";
import { pointKernel, silverman } from "./bandwidth.ts";

function kernelOf(distribution: Distribution, x: number, shape: number | undefined): Kernel {
  if (!(x > 0)) throw new UndefinedError(`the gamma kernel needs a positive point, not ${x}; choose another --density`);
  const n = shape ?? Math.max((x / silverman(distribution, x)) ** 2, 4);
  if (n === Infinity) return pointKernel(distribution, x);
  // In logs, since nⁿ overflows; and only where the kernel is above about 1e-13 of its peak.
  const peak = n * Math.log(n) - n - gammaln(n);
  return {
    from: Math.max(x * (1 - 8 / Math.sqrt(n)), 0),
    to: x * (1 + 8 / Math.sqrt(n) + 32 / n),
    at(y): number {
      const excess = (y - x) / x;
      return Math.exp(peak + (n - 1) * Math.log1p(excess) - n * excess) / x;
    },
  };
}

function meanOf(kernel: Kernel, distribution: Distribution): number {
  const { values, weights, size } = distribution;
  const end = distribution.countUpTo(kernel.to);
  let sum = 0;
  for (let i = distribution.countUpTo(kernel.from); i < end; i++) sum += weights[i] * kernel.at(values[i]);
  return sum / size;
}

export const gamma = defineDensity({
  name: "gamma",
  summary: "The gamma kernel of Comte and Genon-Catalot, as Beach and Davidson use it; for positive points",
  formula: "nⁿ/(x·Γ(n)) × the mean of (y/x)^(n − 1)·exp(−n·y/x); by default n = (x/h)², with h as for gaussian",
  params: {
    n: param.number({ above: 1, optional: true, description: "The shape: the kernel's standard deviation is x/√n" }),
  },
  at: (distribution, x, { n }) => meanOf(kernelOf(distribution, x, n), distribution),
  kernel: (distribution, x, { n }) => kernelOf(distribution, x, n),
});
