// Poverty measures that rank the poor.
import { defineMeasure, param, type Sample, type Stat } from "@svyineq/core";
import { againstLine, lineParams, lineTitle, poverty } from "./lines.ts";
import { meanGap, rateOf } from "./poverty.ts";
import { percentage } from "./titles.ts";

/** ∫2p·max(1 − Q(p)/z, 0) dp. */
const rankedGaps = (sample: Sample, line: Stat): Stat =>
  sample.rankMean({
    weight: (p) => 2 * p,
    cumulative: (p) => p * p,
    of: (y, z) => Math.max(1 - y / z, 0),
    args: [line],
  });

export const sen = defineMeasure({
  ...poverty,
  name: "sen",
  title: (line) => `Sen index (${lineTitle(line)})`,
  summary: "Sen's poverty index: poverty gaps, weighted by rank among the poor",
  formula: "H·(I + (1 − I)·G), with H the rate, I the mean relative gap of the poor and G their Gini",
  source: "Sen (1976)",
  range: [0, 1],
  estimate(rows, given) {
    const [sample, line] = againstLine(rows, given);
    const rate = rateOf(sample, line);
    // The same as ∫2(1 − p/H)·gap dp, which needs no income among the poor.
    return rate.value === 0 ? rate : meanGap(sample, line).mul(2).sub(rankedGaps(sample, line).div(rate));
  },
});

export const senShorrocksThon = defineMeasure({
  ...poverty,
  name: "sen_shorrocks_thon",
  title: (line) => `Sen–Shorrocks–Thon index (${lineTitle(line)})`,
  summary: "The Sen–Shorrocks–Thon index: poverty gaps, weighted by rank",
  formula: "∫2(1 − p)·max(1 − Q(p)/z, 0) dp",
  source: "Shorrocks (1995)",
  range: [0, 1],
  estimate(rows, given) {
    const [sample, line] = againstLine(rows, given);
    return meanGap(sample, line).mul(2).sub(rankedGaps(sample, line));
  },
});

export const tip = defineMeasure({
  ...poverty,
  name: "tip",
  title: (given) => `TIP curve at ${percentage(given.p)} (${lineTitle(given)})`,
  percent: true,
  summary: "The TIP curve: the relative poverty gaps of the poorest p, per head of the whole population",
  formula: "∫max(1 − Q(u)/z, 0) du from 0 to p; from p = H on, it is fgt(alpha=1)",
  source: "Jenkins and Lambert (1997)",
  params: { p: param.number({ above: 0, max: 1, description: "The proportion of the population" }), ...lineParams },
  examples: ["p=0.1", "p=0.6, of=mean, line=0.5, reference=domain"],
  range: ({ p }) => [0, p],
  estimate(rows, { p, ...given }) {
    const [sample, line] = againstLine(rows, given);
    const all = meanGap(sample, line);
    return p < rateOf(sample, line).value ? sample.generalizedLorenz(p).div(line).subFrom(p) : all;
  },
});
