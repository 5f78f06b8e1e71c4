import { builtIns, defineMeasure, estimate, param } from "svyineq";
import { describe, expect, test } from "vitest";
import expectile from "../../examples/plugins/expectile.ts";
import { expectClose, random, readCsv, SURVEY_DESIGN } from "../support/data.ts";

const survey = readCsv("survey.csv");
const p = { p: param.number({ above: 0, below: 1 }) };

/** The results of a measure named `own`, and of other specs, on the survey or on other data. */
function run(definition, measures, options, data) {
  const registry = builtIns.with(defineMeasure({ name: "own", summary: "A test", ...definition }));
  const defaults = data ? { y: "y" } : { y: "income", design: SURVEY_DESIGN };
  return estimate(data ?? survey, { ...defaults, measures, ci: "t", ...options }, registry).results;
}

function expectSame(rows, estimates = 1e-10, errors = 1e-6) {
  expect(rows.length).toBeGreaterThan(1);
  for (let k = 0; k < rows.length; k += 2) {
    expectClose(rows[k].estimate, rows[k + 1].estimate, estimates, rows[k].reason ?? "estimate");
    expectClose(rows[k].se, rows[k + 1].se, errors, rows[k].reason ?? "se");
  }
}

const lognormal = (n, seed = 1) => {
  const { normal } = random(seed);
  return Array.from({ length: n }, () => Math.exp(0.7 * normal()));
};

const mu = (y, { mu }) => y - mu;
const xi = (y, { xi }, { p }) => (y <= xi) - p;
const m = (y, { m }) => (y <= m) - 0.5;
/** An unbiased term for ∫Q from 0 to p, given the quantile q: it splits the row on the boundary. */
const lower = (y, q, p) => (y - q) * (y <= q) + p * q;

const CV2 = { equations: { cv2: (y, { cv2, mu }) => (y / mu - 1) ** 2 - cv2, mu } };
const EXPONENTIAL = { equations: { ex: (y, { ex, mu }) => Math.exp(-y / mu) - ex, mu } };
const QUANTILE = { params: p, equations: { xi } };
const LORENZ = { params: p, equations: { L: (y, { L, xi }, { p }) => lower(y, xi, p) - L * y, xi } };
const POLARIZATION = {
  params: p,
  equations: { B: (y, { B, xi, m }, { p }) => 0.5 - p + (lower(y, xi, p) - lower(y, m, 0.5)) / m - B, xi, m },
};

describe("the measures of Kovačević and Binder, from their equations", () => {
  test.each([
    ["cv2", "own", CV2, 1e-6],
    ["exponential", "own", EXPONENTIAL, 1e-6],
    ["quantile(p=0.3)", "own(p=0.3)", QUANTILE, 1e-6],
    // The slope in the quantile is p − F(ξ), which is one row's weight from zero.
    ["lorenz(p=0.3)", "own(p=0.3)", LORENZ, 5e-3],
    ["polarization_curve(p=0.2)", "own(p=0.2)", POLARIZATION, 5e-3],
    ["polarization_curve(p=0.85)", "own(p=0.85)", POLARIZATION, 5e-3],
  ])("%s, in each domain", (builtIn, spec, definition, tolerance) => {
    expectSame(run(definition, [spec, builtIn], { by: "sex" }), 1e-10, tolerance);
  });

  test("the Lorenz ordinate as printed, whose indicator goes through the density", () => {
    const printed = { params: p, equations: { L: (y, { L, xi }) => ((y <= xi) - L) * y, xi } };
    expectSame(run(printed, ["own(p=0.3)", "lorenz(p=0.3)"]), 5e-3, 5e-3);
  });

  test.each([1e-6, 1e9])("incomes on a scale of %s", (scale) => {
    const data = { y: lognormal(1500).map((y) => y * scale) };
    expectSame(run(CV2, ["own", "cv2"], {}, data));
    expectSame(run(POLARIZATION, ["own(p=0.2)", "polarization_curve(p=0.2)"], {}, data), 1e-9, 5e-3);
  });

  test("replicates recompute the root", () => {
    const { uniform } = random(3);
    const weights = [1, 2, 3, 4].map((r) => [`r${r}`, survey.weight.map((w) => w * Math.floor(3 * uniform()))]);
    const design = { type: "replicate", weight: "weight", replicates: { columns: "r?", method: "bootstrap" } };
    const data = { ...survey, ...Object.fromEntries(weights) };
    expectSame(run(LORENZ, ["own(p=0.3)", "lorenz(p=0.3)"], { y: "income", design }, data));
  });
});

