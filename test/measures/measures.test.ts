import { Decimal } from "decimal.js";
import { builtIns, estimate } from "svyineq";
import { describe, expect, test } from "vitest";
import { expectClose, readCsv, SURVEY_DESIGN } from "../support/data.ts";

const row = (data, spec, options = {}) => {
  const columns = Array.isArray(data) ? { y: data } : data;
  const design = columns.w && { type: "weighted", weight: "w" };
  return estimate(columns, { y: "y", design, measures: [spec], ...options }).results[0];
};
const survey = readCsv("survey.csv");

describe("worked by hand", () => {
  const five = [1, 2, 3, 4, 10];
  test.each([
    [five, "gini", 0.4],
    [five, "gini(ranks=upper)", 0.6],
    [five, "cv2", 10 / 16],
    [five, "cv2(bessel=true)", 12.5 / 16],
    [five, "lorenz(p=0.5)", 4.5 / 20],
    [five, "qsr", 10],
    [five, "palma", 5 / 3],
    [five, "polarization", (4 - 1.8 - 1.6) / 3],
    [five, "polarization_curve(p=0.2)", 0.3 - 0.7 / 3],
    [five, "quantile_gap(p=0.9)", 6],
    // Weights (1 − F₋)³ − (1 − F)³ are 61, 37, 19, 7 and 1 in 125.
    [five, "extended_gini(nu=3)", 1 - 230 / 125 / 4],
    [five, "income_gap(side=lower)", 2],
    [five, "compound_polarization(side=both)", 0.4 * 9],
    [five, "compound_middle", 1.8],
    [five, "poverty_rate(of=value, line=2)", 0.2],
    [five, "population_share(of=value, to=2)", 0.4],
    [five, "fgt(alpha=2, of=value, line=4)", (9 + 4 + 1) / 16 / 5],
    [five, "watts(of=value, line=4)", Math.log(64 / 6) / 5],
    [five, "poor_median(of=value, line=4)", 2],
    [five, "median_poverty_gap(of=value, line=4)", 0.5],
    // Shorrocks (1995): Σ(2n − 2i + 1)·gapᵢ / n².
    [five, "sen_shorrocks_thon(of=value, line=4)", (9 * 0.75 + 7 * 0.5 + 5 * 0.25) / 25],
    [five, "richness(type=fgt, alpha=1)", 0.4 / 5],
    [five, "richness(alpha=2)", 0.64 / 5],
    // Mid-ranks 0.9, 0.6, 0.6, 0.3 and 0.1.
    [{ y: five, x: [9, 5, 5, 2, 1] }, "concentration(rank=x)", (2 * 6.1) / 20 - 1],
    [{ y: five, x: [9, 5, 5, 2, 1] }, "concentration_curve(rank=x, p=0.6)", 16.5 / 20],
    [{ y: [0, 0, 1, 3], g: ["a", "a", "b", "b"] }, "entropy_between(alpha=1, groups=g)", Math.log(2)],
    [{ y: [1, 2, 3], w: [1, 2, 1] }, "income_share(of=quantile, from=0.5)", 5 / 8],
  ])("%j: %s", (data, spec, expected) => {
    expectClose(row(data, spec).estimate, expected, 1e-12, spec);
  });

  test("Zenga's index of two equal groups with incomes 0 and 1 is 1 − ∫(1 − 1/2p)dp from ½ to 1", () => {
    expectClose(row([0, 1], "zenga").estimate, (1 + Math.LN2) / 2, 2e-5);
  });

  test("cut-offs are formed in decimal arithmetic, and shown in money", () => {
    const result = row([4100, 28_700, 41_000, 82_000, 123_000], "population_share(of=median, to=0.7)");
    expect(result).toMatchObject({ estimate: 0.4, details: { to: 28_700 } });
    expect(row([0.1, 0.2, 0.3], "poverty_rate(of=mean, line=1)")).toMatchObject({
      estimate: 1 / 3,
      details: { line: 0.2 },
    });
  });

  test("the midpoint rule averages only where F hits p, and passes over rows of no weight", () => {
    const quantile = (data, p) => row(data, `quantile(p=${p})`, { quantileRule: "midpoint" }).estimate;
    expect([0.5, 0.6].map((p) => quantile([1, 2, 4, 8], p))).toEqual([3, 4]);
    expect(quantile({ y: [1, 2, 3, 4, 8], w: [0.1, 0.1, 0, 0.1, 0.1] }, 0.5)).toBe(3);
  });
});

