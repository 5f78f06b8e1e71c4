import { defineMeasure, param } from "@svyineq/core";
import { POSITIVE_MEAN, positiveMean } from "./guards.ts";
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
