import { checkDesign, compare, estimate } from "svyineq";
import { describe, expect, test } from "vitest";
import { pps } from "../../packages/designs/src/pps.ts";
import { expectClose, readCsv } from "../support/data.ts";
import { fit } from "./support.ts";

// As in unequal.R.
const data = Object.fromEntries(
  Object.entries(readCsv("survey.csv")).map(([name, cells]) => [name, cells.slice(0, 600)]),
);
const chance = (unit) => ((unit % 7) + 1) / 10.5;
data.unit = data.psu.map((psu, row) => 100 * data.stratum[row] + psu);
data.p = data.unit.map(chance);
data.w = data.p.map((p) => 1 / p);
data.second = data.id.map((id) => Number(id % 3 !== 0));
data.even = data.id.map((id) => data.id.filter((other) => other <= id).length % 2);
data.N = data.id.map(() => 5000);
data.f = data.stratum.map((h) => (h % 4) / 4);

const units = [...new Set(data.unit)];
const pairs = units.flatMap((a) => units.filter((b) => a < b && b - a < 50).map((b) => [a, b]));
const probability = pairs.map(([a, b]) => chance(a) * chance(b) * (1 - ((a + b) % 4) / 20));
const file = { first: pairs.map(([a]) => a), second: pairs.map(([, b]) => b), probability };
const nested = {
  stratum: pairs.map(([a]) => Math.floor(a / 100)),
  i: file.second.map((b) => b % 100),
  j: file.first.map((a) => a % 100),
  probability,
};

const drawn = { type: "pps", probability: "p", strata: "stratum", clusters: "psu" };
const exact = { ...drawn, method: "yates-grundy", clusters: "unit", joint: { file } };
const phases = { type: "twophase", second_phase: { included: "second", strata: "region" } };
const staged = { strata: "stratum", clusters: "psu" };

describe.each([
  ["brewer", drawn, 12602830.552477, 6189656.62241699],
  ["overton", { ...drawn, method: "overton" }, 13373932.0131788, 6502665.79825373],
  ["hartley-rao", { ...drawn, method: "hartley-rao" }, 13005759.0051313, 6360259.80533303],
  ["yates-grundy", exact, 10741591.1729659, 5322301.91303831],
  [
    "yates-grundy, nested labels",
    { ...exact, clusters: "psu", joint: { file: nested, first: "i", second: "j" } },
    10741591.1729659,
    5322301.91303831,
  ],
  [
    "brewer, calibrated",
    { ...drawn, weight: "w", calibration: { categorical: "region", numeric: "age" } },
    4521240.47740164,
    3157771.20006795,
  ],
  ["two phases, rows", { ...phases, fpc: "N" }, 6802617.83069718, 6037962.50347812],
  ["two phases, PSUs", { ...phases, clusters: "unit", fpc: "N" }, 103176612.324357, 65617577.8402378],
  ["two phases, strata", { ...phases, strata: "even", fpc: "N" }, 13913497.7069158, 12345139.2744315],
  ["fractions", { type: "multistage", ...staged, weight: "weight", fraction: "f" }, 85706416.820697, 53381542.2637569],
])("%s", (_, design, whole, women) => {
  const options = { y: "income", design, measures: ["total"], ci: "t" };

  test("gives R survey's standard errors, in a domain too", () => {
    const { results } = estimate(data, { ...options, by: ["sex"] });
    expectClose(results[0].se, whole, 1e-10);
    expectClose(results.find(({ domain }) => domain.sex === "F").se, women, 1e-10);
  });

  test("compares two domains as their difference", () => {
    const difference = `total(where="sex == 'M'") - total(where="sex == 'F'")`;
    const { se } = estimate(data, { ...options, measures: [difference] }).results[0];
    expectClose(compare(data, { ...options, between: { column: "sex", values: ["F", "M"] } }).results[0].se, se, 1e-10);
  });
});

test.each([
  [drawn, /unequal probabilities/],
  [{ ...phases, ...staged, weight: "weight" }, /a second phase/],
])("overlapping waves and resampling refuse %j", (design, reason) => {
  const options = { y: "income", design, measures: ["mean"] };
  expect(() => compare([data, data], { ...options, overlap: true })).toThrow(reason);
  expect(() => estimate(data, { ...options, variance: "jackknife" })).toThrow(reason);
});

