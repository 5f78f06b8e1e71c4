import { defineMeasure, param, type Sample, type Stat } from "@svyineq/core";
import { POSITIVE_MEDIAN } from "./guards.ts";
import { type IncomeGroup, incomeGroup, meanOf } from "./income-group.ts";

interface Multiples {
  readonly low: number;
  readonly high: number;
}
type Class = "lower" | "middle" | "upper";

function groupOf(sample: Sample, which: Class, { low, high }: Multiples): IncomeGroup {
  const [from, to] = { lower: [undefined, low], middle: [low, high], upper: [high, undefined] }[which];
  const names = { lower: ["", "low"], middle: ["low", "high"], upper: ["high", ""] }[which];
  return incomeGroup(sample, { of: "median", reference: "domain", from, to }, names);
}

function gapOf(sample: Sample, side: "lower" | "upper" | "both", multiples: Multiples): Stat {
  const mean = (which: Class): Stat => meanOf(sample, groupOf(sample, which, multiples), `the ${which} group`);
  return mean(side === "lower" ? "middle" : "upper").sub(mean(side === "upper" ? "middle" : "lower"));
}

const SIDES = { lower: "middle less lower", upper: "upper less middle", both: "upper less lower" };

const multiples = {
  low: param.number({
    above: 0,
    default: 0.5,
    description: "The lower group L lies at or below this multiple of the median",
  }),
  high: param.number({
    above: 0,
    default: 2,
    description: "The upper group H lies above this multiple; M lies between",
  }),
};
const common = {
  family: "Median groups",
  source: "Beach and Davidson, Tables 10 and 11",
  incomes: POSITIVE_MEDIAN,
  range: [0, Infinity] as const,
  check: ({ low, high }: Multiples) => (low < high ? undefined : "low must be less than high."),
};
const sided = {
  ...common,
  params: {
    side: param.choice(["lower", "upper", "both"], { default: "lower", description: "Which gap" }),
    ...multiples,
  },
  examples: ["side=lower", "side=upper, low=0.6, high=1.5", "side=both"],
};

export const incomeGap = defineMeasure({
  ...sided,
  name: "income_gap",
  title: ({ side }) => `Income gap (${SIDES[side]})`,
  summary: "The gap between the means of median groups",
  formula: "lower: μM − μL; upper: μH − μM; both: μH − μL",
  estimate: (sample, params) => gapOf(sample, params.side, params),
});

export const compoundPolarization = defineMeasure({
  ...sided,
  name: "compound_polarization",
  title: ({ side }) => `Compound polarization (${SIDES[side]})`,
  summary: "An income gap times the proportion of people beyond it",
  formula: "lower: PSL·(μM − μL); upper: PSH·(μH − μM); both: (PSL + PSH)·(μH − μL)",
  estimate(sample, params) {
    const { side } = params;
    const people =
      side === "both" ? groupOf(sample, "middle", params).people.subFrom(1) : groupOf(sample, side, params).people;
    return people.mul(gapOf(sample, side, params));
  },
});

export const compoundMiddle = defineMeasure({
  ...common,
  name: "compound_middle",
  title: "Compound middle-class measure",
  summary: "The middle group's size times its mean",
  formula: "PSM·μM",
  params: multiples,
  examples: ["", "low=0.75, high=1.5"],
  estimate: (sample, params) => groupOf(sample, "middle", params).income,
});
