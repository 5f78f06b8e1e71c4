import { estimate } from "svyineq";
import { expect, test } from "vitest";

// The means are 2 and 4, with sampling variances of 1/3 and 4/3; the variance between them is 2.
const imputed = { y: [1, 2, 3, 2, 4, 6], m: [1, 1, 1, 2, 2, 2] };

test.each([
  ["average", 5 / 6],
  ["first", 1 / 3],
])("implicates follow Rubin's rules, with the %s sampling variance", (sampling_variance, within) => {
  const design = { type: "srs", implicates: { column: "m", sampling_variance } };
  const [row] = estimate(imputed, { y: "y", measures: ["mean"], design }).results;
  const lost = 3 / (within + 3);
  expect(row.estimate).toBe(3);
  expect(row.se).toBeCloseTo(Math.sqrt(within + 3), 12);
  expect(row.df).toBeCloseTo(1 / (lost ** 2 + 1 / ((3 / 5) * 2 * (1 - lost))), 12);
});

// In B the total is 7 and the mean 3.5. Its replicates give 6, 8 and nothing, or 3, 4 and nothing.
const data = {
  g: ["A", "A", "B", "B"],
  y: [1, 2, 3, 4],
  w: [1, 1, 1, 1],
  r1: [2, 0, 2, 0],
  r2: [0, 2, 0, 2],
  r3: [2, 2, null, null],
};
function inB(measure: string, rule: string, variance?: "linearized") {
  const design = {
    type: "replicate",
    weight: "w",
    replicates: { columns: "r*", method: "brr", blank: "zero", undefined: rule },
  };
  return estimate(data, { y: "y", measures: [measure], where: "g == 'B'", design, variance }).results[0];
}

test("a replicate that is blank in a domain is named", () => {
  expect(inB("mean", "fail")).toMatchObject({ estimate: 3.5, se: null, reason: expect.stringContaining("r3") });
});

test("under skip it is left out, when estimates are recomputed", () => {
  expect(inB("mean", "skip").se).toBeCloseTo(0.5, 12);
  expect(inB("total", "skip").se).toBeCloseTo(1, 12);
  expect(inB("mean", "skip", "linearized")).toMatchObject({ estimate: 3.5, se: null });
});

test("calibration holds for rows counted as persons", () => {
  const households = { y: [1, 1, 1, 1], size: [1, 2, 3, 5], w: [2, 3, 4, 5] };
  const design = { type: "weighted", weight: "w", calibration: { numeric: "size" } };
  const [row] = estimate(households, { y: "y", size: "size", measures: ["total"], design }).results;
  expect(row.estimate).toBe(45);
  expect(row.se).toBeCloseTo(0, 10);
});

test("replicates on another scale than the full weights are warned of when estimates are recomputed", () => {
  const data = { y: [1, 2, 3], w: [1, 1, 1], r1: [4, 5, 6], r2: [6, 5, 4] };
  const design = { type: "replicate", weight: "w", replicates: { columns: "r*", method: "brr" } };
  expect(estimate(data, { y: "y", measures: ["total"], design }).warnings.join()).toMatch(
    /add up to 5 times the full weights/,
  );
});
