import { builtIns, defineMeasure, estimate, param } from "svyineq";
import { describe, expect, test } from "vitest";
import { expectClose, lognormalGrid, readCsv, SURVEY_DESIGN } from "../support/data.ts";

const registry = builtIns.with(
  defineMeasure({
    name: "density_at",
    summary: "The density at a point",
    params: { x: param.number() },
    examples: ["x=1"],
    estimate: (sample, { x }) => sample.constant(sample.density(x)),
  }),
);

const rowAt = (data, x, options) =>
  estimate(data, { y: "y", measures: [`density_at(x=${x})`], ...options }, registry).results[0];
const densityAt = (y, x, density = "adaptive") => rowAt({ y: Float64Array.from(y) }, x, { density }).estimate;
const lognormal = (x) => Math.exp(-0.5 * (Math.log(x) / 0.6) ** 2) / (0.6 * x * Math.sqrt(2 * Math.PI));
const grid = (n, quantile) => Array.from({ length: n }, (_, i) => quantile((i + 0.5) / n));
const copies = (n, value) => Array.from({ length: n }, () => value);
const exponential = grid(20_000, (p) => -Math.log(1 - p));

// R 4, with weights that sum to 1: sum(w * dnorm(x, y, 2500)) and sum(w * dgamma(y, shape = n, rate = n / x)).
const FROM_R = [
  { x: 10000, gaussian: 1.35770630501325e-5, gamma100: 1.37759221955299e-5, gamma5000: 1.57724255889529e-5 },
  { x: 30000, gaussian: 2.17140360510478e-5, gamma100: 2.17974905692798e-5, gamma5000: 2.04772699758127e-5 },
  { x: 90000, gaussian: 1.22259455905432e-6, gamma100: 1.38946067128444e-6, gamma5000: 1.29062213039705e-6 },
];

describe("against R", () => {
  const survey = readCsv("survey.csv");
  const options = { y: "income", design: SURVEY_DESIGN };

  test.each(FROM_R)("the kernels at $x, with a gamma shape past the point where nⁿ overflows", (known) => {
    const at = (density) => rowAt(survey, known.x, { ...options, density }).estimate;
    expectClose(at("gaussian(bandwidth=2500)"), known.gaussian, 1e-10);
    expectClose(at("gamma(n=100)"), known.gamma100, 1e-10);
    expectClose(at("gamma(n=5000)"), known.gamma5000, 1e-10);
  });

  test('woodruff gives the standard errors of svyquantile(qrule = "math", df = Inf)', () => {
    const { results } = estimate(survey, { ...options, density: "woodruff", measures: ["quantile(p=[0.5, 0.9])"] });
    expectClose(results[0].se, 1050.7718591999, 1e-9);
    expectClose(results[1].se, 3063.28332936635, 1e-9);
  });
});

describe.each(builtIns.list("density").map(({ name }) => name))("%s", (density) => {
  const y = lognormalGrid(200_000, 0.6);

  test.each([0.5, 1, 2, 4])("approaches a lognormal's density at %s", (x) => {
    expectClose(densityAt(y, x, density), lognormal(x), 0.02);
  });

  test("follows the incomes' unit, and ignores the weights' scale", () => {
    const at = (unit, weight) => {
      const data = { y: y.map((value) => value * unit), w: y.map((_, i) => weight * (1 + (i % 3))) };
      return rowAt(data, 1.5 * unit, { density, design: { type: "weighted", weight: "w" } }).estimate * unit;
    };
    expectClose(at(1000, 1e6), at(1, 1), 1e-9);
  });

  test("is zero far beyond the data", () => {
    expect(densityAt(y, 1000, density)).toBeLessThan(1e-12);
  });
});

describe("adaptive", () => {
  test("leaves a heap of zeros out of the density beside it", () => {
    const y = [...copies(5000, 0), ...exponential];
    for (const x of [0.01, 0.05, 0.2]) expectClose(densityAt(y, x), 0.8 * Math.exp(-x), 0.02, `at ${x}`);
    expect(densityAt(y, -0.001)).toBe(0);
  });

  test("gives each side of a heap of zeros its own density, as net wealth has", () => {
    const y = [...grid(1000, (p) => 4 * (p - 1)), ...copies(1000, 0), ...grid(3000, (p) => p)];
    expectClose(densityAt(y, -0.05), 0.2 / 4, 0.02);
    expectClose(densityAt(y, 0.005), 0.6, 0.02);
  });

  test("leaves a top code out of the density below it", () => {
    const y = exponential.map((value) => Math.min(value, 2));
    expectClose(densityAt(y, 1.97), Math.exp(-1.97), 0.03);
    expect(densityAt(y, 2.01)).toBe(0);
  });

  test("loses no mass below zero when no value is negative", () => {
    expectClose(densityAt(exponential, 0.001), 1, 0.02);
  });

  test("serves negative values", () => {
    const logistic = grid(20_000, (p) => Math.log(p / (1 - p)));
    for (const x of [-2, 0, 0.01]) expectClose(densityAt(logistic, x), 0.25 / Math.cosh(x / 2) ** 2, 0.02);
  });

  test("looks through rounding, on a heap and between heaps", () => {
    const y = lognormalGrid(50_000, 0.6).map((value) => Math.round(value * 10) / 10);
    for (const x of [1, 1.05, 2, 2.05]) expectClose(densityAt(y, x), lognormal(x), 0.03, `at ${x}`);
  });
});

test("gamma refuses a point that is not positive", () => {
  expect(rowAt({ y: exponential }, 0, { density: "gamma" }).reason).toMatch(/positive point.*--density/);
});
