import { builtIns, compare, defineMeasure, estimate } from "svyineq";
import { describe, expect, test } from "vitest";
import { expectClose, random, readCsv, SURVEY_DESIGN } from "../support/data.ts";

const survey = readCsv("survey.csv");
const small = readCsv("small.csv");
const WEIGHTED = { type: "weighted", weight: "weight" };
/** For runs of which only the estimates are read. */
const BARE = { design: WEIGHTED, ci: "t" };
const jackknife = (data, options, registry) =>
  estimate(data, { y: "income", variance: "jackknife", ...options }, registry);

/** Unequal weights, ties within and across PSUs, missing incomes, and a domain that misses most PSUs. */
function clustered(n) {
  const { uniform, normal } = random(n);
  const column = (cell) => Array.from({ length: n }, (_, i) => cell(i));
  return {
    income: column((i) => (i % 29 === 5 ? null : 1000 * Math.ceil(12 * Math.exp(0.6 * normal())))),
    other: column(() => Math.exp(normal())),
    weight: column((i) => (i === 7 ? 0 : Math.exp(0.7 * normal()))),
    stratum: column((i) => (i % 14) % 3),
    psu: column((i) => i % 14),
    count: column((i) => [5, 20, 9][(i % 14) % 3]),
    size: column(() => Math.ceil(3 * uniform())),
    sex: column(() => (uniform() < 0.5 ? "F" : "M")),
    area: column((i) => (i % 14 < 4 ? "a" : "b")),
  };
}

/** The definition: the covariance of estimates from reweighted copies of the data. */
function bruteForce(data, { psu, stratum, count }, estimatesOf) {
  const full = estimatesOf(data);
  const covariance = full.map(() => full.map(() => 0));
  for (const deleted of new Set(psu)) {
    const row = psu.indexOf(deleted);
    const n = new Set(psu.filter((_, i) => stratum[i] === stratum[row])).size;
    const weight = data.weight.map((w, i) =>
      psu[i] === deleted ? 0 : stratum[i] === stratum[row] ? (w * n) / (n - 1) : w,
    );
    const shifts = estimatesOf({ ...data, weight }).map((value, k) => value - full[k]);
    const scale = ((1 - (count ? n / count[row] : 0)) * (n - 1)) / n;
    for (const [a, first] of shifts.entries()) {
      for (const [b, second] of shifts.entries()) covariance[a][b] += scale * first * second;
    }
  }
  return covariance;
}

const values = ({ results }) => results.map((row) => row.estimate);

function expectCovariance({ results, covariance }, expected) {
  results.forEach((row, a) => {
    expectClose(row.se, Math.sqrt(expected[a][a]), 1e-9, row.measure);
    for (let b = 0; b < a; b++) {
      expect(Math.abs(covariance[a][b] - expected[a][b])).toBeLessThanOrEqual(1e-9 * row.se * results[b].se);
    }
  });
}

describe("R survey 4.5, as.svrepdesign(mse = TRUE)", () => {
  test.each([
    ["JKn", survey, SURVEY_DESIGN, 1263.67252399445, 598994801.521449],
    [
      "JKn with an fpc",
      survey,
      { type: "multistage", weight: "weight", strata: "stratum", clusters: ["psu"], fpc: ["psu_count"] },
      1164.93226327261,
      552985821.584759,
    ],
    ["JK1", small, WEIGHTED, 1293.15895448652, 37479953.3661402],
  ])("%s", (_, data, design, mean, total) => {
    const { results } = jackknife(data, { design, measures: ["mean", "total"] });
    expectClose(results[0].se, mean, 1e-11);
    expectClose(results[1].se, total, 1e-11);
  });

  test("the covariance of two domains' means", () => {
    const { covariance } = jackknife(survey, {
      design: SURVEY_DESIGN,
      measures: ["mean"],
      by: "sex",
      covariance: true,
    });
    expectClose(covariance[1][1], 1675138.09142358, 1e-11);
    expectClose(covariance[1][2], 1453845.26920851, 1e-11);
  });
});

