import { defineMeasure, param, type Sample, type Stat, UndefinedError } from "@svyineq/core";
import { warnOfNegatives } from "./guards.ts";
import {
  againstLine,
  amountParams,
  checkPovertyLine,
  type Line,
  lineOf,
  lineParams,
  lineTitle,
  poverty,
} from "./lines.ts";

/** For a measure that is an amount. `instead` is the spec that serves where each row has its own line. */
const oneLine =
  (instead: (column: string) => string) =>
  (params: Line): string | undefined =>
    typeof params.line === "object"
      ? `it needs one line for all rows. With a column of them, use ${instead(params.line.column)}.`
      : checkPovertyLine(params);

const eurostat = { ...poverty, source: "Eurostat's indicators; Osier (2009)" };

export const rateOf = (sample: Sample, line: Stat): Stat => sample.cdf(line, { strict: true });

export function meanGap(sample: Sample, line: Stat): Stat {
  warnOfNegatives(sample, "some poverty gaps exceed the line");
  return sample.shortfall(line).div(line);
}

function poorMedianOf(sample: Sample, line: Stat): Stat {
  const rate = rateOf(sample, line);
  if (rate.value <= 0) throw new UndefinedError("no one in the sample is below the line");
  return sample.quantile(rate.div(2));
}

export const povertyLine = defineMeasure({
  ...eurostat,
  name: "poverty_line",
  title: (line) => `Poverty line (${lineTitle(line)})`,
  summary: "The poverty line (the at-risk-of-poverty threshold)",
  formula: "z = line × the median or the mean",
  range: [0, Infinity],
  params: amountParams,
  check: oneLine((column) => `mean(y=${column})`),
  estimate: lineOf,
});

export const povertyRate = defineMeasure({
  ...eurostat,
  name: "poverty_rate",
  title: (line) => `Poverty rate (${lineTitle(line)})`,
  percent: true,
  summary: "The proportion below the line (the at-risk-of-poverty rate)",
  formula: "H = the mean of I(y < z)",
  proportion: true,
  estimate: (sample, line) => rateOf(...againstLine(sample, line)),
});

export const poorMedian = defineMeasure({
  ...eurostat,
  name: "poor_median",
  title: (line) => `Median of the poor (${lineTitle(line)})`,
  summary: "The median income of the poor",
  formula: "Q(H/2)",
  range: [0, Infinity],
  params: amountParams,
  check: oneLine((column) => `median(where="INCOME < ${column}")`),
  estimate: (sample, line) => poorMedianOf(sample, lineOf(sample, line)),
});

export const medianPovertyGap = defineMeasure({
  ...eurostat,
  name: "median_poverty_gap",
  title: (line) => `Median poverty gap (${lineTitle(line)})`,
  percent: true,
  summary: "The relative median poverty gap",
  formula: "1 − Q(H/2) / z",
  range: [0, 1],
  estimate(rows, given) {
    const [sample, line] = againstLine(rows, given);
    return poorMedianOf(sample, line).div(line).subFrom(1);
  },
});

export const fgt = defineMeasure({
  ...poverty,
  name: "fgt",
  title: (given) =>
    `${["Poverty rate", "Poverty gap", "Poverty severity"][given.alpha] ?? `FGT index, α = ${given.alpha}`} (${lineTitle(given)})`,
  percent: ({ alpha }) => alpha === 0 || alpha === 1,
  summary: "The Foster–Greer–Thorbecke index: alpha=0 is the rate, 1 the gap, 2 the severity",
  formula: "the mean of (1 − y/z)^α·I(y < z)",
  source: "Foster, Greer and Thorbecke (1984)",
  params: { alpha: param.number({ min: 0, description: "Aversion to poverty" }), ...lineParams },
  examples: ["alpha=0.5", "alpha=1", "alpha=2, of=mean, line=0.5"],
  range: [0, 1],
  proportion: ({ alpha }) => alpha === 0,
  estimate(rows, { alpha, ...given }) {
    const [sample, line] = againstLine(rows, given);
    if (alpha === 0) return rateOf(sample, line);
    if (alpha === 1) return meanGap(sample, line);
    warnOfNegatives(sample, "some poverty gaps exceed the line");
    const gap = (y: number, z: number): number => (y < z ? (alpha === 2 ? (1 - y / z) ** 2 : (1 - y / z) ** alpha) : 0);
    return alpha < 1 ? sample.across(line, (z) => sample.mean(gap, z)) : sample.mean(gap, line);
  },
});

export const watts = defineMeasure({
  ...poverty,
  name: "watts",
  title: (line) => `Watts index (${lineTitle(line)})`,
  summary: "Watts's poverty index",
  formula: "the mean of log(z/y)·I(y < z)",
  source: "Watts (1968)",
  incomes: "positive",
  range: [0, Infinity],
  estimate(rows, given) {
    rows.require("positive");
    const [sample, line] = againstLine(rows, given);
    return sample.mean((y, z) => (y < z ? Math.log(z / y) : 0), line);
  },
});

export const prosperityGap = defineMeasure({
  name: "prosperity_gap",
  title: "Prosperity gap",
  family: "Poverty",
  summary: "The mean factor by which incomes must be multiplied to reach a standard",
  formula: "the mean of standard / max(y, floor)",
  source: "The World Bank; its defaults are dollars a day at 2021 PPPs",
  params: {
    standard: param.number({ above: 0, default: 28, description: "The income that counts as prosperous" }),
    floor: param.number({ above: 0, default: 0.28, description: "Lower incomes are raised to this" }),
  },
  examples: ["standard=50000, floor=500"],
  range: [0, Infinity],
  estimate: (sample, { standard, floor }) => sample.mean((y, least) => standard / Math.max(y, least), floor),
});
