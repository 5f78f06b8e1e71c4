import { estimate, published } from "svyineq";
import { describe, expect, test } from "vitest";
import { expectClose, lognormalGrid } from "../support/data.ts";

const DECILES = [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9];
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

/** The table that an agency would print from these sorted incomes. */
function tableOf(y, p = DECILES) {
  const [n, centre] = [y.length, mean(y)];
  const ends = [0, ...p, 1].map((share) => Math.round(share * n));
  return {
    n,
    mean: centre,
    sd: Math.sqrt(mean(y.map((value) => (value - centre) ** 2))),
    p,
    cutoffs: ends.slice(1, -1).map((end) => y[end - 1]),
    means: ends.slice(1).map((end, k) => mean(y.slice(ends[k], end))),
  };
}

const GROUPS = ["to=0.1", "to=0.2", "from=0.2, to=0.8", "from=0.8", "from=0.9"];
const specs = (name, groups = GROUPS) => groups.map((limits) => `${name}(of=quantile, ${limits})`);
const [bottom, middle, top] = specs("group_mean", ["to=0.1", "from=0.4, to=0.6", "from=0.9"]);
const lognormal = tableOf(lognormalGrid(200_000, 0.6));

// Beach (2021), male earners: Tables A1, A2, 2 and C2.
const p = [0.1, 0.2, 0.4, 0.6, 0.8, 0.9];
const MEN_1997 = {
  n: 24615,
  mean: 756.85,
  sd: 425.2,
  p,
  cutoffs: [269.93, 398.67, 620.16, 809.24, 1064.73, 1277.96],
  means: [150.91, 344.83, 517.48, 715.02, 925.33, 1134.15, 1649.47],
};
const MEN_2015 = {
  n: 51680,
  mean: 832.91,
  sd: 501.77,
  p,
  cutoffs: [284.08, 425.53, 630.42, 873.13, 1197.79, 1485.11],
  means: [163.85, 365.31, 536.82, 750.04, 1020.2, 1319.99, 1888.89],
};
// Tables 1 and C1. His shares are not quite those that his means imply.
const SHARES_1997 = {
  ...MEN_1997,
  means: undefined,
  shares: [0.019942, 0.04615, 0.141542, 0.180713, 0.245447, 0.161023, 0.205183],
};
const SHARES_2015 = {
  ...MEN_2015,
  means: undefined,
  shares: [0.019675, 0.044791, 0.12944, 0.176812, 0.246206, 0.156454, 0.226621],
};