describe("against 50-digit arithmetic", () => {
  const Big = Decimal.clone({ precision: 50 });
  // oxlint-disable-next-line oxc/number-arg-out-of-range -- the language allows 100 digits
  const exact = (x) => new Big(x.toPrecision(45));
  const powerMean = (y, order) => {
    const mean = Big.sum(...y.map(exact)).div(y.length);
    return Big.sum(...y.map((value) => exact(value).div(mean).pow(order))).div(y.length);
  };
  const incomes = { ordinary: [3, 8, 20, 21, 55, 400], "nearly equal": [1, 2, 3, 5, 8, 13].map((k) => 1e6 + k) };

  describe.each(Object.entries(incomes))("%s incomes", (name, base) => {
    // Indices of incomes that differ by 1e-6 are about 1e-12: the differences' own rounding allows no more.
    const tolerance = name === "ordinary" ? 1e-12 : 1e-8;
    test.each([1e-100, 1, 1e100])("entropy and Atkinson keep their digits near their limits, at scale %d", (scale) => {
      const y = base.map((value) => value * scale);
      for (const alpha of [1e-12, -1e-9, 1 - 1e-12, 1 + 1e-9, 0.5, -8, 12]) {
        const order = exact(alpha);
        const entropy = powerMean(y, order)
          .sub(1)
          .div(order.mul(order.sub(1)));
        expectClose(row(y, `entropy(alpha=${alpha})`).estimate, entropy.toNumber(), tolerance, `alpha ${alpha}`);
      }
      for (const epsilon of [1e-9, 1 - 1e-12, 1 + 1e-9, 3, 30]) {
        const order = new Big(1).sub(exact(epsilon));
        const atkinson = new Big(1).sub(powerMean(y, order).pow(new Big(1).div(order)));
        expectClose(
          row(y, `atkinson(epsilon=${epsilon})`).estimate,
          atkinson.toNumber(),
          tolerance,
          `epsilon ${epsilon}`,
        );
      }
    });
  });

  test.each([1e-100, 1e100])("standard errors of relative measures do not depend on a scale of %d", (scale) => {
    const options = {
      design: SURVEY_DESIGN,
      presets: ["karoly-schroeder"],
      measures: ["gini", "polarization", "poverty_rate", "fgt(alpha=2)", "exponential"],
    };
    const [plain, scaled] = ["income", `income * ${scale}`].map((y) => estimate(survey, { ...options, y }).results);
    for (const [k, { measure, se }] of plain.entries()) expectClose(scaled[k].se, se, 1e-7, measure);
  });
});

describe("a measure that is undefined gives null and says why", () => {
  test.each([
    [[0, 0, 1, 2], "mld", /y is zero or negative in 2 rows.*--where "y > 0".*--bottom-code 1/],
    [[-1, 1, 2], "theil", /y is negative in 1 row/],
    [[0, 1, 2], "atkinson(epsilon=1)", /zero or negative in 1 row/],
    [[0, 1, 2], "watts", /zero or negative/],
    [[0, 0, 0], "gini", /the mean is zero/],
    [[0, 0, 0], "theil", /the mean of y is zero/],
    [[-5, 1, 2], "lorenz(p=0.5)", /the mean is negative/],
    [[0, 0, 0, 5], "poverty_rate", /the median is zero/],
    [[0, 1, 2, 3, 4], "qsr", /the income of the bottom 20% is zero/],
    [[9, 10, 11], "group_mean(from=2)", /no one in the sample is in the group/],
    [[9, 10, 11], "income_gap(side=lower)", /the lower group/],
    [[9, 10, 11], "poor_median", /no one in the sample is below the line/],
    [[1, 2, 3], "log(mean - 2)", /logarithm/],
    [[1, 2, 3], "1 / (mean - 2)", /divides by/],
    [[1, 2, 1e300], "entropy(alpha=9)", /no finite value/],
  ])("%j: %s", (y, spec, reason) => {
    expect(row(y, spec)).toMatchObject({ estimate: null, se: null, ci: null, reason: expect.stringMatching(reason) });
  });

  test("a quantile at the largest value keeps its estimate, and has no standard error rather than one of 0", () => {
    expect(row([1, 2, 5, 5, 5], "quantile(p=0.8)")).toMatchObject({
      estimate: 5,
      se: null,
      reason: expect.stringMatching(/top-coded/),
    });
  });

  test("negative values that can take a Gini past 1 are warned of", () => {
    const { results, warnings } = estimate({ y: [-8, 0, 10] }, { y: "y", measures: ["gini"] });
    expectClose(results[0].estimate, 6, 1e-12);
    expect(warnings.join()).toMatch(/negative, so the Gini can exceed 1/);
  });
});

test("equal incomes have no inequality and no sampling error in it", () => {
  const measures = [
    "gini",
    "cv",
    "cv2",
    "theil",
    "mld",
    "atkinson(epsilon=2)",
    "log_variance",
    "zenga",
    "polarization",
    "poverty_rate",
  ];
  for (const result of estimate({ y: [0.7, 0.7, 0.7] }, { y: "y", measures }).results) {
    expect(Math.abs(result.estimate), result.measure).toBeLessThan(1e-12);
    expect(result.se, result.measure).toBeLessThan(1e-12);
  }
});

test.each(builtIns.list("preset").map(({ name }) => name))("the preset %s gives every figure of its layout", (name) => {
  const derive = {
    before_transfers: "income - 2000",
    before_pensions: "income - 4000",
    female: "sex == 'F'",
    age: "age - 10",
  };
  const options = { y: "income", design: SURVEY_DESIGN, prepare: { derive }, presets: [name] };
  const { results, layouts = [] } = estimate(survey, options);
  const cells = layouts.flatMap(({ rows }) => rows.flatMap((line) => line.cells)).filter((cell) => cell !== null);
  expect(results.map(({ measure }) => measure)).toEqual(expect.arrayContaining(cells));
  expect(results.filter(({ se }) => se === null)).toEqual([]);
});
