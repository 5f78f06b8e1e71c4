import { toColumnSource } from "@svyineq/core/internal";
import { designs } from "@svyineq/designs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { fit } from "./support.ts";

const clustered = { type: "multistage", weight: "w", strata: "h", clusters: "c" };
const ones = (n: number) => Array<number>(n).fill(1);

describe("rows as units", () => {
  // The squared deviations of y add up to 14.
  const y = [1, 2, 3, 6];

  test("a simple random sample has the variance N²(1 − n/N)s²/n", () => {
    expect(fit({ y }, { type: "srs" }).variance(y)).toBeCloseTo((4 / 3) * 14, 12);
    const { design, variance } = fit({ y }, { type: "srs", population: 20 });
    expect([...design.weights]).toEqual([5, 5, 5, 5]);
    expect(variance(y)).toBeCloseTo((400 * 0.8 * (14 / 3)) / 4, 10);
    expect(fit({ y }, { type: "srs", population: 4 }).variance(y)).toBe(0);
  });

  test("a population smaller than the sample is refused", () => {
    expect(() => fit({ y }, { type: "srs", population: 3 })).toThrow(
      /4 rows, more than the population of 3.*--population/,
    );
  });

  test("rows outside a domain count as zeros", () => {
    const { variance, coverage } = fit({ w: [2, 1, 2, 1] }, { type: "weighted", weight: "w" });
    // z = 2, 0, 6, 0 has the mean 2.
    expect(variance([1, 0, 3, 0])).toBeCloseTo((4 / 3) * (0 + 4 + 16 + 4), 12);
    expect(coverage([1, 0, 3, 0])).toEqual({ psus: 2, df: 1 });
  });
});

describe("strata and PSUs", () => {
  const data = {
    h: ["A", "A", "B", "A", "B", "B"],
    c: [1, 2, 1, 1, 2, 3],
    w: [1, 1, 2, 1, 2, 2],
    N: [4, 4, 6, 4, 6, 6],
  };
  // PSU totals: 4 and 8 in A; 2, 4 and 12 in B.
  const y = [1, 8, 1, 3, 2, 6];

  test("PSU labels are nested in strata", () => {
    const { design, variance, coverage } = fit(data, clustered);
    expect(variance(y)).toBeCloseTo(2 * 8 + 1.5 * 56, 12);
    expect(coverage(y)).toEqual({ psus: 5, df: 3 });
    expect(coverage([1, 0, 1, 1, 1, 0])).toEqual({ psus: 3, df: 1 });
    expect(design.description).toBe("stratified multistage, 2 strata, 5 PSUs");
    expect([...design.clusters!.psuOf]).toEqual([0, 1, 2, 0, 3, 4]);
    expect(design.clusters!.incomplete).toBeUndefined();
  });

  test("population counts give the correction, and the weights", () => {
    expect(fit(data, { ...clustered, fpc: "N" }).variance(y)).toBeCloseTo(50, 12);
    expect([...fit(data, { ...clustered, weight: undefined, fpc: "N" }).design.weights]).toEqual([2, 2, 2, 2, 2, 2]);
  });

  test("a large common level costs no digits", () => {
    const { variance } = fit({ h: [1, 1, 1], c: [1, 2, 3], w: ones(3) }, clustered);
    expect(variance([1e12 + 1, 1e12 + 2, 1e12 + 3])).toBe(3);
  });

  test("any labels give the textbook sum", () => {
    const row = fc.tuple(fc.nat(12), fc.nat(40), fc.integer({ min: -5, max: 5 }));
    const agrees = (rows: [number, number, number][]) => {
      const strata = new Map<number, Map<number, number>>();
      for (const [h, c, value] of rows) {
        const psus = strata.get(h) ?? new Map<number, number>();
        strata.set(h, psus.set(c, (psus.get(c) ?? 0) + value));
      }
      fc.pre(strata.size > 1);
      let expected = 0;
      for (const psus of strata.values()) {
        for (const a of psus.values())
          for (const b of psus.values()) expected += (a - b) ** 2 / 2 / (psus.size - 1 || 1);
      }
      const [h, c, values] = [0, 1, 2].map((j) => rows.map((cells) => cells[j]));
      const { variance } = fit({ h, c, w: ones(rows.length) }, { ...clustered, lonely: "certainty" });
      expect(variance(values)).toBeCloseTo(expected, 8);
    };
    fc.assert(fc.property(fc.array(row, { minLength: 2, maxLength: 300, size: "max" }), agrees));
  });

  test.each([
    [{ h: ["A", null, "B", "A", "B", null] }, {}, /row 2, column "h": the stratum is missing, as in 1 other row/],
    [{ c: [1, 2, 1, 1, null, 3] }, {}, /row 5, column "c": the PSU is missing/],
    [{ c: [1, 1, 1, 1, 2, 3] }, {}, /row 1: stratum "A" has only one PSU.*--lonely \(design key "lonely"\)/],
    [{ c: ones(6) }, { lonely: "average" }, /same holds for stratum "B". No two PSUs/],
    [{ N: [4, 4, 6, 5, 6, 6] }, { fpc: "N" }, /row 4, column "N": the population count is 5, but 4 at row 1/],
    [{ N: [4, 4, 2, 4, 2, 2] }, { fpc: "N" }, /row 3.* is 2, but stratum "B" has 3 PSUs in the sample/],
    [{ N: [0.5, 0.5, 0.5, 0.5, 0.5, 0.5] }, { fpc: "N" }, /not a sampling fraction/],
    [{ N: [4, null, 6, 4, 6, 6] }, { fpc: "N" }, /row 2, column "N": the population count is missing/],
    [{}, { weight: undefined }, /the weight is missing.*--weight/],
    [{}, { fpc: ["N", "N", "N"] }, /"fpc" has 3 columns/],
    [{}, { clusters: ["c", "c"] }, /names "c" twice/],
  ])("refuses %j with %j", (columns, keys, message) => {
    expect(() => fit({ ...data, ...columns }, { ...clustered, ...keys })).toThrow(message);
  });
});

