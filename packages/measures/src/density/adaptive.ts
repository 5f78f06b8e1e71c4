import normalQuantile from "@stdlib/stats-base-dists-normal-quantile";
import { type Distribution, defineDensity } from "@svyineq/core";
import { noKernel, pointKernel, pointMass, silverman } from "./bandwidth.ts";
import { type Stretch, stretchAround } from "./stretch.ts";

/** Bofinger (1975): the half-width, in proportions, that best estimates the slope of Q at p. */
function bofinger(p: number, n: number): number {
  const z = normalQuantile(p, 0, 1);
  const phi = Math.exp(-0.5 * z * z) / Math.sqrt(2 * Math.PI);
  return ((4.5 * phi ** 4) / (2 * z * z + 1) ** 2 / n) ** 0.2;
}

/** Half the span of the incomes within Bofinger's window. The kernel is then narrow where incomes are dense. */
function halfWidth(distribution: Distribution, x: number, { low, high }: Stretch): number {
  const mass = high - low;
  const n = distribution.effectiveSize * mass;
  const margin = Math.min(1 / n, 0.5);
  const p = Math.min(Math.max((distribution.cdf(x) - low) / mass, margin), 1 - margin);
  const reach = Math.max(bofinger(p, n), 2 / n);
  const quantile = (rank: number): number => distribution.quantile(low + mass * Math.min(Math.max(rank, 0), 1));
  const span = quantile(p + reach) - quantile(p - reach);
  // This kernel's standard deviation is its half-width over √5.
  const least = Math.sqrt(5) * distribution.heapSpacing(x);
  return span > 0 ? Math.max(span / 2, least) : Math.sqrt(5) * silverman(distribution, x);
}

/** The kernel's area from its centre to z. */
const area = (z: number): number => 0.75 * (z - z ** 3 / 3);

/** Σw·(1 − z²) over the values between `from` and `to`. */
function kernelSum(distribution: Distribution, from: number, to: number, x: number, h: number): number {
  const { values } = distribution;
  let end = distribution.countUpTo(to);
  while (end > 0 && values[end - 1] === to) end--;
  const start = distribution.countUpTo(from);
  if (distribution.parabola) return distribution.parabola(start, end, x, h);
  const [{ weights }, scale] = [distribution, 1 / h];
  let sum = 0;
  for (let i = start; i < end; i++) {
    const z = (values[i] - x) * scale;
    sum += weights[i] * (1 - z * z);
  }
  return sum;
}

export const adaptive = defineDensity({
  name: "adaptive",
  summary: "An Epanechnikov kernel whose width follows the data around each point; for any incomes",
  formula:
    "Σw·K((x − y)/h) / (h·Σw), with 2h = Q(F(x) + b) − Q(F(x) − b) and b Bofinger's bandwidth; " +
    "K is cut off, and rescaled, at a heap of zeros and at a top or bottom code",
  at(distribution, x) {
    const { size } = distribution;
    const stretch = stretchAround(distribution, x);
    if (stretch.high <= stretch.low) return 0;
    const h = halfWidth(distribution, x, stretch);
    if (h === 0) return pointMass(distribution, x);
    const [from, to] = [Math.max(x - h, stretch.from), Math.min(x + h, stretch.to)];
    const scale = 1 / h;
    const sum = kernelSum(distribution, from, to, x, h);
    return (0.75 * sum) / (size * h * (area((to - x) * scale) - area((from - x) * scale)));
  },
  kernel(distribution, x) {
    const stretch = stretchAround(distribution, x);
    if (stretch.high <= stretch.low) return noKernel(x);
    const h = halfWidth(distribution, x, stretch);
    if (h === 0) return pointKernel(distribution, x);
    const [from, to] = [Math.max(x - h, stretch.from), Math.min(x + h, stretch.to)];
    const peak = 0.75 / (h * (area((to - x) / h) - area((from - x) / h)));
    return { from, to, at: (y) => (y < to ? peak * (1 - ((y - x) / h) ** 2) : 0) };
  },
});