describe("the corrected method", () => {
  const grid = (sigma) => lognormalGrid(20_000, sigma);

  /**
   * What the assumed shape adds to n times the variance of the bottom group's mean. A power law from 0 to the cut-off c
   * with the mean m has the variance (c − m)²·m/(2c − m), and that stands for the group's own.
   */
  function excess(y, p) {
    const group = y.slice(0, Math.round(p * y.length));
    const [c, m] = [group.at(-1), mean(group)];
    return (((c - m) ** 2 * m) / (2 * c - m) - mean(group.map((value) => (value - m) ** 2))) / p || 0;
  }

  // The last figure is the bias of the bottom mean's standard error, in percent, as docs/published-tables.md states it.
  test.each([
    ["a narrow lognormal", grid(0.3), DECILES, 5],
    ["a lognormal", grid(0.6), DECILES, 4],
    ["a wide lognormal", grid(1.5), DECILES, 2],
    ["quintiles", grid(0.6), [0.2, 0.4, 0.6, 0.8], 4],
    ["a Pareto tail above a floor", grid(1).map((_, i) => (1 - (i + 0.5) / 20_000) ** -0.45 - 0.8), DECILES, 19],
    ["a quarter with no income", grid(1).map((y, i) => (i < 5000 ? 0 : y - 0.5)), DECILES, 0],
  ])("gives the microdata's figures for %s, but for the bottom group's stated bias", (_, y, cuts, bias) => {
    const { results } = published(tableOf(y, cuts));
    const actual = estimate({ y }, { y: "y", measures: results.map(({ measure }) => measure) }).results;
    expect(results).toHaveLength(3 * (cuts.length + 1));
    for (const [i, row] of results.entries()) {
      expectClose(row.estimate, actual[i].estimate, 1e-9, row.measure);
      const [name, [p], centre] = [row.measure.split("(")[0], cuts, mean(y)];
      // The slope of u* in the bottom group, over that for its mean.
      const slope = {
        group_mean: 1,
        income_share: (p * (1 - row.estimate)) / centre,
        relative_mean: (1 - p * row.estimate) / centre,
      }[name];
      const added = i < 3 ? (slope ** 2 * excess(y, p)) / y.length : 0;
      expectClose(row.se, Math.sqrt(actual[i].se ** 2 + added), i < 3 ? 0.002 : 0.02, row.measure);
      expect(row).toMatchObject({ n: y.length, df: y.length - 1 });
      expect(row.flags).toBeUndefined();
    }
    const lowest = results.findIndex(({ measure }) => measure.startsWith("group_mean"));
    expect(Math.round(100 * (results[lowest].se / actual[lowest].se - 1)) || 0).toBe(bias);
  });

  // √(n·variance) for a lognormal with σ = 0.6.
  test.each([
    [bottom, 0.397, 1.391],
    [specs("group_mean")[2], 0.672, 1.077],
    [top, 3.734, 6.472],
  ])("%s has the standard error of u*, %f, where Beach has %f", (spec, right, printed) => {
    const added = spec === bottom ? excess(grid(0.6), 0.1) : 0;
    const scaled = (method) =>
      published(lognormal, { measures: [spec], method }).results[0].se * Math.sqrt(lognormal.n);
    expectClose(scaled("corrected"), Math.sqrt(right ** 2 + added), 0.002);
    expectClose(scaled("beach"), printed, 0.001);
  });

  test("the top share and the ninth decile over the mean have those of u*", () => {
    const { results } = published(lognormal, { measures: [specs("income_share")[4], "relative_quantile(p=0.9)"] });
    expectClose(results[0].se * Math.sqrt(lognormal.n), 0.216, 0.01);
    expectClose(results[1].se * Math.sqrt(lognormal.n), 1.242, 0.03);
  });

  test("the rebuilt sample has the table's cut-offs and standard deviation", () => {
    const { results } = published(lognormal, { measures: [`quantile(p=[${DECILES.join()}])`, "mean"] });
    expect(results.slice(0, 9).map((row) => row.estimate)).toEqual(lognormal.cutoffs);
    expectClose(results[9].se, lognormal.sd / Math.sqrt(lognormal.n), 1e-9);
  });

  test("what the table does not determine is flagged", () => {
    const determined = [
      "mean",
      "palma",
      "qsr",
      "lorenz(p=0.3)",
      `${top} / ${bottom}`,
      "population_share(of=quantile, to=0.2)",
    ];
    const assumed = [
      "gini",
      "theil",
      "cv",
      "median",
      "poverty_rate",
      "lorenz(p=0.301)",
      "lorenz(p=0.99)",
      "lorenz(p=0.01)",
    ];
    const { results } = published(lognormal, { measures: [...determined, ...assumed] });
    expect(results.filter(({ flags }) => flags?.includes("assumed-shape")).map(({ measure }) => measure)).toEqual(
      assumed,
    );
  });

  test.each(["total", "mean(where='income > 1')", "gini(y=2 * income)", "cv(bessel=true)"])("%s is refused", (spec) => {
    expect(() => published(lognormal, { measures: [spec] })).toThrow(/which a published table does not give/);
  });

  test.each(["corrected", "beach"])("a design effect of 4 doubles the %s standard error", (method) => {
    const [plain, inflated] = [1, 4].map((deff) => published(MEN_1997, { measures: [top], method, deff }).results[0]);
    expectClose(inflated.se, 2 * plain.se, 1e-12);
    expectClose(inflated.deff, 4, 1e-12);
  });

  test("shares give what means give", () => {
    const shares = lognormal.means.map((value) => value / 10 / lognormal.mean);
    const [a, b] = [lognormal, { ...lognormal, means: undefined, shares }].map((table) => published(table).results);
    for (const [i, { se }] of a.entries()) expectClose(b[i].se, se, 1e-8);
  });

  test("a change between two tables is that between their microdata", () => {
    const [old, now] = [grid(0.6), lognormalGrid(5000, 0.7)];
    const [a, b] = [old, now].map((y) => estimate({ y }, { y: "y", measures: ["palma"] }).results[0]);
    const [row] = published([tableOf(old), tableOf(now, [0.4, 0.7, 0.9])], { measures: ["palma"] }).results;
    expectClose(row.estimate, b.estimate - a.estimate, 1e-8);
    expectClose(row.se, Math.hypot(a.se, b.se), 0.01);
  });

  test("top-coding and negative incomes are accepted, and the doubt is told", () => {
    const coded = tableOf(grid(0.6).map((y) => Math.min(y, 2)));
    expectClose(published(coded, { measures: ["mean"] }).results[0].se, coded.sd / Math.sqrt(coded.n), 0.002);
    expect(published(tableOf(grid(1).map((y) => y - 0.4))).warnings.join()).toMatch(/mean is negative/);
    expect(published({ ...MEN_1997, sd: 408 }).warnings.join()).toMatch(/cannot match "sd"/);
  });
});

