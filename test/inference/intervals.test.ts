import { builtIns, compare, defineInterval, estimate } from "svyineq";
import { describe, expect, test } from "vitest";
import { expectClose, lognormalGrid, random, readCsv, SURVEY_DESIGN } from "../support/data.ts";

const survey = readCsv("survey.csv");
const rows = (data, options) => estimate(data, { y: "y", ...options }).results;
const expectLimits = ({ ci }, limits, tolerance = 1e-9) => {
  for (const k of [0, 1]) expectClose(ci[k], limits[k], tolerance);
};

/** In 40 PSUs, four to a stratum. The grid's order is broken by a stride. */
function clustered(values) {
  const y = values.map((_, i) => values[(i * 617) % values.length]);
  return {
    y,
    weight: y.map((_, i) => 1 + (i % 3)),
    psu: y.map((_, i) => i % 40),
    stratum: y.map((_, i) => (i % 40) >> 2),
  };
}
const heavy = clustered(Float64Array.from({ length: 2000 }, (_, i) => (1 - (i + 0.5) / 2000) ** -0.65));
const heaped = clustered(lognormalGrid(2000, 0.6).map((y, i) => (i % 4 ? 500 * Math.round(4.5 * y) : 2250 * y)));
const design = SURVEY_DESIGN;

describe("against R survey", () => {
  test("a tame mean has the t interval", () => {
    const [row] = rows(survey, { y: "age", design, measures: ["mean"] });
    expectLimits(row, [50.950454279635, 52.234710221526]);
    expect(row.interval).toBe("t");
  });

  // svyciprop, in the whole sample at 95% and among women at 90%.
  test.each([
    ["logit", [0.023664987848861, 0.049547349666843], [0.12879473531799, 0.19321554154053]],
    ["korn-graubard", [0.022769493006241, 0.049502856107241], [0.12704966476775, 0.19407702092825]],
  ])("%s", (ci, whole, women) => {
    const options = { design, measures: ["mean"], ci };
    expectLimits(rows(survey, { ...options, y: "income < 9000" })[0], whole);
    expectLimits(rows(survey, { ...options, y: "income < 15000", domain: "sex == 'F'", level: 0.9 })[0], women);
  });
});

describe("proportions and ranges", () => {
  const y = Array.from({ length: 60 }, (_, i) => i + 1);

  test("a rate of 0 or 1 has Clopper and Pearson's limit", () => {
    const [none, all] = rows(
      { y },
      { measures: ["poverty_rate(of=value, line=0.5)", "poverty_rate(of=value, line=99)"] },
    );
    expectLimits(none, [0, 1 - 0.025 ** (1 / 60)]);
    expectLimits(all, [0.025 ** (1 / 60), 1]);
    expect([none.interval, none.flags]).toEqual(["korn-graubard", undefined]);
  });

  test.each(["missing(y)", "y < 0"])("so has the mean of %s, a condition that no row meets", (condition) => {
    const [row] = rows({ y }, { y: condition, measures: ["mean"] });
    expectLimits(row, [0, 1 - 0.025 ** (1 / 60)]);
    expect(row.proportion).toBe(true);
  });

  test("a rate in percent has the rate's limits", () => {
    const rate = "poverty_rate(of=value, line=3)";
    const [plain, percent] = rows({ y }, { measures: [rate, `100 * ${rate}`] });
    expectLimits(
      percent,
      plain.ci.map((limit) => 100 * limit),
    );
  });

  test("limits stay in the range, which t's leave", () => {
    const [data, measures] = [{ y: y.with(0, 9000) }, ["gini", "theil", "poverty_rate(of=value, line=3)"]];
    const [[gini, theil, rate], t] = [rows(data, { measures }), rows(data, { measures, ci: "t" })];
    expect([t[0].ci[1] > 1, t[2].ci[0] < 0]).toEqual([true, true]);
    expect([gini.ci[1] <= 1, theil.ci[0] >= 0, rate.ci[0] > 0]).toEqual([true, true, true]);
  });

  test("a gap that no row has, or a side with no poor, is flagged", () => {
    expect(rows({ y }, { measures: ["fgt(alpha=1, of=value, line=0.5)"] })[0].flags).toEqual(["few-rows"]);
    const between = { column: "g", values: ["0", "1"] };
    const options = { y: "y", measures: ["poverty_rate(of=value, line=9)"], between };
    expect(compare({ y, g: y.map((value) => +(value > 30)) }, options).results[0].flags).toEqual(["few-rows"]);
  });
});

