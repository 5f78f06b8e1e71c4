import { defineMeasure, param, type Sample, type Stat } from "@svyineq/core";
import { POSITIVE_MEAN, positive, positiveMean } from "./guards.ts";
import { percentage } from "./titles.ts";

const family = "Shares";
const ordinate = {
  params: { p: param.number({ min: 0, max: 1, description: "The proportion of the population" }) },
  examples: ["p=0.3"],
};

export const lorenz = defineMeasure({
  ...ordinate,
  name: "lorenz",
  title: ({ p }) => `Share of the bottom ${percentage(p)}`,
  percent: true,
  family: "Kovačević–Binder",
  summary: "The Lorenz ordinate: the income share of the poorest p",
  formula: "L(p) = GL(p) / μ",
  source: "Kovačević and Binder (1997), eq. 14",
  incomes: POSITIVE_MEAN,
  range: ({ p }) => [0, p],
  estimate: (sample, { p }) => sample.generalizedLorenz(p).div(positiveMean(sample)),
});

export const generalizedLorenz = defineMeasure({
  ...ordinate,
  name: "generalized_lorenz",
  title: ({ p }) => `Generalized Lorenz curve at ${percentage(p)}`,
  family,
  summary: "The generalized Lorenz ordinate",
  formula: "GL(p) = ∫Q from 0 to p; a row on the boundary is split",
  source: "Shorrocks (1983)",
  range: [0, Infinity],
  estimate: (sample, { p }) => sample.generalizedLorenz(p),
});

function topOverBottom(sample: Sample, bottom: number, topFrom: number): Stat {
  const poorest = positive(sample.generalizedLorenz(bottom), `the income of the bottom ${100 * bottom}%`);
  return sample.mean().sub(sample.generalizedLorenz(topFrom)).div(poorest);
}

export const qsr = defineMeasure({
  name: "qsr",
  title: "S80/S20 ratio",
  family,
  summary: "S80/S20: the income of the top fifth over that of the bottom fifth",
  formula: "(1 − L(0.8)) / L(0.2)",
  source: "Eurostat's quintile share ratio",
  incomes: "any, if the bottom fifth's total is positive",
  range: [1, Infinity],
  estimate: (sample) => topOverBottom(sample, 0.2, 0.8),
});

export const palma = defineMeasure({
  name: "palma",
  title: "Palma ratio",
  family,
  summary: "The income of the top 10% over that of the bottom 40%",
  formula: "(1 − L(0.9)) / L(0.4)",
  source: "Cobham and Sumner (2013)",
  incomes: "any, if the bottom 40%'s total is positive",
  range: [0.25, Infinity],
  estimate: (sample) => topOverBottom(sample, 0.4, 0.9),
});

/** The midpoint rule in t, with p = sin²(πt/2): its nodes crowd into the tails, where the ratio bends most. */
const NODES = Array.from({ length: 400 }, (_, k) => (Math.PI * (k + 0.5)) / 400);
const MASS = NODES.reduce((sum, angle) => sum + Math.sin(angle), 0);

export const zenga = defineMeasure({
  name: "zenga",
  title: "Zenga index",
  family,
  summary: "Zenga's index",
  formula: "1 − ∫(mean below p)/(mean above p) dp, by quadrature on 400 points",
  source: "Zenga (2007)",
  incomes: "zero or positive",
  range: [0, 1],
  estimate(sample) {
    sample.require("nonnegative");
    const mean = positiveMean(sample);
    return NODES.reduce((index, angle) => {
      const p = Math.sin(angle / 2) ** 2;
      const below = sample.generalizedLorenz(p);
      return index.sub(below.div(mean.sub(below)).mul((((1 - p) / p) * Math.sin(angle)) / MASS));
    }, sample.constant(1));
  },
});
