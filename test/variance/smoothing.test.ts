import { builtIns, defineMeasure, estimate, param } from "svyineq";
import { describe, expect, test } from "vitest";
import { expectClose, lognormalGrid, random, readCsv, SURVEY_DESIGN } from "../support/data.ts";

const survey = readCsv("survey.csv");
const H = 1000;
const ROOT5 = Math.sqrt(5);
const SHARES = ["population_share(from=0.5, to=1.5)", "income_share(from=0.5, to=1.5)"];
const smooth = (data, options, registry) => estimate(data, { y: "earnings", smooth: H, ...options }, registry);

/** Davidson (2018), eq. 20 and 21, and the partial mean that follows by integration. */
function closedForm(y, w) {
  const size = w.reduce((sum, weight) => sum + weight);
  const mean = (g) => y.reduce((sum, value, i) => sum + w[i] * g(value), 0) / size;
  const clamp = (z) => Math.max(-ROOT5, Math.min(z, ROOT5));
  const K = (z) => (3 / (4 * ROOT5)) * (clamp(z) - clamp(z) ** 3 / 15) + 0.5;
  const partial = (z) => (3 / (4 * ROOT5)) * (clamp(z) ** 2 / 2 - clamp(z) ** 4 / 20 - 1.25);
  const cdf = (x) => mean((value) => K((x - value) / H));
  const income = (x) => mean((value) => value * K((x - value) / H) + H * partial((x - value) / H));
  let [low, high] = [0, 1e6];
  while (high - low > 1e-7) {
    if (cdf((low + high) / 2) < 0.5) low = (low + high) / 2;
    else high = (low + high) / 2;
  }
  const between = (f) => f(1.5 * low) - f(0.5 * low);
  return [cdf(20_000), low, between(cdf), between(income) / mean((value) => value)];
}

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

  test("so linearization agrees with the bootstrap", () => {
    const options = { design: SURVEY_DESIGN, measures: ["median", "poverty_rate", "gini", "qsr", ...SHARES] };
    const drawn = smooth(survey, { ...options, variance: "bootstrap" }).results;
    for (const [k, row] of smooth(survey, options).results.entries())
      expectClose(row.se, drawn[k].se, 0.12, row.measure);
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
  first.forEach((row, k) => {
    // These pair y with something else of its row, which a smoothed y has lost.
    if (PAIRED.test(row.measure)) return expect(row.reason, row.measure).toMatch(/--smooth/);
    expectClose(second[k].estimate, row.estimate, 1e-9, row.measure);
    expectClose(second[k].se, row.se, 1e-6, row.measure);
  });
});

test("on rounded incomes the plain bootstrap is bimodal, and the smoothed one is not (Davidson, §3.3)", () => {
  // The median lies on the edge of its heap, so replicates put it at 36,000 or at 37,000.
  const earnings = lognormalGrid(50_000, 0.7).map((y) => 1000 * Math.round(36.47 * y));
  const replicatesOf = (options) => {
    const shares = [];
    const spy = defineMeasure({
      name: "spy",
      summary: "Records the middle class's share",
      estimate(sample) {
        const share = sample.cdf(sample.median().mul(1.5)).sub(sample.cdf(sample.median().mul(0.5)));
        shares.push(share.value);
        return share;
      },
    });
    const [row] = estimate(
      { earnings },
      { y: "earnings", measures: ["spy"], variance: "bootstrap", ...options },
      builtIns.with(spy),
    ).results;
    return { row, shares: shares.slice(1).map((share) => (share - row.estimate) / row.se) };
  };
  const modes = ({ shares }) => {
    const density = (x) => shares.reduce((sum, share) => sum + Math.exp(-0.5 * ((x - share) / 0.25) ** 2), 0);
    const heights = Array.from({ length: 81 }, (_, k) => density((k - 40) / 10));
    return heights.filter((h, k) => h > heights[k - 1] && h > heights[k + 1] && h > 0.15 * Math.max(...heights)).length;
  };
  const [plain, smoothed] = [replicatesOf({ ci: "t" }), replicatesOf({ smooth: H, ci: "percentile" })];
  expect([modes(plain), modes(smoothed)]).toEqual([2, 1]);
  expect(plain.row.flags).toContain("heaped");
  expect(smoothed.row.flags).toBeUndefined();
  const [lower, upper] = smoothed.row.ci;
  expect(Math.abs((lower + upper) / 2 - smoothed.row.estimate)).toBeLessThan(0.3 * smoothed.row.se);
});

test("linearized 90% intervals cover the smoothed population's values", () => {
  const { normal } = random(5);
  const round = (y) => 1000 * Math.round(12 * y);
  const population = Array.from(lognormalGrid(20_000, 0.6), round);
  const truths = closedForm(
    population,
    population.map(() => 1),
  ).slice(1);
  const hits = [0, 0, 0];
  const samples = 300;
  for (let k = 0; k < samples; k++) {
    const earnings = Float64Array.from({ length: 400 }, () => round(Math.exp(0.6 * normal())));
    smooth({ earnings }, { measures: ["median", ...SHARES], level: 0.9 }).results.forEach(({ ci }, j) => {
      hits[j] += +(ci[0] <= truths[j] && truths[j] <= ci[1]);
    });
  }
  // Three standard errors of the simulation.
  for (const count of hits) expect(Math.abs(count / samples - 0.9)).toBeLessThan(0.052);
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