describe("skewness", () => {
  test("the limits are Hall's, worked from the rows", () => {
    const y = lognormalGrid(60, 0.5);
    const z = y.map((value) => value - y.reduce((a, b) => a + b) / 60);
    const power = (k) => z.reduce((sum, value) => sum + value ** k, 0);
    const [g, t] = [power(3) / power(2) ** 1.5, 2.000995378088];
    const [row] = rows({ y }, { measures: ["mean"], ci: "skewed" });
    expectLimits(row, [
      row.estimate - t * row.se,
      row.estimate - row.se * (3 / g) * (Math.cbrt(1 + g * (-t - g / 6)) - 1),
    ]);
  });

  test("an uncertain ratio reaches as far up as the log scale does", () => {
    const [row] = rows({ y: lognormalGrid(100) }, { measures: ["quantile(p=0.9) / quantile(p=0.1)"] });
    expectClose(row.ci[1], row.estimate * Math.exp(1.98422 * row.cv), 0.05);
    expect(row.interval).toBe("skewed");
  });

  test("one row that carries the variance stays flagged", () => {
    expect(rows({ y: lognormalGrid(500, 0.5).with(0, 3000) }, { measures: ["mean"] })[0].flags).toEqual(["few-rows"]);
  });
});

describe("heaps", () => {
  const measures = ["poverty_rate", "median", "gini"];
  const run = (options) => estimate(heaped, { y: "y", design, measures, ...options });

  test("a cut-off's error is the bootstrap's, with a note and no warning", () => {
    const { results, warnings, settings } = run();
    expect(results.map(({ interval }) => interval)).toEqual(["heap-bootstrap", "woodruff", "t"]);
    expectClose(results[0].se, run({ variance: "bootstrap", replicates: 199, ci: "t" }).results[0].se, 1e-12);
    expect(results[0].notes.join(" ")).toMatch(/heaped.*bootstrap/);
    expect([warnings, settings.seed]).toEqual([[], 1]);
  });

  test.each([{ variance: "linearized" }, { density: "adaptive" }])("%j keeps its standard error", (stated) => {
    expect(run(stated).results.map(({ se }) => se)).toEqual(run({ ci: "t" }).results.map(({ se }) => se));
  });

  test("the seed alone changes the result, and the order of the rows does not", () => {
    const reversed = Object.fromEntries(Object.entries(heaped).map(([name, cells]) => [name, cells.toReversed()]));
    expectLimits(rows(reversed, { design, measures })[0], run().results[0].ci);
    expect(run({ seed: 2 }).results[0].se).not.toBe(run().results[0].se);
  });

  test("a median that no sample moves has no error, and says so", () => {
    const [row] = rows({ y: lognormalGrid(5000, 0.6).map((y) => 1000 * Math.round(2 * y)) }, { measures: ["median"] });
    expect(row).toMatchObject({ se: 0, ci: [2000, 2000], flags: ["heaped"] });
  });

  test("a quantile that a few replicates move has their error, and an interval that fits it", () => {
    const y = Float64Array.from({ length: 2000 }, (_, i) => (i < 955 ? i : i < 1045 ? 1000 : i + 1000));
    const run = (ci) => rows({ y }, { measures: ["median"], ci })[0];
    const [auto, plain] = [run("auto"), run("woodruff")];
    expect(plain.ci).toEqual([1000, 1000]);
    expect([auto.se > 0, auto.ci[1] - auto.ci[0] > 2 * auto.se, auto.interval]).toEqual([true, true, "heap-bootstrap"]);
  });

  test("the covariance has the rows' variances", () => {
    const { results, covariance } = run({ covariance: true });
    for (const [k, { se }] of results.entries()) expectClose(covariance[k][k], se * se, 1e-12);
  });

  test("Fay's replicates stray too little to follow a ratio of quantiles, which stays flagged", () => {
    const { uniform } = random(5);
    const halves = Array.from({ length: 40 }, (_, r) => {
      const signs = Array.from({ length: 20 }, () => (uniform() < 0.5 ? 0.5 : -0.5));
      return [`r${r}`, heaped.weight.map((w, i) => w * (1 + signs[(i % 40) >> 1] * (i % 2 ? 1 : -1)))];
    });
    const fay = { type: "replicate", weight: "weight", replicates: { columns: "r*", method: "fay", rho: 0.5 } };
    const results = rows(
      { ...heaped, ...Object.fromEntries(halves) },
      { design: fay, measures: ["quantile(p=0.9) / quantile(p=0.1)", "poverty_rate"] },
    );
    expect(results.map(({ flags }) => flags)).toEqual([["heaped"], undefined]);
  });

  test("the jackknife cannot repair them", () => {
    expect(run({ variance: "jackknife" }).results[0].flags).toContain("jackknife-unreliable");
  });
});

