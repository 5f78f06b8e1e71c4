import { type Column, defineMeasure, param, type Sample, type Stat } from "@svyineq/core";
import { POSITIVE_MEAN, positiveMean, warnOfNegatives } from "./guards.ts";

// Each part is first found as half a mean difference, so a group with no income needs no Gini of its own.
const withinOf = (sample: Sample, groups: Column): Stat =>
  sample.sum(
    sample.groups(groups).map((group) => group.size().div(sample.size()).pow(2).mul(group.meanDifference()).div(2)),
  );

/** With the groups in order of their means, each has the ranks from `below` to `below` + its share. */
function betweenOf(sample: Sample, groups: Column): Stat {
  const ordered = sample.groups(groups).sort((a, b) => a.mean().value - b.mean().value);
  let [below, sum] = [sample.constant(0), sample.constant(0)];
  for (const group of ordered) {
    const share = group.size().div(sample.size());
    sum = sum.add(share.mul(group.mean().sub(sample.mean())).mul(below.mul(2).add(share)));
    below = below.add(share);
  }
  return sum;
}

function relative(sample: Sample, part: Stat): Stat {
  warnOfNegatives(sample, "the Gini can exceed 1");
  return part.div(positiveMean(sample));
}

const decomposition = {
  family: "Ranks",
  source: "Bhattacharya and Mahalanobis (1967); Pyatt (1976)",
  incomes: POSITIVE_MEAN,
  params: { groups: param.column("labels", { description: "The column whose values make the groups" }) },
  examples: ["groups=g"],
  range: [0, 1] as const,
};

export const giniWithin = defineMeasure({
  ...decomposition,
  name: "gini_within",
  title: ({ groups }) => `Gini within ${groups.column}`,
  summary: "The part of the Gini that lies within groups",
  formula: "Σ population share × income share × the group's Gini",
  estimate: (sample, { groups }) => relative(sample, withinOf(sample, groups)),
});

export const giniBetween = defineMeasure({
  ...decomposition,
  name: "gini_between",
  title: ({ groups }) => `Gini between ${groups.column}`,
  summary: "The part of the Gini that lies between groups; it is biased upwards where their means are nearly equal",
  formula: "the Gini with each income replaced by its group's mean",
  estimate: (sample, { groups }) => relative(sample, betweenOf(sample, groups)),
});

export const giniOverlap = defineMeasure({
  ...decomposition,
  name: "gini_overlap",
  title: ({ groups }) => `Gini from the overlap of ${groups.column}`,
  summary: "The part of the Gini that comes from the overlap of the groups' incomes",
  formula: "gini less gini_within and gini_between",
  estimate(sample, { groups }) {
    const whole = sample.meanDifference().div(2);
    const rest = whole.sub(withinOf(sample, groups)).sub(betweenOf(sample, groups));
    // Where no groups overlap, what is left is rounding.
    return relative(sample, Math.abs(rest.value) <= 1e-12 * whole.value ? sample.constant(0) : rest);
  },
});