describe("a stratum with one PSU", () => {
  const data = { h: ["A", "A", "B"], c: [1, 2, 1], w: ones(3) };
  const y = [1, 3, 8];

  test.each([
    ["certainty", 4],
    ["average", 8],
    ["adjust", 4 + (8 - 4) ** 2],
  ])("under %s", (lonely, expected) => {
    const { design, variance, covariance } = fit(data, { ...clustered, lonely });
    expect(variance(y)).toBeCloseTo(expected, 12);
    expect(covariance(y, [1, 0, 2])).toBeCloseTo(covariance([1, 0, 2], y), 12);
    expect(design.warnings).toEqual([expect.stringContaining('stratum "B"')]);
    expect(design.clusters!.incomplete === undefined).toBe(lonely === "certainty");
  });

  test("needs no rule if it is the whole stratum", () => {
    const { design, variance } = fit({ ...data, N: [4, 4, 1] }, { ...clustered, fpc: "N" });
    expect(variance(y)).toBeCloseTo(2, 12);
    expect(design.warnings).toEqual([]);
  });
});

describe("later stages", () => {
  // A has 2 PSUs of 4; B is one PSU taken with certainty. Half of each PSU's rows are sampled.
  const data = {
    h: ["A", "A", "A", "A", "B", "B", "B"],
    c: [1, 1, 2, 2, 1, 1, 1],
    N: [4, 4, 4, 4, 1, 1, 1],
    M: [4, 4, 4, 4, 6, 6, 6],
    w: ones(7),
  };
  const y = [1, 3, 4, 8, 1, 2, 6];
  const spec = { ...clustered, fpc: ["N", "M"] };

  test("add their variance times the earlier sampling fractions", () => {
    const { design, variance } = fit(data, spec);
    expect(variance(y)).toBeCloseTo(0.5 * 64 + 0.5 * 0.5 * (4 + 16) + 0.5 * 1.5 * 14, 12);
    expect(design.clusters!.incomplete).toMatch(/later stages/);
  });

  test("give a certainty PSU's degrees of freedom", () => {
    const { coverage } = fit(data, spec);
    expect(coverage(y)).toEqual({ psus: 5, df: 3 });
    expect(coverage([0, 0, 0, 0, 1, 1, 1])).toEqual({ psus: 3, df: 2 });
  });

  test("are ignored when the first stage is with replacement", () => {
    const { design } = fit(
      { ...data, s: [1, 1, 1, 1, 1, 1, 1] },
      { ...clustered, clusters: ["c", "s"], lonely: "certainty" },
    );
    expect(design.units!.count).toBe(3);
  });

  test("name a PSU with one sampled unit", () => {
    const columns = { ...data, s: [1, 1, 1, 2, 1, 2, 3] };
    expect(() => fit(columns, { ...spec, clusters: ["c", "s"] })).toThrow(
      /PSU "1" of stratum "A" has only one stage-2 unit/,
    );
  });

  test("go three deep", () => {
    const columns = { c: [1, 1, 1, 1, 2, 2, 2, 2], s: [1, 1, 2, 2, 1, 1, 2, 2], N: Array<number>(8).fill(4) };
    const { variance } = fit(columns, { type: "multistage", clusters: ["c", "s"], fpc: ["N", "N", "N"] });
    // Each weight is 8, each fraction a half, and each pair adds (1 − f) times its squared difference.
    expect(variance([1, 2, 3, 5, 0, 0, 1, 4])).toBeCloseTo(64 * (36 / 2 + (25 + 25) / 4 + (1 + 4 + 9) / 8), 9);
  });
});