describe.each([
  ["heaps", heaped, "poverty_rate", "heap-bootstrap"],
  ["a heavy tail", heavy, "gini", "pareto-bootstrap"],
])("%s", (_, data, measure, interval) => {
  const { uniform } = random(3);
  const each = (f) => data.y.map((_, i) => f(i));
  const replicates = Object.fromEntries(
    Array.from({ length: 60 }, (_, r) => {
      const left = Array.from({ length: 10 }, () => [0, 1, 2].map(() => Math.floor(4 * uniform())));
      return [`r${r}`, each((i) => (4 / 3) * data.weight[i] * left[data.stratum[i]].filter((k) => k === i % 4).length)];
    }),
  );
  const twice = Object.fromEntries(Object.entries(data).map(([name, cells]) => [name, [...cells, ...cells]]));
  const g = each((i) => +(i % 7 < 3));
  const options = { y: "y", design, measures: [measure] };

  test.each([
    ["a domain", () => estimate({ ...data, g }, { ...options, domain: "g == 1" })],
    ["an expression", () => estimate(data, { ...options, measures: [`2 * ${measure} - 1`] })],
    [
      "calibration",
      () => estimate({ ...data, g }, { ...options, design: { ...design, calibration: { categorical: ["g"] } } }),
    ],
    [
      "replicate weights",
      () =>
        estimate(
          { ...data, ...replicates },
          {
            ...options,
            design: { type: "replicate", weight: "weight", replicates: { columns: "r*", method: "bootstrap" } },
          },
        ),
    ],
    [
      "implicates",
      () =>
        estimate(
          { ...twice, m: twice.y.map((_, i) => +(i >= 2000)) },
          { ...options, design: { ...design, implicates: { column: "m" } } },
        ),
    ],
    ["two domains", () => compare({ ...data, g }, { ...options, between: { column: "g", values: ["0", "1"] } })],
    ["two samples", () => compare([data, { ...data, weight: data.weight.toReversed() }], options)],
  ])("are allowed for with %s", (_, run) => {
    const [row] = run().results;
    expect([row.interval, row.flags]).toEqual([interval, undefined]);
    expect(row.ci[0] < row.estimate && row.estimate < row.ci[1]).toBe(true);
  });

  test("a comparison's p is the level at which its interval reaches 0", () => {
    const test = (level) =>
      compare({ ...data, g }, { ...options, level, between: { column: "g", values: ["0", "1"] } }).results[0];
    const holdsZero = (p) => test(1 - p).ci[0] <= 0 && test(1 - p).ci[1] >= 0;
    const { p } = test(0.95);
    expect([holdsZero(0.9 * p), holdsZero(p + 0.1 * (1 - p))]).toEqual([true, false]);
  });
});

test("a Pareto tail lengthens the upper side, keeps the standard error, and leaves other measures alone", () => {
  const measures = ["mean", "median", "poverty_rate"];
  const [auto, t] = [rows(heavy, { design, measures }), rows(heavy, { design, measures, ci: "woodruff" })];
  expect([auto[0].se, auto[0].ci[0]]).toEqual([t[0].se, t[0].ci[0]]);
  expect(auto[0].ci[1]).toBeGreaterThan(t[0].ci[1] + 0.5 * t[0].se);
  expect(auto[1].ci).toEqual(t[1].ci);
});

describe("a plugin's limits", () => {
  const run = (limits) =>
    estimate(
      { y: [1, 2, 4] },
      { y: "y", measures: ["mean"], ci: "own" },
      builtIns.with([defineInterval({ name: "own", summary: "Mine", limits: () => limits })]),
    );

  test.each([[[3, 1]], [undefined], [{ limits: 2 }]])("are refused if they are %j", (limits) => {
    expect(() => run(limits)).toThrow(/The interval "own" failed: limits must return/);
  });

  test("are absent, and flagged, if they are not numbers", () => {
    expect(run([NaN, NaN]).results[0]).toMatchObject({ ci: null, flags: expect.arrayContaining(["no-interval"]) });
  });
});

test("among heaps, a higher level never gives a shorter side, so that bands and tests agree with intervals", () => {
  const measures = ["quantile(p=0.9) / quantile(p=0.1)", "quantile(p=0.75) / median", "poverty_rate"];
  // Each pair lies either side of a level at which the limits pass to the next of 199 replicates.
  const levels = [0.95, 0.9501, 0.97, 0.9701, 0.98, 0.9801];
  const runs = levels.map((level) => rows(heaped, { design, measures, level, ci: "heap-bootstrap" }));
  for (const [k, wider] of runs.slice(1).entries()) {
    for (const [m, { ci }] of wider.entries()) {
      expect(ci[0]).toBeLessThanOrEqual(runs[k][m].ci[0] + 1e-12);
      expect(ci[1]).toBeGreaterThanOrEqual(runs[k][m].ci[1] - 1e-12);
    }
  }
});
