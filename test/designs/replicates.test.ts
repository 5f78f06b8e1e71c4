import { describe, expect, test } from "vitest";
import { type Columns, fit } from "./support.ts";

// The total of y is 12; the replicates move it by −2, 2, −6 and 10, whose squares add up to 144.
const y = [1, 2, 3];
const data = { w: [2, 2, 2], w1: [4, 0, 2], w2: [0, 4, 2], w3: [2, 2, 0], w4: [-2, 3, 6] };
const replicated = (keys: object, columns: Columns = data, more = {}) =>
  fit(columns, { type: "replicate", weight: "w", replicates: { columns: "w*", method: "brr", ...keys }, ...more });
const weightsOf = ({ design }: ReturnType<typeof fit>, replicate: number) => [...design.replicates!.weights(replicate)];

describe("scales", () => {
  test.each([
    [{ method: "bootstrap" }, 144 / 3],
    [{ method: "bootstrap", center: "mean" }, 140 / 3],
    [{ method: "brr" }, 144 / 4],
    [{ method: "brr", factor: 25 }, (25 * 144) / 4],
    [{ method: "bootstrap", scale: 0.1 }, 14.4],
    [{ method: "fay", rho: 0.5 }, 144],
    [{ method: "sdr" }, 144],
    [{ method: "jk1" }, 108],
    [{ method: "jkn", rscales: 0.5 }, 72],
    [{ method: "custom", scale: 2, rscales: [1, 0, 0.5, 0.1] }, 2 * (4 + 18 + 10)],
  ])("%j", (keys, expected) => {
    expect(replicated(keys).variance(y)).toBeCloseTo(expected, 11);
  });

  test("the degrees of freedom are R − 1, or as stated", () => {
    expect(replicated({}).coverage(y).df).toBe(3);
    expect(replicated({ df: 30 }).coverage(y).df).toBe(30);
  });
});

