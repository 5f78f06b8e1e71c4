import { defineMeasure, param, type Stat } from "@svyineq/core";
import { namesFault, positive, requireBinary } from "./guards.ts";
import { percentage } from "./titles.ts";

/** More than the rounding of a sum of weights: 0.1 + 0.7 must reach 0.8, and six times 1/18 must reach 1/3. */
const ROUNDING = 1e-12;
const INDICES = ["H", "A", "M0"];

export const alkireFoster = defineMeasure({
  name: "alkire_foster",
  title: ({ k }) => `Multidimensional poverty (k = ${percentage(k)})`,
  percent: true,
  family: "Poverty",
  summary:
    "Multidimensional poverty: the rate H, the intensity A, M0 = H·A, and each indicator's share of M0 under its name",
  formula: "poor if the score Σ weight × indicator is at least k; H is their proportion, and A their mean score",
  source: "Alkire and Foster (2011)",
  incomes: "none: it needs no y",
  usesY: false,
  params: {
    indicators: param.list(param.column("numbers"), { description: "Columns that are 1 if deprived, and 0 if not" }),
    weights: param.list(param.number({ above: 0 }), {
      optional: true,
      description: "One for each indicator, adding up to 1; equal if left out",
    }),
    k: param.number({ above: 0, max: 1, description: "The score from which a row is poor, such as 1/3" }),
  },
  examples: ["indicators=[d, d2, d3], weights=[0.5, 0.3, 0.2], k=0.5"],
  outputs: ({ indicators }) => [...INDICES, ...indicators.map(({ column }) => column)],
  range: [0, 1],
  proportion: ["H"],
  check({ indicators, weights }) {
    if (indicators.length === 0) return "give at least one indicator.";
    if (weights && weights.length !== indicators.length)
      return `give one weight for each indicator: there are ${weights.length} for ${indicators.length}.`;
    const sum = weights?.reduce((all, weight) => all + weight, 0) ?? 1;
    if (Math.abs(sum - 1) > ROUNDING)
      return `the weights add up to ${Number(sum.toPrecision(13))}, not 1. Write fractions as such, as in [1/6, 1/6, 2/3].`;
    return namesFault(indicators, INDICES);
  },
  estimate(sample, { indicators, weights: given, k }) {
    const weights = given ?? indicators.map(() => 1 / indicators.length);
    for (const indicator of indicators) requireBinary(sample, sample.column(indicator), indicator.column);
    const overPoor = (g: (score: number, deprived: number[]) => number): Stat =>
      sample.mean(
        (_, ...deprived) => {
          const score = deprived.reduce((sum, value, j) => sum + weights[j] * value, 0);
          return score >= k - ROUNDING ? g(score, deprived) : 0;
        },
        ...indicators,
      );
    const [H, M0] = [overPoor(() => 1), overPoor((score) => score)];
    const poor = (index: Stat): Stat => positive(index, "the proportion who are poor");
    const shareOf = (j: number) => (): Stat => overPoor((_, deprived) => weights[j] * deprived[j]).div(poor(M0));
    const shares = Object.fromEntries(indicators.map(({ column }, j) => [column, shareOf(j)]));
    return { H, A: () => M0.div(poor(H)), M0, ...shares };
  },
});
