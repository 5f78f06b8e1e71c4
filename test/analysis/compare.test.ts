import { compare, estimate } from "svyineq";
import { describe, expect, test } from "vitest";
import { expectClose, lognormalGrid, readCsv, SURVEY_DESIGN } from "../support/data.ts";

const survey = readCsv("survey.csv");
const next = { ...survey, income: survey.income_next };
const base = { y: "income", design: SURVEY_DESIGN, measures: ["mean"] };
const sexes = { column: "sex", values: ["F", "M"] };
const select = (data, keep) =>
  Object.fromEntries(Object.entries(data).map(([name, cells]) => [name, cells.filter((_, row) => keep(row))]));

describe("domains of one sample, against R survey", () => {
  test("a difference has the t of svyttest", () => {
    const result = compare(survey, { ...base, between: sexes });
    expectClose(result.results[0].t, 4.892069985, 1e-9);
    expectClose(result.results[0].sides[0], 33106.5895802, 1e-10);
    expect(result.settings.comparison).toBe("sex: M minus F");
  });

  test("a ratio is that of svycontrast, and is tested against 1", () => {
    const [row] = compare(survey, { ...base, between: sexes, ratio: true }).results;
    expectClose(row.estimate, 1.118633996, 1e-9);
    expect(row.se).toBeCloseTo(0.0256, 4);
    expectClose(row.t, 0.118633996 / row.se, 1e-8);
  });

  test("equality over four regions has the W of regTermTest", () => {
    const [wald] = compare(survey, { ...base, between: { column: "region" } }).tests;
    expect(wald.df).toEqual([3, 68]);
    expectClose(wald.statistic, (2.63466477307 * 68) / (70 * 3), 1e-9);
  });

  test.each([[[]], [["2 * mean - mean(y=wealth)", "lorenz(p=1)"]]])(
    "a joint test has the W of svyby's covariance, whatever %j adds",
    (redundant) => {
      const measures = ["mean", "mean(y=wealth)", ...redundant];
      const [wald] = compare(survey, { ...base, measures, between: sexes, joint: true }).tests;
      expect(wald.df).toEqual([2, 69]);
      expectClose(wald.statistic, (26.183881602 * 69) / (70 * 2), 1e-9);
    },
  );

  test("a joint test of one measure is its t test", () => {
    const { results, tests } = compare(survey, {
      ...base,
      measures: ["gini"],
      between: sexes,
      joint: true,
      by: "region",
    });
    expect(tests.map(({ domain }) => domain)).toEqual(results.map(({ domain }) => domain));
    for (const [i, { p }] of tests.entries()) expectClose(p, results[i].p, 1e-9);
  });

  test("more comparisons than degrees of freedom give no test", () => {
    const few = { ...base, where: "stratum == 1", between: sexes, joint: true, presets: ["deciles"] };
    expect(compare(survey, few).tests[0]).toMatchObject({ p: null, summary: expect.stringMatching(/too few degrees/) });
  });

  test("three named values are tested within each domain", () => {
    const between = { column: "region", values: ["East", "North", "West"] };
    const { results, tests } = compare(survey, { ...base, between, by: "sex" });
    const [women] = compare(survey, { ...base, between, where: "sex == 'F'" }).tests;
    expect(results.map(({ domain }) => domain.region)).not.toContain("South");
    expect(tests.map(({ domain }) => domain)).toEqual([{ sex: "F" }, { sex: "M" }]);
    expectClose(tests[0].statistic, women.statistic, 1e-9);
  });

  test("a side of few PSUs is flagged", () => {
    const data = { ...survey, place: survey.stratum.map((h, row) => (h === 1 ? "town" : survey.region[row])) };
    const flagged = (values) =>
      compare(data, { ...base, between: { column: "place", values } })
        .results.filter(({ flags }) => flags?.includes("small-side"))
        .map(({ domain }) => domain);
    expect(flagged(["town", "East"])).toEqual([{}]);
    expect(flagged(["South", "East"])).toEqual([]);
    expect(flagged(["town", "South", "East"])).toEqual([{ place: "town" }]);
  });

  test.each([
    ["jackknife", {}, 0.02],
    ["bootstrap", { replicates: 499 }, 0.2],
  ])("the %s gives nearly the linearized joint test", (variance, more, tolerance) => {
    const options = { ...base, measures: ["mean", "mean(y=wealth)"], between: sexes, joint: true, variance, ...more };
    expectClose(compare(survey, options).tests[0].statistic, (26.183881602 * 69) / (70 * 2), tolerance);
  });

  test.each([
    [{}, /Give a second file/],
    [{ between: { column: "sex", values: ["F", "F"] } }, /two or more different values/],
    [{ between: { column: "sex", values: ["F", "X"] } }, /No row has sex equal to "X"/],
    [{ between: { column: "region", values: ["East", "West", "Up"] } }, /No row has region equal to "Up"/],
    [{ between: sexes, by: "sex" }, /both --between and --by/],
    [{ between: sexes, overlap: true }, /--overlap is for two files/],
    [{ between: { column: "region" }, ratio: true }, /--ratio compares two domains/],
    [{ between: { column: "sex" }, where: "sex == 'F'" }, /the rows analysed have 1/],
    [{ between: sexes, raito: true }, /Did you mean "ratio"/],
  ])("%j is refused", (options, message) => {
    expect(() => compare(survey, { ...base, ...options })).toThrow(message);
  });
});

