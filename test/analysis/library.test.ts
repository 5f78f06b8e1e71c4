import { tableFromArrays } from "apache-arrow";
import { builtIns, defineMeasure, estimate, InputError, param } from "svyineq";
import { describe, expect, test } from "vitest";
import { expectClose, readCsv, SURVEY_DESIGN } from "../support/data.ts";

const survey = readCsv("survey.csv");
const base = { y: "income", design: SURVEY_DESIGN };
const sum = (values) => values.reduce((total, value) => total + value, 0);

/** The with-replacement covariance of two sets of u*, written out from its definition. */
function covarianceOf(a, b) {
  let covariance = 0;
  for (const stratum of new Set(survey.stratum)) {
    const rows = [...survey.id.keys()].filter((i) => survey.stratum[i] === stratum);
    const psus = [...new Set(rows.map((i) => survey.psu[i]))];
    const [za, zb] = [a, b].map((u) =>
      psus.map((psu) => sum(rows.filter((i) => survey.psu[i] === psu).map((i) => survey.weight[i] * u[i]))),
    );
    const n = psus.length;
    covariance += (n / (n - 1)) * sum(za.map((z, k) => (z - sum(za) / n) * (zb[k] - sum(zb) / n)));
  }
  return covariance;
}

test("standard errors and the joint covariance across measures and domains are those of the rows' u*", () => {
  const measures = [
    "gini",
    "poverty_rate",
    "poverty_line",
    "income_share(of=mean, to=0.5, reference=population) / fgt(alpha=1)",
  ];
  const { results, covariance, influence } = estimate(survey, {
    ...base,
    measures,
    by: "sex",
    covariance: true,
    influence: true,
  });
  expect(results).toHaveLength(12);
  results.forEach((row, i) => {
    expectClose(row.se ** 2, covarianceOf(influence[i], influence[i]), 1e-10, row.measure);
    for (let j = 0; j < 12; j += 5)
      expectClose(covariance[i][j], covarianceOf(influence[i], influence[j]), 1e-9, row.measure);
  });
});

test("an Arrow table gives what plain arrays give", () => {
  const { income, weight, stratum, psu, region } = survey;
  const options = { ...base, by: "region", measures: ["gini", "median"] };
  expect(estimate(tableFromArrays({ income, weight, stratum, psu, region }), options).results).toEqual(
    estimate(survey, options).results,
  );
});

test("the caller's arrays are left as they were", () => {
  const data = { y: Float64Array.of(5, 1, 9, 3), w: Float64Array.of(1, 2, 3, 4) };
  estimate(data, { y: "y", design: { type: "weighted", weight: "w" }, size: "w", topCode: 4 });
  expect(data).toEqual({ y: Float64Array.of(5, 1, 9, 3), w: Float64Array.of(1, 2, 3, 4) });
});