describe("columns", () => {
  const named = (...names: string[]) => Object.fromEntries(names.map((name) => [name, data.w]));

  test("a glob passes over the full weight, in any case, and sorts by number", () => {
    const { design } = replicated({ columns: "W*" }, named("w10", "W", "w9", "w11"), { weight: "W" });
    expect(design.replicates!.names).toEqual(["w9", "w10", "w11"]);
    expect(design.warnings).toEqual([]);
  });

  test("a glob takes other signs literally", () => {
    expect(
      replicated({ columns: "r.(?)" }, named("w", "r.(1)", "r.(2)", "rx(3)")).design.replicates!.names,
    ).toHaveLength(2);
  });

  test.each([
    [["w0", "w1", "w2"], /include "w0"/],
    [["w1", "w2", "w3", "wealth"], /include "wealth"/],
    [["w1", "w2", "w4"], /skip from "w2" to "w4"/],
  ])("warns of %j", (names, warning) => {
    expect(replicated({}, named("w", ...names)).design.warnings).toEqual([expect.stringMatching(warning)]);
  });

  test("replicates are read late, and negative ones keep their sign", () => {
    const fitted = replicated({}, { ...data, w1: ["x", "y", "z"] });
    expect(fitted.reads.filter(({ late }) => late).map(({ column }) => column)).toEqual(["w1", "w2", "w3", "w4"]);
    expect(weightsOf(fitted, 3)).toEqual([-2, 3, 6]);
  });

  test("multipliers, factors and blanks", () => {
    const columns = { w: [2, 2, 2], w1: [3, null, 1], w2: [1, 1, 1], m1: [2, 1, null], m2: [1, 2, 3] };
    expect(weightsOf(replicated({ multipliers: "m*", blank: "zero" }, columns), 0)).toEqual([6, 0, 0]);
    expect(weightsOf(replicated({ columns: "m*", combined: false }, columns), 1)).toEqual([2, 4, 6]);
    expect(() => weightsOf(replicated({}, columns), 0)).toThrow(/row 2, column "w1".* is missing.*"blank: zero"/);
  });

  test("under skip, a replicate that is empty in the domain is not linearized, as covariances would not agree", () => {
    expect(() => replicated({ undefined: "skip" }).variance([0, 0, 3])).toThrow(/only recomputing can skip one/);
  });

  test("replicates on another scale than the full weights are not linearized", () => {
    const columns = { ...data, w: [0.4, 0.4, 0.4] };
    const fitted = replicated({}, columns);
    expect(() => fitted.variance(y)).toThrow(/add up to 4.8 times the full weights/);
    expect(fitted.design.warnings).toEqual([expect.stringContaining("weight_scale")]);
    expect(replicated({}, columns, { weight_scale: 5 }).variance(y)).toBeCloseTo(36, 11);
  });

  test.each([
    [{ columns: "bsw*" }, /no replicate column of the data matches "bsw\*"/],
    [{ columns: "w[9-0]" }, /not a valid glob/],
    [{ columns: ["w1", "w5"] }, /no column "w5"/],
    [{ columns: ["w1", "w*"] }, /"w1" is used twice/],
    [{ columns: ["w", "w1"] }, /"w" is used twice/],
    [{ columns: "w1" }, /at least 2 replicates/],
    [{ count: 80 }, /expected 80 replicates, but the data has 4/],
    [{ rscales: [1, 1] }, /each of 2 numbers/],
    [{ columns: "w[1-3]", multipliers: "w4" }, /each of 1 multiplier/],
    [{ method: "fay" }, /rho" is missing/],
    [{ rho: 0.5 }, /does not apply to brr/],
    [{ method: "jkn" }, /rscales" is missing/],
    [{ method: "custom" }, /scale" is missing/],
    [{ key: "w" }, /applies to a second file/],
    [{ file: data }, /key" is missing/],
  ])("refuses %j", (keys, message) => {
    expect(() => replicated(keys)).toThrow(message);
  });
});

describe("a second file", () => {
  const persons = { house: [7, 7, 8, 7], person: [1, 2, 1, 1], w: [1, 2, 3, 1] };
  const file = { h: [8, 7, 7, 9], p: [1, 2, 1, 1], full: [30, 20, 10, 40], w1: [3, 2, 1, null], w2: [0, 4, 2, null] };
  const joined = (columns = {}, keys = {}, more = {}) =>
    replicated(
      { file: { ...file, ...columns }, key: ["house", "person"], file_key: ["h", "p"], ...keys },
      persons,
      more,
    );

  test("is joined on several columns; a row may serve twice, or not at all", () => {
    expect(weightsOf(joined(), 0)).toEqual([1, 2, 3, 1]);
    expect(weightsOf(joined(), 1)).toEqual([2, 4, 0, 2]);
  });

  test("may hold the full weight", () => {
    expect([...joined({}, { file_weight: "full" }, { weight: undefined }).design.weights]).toEqual([10, 20, 30, 10]);
    expect(() => joined({}, { file_weight: "full" })).toThrow(/both given/);
  });

  test("may pad its keys with zeros, unless they tell keys apart", () => {
    expect(weightsOf(joined({ h: ["008", "007", "007", "009"] }), 0)).toEqual([1, 2, 3, 1]);
    expect(() => joined({ h: ["008", "007", "007", "07"] })).toThrow(/has no match/);
  });

  test("unmatched, repeated and missing keys are shown", () => {
    expect(() => joined({ p: [2, 2, 1, 1] })).toThrow(/no match .* for 1 row: "8" \+ "1" \(row 3\)/);
    expect(() => joined({ h: [8, 7, 7, 8] })).toThrow(/repeats that of an earlier row in 1 row: "8" \+ "1" \(row 4\)/);
    expect(() => joined({ h: [8, null, 7, 9] })).toThrow(/row 2, column "h": the key is missing/);
  });
});
