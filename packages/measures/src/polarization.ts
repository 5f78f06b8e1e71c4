import { defineMeasure, param } from "@svyineq/core";
import { POSITIVE_MEDIAN, positiveMedian } from "./guards.ts";
import { percentage } from "./titles.ts";

const common = { family: "Kovačević–Binder", source: "Kovačević and Binder (1997)", incomes: POSITIVE_MEDIAN };

export const polarization = defineMeasure({
  ...common,
  name: "polarization",
  title: "Polarization index",
  summary: "The polarization index; Wolfson's index, as often quoted, is twice this",
  formula: "P = (μ − μᴸ − μ·G) / m, where μᴸ is the mean of the poorer half and G the Gini",
  range: [0, Infinity],
  estimate(sample) {
    const lowerMean = sample.generalizedLorenz(0.5).mul(2);
    return sample.mean().sub(lowerMean).sub(sample.meanDifference().div(2)).div(positiveMedian(sample));
  },
});

export const polarizationCurve = defineMeasure({
  ...common,
  name: "polarization_curve",
  title: ({ p }) => `Polarization curve at ${percentage(p)}`,
  summary: "The polarization curve: the spread from the median of the people between p and the middle",
  formula: "B(p) = 0.5 − p + (GL(p) − GL(0.5)) / m",
  params: { p: param.number({ min: 0, max: 1, description: "The proportion of the population" }) },
  examples: ["p=0.2", "p=0.85"],
  estimate(sample, { p }) {
    const median = positiveMedian(sample);
    if (p === 0.5) return sample.constant(0);
    return sample
      .generalizedLorenz(p)
      .sub(sample.generalizedLorenz(0.5))
      .div(median)
      .add(0.5 - p);
  },
});