describe("calibration", () => {
  const data = { g: ["a", "a", "b", "b", "b"], x: [1, 2, 3, 4, 6], w: [2, 2, 1, 1, 1] };
  const calibrated = (calibration: object, columns = {}) =>
    fit({ ...data, ...columns }, { type: "weighted", weight: "w", calibration });
  const y = [1, 3, 2, 4, 9];

  test("post-stratification leaves the deviations from the cells' means", () => {
    // w·e = −2, 2, −3, −1, 4.
    expect(calibrated({ categorical: "g" }).variance(y)).toBeCloseTo((5 / 4) * 34, 10);
  });

  test("a known total has no variance", () => {
    expect(calibrated({ categorical: "g", numeric: "x" }).variance(data.x)).toBeCloseTo(0, 20);
  });

  test("collinear, constant and shifted variables change nothing", () => {
    const extra = {
      copy: data.g,
      far: data.x.map((x) => 1e9 + x),
      flat: [0.1, 0.1, 0.1, 0.1, 0.1],
      zero: [0, 0, 0, 0, 0],
    };
    const redundant = calibrated({ categorical: ["g", "copy"], numeric: ["far", "flat", "zero", "x"] }, extra);
    expect(redundant.variance(y)).toBeCloseTo(calibrated({ categorical: "g", numeric: "x" }).variance(y), 9);
  });

  test("a row of zero weight stays out of the regression", () => {
    // w·e = −2, 2, −1, 1, 0.
    expect(calibrated({ categorical: "g" }, { w: [2, 2, 1, 1, 0] }).variance(y)).toBeCloseTo((5 / 4) * 10, 10);
  });

  test.each([
    [{}, {}, /names no variable/],
    [{ categorical: "g", intercept: false }, {}, /intercept" is false/],
    [{ numeric: "x" }, { x: [1, null, 3, 4, 6] }, /row 2, column "x": the calibration variable is missing/],
    [{ categorical: "g" }, { g: ["a", "a", null, "b", "b"] }, /row 3, column "g": the calibration category is missing/],
    [{ categorical: "g", base_weight: "x" }, { x: [1, 0, 1, 1, 1] }, /row 2, column "x": the base weight is 0/],
  ])("refuses %j with %j", (keys, columns, message) => {
    expect(() => calibrated(keys, columns)).toThrow(message);
  });

  test("refuses a continuous variable among the categories", () => {
    const columns = { id: Array.from({ length: 4001 }, (_, i) => i), w: ones(4001) };
    expect(() => fit(columns, { type: "weighted", weight: "w", calibration: { categorical: "id" } })).toThrow(
      /4,001 categories/,
    );
  });
});

test("multistage builds from one column of strata, as the first release took it", () => {
  const data = toColumnSource({ h: [1, 1, 2, 2], c: [1, 2, 3, 4], w: [1, 2, 3, 4] });
  const [strata, psu] = ["h", "c"].map((column) => ({ column, as: "labels" }));
  const keys = { weight: { column: "w", as: "numbers" }, strata, clusters: [psu], fpc: [], lonely: "fail" };
  const { description, form } = designs.find(({ name }) => name === "multistage").build(data, keys);
  expect(description).toBe("stratified multistage, 2 strata, 4 PSUs");
  // With two PSUs a stratum, it is the sum of their squared differences.
  expect(form.variance({ values: Float64Array.of(1, 4, 10, 20), active: Int32Array.of(0, 1, 2, 3) })).toBe(109);
});