describe("unequal probabilities", () => {
  const small = { p: [0.5, 0.25, 1], id: [1, 2, 3], w: [2, 4, 9] };
  const simple = { type: "pps", probability: "p" };

  test.each(["brewer", "overton", "hartley-rao"])("under %s a certainty PSU adds nothing", (method) => {
    const without = fit({ p: [0.5, 0.25] }, { ...simple, method }).variance([3, 1]);
    expectClose(fit(small, { ...simple, method }).variance([3, 1, 1000]), without, 1e-12);
  });

  test("a subsampled certainty PSU gets a warning", () => {
    expect(fit(small, simple).design.warnings).toEqual([]);
    expect(fit(small, { ...simple, weight: "w" }).design.warnings).toEqual([expect.stringMatching(/subsampled/)]);
  });

  test("a negative variance gives no standard error", () => {
    // z = 10 and 8, so Overton's is 2·(0.1·10·1 − 0.9·8·1).
    const columns = { p: [0.9, 0.1], y: [9, 0.8] };
    const [row] = estimate(columns, { y: "y", design: { ...simple, method: "overton" }, measures: ["total"] }).results;
    expect(row).toMatchObject({ se: null, reason: expect.stringMatching(/variance of -12\.[34]/) });
  });

  const joint = (first, second, values) => ({
    method: "yates-grundy",
    clusters: "id",
    joint: { file: { first, second, probability: values } },
  });
  test.each([
    [{ p: [0.5, 25, 1] }, {}, /row 2, column "p": the probability is 25, but must be above 0 and at most 1/],
    [{ id: [1, 1, 3] }, { clusters: "id" }, /is 0.25, but 0.5 at row 1, also in PSU "1"/],
    [{ p: [0.5, 1, 1] }, {}, /only one PSU with a probability under 1/],
    [{}, { clusters: ["id", "w"] }, /only one. Name the PSU alone/],
    [{}, { method: "yates-grundy", clusters: "id" }, /"joint" is missing/],
    [{}, { calibration: { numeric: "id" } }, /Name the calibrated weight/],
    [{}, joint([1], [3], [0.5]), /no joint probability for PSUs "1" and "2"/],
    [{}, joint([1], [2], [0.3]), /row 1.* is 0.3, but must be above 0, and no more than/],
    [{}, joint([1, 2], [2, 1], [0.1, 0.2]), /row 2.*an earlier row gives this pair 0.1/],
    [{}, joint([1, 1], [2, 3], [0.1, 0.4]), /must be 0.5, as these PSUs are drawn independently/],
  ])("refuses %j with %j", (columns, keys, message) => {
    expect(() => fit({ ...small, ...columns }, { ...simple, ...keys })).toThrow(message);
  });

  test("a pair's labels may be padded, and a label that repeats between strata needs its stratum", () => {
    const padded = fit(small, { ...simple, ...joint(["1.0"], ["002"], [0.1]) });
    expectClose(padded.variance([3, 1, 7]), (0.125 / 0.1 - 1) * (6 - 4) ** 2, 1e-12);
    expect(() => fit(data, { ...exact, clusters: "psu" })).toThrow(/does not say which stratum's PSU/);
  });

  test("the check relabels the table of joint probabilities with the data", () => {
    const [first, second] = [
      [1, 3, 3, 4, 6, 6, 6, 7, 7, 8],
      [2, 4, 5, 5, 7, 8, 9, 8, 9, 9],
    ];
    const keys = joint(
      first,
      second,
      first.map((psu) => 1e-5 * psu),
    );
    const examples = [{ ...keys, probability: "probability", strata: "stratum", clusters: "psu" }];
    expect(checkDesign({ ...pps, examples }).failures).toEqual([]);
  });
});

describe("two phases", () => {
  const small = {
    c: [1, 1, 2, 2, 3, 3, 3],
    g: [1, 2, 1, 2, 1, 2, 1],
    w: [2, 2, 3, 3, 4, 4, 5],
    s: [1, 1, 1, 1, 0, 0, 0],
  };
  const y = [3, 8, 1, 9, 4, 20, 6];
  const design = { type: "twophase", weight: "w", clusters: "c", second_phase: { included: "s", strata: "g" } };

  test.each([{}, { strata: "h", clusters: [], fpc: "N" }])(
    "with %j, the variance averages to the first phase's plus that between all second phases",
    (keys) => {
      const columns = { ...small, h: [1, 1, 1, 1, 1, 2, 2], N: [9, 9, 9, 9, 9, 3, 3] };
      const twos = (rows) => rows.flatMap((a) => rows.filter((b) => a < b).map((b) => [a, b]));
      const samples = twos([0, 2, 4, 6]).flatMap((a) => twos([1, 3, 5]).map((b) => [...a, ...b]));
      const total = (weights) => y.reduce((sum, value, row) => sum + value * weights[row], 0);
      const excess = samples.map((rows) => {
        const { design: built, variance } = fit(
          { ...columns, s: y.map((_, row) => Number(rows.includes(row))) },
          { ...design, ...keys },
        );
        return variance(y) - (total(built.weights) - total(small.w)) ** 2;
      });
      const firstPhase = fit(columns, { type: "multistage", weight: "w", clusters: "c", ...keys }).variance(y);
      expectClose(excess.reduce((sum, value) => sum + value) / samples.length, firstPhase, 1e-10);
    },
  );

  test("calibrated final weights give the variance of residuals", () => {
    const final = { ...small, v: [5, 4, 5, 4, null, null, null], x: ["a", "b", "b", "a", null, null, null] };
    const keys = { ...design, second_phase: { ...design.second_phase, weight: "v" } };
    const [a, b] = [(15 + 36) / 9, (32 + 5) / 9];
    const residuals = [3 - a, 8 - b, 1 - b, 9 - a, 0, 0, 0];
    const calibrated = fit(final, { ...keys, calibration: { categorical: "x" } });
    expectClose(calibrated.variance(y), fit(final, keys).variance(residuals), 1e-10);
  });

  test("the rows outside the second phase get no warning", () => {
    const options = { y: "age", design: { ...phases, weight: "weight" }, measures: ["mean"] };
    expect(estimate(data, options).warnings).toEqual([]);
  });

  test("whole PSUs in the second phase get a warning", () => {
    const warnings = (second) => fit({ ...data, second }, { ...phases, ...staged, weight: "weight" }).design.warnings;
    expect(warnings(data.second)).toEqual([]);
    expect(warnings(data.psu.map((psu) => psu % 2))).toEqual([expect.stringMatching(/whole PSUs/)]);
  });

  test.each([
    [{ s: [1, 2, 1, 1, 0, 0, 0] }, {}, /row 2, column "s": the value is 2/],
    [{ s: [1, 1, 1, 0, 0, 0, 0] }, {}, /stratum "2" has 1 of its 3 rows in the second phase, so its variance/],
    [{ s: [1, 0, 1, 0, 0, 0, 0] }, {}, /0 of its 3 rows in the second phase, so its total/],
    [{}, { calibration: { categorical: "g" } }, /needs the final, calibrated weight/],
  ])("refuses %j with %j", (columns, keys, message) => {
    expect(() => fit({ ...small, ...columns }, { ...design, ...keys })).toThrow(message);
  });
});

describe("sampling fractions", () => {
  const small = { c: [1, 1, 2, 2], f: [0.5, 0.5, 0.5, 0.5], k: [0.25, 0.25, 1, 1], N: [4, 4, 4, 4] };
  const design = { type: "multistage", clusters: "c", fraction: ["f", "k"] };

  test("give the weights, and each stage's variance", () => {
    const { design: built, variance } = fit(small, design);
    expect([...built.weights]).toEqual([8, 8, 2, 2]);
    // z = 8, 24, 4, 10.
    expectClose(variance([1, 3, 2, 5]), 0.5 * 18 ** 2 + 0.5 * 0.75 * 16 ** 2, 1e-12);
  });

  test.each([
    [{ f: [50, 50, 50, 50] }, {}, /the sampling fraction is 50, but must be from 0 to 1/],
    [{ k: [0.25, 0.5, 1, 1] }, {}, /row 2, column "k": the sampling fraction is 0.5, but 0.25 at row 1/],
    [{ f: [0, 0, 0, 0] }, {}, /with replacement gives no weight/],
    [{}, { fpc: "N" }, /both given/],
  ])("refuses %j with %j", (columns, keys, message) => {
    expect(() => fit({ ...small, ...columns }, { ...design, ...keys })).toThrow(message);
  });
});
