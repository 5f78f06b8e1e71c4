// Ordinary use that once ended in a plausible wrong figure. Expected values are R survey's, or worked by hand.
import { builtIns, compare, defineDesign, estimate } from "svyineq";
import { describe, expect, test } from "vitest";
import { suspectCodes } from "../../packages/core/src/data/codes.ts";
import { expectClose, readCsv, SURVEY_DESIGN } from "../support/data.ts";

const survey = readCsv("survey.csv");
const onSurvey = (options) =>
  estimate(survey, { y: "income", design: SURVEY_DESIGN, density: "gaussian(bandwidth=2500)", ...options });

const small = {
  h: [1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 2, 3, 3, 3, 3, 3, 3],
  c: [1, 1, 2, 2, 3, 3, 1, 1, 2, 2, 3, 3, 1, 1, 2, 2, 3, 3],
  w: [17, 21, 15, 12, 30, 15, 27, 13, 15, 5, 18, 30, 16, 24, 6, 21, 18, 17],
  y: [78, 48, 64, 15, 75, 73, 45, 35, 63, 79, 23, 88, 51, 31, 59, 57, 20, 89],
  a: [81, 52, 72, 21, 84, 74, 53, 39, 63, 82, 27, 90, 53, 39, 63, 61, 26, 90],
  b: [234, null, 192, 45, 225, 219, 135, 105, null, null, 69, 264, 153, 93, null, 171, 60, 267],
};
const design = { type: "multistage", weight: "w", strata: "h", clusters: ["c"] };
const onSmall = (measures, options, data = small) => estimate(data, { y: "y", design, measures, ...options });

describe("a subgroup", () => {
  test("is set against the whole population's line", () => {
    const { results, warnings } = onSurvey({ domain: "age >= 65", measures: ["poverty_rate", "gini"] });
    expect(results.map(({ domain }) => domain)).toEqual([{}, {}]);
    expectClose(results[0].estimate, 0.201580938735884, 1e-9);
    expectClose(results[0].se, 0.0143614973122826, 0.02);
    expectClose(results[1].estimate, 0.343168281790355, 1e-9);
    expect(warnings.join()).not.toContain("--domain");
  });

  test("is divided by `by`, into the domains that it has", () => {
    const { results } = onSmall(["total"], { domain: "h > 1 and c == 1", by: "h" });
    expect(results.map(({ domain, estimate }) => [domain.h, estimate])).toEqual([
      [undefined, 3230],
      ["2", 1670],
      ["3", 1560],
    ]);
  });

  test.each([
    ["age >= 65", "poverty_rate", true],
    ["age >= 65", "population_share(of=median, to=0.5, reference=population)", true],
    ["age >= 65", "poverty_rate(reference=domain)", false],
    ["age >= 65", "poverty_rate(of=value, line=20000)", false],
    ["age >= 65", "gini", false],
    ["age >= 0", "poverty_rate", false],
  ])("where %s and %s: a warning of the moved line is %s", (where, measure, warned) => {
    expect(onSurvey({ where, measures: [measure] }).warnings.some((text) => text.includes("--domain"))).toBe(warned);
  });
});

describe("one line for several years", () => {
  const years = { ...small, year: small.c.map((c) => 2020 + c), region: small.c };
  const isPooled = ({ warnings }) => warnings.some((text) => text.includes('all values of "year" together'));

  test.each([
    [{ by: "year" }, "poverty_rate", true],
    [{ domain: "year == 2021" }, "fgt(alpha=1, at=0.6 * median)", true],
    [{ between: { column: "year", values: [2021, 2022] } }, "poverty_rate", true],
    [{ between: { column: "year" } }, "poverty_rate", true],
    [{ between: { column: "year", values: [2021, 2022] } }, "poverty_rate(at=old(0.6 * median))", false],
    [{ by: "year" }, "poverty_rate(reference=domain)", false],
    [{ by: "year" }, "poverty_rate(reference=population)", false],
    [{ by: "year" }, "poverty_rate(of=value, line=40)", false],
    [{ by: "year" }, "gini", false],
    [{ by: "year", where: "year == 2021" }, "poverty_rate", false],
    [{ by: "region" }, "poverty_rate", false],
  ])("under %j, %s gets a warning: %s", (options, measure, warned) => {
    const run = options.between ? compare : estimate;
    expect(isPooled(run(years, { y: "y", design, measures: [measure], ...options }))).toBe(warned);
  });

  test("is avoided by `where`, which then gets no warning of a moved line", () => {
    expect(onSmall(["poverty_rate"], { where: "year == 2021" }, years).warnings.join()).not.toContain("--domain");
  });
});

