// Lines, sizes and official recipes. Figures are from lines.R, or worked by hand.
import { builtIns, checkMeasure, defineMeasure, estimate, param } from "svyineq";
import { describe, expect, test } from "vitest";
import { SURVEY_DESIGN as design, expectClose, readCsv } from "../support/data.ts";

const households = readCsv("households.csv");
const run = (measures, options = {}, registry = builtIns) =>
  estimate(households, { y: "income", design, ci: "t", measures, ...options }, registry);
const rows = (measures, options) => run(measures, options).results;
const PERSONS = { y: "income / sqrt(members)", size: "members" };

function expectRow({ estimate: value, se, measure }, expected, tolerance = 1e-9) {
  expectClose(value, expected[0], 1e-9, measure);
  expectClose(se, expected[1], tolerance, `the standard error of ${measure}`);
}
function expectSame(first, second) {
  expect(first.map(({ n, df }) => [n, df])).toEqual(second.map(({ n, df }) => [n, df]));
  for (const [k, row] of first.entries()) {
    expectRow(row, [second[k].estimate, second[k].se]);
    expectClose(row.deff, second[k].deff, 1e-9, "deff");
  }
}

describe("each row's own line", () => {
  test("gives R's means", () => {
    const [rate, severity, watts] = rows(
      ["poverty_rate(", "fgt(alpha=2, ", "watts("].map((start) => `${start}of=value, line=line)`),
    );
    expectRow(rate, [0.119054846785034, 0.0128188447381066]);
    expectRow(severity, [0.0174233868898404, 0.00306361172863357]);
    expectRow(watts, [0.0531504062185529, 0.00794910182518993]);
  });

  test("leaves a row on its line out of the poor, and a row without one out of the estimate", () => {
    const data = { y: [0.3, 7, 10.1, 4, 1], z: [0.3, 7.1, 10.1, 3, null] };
    const { results, warnings } = estimate(data, { y: "y", measures: ["poverty_rate(of=value, line=z)"] });
    expect([results[0].estimate, results[0].n]).toEqual([0.25, 4]);
    expect(warnings.join()).toContain("z is missing in 1 row");
  });

  test("must be positive, and is not one that --where moves", () => {
    const data = { y: [1, 2, 3, 4], z: [2, -9, 2, 2] };
    const measures = ["poverty_rate(of=value, line=z)"];
    expect(estimate(data, { y: "y", measures }).results[0].reason).toContain("--na z=-9");
    expect(estimate(data, { y: "y", measures, where: "z > 0" }).warnings.join()).not.toContain("--domain");
  });
});

