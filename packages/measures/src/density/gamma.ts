import gammaln from "@stdlib/math-base-special-gammaln";
import { defineDensity, param, UndefinedError } from "@svyineq/core";
import { pointMass, silverman } from "./bandwidth.ts";

export const gamma = defineDensity({
  name: "gamma",
  summary: "The gamma kernel of Comte and Genon-Catalot, as Beach and Davidson use it; for positive points",
  formula: "nⁿ/(x·Γ(n)) × the mean of (y/x)^(n − 1)·exp(−n·y/x); by default n = (x/h)², with h as for gaussian",
  params: {
    n: param.number({ above: 1, optional: true, description: "The shape: the kernel's standard deviation is x/√n" }),
  },
  at(distribution, x, params) {
    if (!(x > 0))
      throw new UndefinedError(`the gamma kernel needs a positive point, not ${x}; choose another --density`);
    const { values, weights, size } = distribution;
    const n = params.n ?? Math.max((x / silverman(distribution, x)) ** 2, 4);
    if (n === Infinity) return pointMass(distribution, x);
    // In logs, since nⁿ overflows; and only where the kernel is above about 1e-13 of its peak.
    const peak = n * Math.log(n) - n - gammaln(n);
    const end = distribution.countUpTo(x * (1 + 8 / Math.sqrt(n) + 32 / n));
    let sum = 0;
    for (let i = distribution.countUpTo(Math.max(x * (1 - 8 / Math.sqrt(n)), 0)); i < end; i++) {
      const excess = (values[i] - x) / x;
      sum += weights[i] * Math.exp(peak + (n - 1) * Math.log1p(excess) - n * excess);
    }
    return sum / (size * x);
  },
});
