import { defineDensity, param } from "@svyineq/core";
import { pointKernel, pointMass, silverman } from "./bandwidth.ts";

/** Beyond this many bandwidths the kernel is under 1e-13 of its peak. */
const REACH = 7.8;

export const gaussian = defineDensity({
  name: "gaussian",
  summary: "A Gaussian kernel with one bandwidth",
  formula: "Σw·φ((x − y)/h) / (h·Σw); by default h = 0.9·(IQR/1.349)·n^(−1/5), with n the effective sample size",
  params: { bandwidth: param.number({ above: 0, optional: true, description: "The kernel's standard deviation, h" }) },
  at(distribution, x, { bandwidth }) {
    const { values, weights, size } = distribution;
    const h = bandwidth ?? silverman(distribution, x);
    if (h === 0) return pointMass(distribution, x);
    const end = distribution.countUpTo(x + REACH * h);
    let sum = 0;
    for (let i = distribution.countUpTo(x - REACH * h); i < end; i++) {
      const z = (values[i] - x) / h;
      sum += weights[i] * Math.exp(-0.5 * z * z);
    }
    return sum / (size * h * Math.sqrt(2 * Math.PI));
  },
  kernel(distribution, x, { bandwidth }) {
    const h = bandwidth ?? silverman(distribution, x);
    if (h === 0) return pointKernel(distribution, x);
    const peak = 1 / (h * Math.sqrt(2 * Math.PI));
    return { from: x - REACH * h, to: x + REACH * h, at: (y) => peak * Math.exp(-0.5 * ((y - x) / h) ** 2) };
  },
});
