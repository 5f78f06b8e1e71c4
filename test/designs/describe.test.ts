import { describeSurvey, finish, resolveDesign, toColumnSource } from "@svyineq/core/internal";
import { designs } from "@svyineq/designs";
import { expect, test } from "vitest";
import { descriptionText } from "../../packages/report/src/formats/description.ts";
import type { Columns } from "./support.ts";

function described(columns: Columns, spec: object) {
  const data = toColumnSource(columns);
  return finish(describeSurvey(data, resolveDesign(spec, designs, data)));
}

const clustered = { type: "multistage", weight: "w", strata: "h", clusters: "c" };
const sample = { h: [1, 1, 1, 2, 2, 2], c: [1, 1, 2, 1, 2, 3], w: [1, 1, 2, 2, 2, 4] };

// Two strata of two rows, in four half-samples.
const halves = { w: [1, 1, 1, 1], r1: [2, 0, 2, 0], r2: [2, 0, 0, 2], r3: [0, 2, 2, 0], r4: [0, 2, 0, 2] };
const replicated = (keys = {}) => ({
  type: "replicate",
  weight: "w",
  replicates: { columns: "r*", method: "brr", ...keys },
});

test("counts strata and PSUs, and gives the spread of the weights", () => {
  const description = described(sample, clustered);
  expect(description).toMatchObject({ rows: 6, df: 3, warnings: [], weights: { sum: 12, min: 1, median: 2, max: 4 } });
  expect(description.clusters).toMatchObject({ strata: 2, psus: 5, rows_per_psu: { min: 1, median: 1, max: 2 } });
  expect(description.weights.kish).toBeCloseTo((6 * 30) / 144, 12);
  expect(descriptionText(description)).toMatch(/^PSUs +5\n[^]*^Kish effect +1\.25 [^]*Nothing looks wrong/m);
});

test("finds that half-samples fit BRR", () => {
  const description = described(halves, replicated());
  expect(description).toMatchObject({
    df: 3,
    warnings: [],
    replicates: { count: 4, relative_sum: [1, 1], scale_check: 1 },
  });
  expect(descriptionText(description)).toMatch(/^Scale +0\.25$/m);
});

test("describes the first implicate", () => {
  const description = described(
    { m: [10, 10, 2, 2, 2], w: [5, 5, 1, 1, 1] },
    { type: "weighted", weight: "w", implicates: { column: "m" } },
  );
  expect(description).toMatchObject({ implicates: 2, rows: 3, weights: { sum: 3 } });
  expect(description.warnings).toEqual([expect.stringContaining('"2" has 3 rows, "10" has 2 rows')]);
});

test.each([
  [{ w: [1, 0, 2, 2, 0, 4] }, /weight is 0 in 2 rows, first at row 2/],
  [{ w: [1, 1, 2, 2, 2, 92] }, /over 20 times the median in 1 row. The largest, at row 6, is 92%/],
  [{ c: [1, 1, 1, 1, 2, 3] }, /stratum "1" has only one PSU/],
  [{ c: [1, 2, 3, 3, 4, 5] }, /1 label \("3"\) can be found in several strata/],
])("warns of %j", (columns, warning) => {
  expect(described({ ...sample, ...columns }, clustered).warnings).toEqual([expect.stringMatching(warning)]);
});

test.each([
  [{ r4: [0, 0, 0, 0] }, {}, /Zero in every row: 1 replicate \(r4\)/],
  [{ r4: halves.r2 }, {}, /earlier replicate: 1 replicate \(r4 = r2\)/],
  [{ r4: halves.w }, {}, /same as the full weights: 1 replicate \(r4\)/],
  [{ r4: [0, 2, 0, 5] }, {}, /sum that is off.*\(r4\)/],
  [{ r4: [-1, 3, 0, 2] }, {}, /Negative: 1 replicate weight/],
  [{ w: [2, 2, 2, 2] }, {}, /usual sum is 0.5 times/],
  [{}, { method: "fay", rho: 0.5 }, /scale check is 4, not about 1, so standard errors may be 2 times/],
])("warns of the replicates %j with %j", (columns, keys, warning) => {
  expect(described({ ...halves, ...columns }, replicated(keys)).warnings).toEqual([expect.stringMatching(warning)]);
});

test("still refuses what leaves nothing to describe", () => {
  expect(() => described({ ...sample, h: [1, 1, null, 2, 2, 2] }, clustered)).toThrow(/stratum is missing/);
  expect(() => described({ ...sample, w: [0, 0, 0, 0, 0, 0] }, clustered)).toThrow(/every weight is 0/);
});
