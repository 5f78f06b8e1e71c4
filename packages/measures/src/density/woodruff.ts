import normalQuantile from "@stdlib/stats-base-dists-normal-quantile";
import { defineDensity, param, UndefinedError } from "@svyineq/core";

export const woodruff = defineDensity({
  name: "woodruff",
  summary: "The slope of F across Woodruff's interval, as Kovačević and Binder use it",
  formula: "2d / (Q(F(x) + d) − Q(F(x) − d)), where d is z times the design's standard error of F(x)",
  params: { level: param.number({ above: 0, below: 1, default: 0.95, description: "The level that sets z" }) },
  at(distribution, x, { level }) {
    const p = distribution.cdf(x);
    if (p <= 0 || p >= 1) return 0;
    const margin = normalQuantile((1 + level) / 2, 0, 1) * distribution.cdfError(x);
    const [low, high] = [Math.max(p - margin, 0), Math.min(p + margin, 1)];
    const width = distribution.quantile(high) - distribution.quantile(low);
    if (width > 0) return (high - low) / width;
    throw new UndefinedError(
      `Woodruff's interval at ${x} lies within one heap of equal values; choose another --density`,
    );
  },
});
