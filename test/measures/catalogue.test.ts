// Each measure against its definition, summed over pairs of rows, or against a distribution for which it is known.
import { estimate } from "svyineq";
import { describe, expect, test } from "vitest";
import { expectClose, lognormalGrid, random } from "../support/data.ts";

const { uniform, normal } = random(21);
const y = Array.from({ length: 90 }, () => Math.ceil(20 * Math.exp(0.7 * normal())));
const data = {
  y,
  w: y.map(() => 0.5 + uniform()),
  tax: y.map((value) => value ** 1.2 * 0.2 * uniform()),
  g: y.map((value) => Math.floor(Math.min(value / 20, 2) + uniform())),
};
const design = { type: "weighted", weight: "w" };
const run = (rows, measures, options) => estimate(rows, { y: "y", measures, ci: "t", ...options }).results;
const valueOf = (measure, options) => run(data, [measure], { design, ...options })[0].estimate;

const all = [...y.keys()];
const sum = (rows, term) => rows.reduce((total, i) => total + data.w[i] * term(i), 0);
const mean = (term, rows = all) => sum(rows, term) / sum(rows, () => 1);
const mu = mean((i) => y[i]);
/** Of x, with rows ranked by r: the mean of (xᵢ − xⱼ)·sign(rᵢ − rⱼ), over twice the mean. */
const concentration = (x, r = x, rows = all) =>
  mean((i) => mean((j) => (x[i] - x[j]) * Math.sign(r[i] - r[j]), rows), rows) / (2 * mean((i) => x[i], rows));
const net = y.map((value, i) => value - data.tax[i]);
const groups = [0, 1, 2].map((label) => all.filter((i) => data.g[i] === label));
const within = groups.reduce(
  (total, rows) =>
    total + (sum(rows, () => 1) / sum(all, () => 1)) ** 2 * (mean((i) => y[i], rows) / mu) * concentration(y, y, rows),
  0,
);
const between = concentration(data.g.map((label) => mean((i) => y[i], groups[label])));
const poor = all.filter((i) => y[i] < 16);
const gap = mean((i) => 1 - y[i] / 16, poor);
const density = (at) => mean((j) => Math.exp(-0.5 * ((y[j] - at) / 5) ** 2)) / (5 * Math.sqrt(2 * Math.PI));

test.each([
  ["kakwani(tax=tax)", concentration(data.tax, y) - concentration(y)],
  ["reynolds_smolensky(tax=tax)", concentration(y) - concentration(net, y)],
  ["gini_source(source=tax)", (mean((i) => data.tax[i]) / mu) * concentration(data.tax, y)],
  ["gini_within(groups=g)", within],
  ["gini_between(groups=g)", between],
  ["gini_overlap(groups=g)", concentration(y) - within - between],
  ["sen(of=value, line=16)", mean((i) => y[i] < 16) * (gap + (1 - gap) * concentration(y, y, poor))],
  ["tip(p=0.9, of=value, line=16)", mean((i) => Math.max(1 - y[i] / 16, 0))],
  ["der(alpha=0)", concentration(y)],
  ["der(alpha=0.7)", mean((i) => density(y[i]) ** 0.7 * mean((j) => Math.abs(y[i] - y[j]))) / (2 * mu ** 0.3)],
  [
    "pareto_index(of=value, from=30)",
    1 /
      mean(
        (i) => Math.log(y[i] / 30),
        all.filter((i) => y[i] > 30),
      ),
  ],
])("%s is its definition", (measure, expected) => {
  expectClose(valueOf(measure, { density: "gaussian(bandwidth=5)" }), expected, 1e-10);
});

test("on uniform incomes, Bonferroni's index is a half, and the TIP curve p − p²/2z", () => {
  const flat = { y: Array.from({ length: 10_000 }, (_, i) => (i + 0.5) / 10_000) };
  const [bonferroni, tip] = run(flat, ["bonferroni", "tip(p=0.2, of=value, line=0.5)"]);
  expectClose(bonferroni.estimate, 0.5, 1e-4);
  expectClose(tip.estimate, 0.16, 1e-9);
});

test("groups that do not overlap have no overlap, and with no one poor Sen's index is 0", () => {
  const rows = run({ y, g: y.map((value) => value > 20) }, ["gini_overlap(groups=g)", "sen(of=value, line=0.5)"]);
  expect(rows.map((row) => row.estimate)).toEqual([0, 0]);
});