describe("a line that is a spec", () => {
  test.each([
    [{ by: "area" }, ""],
    [{ by: "area" }, ", reference=domain"],
    [{ domain: "members > 1" }, ', where="children > 0"'],
    [{ domain: "members > 1", by: "area" }, ', where="children > 0", reference=domain'],
    [{ ...PERSONS, by: "area" }, ", size=children"],
    [PERSONS, ", size=children, reference=domain"],
    [{ variance: "bootstrap", replicates: 20 }, ""],
    [{ smooth: 100 }, ""],
  ])("is the same as the multiple that it spells out: %j%s", (options, rest) => {
    const of = (line) => rows([`poverty_rate(${line}${rest})`, `median_poverty_gap(${line}${rest})`], options);
    expectSame(of("at=0.7 * median"), of("line=0.7"));
  });

  test("is estimated again in each replicate, and its error is in u*", () => {
    const measures = ["fgt(alpha=1, y=income - transfers, at=0.5 * mean)"];
    const expected = [0.14641751968335, 0.00945032490329495];
    expectRow(rows(measures, { variance: "jackknife" })[0], expected);
    expectRow(rows(measures)[0], expected, 0.01);
  });

  test("is formed in decimal arithmetic", () => {
    const y = [28_699, 28_700, 41_000, 50_000, 60_000];
    const { results } = estimate(
      { y },
      { y: "y", measures: ["poverty_line(at=0.7 * median)", "richness(alpha=0, type=fgt, at=0.7 * median)"] },
    );
    expect(results.map((row) => row.estimate)).toEqual([28_700, 0.6]);
  });

  test("has no error where a floor holds", () => {
    expectSame(rows(["poverty_rate(at=max(30000, 0.5 * median))"]), rows(["poverty_rate(of=value, line=30000)"]));
  });

  test("warns of a multiple that is given as an amount", () => {
    expect(run(["poverty_rate(at=0.6)"]).warnings.join()).toContain("write line=0.6");
    expect(run(["poverty_rate(at=0.6)"], { y: "income / 20000" }).warnings.join()).not.toContain("write line");
  });

  test("is moved by --where, which says so", () => {
    expect(run(["poverty_rate(at=0.6 * median)"], { where: "children > 0" }).warnings.join()).toContain("--domain");
    expect(run(["poverty_rate(at=9000)"], { where: "children > 0" }).warnings.join()).not.toContain("--domain");
  });

  test.each([
    ["poverty_rate(line=line)", "write of=value, line=line"],
    ["poverty_rate(at=line)", "write of=value, line=line"],
    ["poverty_rate(at=median, line=0.5)", "leave out of and line"],
    ["poverty_line(of=value, line=line)", "mean(y=line)"],
    ["poverty_rate(at=old(median))", "svyineq compare"],
    ["mean / old(mean)", "poverty_rate(at=old("],
    ["max(mean)", "two or more arguments"],
    ["mean(size=2 * members)", "--derive"],
  ])("%s is refused", (spec, remedy) => {
    expect(() => run([spec])).toThrow(remedy);
  });
});

describe("a measure's own size", () => {
  test.each([{}, { variance: "jackknife" }, { variance: "bootstrap", replicates: 20 }])("is --size: %j", (options) => {
    const own = rows(["gini(size=children)", "mean(size=children)"], { ...PERSONS, ...options, by: "area" });
    expectSame(own, rows(["gini", "mean"], { ...PERSONS, ...options, by: "area", size: "children" }));
    expectSame(rows(["gini(size=1)"], { ...options, size: "children" }), rows(["gini"], options));
  });

  test("counts the covariance with terms of another size, even in rows that the run's leaves out", () => {
    const expected = [-4710.90540055441, 893.656108374436];
    expectRow(rows(["mean(size=children) - mean"], PERSONS)[0], expected);
    expectRow(rows(["mean - mean(size=members)"], { ...PERSONS, size: "children" })[0], expected);
  });

  test("leaves the population's line to --size", () => {
    const { results, warnings } = run(["poverty_rate(size=children)"], { ...PERSONS, variance: "jackknife" });
    expectRow(results[0], [0.345941020682291, 0.0359246434062985]);
    expect(warnings.join()).not.toContain("zero");
  });

  test("is what its design effect is by, though its line is by the run's", () => {
    const [moving, fixed] = rows(
      ["20000 + 1e-9 * median", "20000"].map((at) => `poverty_rate(size=children, at=${at})`),
      PERSONS,
    );
    expectClose(moving.deff, fixed.deff, 1e-6);
  });

  test("multiplies replicate weights", () => {
    const data = { y: [1, 2, 4], k: [1, 0, 3], w: [1, 1, 1], r1: [2, 1, 0], r2: [0, 1, 2] };
    const replicates = { columns: ["r1", "r2"], method: "brr" };
    const [row] = estimate(data, {
      y: "y",
      design: { type: "replicate", weight: "w", replicates },
      measures: ["total(size=k)"],
    }).results;
    expectRow(row, [13, 11]);
  });

  test("exports u* by the run's weights, or says why it cannot", () => {
    const data = { y: [1, 2, 4], k: [1, 0, 3], m: [2, 2, 2] };
    const of = (size, measure) => estimate(data, { y: "y", size, measures: [measure], influence: true });
    expect([...of("m", "total(size=k)").influence[0]]).toEqual([0.5, 0, 6]);
    expect(() => of("k", "total(size=m)")).toThrow("give each measure its own");
  });
});

