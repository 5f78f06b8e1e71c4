import { defineMeasure, param, type RankWeights, type Sample, type Stat } from "@svyineq/core";
import { POSITIVE_MEAN, positiveMean, warnOfNegatives } from "./guards.ts";
import { percentage } from "./titles.ts";

/** Yitzhaki's weights 1 − ν(1 − p)^(ν − 1). With ν = 2 they are the Gini's, 2p − 1. */
function rankWeights(nu: number): RankWeights {
  // A negative replicate weight can take a rank past 1.
  const weight = (p: number): number => 1 - nu * Math.sign(1 - p) * Math.abs(1 - p) ** (nu - 1);
  return { weight, cumulative: (p) => p + Math.abs(1 - p) ** nu };
}

export const GINI_WEIGHTS = rankWeights(2);

export function giniOf(sample: Sample, ranks?: "mid" | "upper"): Stat {
  warnOfNegatives(sample, "the Gini can exceed 1");
  return sample.meanDifference(ranks).div(positiveMean(sample)).div(2);
}

export const gini = defineMeasure({
  name: "gini",
  title: "Gini coefficient",
  family: "Kovačević–Binder",
  summary: "The Gini coefficient",
  formula: "the mean of (2F(y) − 1)·y, over μ; F is the average of F(y) and F(y−), or F(y) itself for upper ranks",
  source: "Kovačević and Binder (1997), eq. 10 and 11, which use upper ranks",
  incomes: POSITIVE_MEAN,
  params: {
    ranks: param.choice(["mid", "upper"], {
      default: "mid",
      description: "The rank of tied rows, and of a row itself",
    }),
  },
  examples: ["", "ranks=upper"],
  range: ({ ranks }) => [0, ranks === "upper" ? 2 : 1],
  estimate: (sample, { ranks }) => giniOf(sample, ranks),
});

const family = "Ranks";
const nu = { min: 1, description: "Aversion to inequality: higher values weight the lowest ranks more" };
const rank = param.column("numbers", { description: "The column that ranks the rows" });

export const extendedGini = defineMeasure({
  name: "extended_gini",
  title: ({ nu }) => `Extended Gini (ν = ${nu})`,
  family,
  summary: "The extended Gini coefficient; nu=2 is the Gini",
  formula: "1 − ν·∫(1 − p)^(ν − 1)·Q(p)dp / μ",
  source: "Yitzhaki (1983)",
  incomes: POSITIVE_MEAN,
  params: { nu: param.number(nu) },
  examples: ["nu=3.5"],
  range: [0, 1],
  estimate(sample, params) {
    warnOfNegatives(sample, "the Gini can exceed 1");
    return sample.rankMean(rankWeights(params.nu)).div(positiveMean(sample));
  },
});

export const bonferroni = defineMeasure({
  name: "bonferroni",
  title: "Bonferroni index",
  family,
  summary: "Bonferroni's index, which weights the lowest ranks more than the Gini does",
  formula: "1 − ∫L(p)/p dp, which is ∫(1 + log p)·Q(p)dp / μ",
  source: "Bonferroni (1930)",
  incomes: POSITIVE_MEAN,
  range: [0, 1],
  estimate(sample) {
    warnOfNegatives(sample, "Bonferroni's index can exceed 1");
    // A negative replicate weight can take a rank under 0.
    const log = (p: number): number => (p === 0 ? 0 : Math.log(Math.abs(p)));
    return sample.rankMean({ weight: (p) => 1 + log(p), cumulative: (p) => p * log(p) }).div(positiveMean(sample));
  },
});

export const concentration = defineMeasure({
  name: "concentration",
  title: "Concentration index",
  family,
  summary: "The concentration index: the Gini with rows ranked by another column",
  formula: "2·cov(y, R) / μ, where R is the mid-rank in the other column; other ν as for extended_gini",
  source: "Kakwani (1977)",
  incomes: POSITIVE_MEAN,
  params: { rank, nu: param.number({ ...nu, default: 2 }) },
  examples: ["rank=x", "rank=x, nu=3"],
  range: [-1, 1],
  estimate: (sample, params) => sample.rankMean(rankWeights(params.nu), params.rank).div(positiveMean(sample)),
});

export const concentrationCurve = defineMeasure({
  name: "concentration_curve",
  title: ({ p }) => `Concentration curve at ${percentage(p)}`,
  percent: true,
  family,
  summary: "The share of y held by the lowest p in another column",
  formula: "∫E(y | rank) from 0 to p, over μ; rows tied on the boundary are split",
  source: "Kakwani (1977)",
  incomes: POSITIVE_MEAN,
  params: { rank, p: param.number({ min: 0, max: 1, description: "The proportion of the population" }) },
  examples: ["rank=x, p=0.3"],
  range: [0, 1],
  estimate: (sample, params) => sample.generalizedLorenz(params.p, params.rank).div(positiveMean(sample)),
});