describe("independent samples", () => {
  const mean = { y: "y", measures: ["mean"] };

  test("two simple random samples give Welch's test, as R's t.test has it", () => {
    const [row] = compare([{ y: [3, 5, 6, 10] }, { y: [8, 9, 15, 21, 22, 30] }], mean).results;
    expectClose(row.t, 3.064397583, 1e-8);
    expectClose(row.df, 6.618798956, 1e-8);
    expectClose(row.p, 0.01952398316, 1e-7);
  });

  test("domains are matched by label, and one that a sample lacks has a reason", () => {
    const old = { y: [1, 3, 10, 14], g: ["a", "a", "b", "b"] };
    const { results, covariance } = compare([old, { y: [7, 9, 20, 22], g: ["c", "c", "b", "b"] }], {
      ...mean,
      by: "g",
      covariance: true,
    });
    expect(results.slice(1)).toMatchObject([
      { domain: { g: "a" }, estimate: null, sides: [2, null], reason: "the new sample has no rows in this domain" },
      { domain: { g: "b" }, estimate: 9 },
      { domain: { g: "c" }, estimate: null, sides: [null, 8], reason: "the old sample has no rows in this domain" },
    ]);
    expect(covariance[1][2]).toBeNull();
    expectClose(covariance[2][2], (4 / 3) * (2 + 0.5), 1e-12);
  });

  test("a ratio to 0 has a reason", () => {
    const [row] = compare([{ y: [-1, 1] }, { y: [1, 2] }], { ...mean, ratio: true }).results;
    expect(row).toMatchObject({ estimate: null, se: null, reason: expect.stringMatching(/no ratio/) });
  });

  test("shared PSU labels bring a warning", () => {
    const relabelled = { ...next, psu: next.psu.map((psu) => psu + 100) };
    expect(compare([survey, next], base).warnings.join()).toMatch(/82 of the 82 PSUs.*--overlap/);
    expect(compare([survey, relabelled], base).warnings.join()).not.toMatch(/--overlap/);
  });
});

