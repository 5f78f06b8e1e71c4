import { defineMeasure, param } from "@svyineq/core";
import { POSITIVE_MEAN, POSITIVE_MEDIAN, positiveMean, positiveMedian } from "./guards.ts";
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
    const between = sample.generalizedLorenz(p).sub(sample.generalizedLorenz(0.5));
    return between.div(median).add(0.5 - p);
  },
});

export const der = defineMeasure({
  name: "der",
  title: ({ alpha }) => `Duclos–Esteban–Ray polarization (α = ${alpha})`,
  family: "Polarization",
  summary: "The Duclos–Esteban–Ray index of polarization; alpha=0 is the Gini",
  formula: "the mean of f(y)^α·a(y), over 2μ^(1 − α), where f is --density and a(y) the mean of |y − y′|",
  source: "Duclos, Esteban and Ray (2004)",
  incomes: POSITIVE_MEAN,
  params: {
    alpha: param.number({ min: 0, max: 1, description: "The weight of identification; the axioms need 0.25 to 1" }),
  },
  examples: ["alpha=0.5"],
  range: [0, Infinity],
  estimate(sample, { alpha }) {
    const antagonism = sample.mean((_, f, a) => f ** alpha * a, sample.densities(), sample.distances());
    return antagonism.div(positiveMean(sample).pow(1 - alpha)).div(2);
  },
});