describe("equals brute force", () => {
  const data = clustered(140);
  const measures = [
    "total",
    "theil",
    "mld",
    "atkinson(epsilon=2)",
    "log_variance",
    "cv",
    "gini",
    "gini(ranks=upper)",
    "gini - gini(y=other)",
    "entropy_between(alpha=1, groups=sex)",
    "fgt(alpha=2, of=value, line=15000)",
    "exponential",
    "extended_gini(nu=3)",
    "qsr",
    "poverty_rate",
  ];
  const rows = { psu: [...data.weight.keys()], stratum: data.weight.map(() => 0) };
  test.each([
    ["deleting rows", WEIGHTED, rows],
    ["deleting rows within strata", { ...SURVEY_DESIGN, clusters: [] }, { ...rows, stratum: data.stratum }],
    ["deleting PSUs", SURVEY_DESIGN, { psu: data.psu, stratum: data.stratum }],
    ["with an fpc and a certainty stratum", { ...SURVEY_DESIGN, fpc: ["count"] }, data],
  ])("%s, in domains", (_, design, stage) => {
    const options = { y: "income", measures, by: "area", size: "size" };
    const expected = bruteForce(data, stage, (copy) => values(estimate(copy, { ...options, ...BARE })));
    expectCovariance(jackknife(data, { ...options, design, covariance: true }), expected);
  });

  test("for contrasts", () => {
    const options = {
      y: "income",
      measures: ["gini", "theil", "exponential"],
      between: { column: "sex", values: ["F", "M"] },
    };
    const expected = bruteForce(data, { psu: data.psu, stratum: data.stratum }, (copy) =>
      values(compare(copy, { ...options, ...BARE })),
    );
    expectCovariance(
      compare(data, { ...options, design: SURVEY_DESIGN, variance: "jackknife", covariance: true }),
      expected,
    );
  });

  test("for smoothed incomes", () => {
    // Replicates keep a deleted row's points, with no weight; so does the smallest positive weight.
    const options = { y: "income", measures: ["cv", "gini", "population_share(of=value, to=12000)"], smooth: 700 };
    const tiny = (copy) => ({ ...copy, weight: copy.weight.map((w, i) => (data.weight[i] > 0 ? w || 1e-200 : 0)) });
    const expected = bruteForce(data, { psu: data.psu, stratum: data.stratum }, (copy) =>
      values(estimate(tiny(copy), { ...options, design: WEIGHTED })),
    );
    expectCovariance(jackknife(data, { ...options, design: SURVEY_DESIGN, covariance: true }), expected);
  });

  test("for plugins that hide an estimate in a closure", () => {
    const hiding = (name, hide) => defineMeasure({ name, summary: name, estimate: hide });
    const registry = builtIns.with([
      hiding("deviation", (sample) => {
        const mean = sample.mean().value;
        return sample.mean((y) => Math.abs(y - mean));
      }),
      hiding("below", (sample) => sample.cdf(0.8 * sample.median().value)),
    ]);
    const options = { y: "income", measures: ["deviation", "below"], design: WEIGHTED };
    const expected = bruteForce(data, rows, (copy) => values(estimate(copy, options, registry)));
    expectCovariance(jackknife(data, { ...options, covariance: true }, registry), expected);
  });
});

test("a plugin that is a function of totals and pairs is evaluated a fixed number of times", () => {
  let calls = 0;
  const sen = defineMeasure({
    name: "sen",
    summary: "A welfare index",
    estimate(sample) {
      calls++;
      return sample.mean().sub(sample.meanDifference().div(2)).mul(sample.mean(Math.log));
    },
  });
  for (const design of [WEIGHTED, SURVEY_DESIGN]) {
    calls = 0;
    expect(jackknife(survey, { design, measures: ["sen"] }, builtIns.with(sen)).results[0].se).toBeGreaterThan(0);
    expect(calls).toBeLessThanOrEqual(5);
  }
});

