import { type ColumnOf, defineMeasure, param, type Sample, type Stat } from "@svyineq/core";
import { giniOf } from "./gini.ts";
import { POSITIVE_MEAN, positive, positiveMean } from "./guards.ts";

const family = "Taxes and sources";
const tax = param.column("numbers", { description: "The tax that each row pays out of y" });

/** A column's mean times its concentration index, with rows ranked by y. */
const concentrated = (sample: Sample, column: ColumnOf<"numbers">): Stat =>
  sample.mean((_, x, rank) => x * (2 * rank - 1), column, sample.ranks());

const meanOf = (sample: Sample, column: ColumnOf<"numbers">): Stat => sample.mean((_, x) => x, column);

export const kakwani = defineMeasure({
  name: "kakwani",
  title: ({ tax }) => `Kakwani progressivity of ${tax.column}`,
  family,
  summary: "Kakwani's index of a tax's progressivity; y is income before the tax",
  formula: "C(tax | y) − G, where C(x | y) is the concentration index of x with rows ranked by y",
  source: "Kakwani (1977)",
  incomes: "any, if the means of y and of the tax are positive",
  params: { tax },
  examples: ["tax=part"],
  estimate: (sample, { tax }) =>
    concentrated(sample, tax)
      .div(positive(meanOf(sample, tax), `the mean of ${tax.column}`))
      .sub(giniOf(sample)),
});

export const reynoldsSmolensky = defineMeasure({
  name: "reynolds_smolensky",
  title: ({ tax }) => `Reynolds–Smolensky redistribution by ${tax.column}`,
  family,
  summary: "The Reynolds–Smolensky index: how far a tax lowers the Gini, with ranks held; y is income before the tax",
  formula: "G − C(y − tax | y)",
  source: "Reynolds and Smolensky (1977)",
  incomes: "any, if the mean is positive before the tax and after it",
  params: { tax },
  examples: ["tax=part"],
  range: [-1, 2],
  estimate(sample, { tax }) {
    const net = positive(sample.mean().sub(meanOf(sample, tax)), `the mean after ${tax.column}`);
    return giniOf(sample).sub(sample.meanDifference().div(2).sub(concentrated(sample, tax)).div(net));
  },
});

export const giniSource = defineMeasure({
  name: "gini_source",
  title: ({ source }) => `Gini due to ${source.column}`,
  family,
  summary: "The part of the Gini that a source of income contributes; over all sources, the parts add up to it",
  formula: "(the mean of the source / μ)·C(source | y)",
  source: "Lerman and Yitzhaki (1985)",
  incomes: POSITIVE_MEAN,
  params: { source: param.column("numbers", { description: "A part of y; negative for a deduction" }) },
  examples: ["source=part"],
  estimate: (sample, { source }) => concentrated(sample, source).div(positiveMean(sample)),
});