describe("terms on different rows", () => {
  const ratio = "total(y=a) / total(y=b)";

  test("are flagged in the domains where they differ", () => {
    const { results } = onSmall(
      [ratio],
      { by: "c" },
      { ...small, b: small.b.map((b, row) => b ?? (row === 1 ? null : 1)) },
    );
    expect(results.map(({ flags }) => flags?.includes("different-rows") ?? false)).toEqual([true, true, false, false]);
  });

  test("are not flagged where each has its own rows on purpose", () => {
    const { results } = onSmall(['mean(y=a, where="c == 2") - mean(y=b, where="c == 3")']);
    expect(results[0].flags ?? []).not.toContain("different-rows");
  });

  test("rest on the complete cases on request, while a lone measure keeps its rows", () => {
    const [both, alone] = onSmall([ratio, "mean(y=a)"], { completeCases: true }).results;
    expectClose(both.estimate, 0.363248708649302, 1e-9);
    expectClose(both.se, 0.00638162378261355, 1e-7);
    expect([both.n, alone.n, both.flags?.includes("different-rows") ?? false]).toEqual([14, 18, false]);
  });
});

describe.each(["linearized", "jackknife"])("under --variance %s", (variance) => {
  test("a total within one PSU has a standard error, and a mean or a ratio has none", () => {
    const where = 'where="h == 2 and c == 1"';
    const specs = [`total(${where})`, `mean(${where})`, `total(${where}) / total(y=a, ${where})`];
    const [total, ...others] = onSmall(specs, { variance }).results;
    expectClose(total.se, 1670, 1e-9);
    for (const other of others) expect([other.se, other.reason]).toEqual([null, expect.stringContaining("single PSU")]);
  });

  test("the total of nobody is 0, and the total of missing values is not", () => {
    const [nobody, unknown] = onSmall(['total(where="y > 1000")', 'total(y=b, where="h == 2 and c == 2")'], {
      variance,
    }).results;
    expect(nobody).toMatchObject({ estimate: 0, se: 0, n: 0, flags: ["no-rows"] });
    expect(unknown.estimate).toBeNull();
  });

  test("a stratum of one PSU, taken whole, has no sampling error", () => {
    const data = { ...small, c: small.c.map((c, row) => (row < 12 ? c : 1)), N: small.h.map((h) => (h < 3 ? 9 : 1)) };
    const row = onSmall(["mean"], { variance, by: "h", design: { ...design, fpc: "N" } }, data).results[3];
    expect([row.se, row.ci]).toEqual([0, [row.estimate, row.estimate]]);
  });
});

describe("delivered jackknife weights", () => {
  const deleted = [1, 2].flatMap((h) => [1, 2, 3].map((c) => [h, c]));
  const weights = deleted.map(([h, c], r) => [
    `r${r + 1}`,
    small.w.map((w, i) => (small.h[i] !== h ? w : small.c[i] === c ? 0 : 1.5 * w)),
  ]);
  const data = { ...small, ...Object.fromEntries(weights) };
  const replicated = { type: "replicate", weight: "w", replicates: { columns: "r*", method: "jkn", rscales: 2 / 3 } };

  test.each(["replicate", "linearized"])("give a stratum that none of them changes an error of 0 (%s)", (variance) => {
    const { results } = onSmall(["mean"], { design: replicated, by: "h", variance }, data);
    expect(results[3].se).toBeLessThan(1e-12);
    expect(results[1].se).toBeGreaterThan(1);
  });

  test("flag a quantile, and not a mean", () => {
    const { results } = onSmall(["median", "mean"], { design: replicated }, data);
    expect(results.map(({ flags }) => flags?.includes("jackknife-unreliable") ?? false)).toEqual([true, false]);
  });
});

