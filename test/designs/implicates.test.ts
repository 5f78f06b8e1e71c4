import { compare, estimate } from "svyineq";
import { expect, test } from "vitest";
import { expectClose } from "../support/data.ts";

// Three completed copies of five rows: means 3, 4 and 5, whose variances s²/5 are 0.5, 2 and 4.7.
const COPIES = [
  [1, 2, 3, 4, 5],
  [1, 2, 3, 5, 9],
  [1, 2, 3, 6, 13],
];
const stack = (copies) => ({
  y: copies.flat(),
  copy: copies.flatMap((rows, k) => rows.map(() => k + 1)),
  id: copies.flatMap((rows) => rows.map((_, i) => i)),
  w: copies.flat().map(() => 1),
});
const options = (implicates = {}, design = { type: "srs" }) => ({
  y: "y",
  measures: ["mean"],
  design: { ...design, implicates: { column: "copy", ...implicates } },
});
const WITHIN = (0.5 + 2 + 4.7) / 3;

test("Rubin's rules add 4/3 of the variance between three implicates", () => {
  const [row] = estimate(stack(COPIES), options()).results;
  expect(row).toMatchObject({ estimate: 4, n: 5 });
  expectClose(row.se ** 2, WITHIN + 4 / 3, 1e-12);
});

test("the degrees of freedom are Barnard and Rubin's", () => {
  // λ = (4/3)/(56/15) = 5/14. Rubin's: 2/λ² = 15.68. Observed: (5/7)·4·(9/14) = 90/49. t from R's qt.
  const [row] = estimate(stack(COPIES), { ...options(), ci: "t" }).results;
  expectClose(row.df, 1 / (1 / 15.68 + 49 / 90), 1e-12);
  expectClose(row.ci[1], 4 + 5.33073904 * Math.sqrt(56 / 15), 1e-6);
});

test("the SCF's variant takes the sampling variance from the first implicate", () => {
  const [row] = estimate(stack(COPIES), options({ sampling_variance: "first" })).results;
  expect(row.estimate).toBe(4);
  expectClose(row.se ** 2, 0.5 + 4 / 3, 1e-12);
});

test("identical implicates give the result of one", () => {
  const [row] = estimate(stack([COPIES[0], COPIES[0]]), options()).results;
  expect(row.df).toBe(4);
  expectClose(row.se ** 2, 0.5, 1e-12);
});

test("covariances are pooled as variances are", () => {
  const { covariance } = estimate(stack(COPIES), { ...options(), measures: ["mean", "total"], covariance: true });
  expectClose(covariance[0][1], 5 * (WITHIN + 4 / 3), 1e-12);
});

test("independent samples are each pooled, and then compared", () => {
  const [row] = compare([stack(COPIES), stack(COPIES)], options()).results;
  expectClose(row.se ** 2, 2 * (WITHIN + 4 / 3), 1e-12);
  expectClose(row.df, 2 / (1 / 15.68 + 49 / 90), 1e-12);
});

test("overlapping waves are compared in each implicate, and then pooled", () => {
  // Doubling every income makes each row's change its old income.
  const doubled = stack(COPIES.map((rows) => rows.map((y) => 2 * y)));
  const panel = { ...options({}, { type: "multistage", weight: "w", clusters: "id" }), overlap: true };
  const [row] = compare([stack(COPIES), doubled], panel).results;
  expect(row).toMatchObject({ estimate: 4, sides: [4, 8] });
  expectClose(row.se ** 2, WITHIN + 4 / 3, 1e-12);
  expect(() => compare([stack(COPIES), stack(COPIES.slice(1))], panel)).toThrow(/number of implicates is 3 .* and 2/);
});

test("implicates of unequal size are refused", () => {
  expect(() => estimate(stack([COPIES[0], [1, 2]]), options())).toThrow(/implicate "2" has 2 rows and "1" has 5/);
});

test("the implicate may be worked out from other columns, as the SCF's must be", () => {
  const data = stack(COPIES);
  const record = data.id.map((id, row) => 10 * id + data.copy[row]);
  const [row] = estimate({ ...data, record }, options({ column: "record - 10 * id" })).results;
  expectClose(row.se ** 2, WITHIN + 4 / 3, 1e-12);
  expect(() => estimate(data, options({ column: "copi" }))).toThrow(/"implicates.column".*Did you mean "copy"/);
});