describe("domains", () => {
  test("by, where and where= give one answer", () => {
    const measures = ["gini", "median"];
    const by = estimate(survey, { ...base, measures, by: ["region", "sex"] }).results.filter(
      ({ domain }) => domain.region === "West" && domain.sex === "F",
    );
    const condition = "region == 'West' and sex == 'F'";
    const where = estimate(survey, { ...base, measures, where: condition }).results;
    const inner = estimate(survey, {
      ...base,
      measures: measures.map((name) => `${name}(where="${condition}")`),
    }).results;
    for (const other of [where, inner]) {
      expect(other.map(({ estimate: value, se, df, n }) => [value, se, df, n])).toEqual(
        by.map(({ estimate: value, se, df, n }) => [value, se, df, n]),
      );
    }
  });

  test("a level that no row has makes none", () => {
    const data = {
      name: "labelled",
      rows: 4,
      columns: ["y", "g"],
      numbers: () => Float64Array.of(1, 3, 10, 30),
      labels: () => ({ codes: Int32Array.of(0, 0, 2, 2), levels: ["a", "b", "c"] }),
      locate: String,
    };
    const { results } = estimate(data, { y: "y", design: { type: "srs" }, by: ["g"], measures: ["mean"] });
    expect(results.map(({ domain, estimate: mean }) => [domain.g, mean])).toEqual([
      [undefined, 11],
      ["a", 2],
      ["c", 20],
    ]);
  });

  test("they come in numeric or natural order, and rows without one are counted", () => {
    const order = (g) => estimate({ y: g.map((_, i) => i), g }, { y: "y", by: "g", measures: ["mean"] });
    expect(order([10, -2, 9, 1.5]).results.map(({ domain }) => domain.g)).toEqual([undefined, "-2", "1.5", "9", "10"]);
    const { results, warnings } = order(["r10", "R9", null, "a"]);
    expect(results.map(({ domain, n }) => [domain.g, n])).toEqual([
      [undefined, 4],
      ["a", 1],
      ["R9", 1],
      ["r10", 1],
    ]);
    expect(warnings).toContain("g is missing in 1 row, counted in the whole population but in no domain.");
  });

  test("one that lies in a single PSU has no standard error rather than one of 0", () => {
    const [row] = estimate(survey, { ...base, measures: ["mean"], where: "stratum == 3 and psu == 2" }).results;
    expect(row).toMatchObject({ se: null, ci: null, df: 0, reason: expect.stringMatching(/single PSU/) });
    expect(row.estimate).toBeGreaterThan(0);
  });

  test("more than the limit are refused", () => {
    const id = Float64Array.from({ length: 100_001 }, (_, i) => i);
    expect(() => estimate({ id }, { y: "id", by: "id" })).toThrow(/more than the limit of 100,000 domains/);
  });
});

describe("preparing incomes", () => {
  const data = { y: [1, 2, 3, 4, 5, 6, 7, 8, 9, 100], size: [1, 1, 1, 1, 1, 1, 1, 1, 1, 4] };
  const run = (options) => estimate(data, { y: "y", measures: ["mean"], ...options });

  test.each([
    [
      { trimAbove: "p90" },
      5,
      9,
      /--trim-above: y in 1 row is left out for being above 9\. That is p90, taken as fixed/,
    ],
    [{ trimBelow: 3 }, 142 / 8, 8, /--trim-below: y in 2 rows is left out for being below 3\./],
    [{ topCode: 10 }, 5.5, 10, /--top-code: y in 1 row is lowered to 10\./],
    [{ bottomCode: "p30" }, 14.8, 10, /--bottom-code: y in 2 rows is raised to 3\./],
  ])("%j is applied, reported and recorded", (options, mean, n, warning) => {
    const { results, warnings, settings } = run(options);
    expect(results[0]).toMatchObject({ estimate: mean, n });
    expect(warnings.join()).toMatch(warning);
    expect(settings).toMatchObject(
      Object.fromEntries(Object.entries(options).map(([key, value]) => [key, String(value)])),
    );
  });

  test("size multiplies the weights, and y may be arithmetic", () => {
    expectClose(run({ y: "y / sqrt(size)", size: "size" }).results[0].estimate, (45 + 4 * 50) / 13, 1e-15);
  });

  test("a condition as y is missing, not false, where its column is missing", () => {
    const { results, warnings } = estimate({ y: [1, 5, null, 7] }, { y: "y > 2", measures: ["mean"] });
    expect(results[0]).toMatchObject({ estimate: 2 / 3, n: 3 });
    expect(warnings.join()).toMatch(/missing in 1 row/);
  });

  test("arithmetic that fails on a row is located, not dropped", () => {
    expect(() => run({ y: "log(y - 1)" })).toThrow(/row 1: "log\(y - 1\)" has no finite value/);
    expect(() => run({ y: "sqrt(8 - y)" })).toThrow(/row 9: .* has no finite value/);
  });
});