test("rows outside the population need no weight, and rows inside do", () => {
  const out = [3, 7, 11, 15];
  const data = {
    ...small,
    w: small.w.map((w, i) => (i === 7 ? -1 : out.includes(i) ? null : w)),
    asked: small.w.map((_, i) => +!out.includes(i)),
  };
  const [row] = onSmall(["mean"], { where: "asked == 1" }, data).results;
  expectClose(row.estimate, 54.8975409836066, 1e-9);
  expectClose(row.se, 4.81138216370791, 1e-7);
  expect(() => onSmall(["mean"], { where: "h < 3" }, data)).toThrow(/row 4.*the weight is missing/);
});

describe("runs of nines", () => {
  test.each([
    [[10, 5000, 86_000, 999_999_999], [999_999_999]],
    [
      [10, 5000, 86_000, 9_999_998, 9_999_999],
      [9_999_999, 9_999_998],
    ],
    [[-9999, 0, 5000], [-9999]],
    [[10, 400, 999_999.99], [999_999.99]],
    [[10, 900, 998], []],
    [[10, 999, 86_000], []],
    [[18, 40, 99], []],
    [[-12_000, -9999, 5000], []],
  ])("among %j are %j", (values, codes) => {
    expect(suspectCodes(Float64Array.from(values))).toEqual(codes);
  });

  test("flag the domains that have them, through an expression too", () => {
    const data = { ...small, y: small.y.with(7, 99_999) };
    const { results, warnings } = onSmall(["mean"], { y: "y / sqrt(c)", by: "h" }, data);
    expect(results.map(({ flags }) => flags?.includes("missing-code") ?? false)).toEqual([true, false, true, false]);
    expect(warnings.join()).toMatch(/y is 99999 in 1 row.*--na y=99999/);
  });
});

test.each([-1, 2])("a plugin's design that puts a row in unit %i of two is blamed", (unit) => {
  const astray = defineDesign({
    name: "astray",
    summary: "Numbers its units wrongly",
    keys: {},
    build: () => ({
      weights: Float64Array.of(1, 1, 1),
      units: { of: Int32Array.of(0, 1, unit), count: 2 },
      covariance: () => 1,
    }),
  });
  expect(() =>
    estimate({ y: [1, 2, 4] }, { y: "y", design: { type: "astray" }, measures: ["mean"] }, builtIns.with(astray)),
  ).toThrow(new RegExp(`astray.*units.of holds ${unit}`, "s"));
});

test("--overlap refuses a plugin's design whose variance is not that of its PSUs", () => {
  const multistage = builtIns.get("design", "multistage");
  const doubled = defineDesign({
    name: "doubled",
    summary: "Twice the variance of a cluster sample",
    keys: multistage.keys,
    build(data, keys) {
      const { weights, units, clusters, form } = multistage.build(data, keys);
      const active = Int32Array.from({ length: units.count }, (_, unit) => unit);
      const covariance = (a, b) =>
        2 * form.multiply({ values: a, active }).reduce((sum, value, k) => sum + value * b[k], 0);
      return { weights, units, clusters, covariance };
    },
  });
  const options = { y: "y", measures: ["mean"], overlap: true };
  expect(compare([small, small], { ...options, design }).results[0].se).toBe(0);
  expect(() =>
    compare([small, small], { ...options, design: { ...design, type: "doubled" } }, builtIns.with(doubled)),
  ).toThrow(/formula of its own/);
});
