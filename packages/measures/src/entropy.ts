import { type Column, defineMeasure, param, type Sample, type Stat } from "@svyineq/core";
import { positiveMean } from "./guards.ts";

const family = "Entropy";
const source = "Karoly and Schröder";
const alpha = param.number({ description: "Sensitivity: low values to the bottom, high values to the top" });
const incomes = "positive if alpha ≤ 0; any with a positive mean if alpha is 2; otherwise zero or positive";

/** (e^(k·x) − 1)/k, which is x at k = 0. */
const growth = (x: Stat, k: number): Stat => (k === 0 ? x : x.mul(k).expm1().div(k));

/** Written around the MLD for α up to a half and around Theil's index above it, so neither limit loses digits. */
export function entropyOf(sample: Sample, order: number): Stat {
  if (order === 2) return sample.variance().div(positiveMean(sample).pow(2)).div(2);
  if (order <= 0.5) return growth(sample.logMeanRatio(order), order).div(order - 1);
  return growth(sample.logMeanRatio(order - 1, "income"), order - 1).div(order);
}

export const theil = defineMeasure({
  name: "theil",
  title: "Theil index",
  family,
  summary: "Theil's index, GE(1)",
  formula: "the mean of (y/μ)·log(y/μ), with 0·log 0 = 0",
  source,
  incomes: "zero or positive",
  range: [0, Infinity],
  estimate: (sample) => entropyOf(sample, 1),
});

export const mld = defineMeasure({
  name: "mld",
  title: "Mean log deviation",
  family,
  summary: "The mean log deviation, GE(0)",
  formula: "the mean of log(μ/y)",
  source,
  incomes: "positive",
  range: [0, Infinity],
  estimate: (sample) => entropyOf(sample, 0),
});

export const entropy = defineMeasure({
  name: "entropy",
  title: ({ alpha }) => `Generalized entropy (α = ${alpha})`,
  family,
  summary: "Generalized entropy, GE(alpha)",
  formula: "(the mean of (y/μ)^α − 1) / (α(α − 1)); mld at α = 0, theil at α = 1",
  source: "Shorrocks (1980)",
  incomes,
  params: { alpha },
  examples: ["alpha=-1", "alpha=0.3", "alpha=1.4", "alpha=2"],
  range: [0, Infinity],
  estimate: (sample, params) => entropyOf(sample, params.alpha),
});

export const atkinson = defineMeasure({
  name: "atkinson",
  title: ({ epsilon }) => `Atkinson index (ε = ${epsilon})`,
  family,
  summary: "Atkinson's index",
  formula: "1 − (the mean of y^(1 − ε))^(1/(1 − ε)) / μ; the geometric mean at ε = 1",
  source: "Atkinson (1970)",
  incomes: "zero or positive if epsilon < 1, otherwise positive",
  params: { epsilon: param.number({ above: 0, description: "Aversion to inequality" }) },
  examples: ["epsilon=0.5", "epsilon=1", "epsilon=2"],
  range: [0, 1],
  estimate(sample, { epsilon }) {
    const order = 1 - epsilon;
    // The two forms are equal; the first keeps its digits as ε nears 0, and the second as it nears 1.
    const logRatio =
      epsilon < 0.5 ? sample.logMeanRatio(-epsilon, "income").mul(-epsilon / order) : sample.logMeanRatio(order);
    return logRatio.expm1().neg();
  },
});

export const jDivergence = defineMeasure({
  name: "j_divergence",
  title: "J-divergence",
  family,
  summary: "The J-divergence: theil plus mld",
  formula: "the mean of (y/μ − 1)·log(y/μ)",
  source: "Rohde (2016)",
  incomes: "positive",
  range: [0, Infinity],
  estimate: (sample) => entropyOf(sample, 0).add(entropyOf(sample, 1)),
});

/** A group with no income has no inequality within it, and adds nothing. */
function withinOf(sample: Sample, order: number, groups: Column): Stat {
  const mean = positiveMean(sample);
  return sample.groups(groups).reduce((sum, group) => {
    if (order > 0 && group.mean().value === 0 && group.variance().value === 0) return sum;
    const weight = group.size().div(sample.size()).mul(group.mean().div(mean).pow(order));
    return sum.add(weight.mul(entropyOf(group, order)));
  }, sample.constant(0));
}

const decomposition = {
  family,
  source: "Shorrocks (1980)",
  incomes,
  params: { alpha, groups: param.column("labels", { description: "The column whose values make the groups" }) },
  examples: ["alpha=0, groups=g", "alpha=1.4, groups=g"],
};

export const entropyWithin = defineMeasure({
  ...decomposition,
  name: "entropy_within",
  title: ({ alpha, groups }) => `Entropy within ${groups.column} (α = ${alpha})`,
  summary: "The part of generalized entropy that lies within groups",
  formula: "Σ (Nₖ/N)·(μₖ/μ)^α·GEₖ(α)",
  range: [0, Infinity],
  estimate: (sample, params) => withinOf(sample, params.alpha, params.groups),
});

export const entropyBetween = defineMeasure({
  ...decomposition,
  name: "entropy_between",
  title: ({ alpha, groups }) => `Entropy between ${groups.column} (α = ${alpha})`,
  summary: "The part of generalized entropy that lies between groups",
  formula: "GE(α) with each income replaced by its group's mean: entropy less entropy_within",
  range: [0, Infinity],
  estimate: (sample, params) => entropyOf(sample, params.alpha).sub(withinOf(sample, params.alpha, params.groups)),
});
