// What the tests of --smooth share.
import { estimate } from "svyineq";

export const H = 1000;
export const ROOT5 = Math.sqrt(5);
export const SHARES = ["population_share(from=0.5, to=1.5)", "income_share(from=0.5, to=1.5)"];
export const smooth = (data, options, registry) => estimate(data, { y: "earnings", smooth: H, ...options }, registry);

/** Davidson (2018), eq. 20 and 21, and the partial mean that follows by integration. */
export function closedForm(y, w) {
  const size = w.reduce((sum, weight) => sum + weight);
  const mean = (g) => y.reduce((sum, value, i) => sum + w[i] * g(value), 0) / size;
  const clamp = (z) => Math.max(-ROOT5, Math.min(z, ROOT5));
  const K = (z) => (3 / (4 * ROOT5)) * (clamp(z) - clamp(z) ** 3 / 15) + 0.5;
  const partial = (z) => (3 / (4 * ROOT5)) * (clamp(z) ** 2 / 2 - clamp(z) ** 4 / 20 - 1.25);
  const cdf = (x) => mean((value) => K((x - value) / H));
  const income = (x) => mean((value) => value * K((x - value) / H) + H * partial((x - value) / H));
  let [low, high] = [0, 1e6];
  while (high - low > 1e-7) {
    if (cdf((low + high) / 2) < 0.5) low = (low + high) / 2;
    else high = (low + high) / 2;
  }
  const between = (f) => f(1.5 * low) - f(0.5 * low);
  return [cdf(20_000), low, between(cdf), between(income) / mean((value) => value)];
}
