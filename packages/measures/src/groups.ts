import { defineMeasure, param } from "@svyineq/core";
import { positiveMean } from "./guards.ts";
import { type GroupLimits, incomeGroup, meanOf } from "./income-group.ts";
import { groupTitle } from "./titles.ts";

function check({ of, from, to }: GroupLimits): string | undefined {
  if (from === undefined && to === undefined) return "give from, to or both, as in (of=median, from=0.5, to=2).";
  if ((from ?? -Infinity) >= (to ?? Infinity)) return "from must be less than to.";
  if (of === "quantile" && [from, to].some((p) => p !== undefined && !(p >= 0 && p <= 1))) {
    return "with of=quantile, from and to are proportions between 0 and 1.";
  }
  return undefined;
}

const group = {
  family: "Groups",
  source: "Beach and Davidson; Davidson (2018); Beach (2021)",
  incomes: "any, if the median or mean that sets the cut-offs is positive",
  params: {
    of: param.choice(["median", "mean", "quantile", "value"], {
      default: "median",
      description: "What from and to are: multiples of the median or the mean, proportions, or amounts",
    }),
    from: param.number({ optional: true, description: "The group lies above this; open if left out" }),
    to: param.number({ optional: true, description: "The group lies at or below this; open if left out" }),
    reference: param.choice(["domain", "population"], {
      default: "domain",
      description: "Whose median, mean or quantiles set the cut-offs",
    }),
  },
  examples: ["from=0.6, to=1.7", "of=mean, to=0.7", "of=quantile, from=0.3, to=0.85", "from=1.4, reference=population"],
  check,
};

export const populationShare = defineMeasure({
  ...group,
  name: "population_share",
  title: (limits) => `Population share of ${groupTitle(limits)}`,
  percent: true,
  summary: "The proportion of people in an income group",
  formula: "PS = F(to) − F(from)",
  proportion: true,
  estimate: (sample, limits) => incomeGroup(sample, limits).people,
});

export const incomeShare = defineMeasure({
  ...group,
  name: "income_share",
  title: (limits) => `${limits.of === "quantile" ? "Share" : "Income share"} of ${groupTitle(limits)}`,
  percent: true,
  summary: "An income group's share of all income",
  formula: "IS = the mean of y·I(from < y ≤ to), over μ",
  range: [0, 1],
  estimate: (sample, limits) => incomeGroup(sample, limits).income.div(positiveMean(sample)),
});

export const groupMean = defineMeasure({
  ...group,
  name: "group_mean",
  title: (limits) => `Mean of ${groupTitle(limits)}`,
  summary: "An income group's mean",
  formula: "μ·IS / PS",
  range: [0, Infinity],
  estimate: (sample, limits) => meanOf(sample, incomeGroup(sample, limits)),
});

export const relativeMean = defineMeasure({
  ...group,
  name: "relative_mean",
  title: (limits) => `Relative mean of ${groupTitle(limits)}`,
  summary: "An income group's mean over the overall mean",
  formula: "IS / PS",
  range: [0, Infinity],
  estimate: (sample, limits) => meanOf(sample, incomeGroup(sample, limits)).div(positiveMean(sample)),
});
