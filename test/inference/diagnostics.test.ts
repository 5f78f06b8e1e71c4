import { estimate } from "svyineq";
import { describe, expect, test } from "vitest";
import { svyineq } from "../cli/support.ts";
import { ROOT } from "../support/command.ts";
import { lognormalGrid, random } from "../support/data.ts";

const incomes = (n) => lognormalGrid(n, 0.6).map((y) => 30_000 * y);
const roundedTo = (unit, y) => y.map((value) => unit * Math.round(value / unit));
const pareto = (n, index) => Float64Array.from({ length: n }, (_, i) => (1 - (i + 0.5) / n) ** (-1 / index));
// Under the t interval, which repairs nothing, every problem that is found is a flag.
const run = (y, measures, options = {}, columns = {}) =>
  estimate({ y, ...columns }, { y: "y", measures, ci: "t", ...options });

/** The measures that carry a flag. */
const flagged = (flag, ...args) =>
  run(...args)
    .results.filter(({ flags }) => flags?.includes(flag))
    .map(({ measure }) => measure);

describe("clean data", () => {
  const measures = ["mean", "median", "gini", "theil", "mld", "palma", "poverty_rate", "quantile(p=0.9)"];

  test.each([300, 1000, 5000])("lognormal samples of %d seldom draw a warning", (n) => {
    const { normal } = random(n);
    const rows = Array.from({ length: 100 }, () => {
      const y = Float64Array.from({ length: n }, () => Math.round(30_000 * Math.exp(0.6 * normal())));
      return run(
        y,
        measures,
        { design: { type: "weighted", weight: "w" }, ci: "auto" },
        { w: y.map(() => Math.exp(0.3 * normal())) },
      ).results;
    }).flat();
    expect(rows.filter(({ flags }) => flags).length / rows.length).toBeLessThan(0.05);
  });

  test("the example survey draws none, in any region", async () => {
    const data = ["examples/survey.csv", "--y", "income", "--design", "examples/design.yaml", "--by", "region"];
    const asked = ["--preset", "summary", "-m", "cv", ...measures.flatMap((measure) => ["-m", measure])];
    expect((await svyineq(["estimate", ...data, ...asked, "--format", "json"], { cwd: ROOT })).json().warnings).toEqual(
      [],
    );
  });
});

describe("heaped", () => {
  const y = roundedTo(5000, incomes(4000));

  test("marks the results that use a quantile or an estimated cut-off, and no others", () => {
    const affected = ["median", "poverty_rate", "fgt(alpha=1)", "population_share(of=mean, to=0.7)"];
    const others = ["mean", "gini", "lorenz(p=0.5)", "poverty_rate(of=value, line=20000)"];
    expect(flagged("heaped", y, [...affected, ...others])).toEqual(affected);
  });

  test("marks a measure that is made of a density, whatever the interval", () => {
    expect(flagged("heaped", y, ["der(alpha=0.5)"], { ci: "auto" })).toEqual(["der(alpha=0.5)"]);
    expect(flagged("heaped", incomes(4000), ["der(alpha=0.5)"], { ci: "auto" })).toEqual([]);
  });

  test("suggests half the step, once for all domains", () => {
    const { warnings } = run(y, ["median", "quantile(p=0.8)"], { by: "g" }, { g: y.map((_, i) => i % 5) });
    expect(warnings).toEqual([expect.stringMatching(/--smooth 2500\..* in 6 domains/)]);
  });

  test("holds under resampling, and the smoothing that it suggests ends it", () => {
    const bootstrap = { variance: "bootstrap", replicates: 20 };
    expect(flagged("heaped", y, ["median"], bootstrap)).toEqual(["median"]);
    expect(flagged("heaped", y, ["median", "poverty_rate"], { ...bootstrap, smooth: 2500 })).toEqual([]);
  });

  test("suggests the coarser step where two are mixed", () => {
    const mixed = incomes(6000).map((value, i) => roundedTo([5000, 1000, 1][i % 3], [value])[0]);
    expect(run(mixed, ["median"]).warnings[0]).toContain("--smooth 2500.");
  });

  test("depends on the sampling error: the same rounding is harmless in a small sample", () => {
    expect(flagged("heaped", roundedTo(200, incomes(2000)), ["median"])).toEqual([]);
    expect(flagged("heaped", roundedTo(200, incomes(200_000)), ["median"])).toEqual(["median"]);
  });

  test("a single heap concerns only the points near it", () => {
    const wage = incomes(4000).map((value) => (value > 15_000 && value < 18_000 ? 18_000 : value));
    const measures = ["poverty_rate", "quantile(p=0.15)", "median", "quantile(p=0.9)"];
    expect(flagged("heaped", wage, measures)).toEqual(measures.slice(0, 2));
  });

  test("the members of a household are no heap", () => {
    const households = incomes(50);
    const people = Float64Array.from({ length: 300 }, (_, i) => households[i % 50]);
    expect(flagged("heaped", people, ["median", "poverty_rate"])).toEqual([]);
  });

  test("a heap of zeros concerns the quantiles on it, and smoothing is not advised", () => {
    const zeros = incomes(4000).map((value, i) => (i % 5 === 0 ? 0 : value));
    expect(flagged("heaped", zeros, ["quantile(p=0.1)", "median", "poverty_rate"])).toEqual(["quantile(p=0.1)"]);
    expect(run(zeros, ["quantile(p=0.1)"]).warnings).toEqual([expect.stringMatching(/heap at zero.*--where/)]);
  });
});