describe("Beach's formulas", () => {
  const beach = (table, measures) => published(table, { method: "beach", measures });
  // For the middle 60% of men in 1997 he prints .3948%, where the formula behind his other nine samples gives .3942%.
  const ENDS = GROUPS.toSpliced(2, 1);

  test.each([
    ["Table 1", SHARES_1997, specs("income_share", ENDS), [0.0006857, 0.001364, 0.003819, 0.003311]],
    ["Table 1 for 2015", SHARES_2015, specs("income_share"), [0.0004531, 0.000915, 0.002794, 0.002726, 0.002428]],
    ["Table 2", MEN_1997, specs("group_mean"), [5.162, 5.082, 4.417, 13.57, 24.44]],
    ["Table 3 for 2015", SHARES_2015, specs("relative_mean"), [0.004531, 0.004575, 0.004656, 0.01363, 0.02428]],
    [
      "Table 4",
      MEN_1997,
      [`${middle} - ${bottom}`, `${top} - ${middle}`, `${middle} / ${bottom}`, `${top} / ${middle}`],
      [11.06, 28.47, 0.177, 0.05161],
    ],
    [
      "Table C1",
      SHARES_1997,
      specs("income_share", ["from=0.2, to=0.4", "from=0.4, to=0.6", "from=0.6, to=0.8"]),
      [0.002088, 0.002577, 0.00315],
    ],
  ])("give the standard errors of his %s", (_, table, measures, expected) => {
    const { results } = beach(table, measures);
    for (const [i, se] of expected.entries()) expectClose(results[i].se, se, 5e-4, measures[i]);
  });

  test("give his changes from 1997 to 2015", () => {
    const { results } = beach([MEN_1997, MEN_2015], [bottom, top, `${top} - ${middle}`, `${top} / ${middle}`]);
    expect(results.map(({ t }) => t.toFixed(2))).toEqual(["2.03", "7.64", "5.62", "3.24"]);
    expectClose(results[2].estimate, 204.4, 1e-9);
  });

  test("come with warnings of their error, and of the gap in his table", () => {
    const { warnings } = beach(MEN_1997, []);
    expect(warnings.join()).toMatch(/several times off.*imply a mean of 759.502, but "mean" is 756.85/);
  });

  test("leave null what he does not cover", () => {
    const { results } = beach(MEN_1997, [
      "gini",
      "group_mean(of=quantile, to=0.3)",
      specs("income_share").slice(0, 2).join(" / "),
    ]);
    expect(results.map(({ se }) => se)).toEqual([null, null, null]);
    expect(results[2].reason).toMatch(/only between group means/);
  });
});

test.each([
  [{ means: MEN_1997.means.with(1, 400) }, /mean of group 2 is 400, above its upper cut-off, 398.67/],
  [{ sd: 2.7 }, /"sd" is 2.7, but the groups' means alone make it/],
  [{ sd: 425.2 ** 2 }, /allow .* at most/],
  [{ mean: 800 }, /imply a mean of 759.502/],
  [{ cutoffs: MEN_1997.cutoffs.with(2, 300) }, /"cutoffs" has 300 after 398.67/],
  [{ p: p.with(1, 0.1) }, /"p" has 0.1 after 0.1/],
  [{ p: p.map((value) => 100 * value) }, /"p\[1\]" is 10/],
  [{ means: MEN_1997.means.slice(1) }, /has 6 values, but needs 7/],
  [{ means: undefined }, /give the groups' "means" or "shares"/],
  [{ shares: SHARES_1997.shares }, /both given/],
  [{ means: undefined, shares: SHARES_1997.shares.map((share) => 100 * share) }, /sum to 100, not 1. Divide/],
  [{ means: undefined, shares: SHARES_1997.shares.with(6, 0.3) }, /sum to 1.09/],
  [{ n: 5 }, /leaves a group without a row/],
  [{ version: 2 }, /"version" is 2/],
])("a table with %j is refused", (changes, message) => {
  expect(() => published({ ...MEN_1997, ...changes })).toThrow(message);
});