describe("a step function's root", () => {
  const tenths = { y: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10], w: Array(10).fill(0.1) };
  const design = { type: "weighted", weight: "w" };

  test.each([
    ["≤", xi],
    ["<", (y, { xi }, { p }) => (y < xi) - p],
    [">", (y, { xi }, { p }) => (y > xi) - (1 - p)],
  ])("follows the quantile rule when written with %s", (_, equation) => {
    const root = (spec, quantileRule) =>
      run({ params: p, equations: { xi: equation } }, [spec], { design, quantileRule }, tenths)[0].estimate;
    expect([root("own(p=0.8)"), root("own(p=0.8)", "midpoint"), root("own(p=0.25)", "midpoint")]).toEqual([8, 8.5, 3]);
  });

  test.each([
    ["heaps", (y) => Math.round(y * 10) * 1000],
    ["negative incomes", (y) => y - 5],
    ["a heap at a root of zero", (y) => (Math.abs(y - 0.7) < 0.05 ? 0 : y - 0.7)],
  ])("is the quantile among %s", (_, change) => {
    expectSame(run(QUANTILE, ["own(p=0.3)", "quantile(p=0.3)"], {}, { y: lognormal(2000).map(change) }), 0);
  });

  test("has no standard error at the largest value", () => {
    expect(run(QUANTILE, ["own(p=0.95)"], { design }, tenths)[0]).toMatchObject({
      estimate: 10,
      se: null,
      reason: expect.stringContaining("largest value"),
    });
  });
});

describe("equations that depend on one another", () => {
  const regression = {
    params: { on: param.column("numbers") },
    outputs: ["b", "a"],
    equations: { a: (y, { a, b }, { on }) => y - a - b * on, b: (y, { a, b }, { on }) => (y - a - b * on) * on },
  };

  test("a regression on another column has its closed form's estimates, errors and covariance", () => {
    const closed = defineMeasure({
      name: "closed",
      summary: "Least squares",
      params: regression.params,
      outputs: ["b", "a"],
      estimate(sample, { on }) {
        const x = sample.of(on);
        const product = sample.mean((y, value) => y * value, on);
        const b = product.sub(sample.mean().mul(x.mean())).div(x.variance());
        return { b, a: sample.mean().sub(b.mul(x.mean())) };
      },
    });
    const registry = builtIns.with([closed, defineMeasure({ name: "own", summary: "Least squares", ...regression })]);
    const measures = ["own(on=age)", "closed(on=age)"];
    const options = { y: "income", design: SURVEY_DESIGN, measures, covariance: true };
    const { results, covariance } = estimate(survey, options, registry);
    expectSame([results[0], results[2], results[1], results[3]], 1e-7);
    expectClose(covariance[0][1], covariance[2][3], 1e-6);
  });

  test("an equation need not be listed under the unknown that it determines", () => {
    const crossed = { equations: { cv2: mu, mu: CV2.equations.cv2 }, start: () => ({ cv2: 1 }) };
    expectSame(run(crossed, ["own", "cv2"]), 1e-8);
  });

  test("a quantile and a mean that feed back too strongly to be solved in turn", () => {
    // t + 3ξ = μ and F(ξ + 2t) = ½, so ξ = (2μ − m)/5.
    const equations = { xi: (y, { xi, t }) => (y <= xi + 2 * t) - 0.5, t: (y, { xi, t }) => y - t - 3 * xi };
    // ξ + 2t is the median only up to rounding, so the median's own row may fall on either side.
    expectSame(run({ equations }, ["own", "(2 * mean - median) / 5"]), 1e-9, 5e-3);
  });
});

describe("what cannot be solved has a reason", () => {
  test.each([
    ["no root", { t: (y, { t }) => y + t * t }, /equation for t has no root here: its total never changes sign/],
    ["a pole", { t: (y, { t }) => y / (t - 7) }, /no root/],
    ["no value", { t: (y, { t }) => Math.log(-y) - t }, /no root here: its total is NaN/],
    ["an unused unknown", { t: (y, { mu }) => y - mu, mu }, /singular/],
    ["one equation twice", { a: (y, { a, b }) => y - a - b, b: (y, { a, b }) => 3 * (y - a - b) }, /singular/],
  ])("%s", (_, equations, reason) => {
    expect(run({ equations }, ["own"])[0]).toMatchObject({ estimate: null, reason: expect.stringMatching(reason) });
  });

  test("a misspelt unknown is named", () => {
    expect(() => run({ equations: { mu: (y, { nu }) => y - nu } }, ["own"])).toThrow(/"own".*reads an unknown, nu,/);
  });
});

test("start chooses among roots", () => {
  const equations = { sd: (y, { sd, mu }) => (y - mu) ** 2 - sd * sd, mu };
  expectSame(run({ equations }, ["own", "cv * mean"]));
  expectSame(run({ equations, start: (sample) => ({ sd: sample.mean().neg() }) }, ["own", "-cv * mean"]));
});

test("a root is found at the edge of the equation's domain", () => {
  const equations = { t: (y, { t }) => Math.log(y - t) + 1 };
  const [{ estimate: t }] = run({ equations }, ["own"], {}, { y: [3, 4] });
  expectClose((3 - t) * (4 - t), Math.exp(-2), 1e-10);
});

test("the expectile at a half is the mean", () => {
  const options = { y: "income", design: SURVEY_DESIGN, measures: ["expectile(tau=0.5)", "mean"] };
  expectSame(estimate(survey, options, builtIns.with(expectile)).results);
});