describe("a plugin", () => {
  const about = { summary: "A trial" };
  const scaled = defineMeasure({
    ...about,
    name: "max",
    params: { size: param.number(), at: param.number({ default: 0 }) },
    estimate: (sample, { size, at }) => sample.mean().mul(size).add(at),
  });
  const above = defineMeasure({
    ...about,
    name: "above",
    params: { cut: param.spec() },
    estimate: (sample, { cut }) => sample.cdf(cut.estimate()).subFrom(1),
  });
  const registry = builtIns.with([scaled, above]);

  test("keeps its own size, at and name, with a warning", () => {
    const { results, warnings } = run(["max(size=2, at=5)", "2 * max(mean, 1) + 5"], {}, registry);
    expectRow(results[0], [results[1].estimate, results[1].se]);
    expect(warnings.join()).toContain("has its own parameter size");
  });

  test("may take a spec", () => {
    expectSame(run(["above(cut=2 * median)"], {}, registry).results, rows(["richness(type=fgt, alpha=0)"]));
    expect(checkMeasure(above).checks.filter(({ fault }) => fault)).toEqual([]);
  });
});

describe("interpolated quantiles", () => {
  const quantileRule = "interpolated";
  test("are R's weighted type 4", () => {
    const found = rows(["quantile(p=[0.1, 0.5, 0.9])"], { quantileRule });
    for (const [k, expected] of [9402.29899504977, 32676.6371181736, 78289.00883037].entries())
      expectClose(found[k].estimate, expected, 1e-12);
  });

  test("join distinct values, whatever the order of ties", () => {
    const { results } = estimate(
      { y: [10, 20, 20, 40] },
      { y: "y", quantileRule, measures: ["quantile(p=[0.1, 0.5, 0.75, 0.875])"] },
    );
    expect(results.map((row) => row.estimate)).toEqual([10, 15, 20, 30]);
  });
});

describe("a limit that is a spec", () => {
  const fence = (side) => `income=log_fence(side=${side}, times=0.5, size=1)`;
  const CLAMP = { ...PERSONS, bottomCode: fence("lower"), topCode: fence("upper") };

  test("is estimated again in each replicate", () => {
    expectRow(
      rows(["mean"], { trimAbove: "quantile(p=0.95)", variance: "jackknife" })[0],
      [35550.7728404287, 1371.82631935298],
    );
    expectRow(rows(["mean"], { ...CLAMP, variance: "jackknife" })[0], [25901.9443912233, 1063.57666987089]);
  });

  test("has much the same error in the bootstrap as in u*", () => {
    const of = (options) => rows(["mean", "gini"], { trimAbove: "quantile(p=0.9)", ...options });
    const linearized = of({});
    for (const [k, { se }] of of({ variance: "bootstrap" }).entries()) expectClose(se, linearized[k].se, 0.1);
  });

  test("is found again under each set of replicate weights", () => {
    const data = { y: [1, 2, 4, 9], w: [1, 1, 1, 1], r1: [2, 2, 0, 0], r2: [0, 0, 2, 2] };
    const own = { type: "replicate", weight: "w", replicates: { columns: ["r1", "r2"], method: "brr" } };
    const [row] = estimate(data, { y: "y", design: own, topCode: "mean", measures: ["mean"] }).results;
    expectRow(row, [2.75, Math.sqrt(((1.25 - 2.75) ** 2 + (5.25 - 2.75) ** 2) / 2)]);
  });

  test("gives a top-coded mean the u* of its formula", () => {
    const topCode = "1.5 * mean";
    const coded = defineMeasure({
      name: "coded",
      summary: "The mean of min(y, 1.5 × the mean)",
      estimate: (sample) =>
        sample.population
          .mean()
          .mul(1.5)
          .sub(sample.shortfall(sample.population.mean().mul(1.5))),
    });
    const expected = run(["coded"], { by: "area" }, builtIns.with(coded)).results;
    for (const [k, row] of rows(["mean"], { topCode, by: "area" }).entries())
      expectRow(row, [expected[k].estimate, expected[k].se], 1e-7);
  });

  test("gives a trimmed mean the error of the quantile group, which a fixed percentile does not", () => {
    const [group] = rows(["group_mean(of=quantile, to=0.9)"]);
    const [counted, fixed] = ["quantile(p=0.9)", "p90"].map((trimAbove) => rows(["mean"], { trimAbove })[0]);
    expect(counted.estimate).toBe(fixed.estimate);
    expectClose(counted.se, group.se, 0.03);
    expect(fixed.se).toBeLessThan(0.9 * group.se);
  });

  test("leaves a quantile that it does not move as it was", () => {
    const of = (options) => rows(["median"], { ci: "woodruff", ...options })[0];
    expect(of({ topCode: "quantile(p=0.99)" }).ci).toEqual(of({}).ci);
  });

  test("of a column trims the same rows of every variable", () => {
    const measures = ["mean", "mean(y=members)"];
    expectSame(rows(measures, { trimAbove: "income=60000" }), rows(measures, { where: "income <= 60000" }));
  });

  test.each([
    [{ topCode: "transfers=p99" }, "which is not in"],
    [{ topCode: "10 * median", y: ["income", "transfers"] }, '"income=10 * median"'],
    [{ topCode: "quantile(p=[0.9, 0.99])" }, "one spec"],
    [{ topCode: "99%" }, "Give an amount"],
    [{ topCode: "log_fence(side=upper)", y: "transfers" }, "the lower quartile is zero"],
  ])("%j is refused", (options, words) => {
    expect(() => run(["mean"], options)).toThrow(words);
  });
});

