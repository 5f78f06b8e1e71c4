import { estimate } from "svyineq";
import { expect, test } from "vitest";
import { expectClose, random, readCsv, SURVEY_DESIGN } from "../support/data.ts";

const { uniform, normal } = random(3);
const column = (draw) => Array.from({ length: 600 }, (_, i) => draw(i));
const d = column(() => +(uniform() < 0.4));
const y = d.map((dummy) => 20_000 * Math.exp((0.5 + 0.3 * dummy) * normal()));
const data = { y, d, w: column(() => 1 + uniform()), x: column(normal), poor: y.map((value) => +(value < 15_000)) };
const run = (measure, more = {}, options = {}) =>
  estimate(
    { ...data, ...more },
    { y: "y", design: { type: "weighted", weight: "w" }, measures: [measure], ci: "t", ...options },
  ).results;

// From regression.R.
test.each([
  [
    "ols(on=[age, wealth])",
    [
      [32194.7453943, 1754.10723211],
      [3.87001013982, 24.8620936961],
      [0.0184885940737, 0.00393112784616],
    ],
  ],
  [
    'logit(y="income < 20000", on=[age, female])',
    [
      [-1.23072497389, 0.167454337634],
      [0.00156715636635, 0.00239260757633],
      [0.335972752907, 0.0893277659459],
    ],
  ],
])("%s is R's svyglm", (measure, expected) => {
  const survey = readCsv("survey.csv");
  const female = survey.sex.map((sex) => +(sex === "F"));
  const { results } = estimate({ ...survey, female }, { y: "income", design: SURVEY_DESIGN, measures: [measure] });
  expect(results).toHaveLength(3);
  results.forEach((row, j) => {
    expectClose(row.estimate, expected[j][0], 1e-8, row.measure);
    expectClose(row.se, expected[j][1], 1e-6, row.measure);
  });
});

test("a column far from 0, with any name, has the coefficient that it has near 0", () => {
  const [[, near], [, far]] = [run("ols(on=x)"), run("ols(on=`the day`)", { "the day": data.x.map((x) => 1e7 + x) })];
  expect(far.measure).toBe("ols(on=`the day`).`the day`");
  expectClose(far.estimate, near.estimate, 1e-6);
  expectClose(far.se, near.se, 1e-6);
});

test.each([
  ["collinear columns", "ols(on=[d, other])", d.map((dummy) => 1 - dummy), /collinear/],
  ["a constant column", "ols(on=[x, other])", d.map(() => 2), /other is 2 in every row/],
  ["an outcome that is not 0 or 1", "logit(y=other, on=x)", d.map((dummy) => 1 + dummy), /0 or 1, but is 2/],
  ["a group that is all 1", "logit(y=poor, on=[x, other])", y.map((value) => +(value < 9000)), /all 0 or all 1/],
  ["a group that is all 0", "logit(y=poor, on=[x, other])", y.map((value) => +(value > 50_000)), /all 0 or all 1/],
  ["complete separation", "logit(y=poor, on=other)", y, /all 0 or all 1/],
  ["an outcome that never varies", "logit(y=other, on=x)", d.map(() => 1), /all 0 or all 1/],
])("there is no figure for %s", (_, measure, other, reason) => {
  for (const row of run(measure, { other }))
    expect(row).toMatchObject({ estimate: null, reason: expect.stringMatching(reason) });
});

test.each([
  ["ols(on=[x, x])", /x is in the list twice/],
  ["ols(on=intercept)", /name of another output/],
  ["ols(on=x).d", /It has intercept, x/],
  ["rif_regression(of=gini, p=0.3, on=x)", /p is for of=quantile/],
])("%s is refused", (measure, message) => {
  expect(() => run(measure, { intercept: d })).toThrow(message);
});

test.each([
  ["gini", "gini"],
  ["theil", "theil"],
  ["variance", "(cv * mean) ^ 2"],
])("a dummy's RIF coefficient is how fast the %s moves with the dummy's share", (of, spec) => {
  const share = run("mean(y=d)")[0].estimate;
  const shifted = (by) => data.w.map((w, i) => w * (d[i] ? 1 + by / share : 1 - by / (1 - share)));
  const [up, level, down] = [1e-5, 0, -1e-5].map((by) => run(spec, { w: shifted(by) })[0].estimate);
  const [intercept, slope] = run(`rif_regression(of=${of}, on=d)`);
  expectClose(slope.estimate, (up - down) / 2e-5, 1e-6);
  expectClose(intercept.estimate + share * slope.estimate, level, 1e-9);
});

test("a quantile's RIF regression has no linearized error, and says that the bootstrap has one", () => {
  const measure = "rif_regression(of=quantile, p=0.9, on=d).d";
  const options = { density: "gaussian(bandwidth=4000)" };
  const [linearized] = run(measure, {}, options);
  expect(linearized).toMatchObject({ se: null, reason: expect.stringMatching(/--variance bootstrap/) });
  // Firpo, Fortin and Lemieux (2009): the linear probability model's coefficient, over the density.
  const q = run("quantile(p=0.9)")[0].estimate;
  const kernel = y.map((value) => Math.exp(-0.5 * ((value - q) / 4000) ** 2) / (4000 * Math.sqrt(2 * Math.PI)));
  const density = run("mean(y=kernel)", { kernel })[0].estimate;
  expectClose(linearized.estimate, run(`ols(y="y > ${q}", on=d).d`)[0].estimate / density, 1e-8);
  const [resampled] = run(measure, {}, { ...options, variance: "bootstrap", replicates: 50 });
  expect(resampled.se).toBeGreaterThan(0);
});