test("on many distinct values, der's interpolated density gives nearly the sum over pairs", () => {
  const grid = lognormalGrid(2000, 0.6);
  const average = (term) => grid.reduce((total, value) => total + term(value), 0) / grid.length;
  const f = (at) => average((value) => Math.exp(-0.5 * ((value - at) / 0.1) ** 2)) / (0.1 * Math.sqrt(2 * Math.PI));
  const exact =
    average((at) => Math.sqrt(f(at)) * average((value) => Math.abs(value - at))) / (2 * Math.sqrt(average(Number)));
  expectClose(run({ y: grid }, ["der(alpha=0.5)"], { density: "gaussian(bandwidth=0.1)" })[0].estimate, exact, 1e-3);
});

describe("alkire_foster", () => {
  const rows = { a: [1, 1, 0, 0, 1], b: [1, 0, 1, 0, 1], c: [0, 0, 0, 1, 1], none: [0, 0, 0, 0, 0] };
  const figures = (spec) => estimate(rows, { measures: [`alkire_foster(${spec})`] }).results;

  test("needs no y, reaches k in decimal arithmetic, and shares M0 among the indicators", () => {
    const results = figures("indicators=[a, b, c], weights=[0.1, 0.7, 0.2], k=0.8");
    expect(results.map(({ measure }) => measure.split(").")[1])).toEqual(["H", "A", "M0", "a", "b", "c"]);
    for (const [k, value] of [0.4, 0.9, 0.36, 0.2 / 1.8, 1.4 / 1.8, 0.2 / 1.8].entries())
      expectClose(results[k].estimate, value, 1e-12);
    expectClose(results[0].se, Math.sqrt((0.4 * 0.6) / 4), 1e-12);
  });

  test("takes fractions, and equal weights by default", () => {
    expectClose(figures("indicators=[a, b, c], weights=[1/6, 1/6, 2/3], k=1/3")[0].estimate, 0.6, 1e-12);
    expectClose(figures("indicators=[a, b, c], k=2/3")[0].estimate, 0.4, 1e-12);
  });

  test("with no one poor, H and M0 are 0 and the rest have no value", () => {
    expect(figures("indicators=[a, none], k=1").map((row) => row.estimate)).toEqual([0, null, 0, null, null]);
  });

  test("is trimmed by a column that is named, and by no other", () => {
    const trimmed = (trimAbove) =>
      estimate(
        { ...rows, income: [1, 2, 3, 4, 5] },
        { measures: ["alkire_foster(indicators=[a, b], k=1).H"], trimAbove },
      );
    expectClose(trimmed("income=4").results[0].estimate, 0.25, 1e-12);
    expect(() => trimmed("p99")).toThrow(/alkire_foster has no y for --trim-above/);
  });

  test("refuses codes other than 0 and 1, weights that do not fit, and a y", () => {
    const [row] = estimate({ a: [1, 2, 2] }, { measures: ["alkire_foster(indicators=a, k=1).H"] }).results;
    expect(row.reason).toMatch(/a must be 0 or 1, but is 2/);
    expect(() => figures("indicators=[a, b], weights=[0.333, 0.666], k=0.5")).toThrow(/add up to 0.999/);
    expect(() => figures("indicators=[a, b], weights=[1], k=0.5")).toThrow(/one weight for each/);
    expect(() => figures("y=c, indicators=[a, b], k=0.5")).toThrow(/Leave out y/);
  });
});

describe("pareto_tail", () => {
  const pareto = (n, alpha) => Array.from({ length: n }, (_, i) => (1 - (i + 0.5) / n) ** (-1 / alpha));

  test.each([0.01, 0.5])(
    "recovers a Pareto distribution from its top-coded values, and the share of its top %f",
    (p) => {
      const coded = { y: pareto(20_000, 2.5).map((value) => Math.min(value, 4)) };
      const results = run(coded, [
        "pareto_index(of=quantile, from=0.8, top=4)",
        `pareto_tail(of=quantile, from=0.8, top=4, p=${p})`,
      ]);
      const known = [2.5, 2.5 / 1.5, 1 / 4, 1 / 1.5 - Math.log(2.5 / 1.5), p ** 0.6];
      for (const [k, value] of known.entries()) expectClose(results[k].estimate, value, 1e-3, results[k].measure);
    },
  );

  test("has no value where the tail has no mean, or no rows", () => {
    const [heavy, empty] = run({ y: pareto(500, 0.8) }, [
      "pareto_tail(from=2).gini",
      "pareto_index(of=value, from=1e9)",
    ]);
    expect([heavy.reason, empty.reason]).toEqual([expect.stringMatching(/no mean/), expect.stringMatching(/no one/)]);
    expect(() => run({ y }, ["pareto_index(from=0.9)"])).toThrow(/add of=quantile/);
  });
});