test("on many rows, totals get a standard error and a median gets advice", () => {
  const { normal } = random(3);
  const data = { income: Float64Array.from({ length: 200_000 }, () => Math.exp(0.6 * normal())) };
  const options = { y: "income", presets: ["karoly-schroeder"], measures: ["gini", "median"] };
  const { results } = jackknife(data, options);
  const median = results.pop();
  expect(median.se).toBeNull();
  expect(median.reason).toMatch(/200,000 rows.*--variance linearized or bootstrap/);
  const linearized = estimate(data, options).results;
  for (const [k, row] of results.entries()) expectClose(row.se, linearized[k].se, 1e-3, row.measure);
});

test("Karoly and Schröder's equation (1) is given as printed, with a warning", () => {
  const { income, weight } = small;
  const n = income.length;
  const mld = (skip) => {
    const mean = (g) => income.reduce((sum, y, i) => (i === skip ? sum : sum + weight[i] * g(y)), 0);
    return Math.log(mean((y) => y) / mean(() => 1)) - mean(Math.log) / mean(() => 1);
  };
  const meanWeight = weight.reduce((sum, w) => sum + w) / n;
  const squares = weight.reduce((sum, w, i) => sum + (w / meanWeight) * (mld(i) - mld(-1)) ** 2, 0);
  const { results, warnings } = jackknife(small, {
    design: WEIGHTED,
    measures: ["mld"],
    jackknife: "karoly-schroeder",
  });
  expectClose(results[0].se, Math.sqrt(((n - 1) / n) * squares), 1e-9);
  expect(warnings.join()).toMatch(/overstates/);
});

test("measures that rest on quantiles are flagged, and others are not", () => {
  const measures = [
    "median",
    "polarization",
    "poverty_rate",
    "lorenz(p=0.4)",
    "gini",
    "exponential",
    "extended_gini(nu=3)",
  ];
  const { results, warnings } = jackknife(survey, { design: SURVEY_DESIGN, measures });
  expect(results.filter(({ flags }) => flags?.includes("jackknife-unreliable")).map((row) => row.measure)).toEqual(
    measures.slice(0, 4),
  );
  expect(warnings.join()).toMatch(/jackknife is unreliable/);
  expect(results[0].interval).toBe("woodruff");
});

test.each([
  [
    "empties a group",
    [1, 2, 3, 4, 50.1],
    "1 / population_share(of=value, from=10)",
    /divides by a quantity that is zero/,
  ],
  ["leaves a negative mean", [-10, -100, 3, 4, 50], "gini", /the mean is negative/],
])("a deletion that %s leaves no standard error", (_, income, measure, reason) => {
  const [row] = jackknife(
    { income, weight: [0.1, 0.2, 0.7, 1.3, 0.9] },
    { design: WEIGHTED, measures: [measure] },
  ).results;
  expect(row.se).toBeNull();
  expect(row.reason).toMatch(/when the jackknife deletes row 5/);
  expect(row.reason).toMatch(reason);
});

test.each([
  [{ design: { ...SURVEY_DESIGN, calibration: { categorical: ["sex"] } } }, /the weights are calibrated/],
  [{ design: { ...SURVEY_DESIGN, clusters: ["psu", "household"], fpc: ["psu_count"] } }, /later stages/],
  [
    { design: { type: "replicate", weight: "weight", replicates: { columns: ["age", "size"], method: "brr" } } },
    /names none/,
  ],
  [{ design: SURVEY_DESIGN, jackknife: "karoly-schroeder" }, /deletes single rows/],
  [{ variance: "linearized", jackknife: "standard" }, /--jackknife applies only to the jackknife/],
])("refuses %j", (options, message) => {
  expect(() => jackknife(survey, { measures: ["mean"], ...options })).toThrow(message);
});