test("Woodruff's interval maps the t interval of the proportion through the quantiles", () => {
  // The proportion's standard error is √(0.25/99) and t on 99 df is 1.984, so its limits are 0.4003 and 0.5997.
  const y = Array.from({ length: 100 }, (_, i) => (i + 1) ** 2);
  expect(estimate({ y }, { y: "y", measures: ["median"] }).results[0]).toMatchObject({
    ci: [41 ** 2, 60 ** 2],
    interval: "woodruff",
  });
  expect(estimate({ y }, { y: "y", measures: ["median"], ci: "t" }).results[0].interval).toBe("t");
});

test("a list gives a row for each value, labelled as if typed alone", () => {
  const { results } = estimate(survey, { ...base, measures: ["fgt(alpha=[0, 1], line=[0.5, 0.6]) * 100"] });
  expect(results.map(({ measure }) => measure)).toEqual([
    "fgt(alpha=0, line=0.5) * 100",
    "fgt(alpha=0, line=0.6) * 100",
    "fgt(alpha=1, line=0.5) * 100",
    "fgt(alpha=1, line=0.6) * 100",
  ]);
});

test.each([
  [{ y: [1, "2"] }, {}, /row 2, column "y": "2" is not a number/],
  [{ y: [1, 2], w: [1] }, {}, /equal length/],
  [[{ y: 1 }], {}, /as columns/],
  [{ y: [] }, {}, /has no rows/],
  [{ y: [1, 2] }, { mesures: ["gini"] }, /unknown option "mesures". Did you mean "measures"/],
  [{ y: [1, 2] }, { level: 95 }, /"level" is 95, but must be a number > 0 and < 1/],
])("bad input to the library is an InputError: %j %j", (data, options, message) => {
  const call = () => estimate(data, { y: "y", ...options });
  expect(call).toThrow(message);
  expect(call).toThrow(InputError);
});

test.each([
  ["woodruff", "t"],
  ["auto", "skewed"],
])("under %s, arithmetic on one quantile gets the image of its interval, unless it turns within it", (ci, ofRatio) => {
  const y = Array.from({ length: 100 }, (_, i) => (i + 1) ** 2);
  const measures = ["poverty_line", "1 / median", "abs(median - 2400)", "median / mean"];
  expect(estimate({ y }, { y: "y", measures, ci }).results).toMatchObject([
    { interval: "woodruff", ci: [1008.6, 2160] },
    { interval: "woodruff", ci: [1 / 3600, 1 / 1681] },
    { interval: "t" },
    { interval: ofRatio },
  ]);
});

test.each(["linearized", "jackknife", "bootstrap"])(
  "a poverty line's interval is 0.6 times the median's: %s",
  (variance) => {
    const { results } = estimate(survey, { ...base, measures: ["median", "poverty_line"], by: "sex", variance });
    for (const row of results.filter(({ measure }) => measure === "poverty_line")) {
      for (const end of [0, 1]) expectClose(row.ci[end], 0.6 * results[0].ci[end], 1e-12);
    }
  },
);

test.each(["jackknife", "bootstrap"])(
  "the %s does not give a quantile on a top code a standard error of 0",
  (variance) => {
    const y = Array.from({ length: 200 }, (_, i) => Math.min(i, 100));
    const [row] = estimate({ y }, { y: "y", measures: ["quantile(p=0.9)"], variance }).results;
    expect(row).toMatchObject({ estimate: 100, se: null, ci: null, reason: expect.stringMatching(/top-coded/) });
  },
);

test.each([
  ["a name in place of a column", (sample) => sample.of("age").mean(), /param\.column/],
  ["a column in place of its values", (sample, { x }) => sample.mean((y) => y < x), /column age was used as a value/],
])("a measure that uses %s is stopped, and does not estimate 0", (_, body, message) => {
  const slip = defineMeasure({
    name: "slip",
    summary: "A mistake",
    params: { x: param.column("numbers") },
    estimate: body,
  });
  expect(() => estimate(survey, { ...base, measures: ["slip(x=age)"] }, builtIns.with(slip))).toThrow(message);
});