describe("official presets", () => {
  test("the EU's indicators are laeken's", () => {
    const prepare = {
      join: [{ file: households, key: "hh" }],
      derive: {
        scale: "modified_oecd(age, by=hh)",
        before_transfers: "(income - transfers) / scale",
        before_pensions: "before_transfers",
        female: "floor(age / 2) == age / 2",
      },
    };
    const { results } = estimate(readCsv("persons.csv"), {
      y: "income / scale",
      design,
      prepare,
      ci: "t",
      presets: ["eu-silc-full"],
    });
    const expected = {
      poverty_line: 12_285.876,
      poverty_rate: 0.226590188521054,
      median_poverty_gap: 0.264543848812809,
      "poverty_rate(y=before_transfers, at=poverty_line)": 0.247409819618888,
      'poverty_rate(where="age < 18")': 0.277891141550003,
      'poverty_rate(where="age >= 18 and age < 65")': 0.20568029515625,
      'poverty_rate(where="age >= 65")': 0.261398984921213,
    };
    for (const [spec, value] of Object.entries(expected))
      expectClose(results.find(({ measure }) => measure === spec)?.estimate, value, 1e-12, spec);
  });

  test("the OECD's are R's", () => {
    const { results } = run([], { ...PERSONS, presets: ["oecd"] });
    const expected = [
      [26962.605255493, 23483.6031018336, 0.334227768833738, 5.32853164929732, 2.00182846817125, 2.66183228684181],
      [6.14469967709681, 1.28801466112225],
      [11741.8015509168, 0.171179365654329, 0.311230882420979],
      [14090.1618611002, 0.242080803168065, 0.329814703250082],
    ].flat();
    expect(results).toHaveLength(expected.length);
    for (const [k, row] of results.entries()) expectClose(row.estimate, expected[k], 1e-12, row.measure);
  });

  test("the World Bank's are those found by hand", () => {
    const { results } = estimate({ y: [0.1, 2, 3, 5, 8, 10, 14, 28] }, { y: "y", ci: "t", presets: ["world-bank"] });
    const value = (spec) => results.find(({ measure }) => measure === spec)?.estimate;
    expect([3, 4.2, 8.3].map((line) => value(`poverty_rate(of=value, line=${line})`))).toEqual([2 / 8, 3 / 8, 5 / 8]);
    expect(value("poverty_line(at=max(3, 1.3 + 0.5 * median))")).toBe(3.8);
    expectClose(value("prosperity_gap"), (100 + 14 + 28 / 3 + 5.6 + 3.5 + 2.8 + 2 + 1) / 8, 1e-12);
  });
});
