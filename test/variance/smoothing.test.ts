import { builtIns, defineMeasure, estimate, param } from "svyineq";
import { describe, expect, test } from "vitest";
import { expectClose, readCsv, SURVEY_DESIGN } from "../support/data.ts";
import { closedForm, H, ROOT5, SHARES, smooth } from "./smoothed.ts";

const survey = readCsv("survey.csv");

test.each(["earnings", "income"])(
  "F, the median and the shares of %s are Davidson's, to a fiftieth of a standard error",
  (y) => {
    const measures = ["population_share(of=value, to=20000)", "median", ...SHARES];
    const { results } = smooth(survey, { y, design: SURVEY_DESIGN, measures });
    closedForm(survey[y], survey.weight).forEach((exact, k) => {
      expect(Math.abs(results[k].estimate - exact), measures[k]).toBeLessThan(0.02 * results[k].se);
    });
  },
);

test("the mean and its error stay, and the variance grows by H²", () => {
  const options = { y: "earnings", design: SURVEY_DESIGN, measures: ["mean", "total", "cv2 * mean^2"], by: "region" };
  const plain = estimate(survey, options).results;
  smooth(survey, options).results.forEach((row, k) => {
    expectClose(row.estimate, plain[k].estimate + (k % 3 === 2 ? H * H : 0), 1e-11);
    expectClose(row.se, plain[k].se, 1e-9);
    expect([row.n, row.df]).toEqual([plain[k].n, plain[k].df]);
  });
});

test("the Gini of two distant heaps is that of their kernels", () => {
  // Two Epanechnikov draws differ on average by 18/35 of the half-width.
  const [row] = smooth(
    { earnings: [...Array(50).fill(10_000), ...Array(50).fill(30_000)] },
    { measures: ["gini"] },
  ).results;
  expectClose(row.estimate, (10_000 + (9 / 35) * ROOT5 * H) / 40_000, 1e-6);
});

describe("u* falls on the rows", () => {
  const designs = [
    SURVEY_DESIGN,
    { ...SURVEY_DESIGN, weight: "calibrated", calibration: { categorical: ["region", "sex"] } },
  ];
  test.each(designs)("F has the error of the mean of K, under %j", (design) => {
    const z = survey.earnings.map((y) => Math.max(-ROOT5, Math.min((20_000 - y) / H, ROOT5)));
    const K = z.map((v) => (3 / (4 * ROOT5)) * (v - v ** 3 / 15) + 0.5);
    const expected = estimate({ ...survey, K }, { y: "K", design, measures: ["mean"], by: "sex" }).results;
    const { results } = smooth(survey, { design, measures: ["population_share(of=value, to=20000)"], by: "sex" });
    for (const [k, row] of results.entries()) expectClose(row.se, expected[k].se, 1e-3);
  });
});

test("every built-in measure is unchanged by the order of rows and the scale of weights", () => {
  const part = (column) => column.slice(0, 500);
  const data = {
    y: part(survey.earnings).map((y) => y + 3000),
    w: part(survey.weight),
    g: part(survey.sex),
    x: part(survey.age),
    part: part(survey.earnings).map((y) => y / 5),
  };
  for (const [k, name] of ["d", "d2", "d3"].entries()) data[name] = data.x.map((age) => +(age % (k + 2) === 0));
  const reversed = Object.fromEntries(Object.entries(data).map(([name, column]) => [name, column.toReversed()]));
  const other = { ...reversed, w: reversed.w.map((w) => w / 7) };
  const PAIRED = /^(kakwani|reynolds_smolensky|gini_source|alkire_foster|ols|logit|rif_regression)\(/;
  const measures = builtIns
    .list("measure")
    .filter(({ extensive }) => !extensive)
    .map(({ name, examples }) => `${name}(${examples?.[0] ?? ""})`);
  const [first, second] = [data, other].map(
    (rows) => smooth(rows, { y: "y", design: { type: "weighted", weight: "w" }, measures }).results,
  );
  // These pair y with something else of its row, which a smoothed y has lost.
  for (const row of first.filter(({ measure }) => PAIRED.test(measure)))
    expect(row.reason, row.measure).toMatch(/--smooth/);
  first.forEach((row, k) => {
    if (PAIRED.test(row.measure)) return;
    expectClose(second[k].estimate, row.estimate, 1e-9, row.measure);
    expectClose(second[k].se, row.se, 1e-6, row.measure);
  });
});

describe("says what it cannot do", () => {
  test("a measure that needs positive incomes has no value if the kernel reaches zero", () => {
    const { results, warnings } = smooth({ earnings: [2200, 5000, 9000, 20_000] }, { measures: ["theil", "gini"] });
    expect(results[0]).toMatchObject({ estimate: null });
    expect(results[0].reason).toMatch(/below zero in 1 row \(those under 2236.07\)/);
    expect(results[1].se).toBeGreaterThan(0);
    expect(warnings.join()).toMatch(/partly below zero in 1 row/);
  });

  test("a function of y and another column has no value", () => {
    const product = defineMeasure({
      name: "product",
      summary: "The mean of a product",
      params: { x: param.column("numbers") },
      estimate: (sample, { x }) => sample.mean((y, value) => y * value, x),
    });
    const [row] = smooth(survey, { measures: ["product(x=age)"] }, builtIns.with(product)).results;
    expect(row.estimate).toBeNull();
    expect(row.reason).toMatch(/"age", which --smooth cannot do/);
  });

  test("a narrow kernel leaves the heaps", () => {
    expect(smooth(survey, { smooth: 100, measures: ["median"] }).warnings.join()).toMatch(/too narrow.*1000 apart/);
  });
});