describe("overlapping waves", () => {
  const overlap = { ...base, overlap: true };
  const replicates = readCsv("survey_bootstrap.csv");
  const replicated = {
    type: "replicate",
    weight: "weight",
    replicates: { columns: "bsw*", method: "bootstrap", file: replicates, key: "id" },
  };

  test.each([
    ["PSUs", SURVEY_DESIGN, "-"],
    ["PSUs", SURVEY_DESIGN, "/"],
    ["replicates", replicated, "-"],
  ])("waves of the same rows, by %s, give what one file with two incomes gives", (_, design, operator) => {
    const common = { ...base, design, by: "region", covariance: true };
    const names = ["gini", "poverty_rate"];
    const one = estimate(survey, {
      ...common,
      measures: names.map((name) => `${name}(y=income_next) ${operator} ${name}`),
    });
    const two = compare([survey, next], { ...common, measures: names, overlap: true, ratio: operator === "/" });
    for (const [i, row] of one.results.entries()) {
      expectClose(two.results[i].se, row.se, 1e-9);
      expect(two.results[i].df).toBe(row.df);
      expectClose(two.covariance[0][i], one.covariance[0][i], 1e-8);
    }
  });

  test("identical waves differ by exactly 0", () => {
    for (const row of compare([survey, survey], { ...overlap, measures: [], by: "sex" }).results) {
      expect(row).toMatchObject({ estimate: 0, se: 0, t: null, p: null });
    }
  });

  test("a partial overlap follows the formula, worked by hand", () => {
    // Variances 21 and 63. PSUs b and c are shared: Σ products = (−1)(−4) + 3·5 = 19, over 1 − 2/3 + 2/9.
    const waves = [
      { y: [1, 2, 6], psu: ["a", "b", "c"], w: [1, 1, 1] },
      { y: [10, 4, 1], psu: ["c", "d", "b"], w: [1, 1, 1] },
    ];
    const design = { type: "multistage", weight: "w", clusters: "psu" };
    const [row] = compare(waves, { y: "y", measures: ["total"], design, overlap: true }).results;
    expectClose(row.se ** 2, 21 + 63 - (2 * 19 * 9) / 5, 1e-12);
  });

  test("a negative variance is null, with the reason", () => {
    const wave = (last) => ({ y: [1, 9, 5], psu: ["a", "b", last], w: [1, 1, 1] });
    const design = { type: "multistage", weight: "w", clusters: "psu" };
    const [row] = compare([wave("c"), wave("d")], { y: "y", measures: ["total"], design, overlap: true }).results;
    expect(row).toMatchObject({ estimate: 0, se: null, reason: expect.stringMatching(/negative/) });
  });

  const { bsw1: _dropped, ...fewer } = replicates;
  test.each([
    [/lacks 1 stratum of the old sample \("3"\)/, select(next, (row) => next.stratum[row] !== 3), {}],
    [/no PSU with the same stratum and label/, { ...next, psu: next.psu.map((psu) => psu + 100) }, {}],
    [/design of the old sample has none/, next, { design: { type: "weighted", weight: "weight" } }],
    [/the weights are calibrated/, next, { design: { ...SURVEY_DESIGN, calibration: { categorical: "sex" } } }],
    [/later stages/, next, { design: { ...SURVEY_DESIGN, clusters: ["psu", "household"], fpc: "psu_count" } }],
    [/resamples each file on its own/, next, { variance: "bootstrap" }],
    [/the type is "multistage" .* and "srs"/, next, { newDesign: { type: "srs" } }],
    [/Leave out --variance linearized/, next, { design: replicated, variance: "linearized" }],
    [/cannot belong to two independent samples/, next, { design: replicated, overlap: false }],
    [
      /the number of replicates is/,
      next,
      { design: replicated, newDesign: { ...replicated, replicates: { ...replicated.replicates, file: fewer } } },
    ],
  ])("refuses with %s", (message, second, options) => {
    expect(() => compare([survey, second], { ...overlap, ...options })).toThrow(message);
  });
});

describe("Lorenz dominance", () => {
  const [narrow, wide] = [0.5, 0.7].map((sigma) => lognormalGrid(4000, sigma));
  // Its bottom is poorer than the lognormal's, and its top less rich.
  const uniform = narrow.map((_, i) => i + 200);

  test.each([
    ["dominates", wide, narrow],
    ["dominated", narrow, wide],
    ["cross", narrow, uniform],
    ["no evidence", narrow, lognormalGrid(4000, 0.505)],
  ])("gives the verdict %s, in step with the bands", (verdict, first, second) => {
    const { results, tests } = compare([{ y: first }, { y: second }], { y: "y", dominance: true });
    expect(tests).toMatchObject([{ name: "dominance", verdict }]);
    expect(results.some(({ band }) => band[0] > 0)).toBe(["dominates", "cross"].includes(verdict));
    expect(results.some(({ band }) => band[1] < 0)).toBe(["dominated", "cross"].includes(verdict));
    expect(tests[0].p < 0.05).toBe(verdict !== "no evidence");
  });

  test.each([
    ["dominates", wide, narrow],
    ["dominated", narrow, wide],
    ["no evidence", narrow, lognormalGrid(4000, 0.505)],
  ])("on a poverty curve, where lower is better, gives %s", (verdict, first, second) => {
    const samples = [{ y: first }, { y: second }];
    for (const povertyDominance of ["tip(p=[0.05, 0.1, 0.2])", "fgt(alpha=1, of=value, line=[0.4, 0.6, 0.8])"])
      expect(compare(samples, { y: "y", povertyDominance }).tests).toMatchObject([
        { name: "poverty-dominance", verdict },
      ]);
    expect(() => compare(samples, { y: "y", povertyDominance: "tip(p=0.1)" })).toThrow(/2 to 1,000 points/);
  });

  test("its ordinates stay out of a joint test of named measures", () => {
    const { tests } = compare(survey, { ...base, between: sexes, dominance: true, joint: true });
    expect(tests[0].df).toEqual([1, 70]);
  });
});

test("bands leave a constant alone, and are wider than the intervals of the rest", () => {
  const measures = ["lorenz(p=[0, 0.3, 0.8])", "median", "mld(y=wealth)"];
  const [constant, low, high, median, none] = estimate(survey, { ...base, measures, bands: true }).results;
  expect([constant.band, none.band]).toEqual([[0, 0], null]);
  for (const { band, ci } of [low, high, median]) expect(band[0] < ci[0] && band[1] > ci[1]).toBe(true);
});