describe("top-coded", () => {
  const y = incomes(4000).map((value) => Math.min(value, 80_000));

  test("marks the results that depend on the top, and no others", () => {
    const affected = ["mean", "gini", "lorenz(p=0.3)", "poverty_rate(of=mean)", "population_share(from=3)"];
    const others = ["median", "quantile(p=0.8)", "poverty_rate", "watts", "generalized_lorenz(p=0.5)"];
    expect(flagged("top-coded", y, [...affected, ...others])).toEqual(affected);
  });

  test("a domain with a few coded rows is marked, and one with none is not", () => {
    const g = y.map((_, i) => (i % 50 === 0 ? 0 : i < 2000 ? 1 : 2));
    const { results } = run(y, ["mean"], { by: "g" }, { g });
    expect(results.map(({ flags }) => flags)).toEqual([["top-coded"], ["top-coded"], undefined, ["top-coded"]]);
  });

  test("a code that the run sets marks only a cut-off that reaches it", () => {
    const measures = ["mean", "gini", "population_share(from=3)"];
    for (const topCode of [60_000, "p90", "2 * median", "y=60000"])
      expect(flagged("top-coded", y, measures, { topCode })).toEqual(measures.slice(2));
    expect(flagged("top-coded", y, measures, { topCode: 90_000 })).toEqual(measures);
  });

  test("spares a Pareto tail that is told of the code", () => {
    const measures = [
      "pareto_index(from=1.5)",
      "pareto_index(from=1.5, top=80000)",
      "pareto_tail(from=1.5, top=80000)",
    ];
    expect(flagged("top-coded", y, measures)).toEqual(measures.slice(0, 1));
  });

  test("follows each variable of a formula", () => {
    const x = incomes(4000).reverse();
    const measures = ["mean(y=x) - mean", "mean(y=x)", "concentration(y=x, rank=y)"];
    expect(flagged("top-coded", y, measures, {}, { x })).toEqual(measures.slice(0, 1));
  });

  test.each([
    ["an indicator", (_, i) => Number(i % 10 > 0)],
    ["a count", (_, i) => i % 8],
    ["a constant", () => 1],
  ])("%s is not top-coded", (_name, value) => {
    expect(flagged("top-coded", y.map(value), ["mean", "total"])).toEqual([]);
  });
});

describe("few-rows", () => {
  test("one outlier marks the results that it dominates", () => {
    const y = incomes(2000).with(0, 5e6);
    expect(flagged("few-rows", y, ["mean", "gini", "median", "poverty_rate"])).toEqual(["mean", "gini"]);
  });

  test("so does one huge weight", () => {
    const [y, design] = [incomes(2000), { type: "weighted", weight: "w" }];
    const w = y.map((_, i) => (i === 1900 ? 200 : 1));
    expect(flagged("few-rows", y, ["mean"], { design }, { w })).toEqual(["mean"]);
  });

  test("a heavy tail is noticed in a sample that has missed its largest values", () => {
    const y = pareto(5000, 2.2).slice(0, -3);
    expect(flagged("few-rows", y, ["cv", "theil", "median", "poverty_rate"])).toEqual(["cv", "theil"]);
    expect(run(y, ["theil"]).warnings).toEqual([expect.stringMatching(/heavy upper tail.*--ci auto/)]);
  });

  test("a heavy lower tail concerns the measures that are sensitive to it", () => {
    const y = pareto(5000, 1.5).map((value) => 1 / value);
    expect(flagged("few-rows", y, ["atkinson(epsilon=2)", "gini", "mean"])).toEqual(["atkinson(epsilon=2)"]);
  });

  test("so does a heavy tail of debts", () => {
    const y = pareto(5000, 1.5).map((value) => -value);
    expect(flagged("few-rows", y, ["mean", "median"])).toEqual(["mean"]);
  });
});
