import { defineMeasure, param, type Sample, type Stat, UndefinedError } from "@svyineq/core";
import { cutoff } from "./cutoff.ts";
import { GINI_WEIGHTS } from "./gini.ts";
import { positive, warnOfNegatives } from "./guards.ts";
import { groupTitle } from "./titles.ts";

const params = {
  of: param.choice(["median", "mean", "quantile", "value"], {
    default: "median",
    description: "What from is: a multiple of the median or the mean, a proportion, or an amount",
  }),
  from: param.number({ above: 0, description: "The tail lies above this" }),
  top: param.number({
    above: 0,
    optional: true,
    description: "The top code: values from this amount up are known only to be at least this",
  }),
};

interface Tail {
  readonly of: "median" | "mean" | "quantile" | "value";
  readonly from: number;
  readonly top: number | undefined;
}

function check({ of, from, top = Infinity }: Tail): string | undefined {
  if (of === "quantile") return from < 1 ? undefined : "with of=quantile, from is a proportion under 1, such as 0.9.";
  if (of === "value") return from < top ? undefined : "from must be less than top.";
  return from < 1 ? `from is a multiple of the ${of}, at least 1. For a proportion, add of=quantile.` : undefined;
}

/** The cut-off, the proportion above it, and the index by maximum likelihood, in which top-coded values are censored. */
function fitTail(sample: Sample, { of, from, top = Infinity }: Tail): { cut: Stat; people: Stat; index: Stat } {
  const cut = positive(
    of === "quantile" ? sample.quantile(from) : cutoff(sample, { of, reference: "domain" }, from),
    "the cut-off",
  );
  sample.report("from", cut);
  const people = sample.cdf(cut).subFrom(1);
  const known = sample.cdf(top, { strict: true }).sub(sample.cdf(cut));
  if (!(known.value > 0)) {
    const where = top === Infinity ? `above ${cut.value}` : `between ${cut.value} and ${top}`;
    throw new UndefinedError(`no one in the sample is ${where}, so no tail can be fitted; lower from`);
  }
  sample.restsOn(cut.value, Infinity);
  const excess = sample.mean((y, c) => (y > c ? Math.log(Math.min(y, top) / c) : 0), cut);
  return { cut, people, index: known.div(excess) };
}

const range = [0, Infinity] as const;
const common = { family: "Top incomes", incomes: "any, if the cut-off is positive", range, check };

export const paretoIndex = defineMeasure({
  ...common,
  name: "pareto_index",
  title: (tail) => `Pareto index of ${groupTitle(tail)}`,
  summary: "The Pareto index α of the tail: the lower it is, the heavier the tail",
  formula:
    "1 / the mean of log(y/c) above the cut-off c; with top, the proportion between c and top over the mean of log(min(y, top)/c)·I(y > c)",
  source: "Hill (1975)",
  params,
  examples: ["from=1.8", "of=quantile, from=0.8, top=90000"],
  estimate: (sample, tail) => fitTail(sample, tail).index,
});

export const paretoTail = defineMeasure({
  ...common,
  name: "pareto_tail",
  title: (tail) => `With a Pareto tail for ${groupTitle(tail)}`,
  percent: ["top_share"],
  summary:
    "The mean, the Gini, Theil's index and the top share, with a top-coded or thin tail replaced by a fitted Pareto tail",
  formula:
    "each statistic of the distribution that is the sample's up to the cut-off c, and above it Pareto with α = pareto_index",
  source: "Cowell and Flachaire (2007)",
  params: {
    ...params,
    p: param.number({ above: 0, below: 1, default: 0.01, description: "The top proportion, for top_share" }),
  },
  examples: ["of=quantile, from=0.8, top=90000, p=0.05"],
  outputs: ["mean", "gini", "theil", "top_share"],
  estimate(sample, { p, ...tail }) {
    const { cut, people, index } = fitTail(sample, tail);
    sample.report("index", index);
    if (index.value <= 1)
      throw new UndefinedError(
        `the tail's Pareto index is ${index.value.toPrecision(3)}, and at 1 or less it has no mean`,
      );
    // Each statistic is that of min(y, c), plus what the tail's excess over c adds.
    const excess = cut.div(index.sub(1));
    const tailMean = cut.add(excess);
    const mean = cut.sub(sample.shortfall(cut)).add(people.mul(excess));
    const overMean = (amount: Stat): Stat => amount.div(positive(mean, "the mean"));
    return {
      mean,
      gini(): Stat {
        warnOfNegatives(sample, "the Gini can exceed 1");
        const capped = sample.rankMean({ ...GINI_WEIGHTS, of: (y, c) => Math.min(y, c), args: [cut] });
        const within = people.mul(tailMean).div(index.mul(2).sub(1));
        return overMean(capped.add(people.mul(people.subFrom(1).mul(excess).add(within))));
      },
      theil(): Stat {
        sample.require("nonnegative");
        const capped = sample.mean((y, c) => (y > 0 && y < c ? y * Math.log(y / c) : 0), cut);
        return overMean(capped.add(people.mul(tailMean).div(index.sub(1)))).sub(mean.div(cut).log());
      },
      top_share: (): Stat =>
        p < people.value
          ? overMean(tailMean.mul(people.div(p).pow(index.pow(-1))).mul(p))
          : overMean(sample.generalizedLorenz(1 - p)).subFrom(1),
    };
  },
});
