import { defineMeasure, param } from "@svyineq/core";
import { POSITIVE_MEAN, positive, positiveMean } from "./guards.ts";
import { percentile } from "./titles.ts";

const family = "Basic";

export const mean = defineMeasure({
  name: "mean",
  title: "Mean",
  family,
  summary: "The mean",
  formula: "μ = Σw·y / Σw",
  range: [0, Infinity],
  estimate: (sample) => sample.mean(),
});

export const total = defineMeasure({
  name: "total",
  title: "Total",
  family,
  summary: "The total; with --y 1, the size of the population",
  formula: "Σw·y",
  extensive: true,
  range: [0, Infinity],
  estimate: (sample) => sample.total(),
});

export const median = defineMeasure({
  name: "median",
  title: "Median",
  family,
  summary: "The median",
  formula: "m = Q(0.5)",
  range: [0, Infinity],
  estimate: (sample) => sample.median(),
});

export const quantile = defineMeasure({
  name: "quantile",
  title: ({ p }) => percentile(p),
  family,
  summary: "A quantile",
  formula: "Q(p), the smallest y with F(y) ≥ p",
  source: "Woodruff (1952) for its interval",
  params: { p: param.number({ above: 0, below: 1, description: "The proportion at or below it" }) },
  examples: ["p=0.3", "p=0.9"],
  range: [0, Infinity],
  estimate: (sample, { p }) => sample.quantile(p),
});

const meanDecile = {
  family,
  source: "Beach and Davidson, §3.3",
  params: quantile.params,
  examples: ["p=0.8"],
};

export const quantileGap = defineMeasure({
  ...meanDecile,
  name: "quantile_gap",
  title: ({ p }) => `${percentile(p)} less the mean`,
  summary: "A quantile less the mean (a mean-decile function)",
  formula: "Q(p) − μ",
  estimate: (sample, { p }) => sample.quantile(p).sub(sample.mean()),
});

export const relativeQuantile = defineMeasure({
  ...meanDecile,
  name: "relative_quantile",
  title: ({ p }) => `${percentile(p)} over the mean`,
  summary: "A quantile over the mean (a mean-decile function)",
  formula: "Q(p) / μ",
  incomes: POSITIVE_MEAN,
  range: [0, Infinity],
  estimate: (sample, { p }) => sample.quantile(p).div(positiveMean(sample)),
});

export const logFence = defineMeasure({
  name: "log_fence",
  title: ({ side }) => `${side === "lower" ? "Lower" : "Upper"} fence of log incomes`,
  family,
  summary: "The amount beyond which an income is far out on the log scale, as a limit for coding",
  formula: "exp(Q₁ − times × IQR) or exp(Q₃ + times × IQR), of log y",
  source: "Tukey's outer fences, as LIS applies them",
  incomes: "any, if the lower quartile is positive",
  params: {
    side: param.choice(["lower", "upper"], { description: "Which fence" }),
    times: param.number({ above: 0, default: 3, description: "How many interquartile ranges out it lies" }),
  },
  examples: ["side=lower", "side=upper, times=1.5"],
  range: [0, Infinity],
  estimate(sample, { side, times }) {
    const [low, high] = [positive(sample.quantile(0.25), "the lower quartile"), sample.quantile(0.75)];
    const factor = high.div(low).pow(times);
    return side === "lower" ? low.div(factor) : high.mul(factor);
  },
});
