import { estimate } from "svyineq";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { readDesignFile, readyMadeDesigns } from "../../packages/cli/src/documents/design-file.ts";
import { expectClose, readCsv, SURVEY_DESIGN } from "../support/data.ts";

const specOf = (name) => parse(readyMadeDesigns().find((design) => design.name === name).text);
const run = (data, design, options = {}) =>
  estimate(data, { y: "y", design, measures: ["total"], ci: "t", ...options });
const first = (...args) => run(...args).results[0];

describe("the average for a stratum with one PSU", () => {
  const data = readCsv("lonely.csv");
  const design = { ...SURVEY_DESIGN, lonely: "average" };
  const within = (where) => run(data, design, { y: "income", where, measures: ["total", "mean"] }).results;

  // From R survey's subset(). Strata 3 and 7 have one PSU.
  test.each([
    ["stratum in [1, 2, 3]", 385328727.959002, 3033.7078693098],
    ["stratum in [2, 3, 7]", 430553734.14647, 6106.10138619629],
    ["stratum in [4, 5, 6]", 179964197.017572, 1778.62686036389],
  ])("is over the strata of %s", (where, total, mean) => {
    const results = within(where);
    expectClose(results[0].se, total, 1e-10);
    expectClose(results[1].se, mean, 1e-10);
  });

  test("is the same under --by, and on the diagonal of the covariance", () => {
    const part = data.stratum.map((stratum) => Number(stratum > 3));
    const { results, covariance } = run({ ...data, part }, design, { y: "income", by: ["part"], covariance: true });
    expectClose(results[1].se, 385328727.959002, 1e-10);
    expectClose(Math.sqrt(covariance[1][1]), 385328727.959002, 1e-10);
  });

  test("does not exist in a domain of such strata alone", () => {
    expect(within("stratum in [3, 7]")[0]).toMatchObject({ se: null, reason: expect.stringMatching(/--lonely/) });
  });
});

describe("crossed strata", () => {
  const data = { a: [1, 1, 1, 1, 2, 2], b: [1, 1, 2, 2, 1, 1], w: [1, 1, 1, 1, 1, 1], y: [1, 2, 4, 7, 0, 5] };
  const design = (strata) => ({ type: "multistage", weight: "w", strata });

  test.each([[["a", "b"]], ["a, b"]])("are given as %j", (strata) => {
    const { results, design: recorded } = run(data, design(strata));
    expect(results[0].df).toBe(3);
    expectClose(results[0].se ** 2, 1 + 9 + 25, 1e-12);
    expect(recorded.keys.strata).toEqual(["a", "b"]);
  });

  test("a single column is recorded as its name, even with a comma in it", () => {
    expect(run({ ...data, "a,b": data.a }, design("a,b")).design.keys.strata).toBe("a,b");
    expect(run(data, design(["a"])).design.keys.strata).toBe("a");
  });

  test("are named in messages", () => {
    expect(() => run({ ...data, b: [1, 1, 2, 2, 1, 2] }, design(["a", "b"]))).toThrow(/stratum "2 × 1" has only one/);
  });
});

describe("delivered jackknife weights", () => {
  const data = {
    y: [1, 2, 4, 8],
    w: [1, 1, 1, 1],
    r1: [2, 0, 1, 1],
    r2: [1, 1, 2, 0],
    s1: [0, 2, 1, 1],
    s2: [1, 1, 0, 2],
  };
  const design = (replicates) => ({ type: "replicate", weight: "w", replicates });

  test.each([
    [{ columns: "r*", method: "jk2" }, 2],
    [{ columns: ["r*", "s*"], method: "jkn", rscales: 0.5 }, 2],
    [{ columns: ["r*", "s*"], method: "jkn", rscales: [0.5, 0.5, 0.5, 0.5], df: 7 }, 7],
  ])("%j give the variance of two pairs", (replicates, df) => {
    const row = first(data, design(replicates));
    expectClose(row.se ** 2, 1 + 16, 1e-12);
    expect(row.df).toBe(df);
    expect(run(data, design(replicates), { measures: ["median"] }).warnings.join()).toMatch(/jackknife/i);
  });
});

describe("rows outside the population", () => {
  const data = { y: [1, 2, 4, 9], w: [2, 2, 2, 2], h: [1, 1, 1, 1], N: [8, 8, 8, 8], id: [1, 2, 3, 4] };
  const weights = { r1: [4, 0, 2, 2], r2: [0, 2, 4, 2], r3: [2, 4, 0, 2] };
  const where = { where: "y < 9" };
  const lacking = (values, value = null) => [...values.slice(0, 3), value];
  const replicated = (more) => ({
    type: "replicate",
    weight: "w",
    replicates: { columns: "r*", method: "brr", ...more },
  });

  describe.each(["replicate", "linearized"])("by %s", (variance) => {
    test.each([
      ["a replicate weight", { ...weights, r2: lacking(weights.r2) }, replicated()],
      ["a full weight", { ...weights, w: lacking(data.w, -1) }, replicated()],
      ["a match", { id: lacking(data.id, 7) }, replicated({ file: { id: data.id, ...weights }, key: "id" })],
      [
        "a key",
        { id: lacking(data.id) },
        {
          ...replicated({ file: { id: data.id, v: data.w, ...weights }, key: "id", file_weight: "v" }),
          weight: undefined,
        },
      ],
    ])("need not have %s", (_, columns, design) => {
      // The replicates move the total by −2, 6 and −4.
      const { results, warnings } = run({ ...data, ...columns }, design, { ...where, variance });
      expectClose(results[0].se ** 2, 56 / 3, 1e-12);
      expect(warnings.filter((warning) => /replicate/i.test(warning))).toEqual([]);
      expect(() => run({ ...data, ...columns }, design, { variance })).toThrow(/row 4/);
    });
  });

  test("need no population count, and still count as sampled", () => {
    const design = { type: "multistage", fpc: "N" };
    const row = first({ ...data, N: lacking(data.N) }, design, where);
    // z = 2, 4, 8, 0.
    expect(row.estimate).toBe(14);
    expectClose(row.se ** 2, 0.5 * (4 / 3) * 35, 1e-12);
  });

  test("need no base weight, and are then left out of the regression", () => {
    const design = { type: "weighted", weight: "w", calibration: { categorical: "h", base_weight: "b" } };
    const { results, warnings } = run({ ...data, b: lacking(data.w) }, design, where);
    // A constant shifts every z alike.
    expectClose(results[0].se ** 2, (4 / 3) * 35, 1e-12);
    expect(warnings).toContainEqual(expect.stringMatching(/leaves out 1 row outside --where/));
  });

  test("need no calibration variable if they have no weight", () => {
    const design = { type: "weighted", weight: "w", calibration: { categorical: "h" } };
    const row = first({ ...data, w: lacking(data.w), h: lacking(data.h) }, design, where);
    expectClose(row.se ** 2, (4 / 3) * 4 * (42 / 9), 1e-12);
  });
});

describe("ready-made designs", () => {
  const series = (stem, n, values) =>
    Object.fromEntries(Array.from({ length: n }, (_, r) => [stem + String(r + 1).padStart(3, "0"), values]));

  test("hfcs leaves out the unimputed copy", () => {
    const spec = specOf("hfcs");
    const file = { sa0100: ["AT", "AT"], sa0010: [1, 2], ...series("wr", 1000, [1, 1]), wr007: [2, 1] };
    const im0100 = [0, 0, 1, 1, 2, 2];
    const data = { im0100, sa0100: im0100.map(() => "AT"), sa0010: [1, 2, 1, 2, 1, 2], hw0010: im0100.map(() => 1) };
    const { results, design: recorded } = run(
      { ...data, y: [null, 1, 4, 1, 6, 1] },
      { ...spec, replicates: { ...spec.replicates, file } },
    );
    expect(results[0].estimate).toBe(6);
    expect(recorded.description).toMatch(/2 implicates/);
  });

  test("a sixth implicate that is numbered 0 gets a warning, and five from 0 do not", () => {
    const warnings = (copies) => {
      const i = Array.from({ length: 2 * copies }, (_, row) => row >> 1);
      const { warnings: all } = run({ i, y: i.map((_, row) => row % 2) }, { type: "srs", implicates: { column: "i" } });
      return all.filter((warning) => warning.includes("original: 0"));
    };
    expect([warnings(6).length, warnings(5).length]).toEqual([1, 0]);
  });

  test.each([
    [{ PUMFID: [1, 2] }, { PUMFID: [1, 2], PWEIGHT: [1, 2], ...series("WTBS_", 4, [2, 2]) }],
    [
      { PEFAMID: [1, 2], PWEIGHT: [1, 2] },
      { PEFAMID: [2, 1], ...series("BSW_", 4, [2, 2]) },
    ],
    [{ WGHT_PER: [1, 2], ...series("WTBS_", 4, [2, 2]), ...series("WTBS_EPI_", 4, [9, 9]) }, undefined],
  ])("statcan-bootstrap finds the names of layout %#", (columns, file) => {
    const spec = file ? specOf("statcan-bootstrap") : readDesignFile("statcan-bootstrap").value;
    const { results, design } = run({ ...columns, y: [3, 5] }, { ...spec, replicates: { ...spec.replicates, file } });
    expect([results[0].estimate, results[0].se, design.description]).toEqual([13, 3, "4 bootstrap replicates"]);
  });

  test("eu-silc takes regions where the strata are lacking, and never suggests a weight for them", () => {
    const data = { RB050: [1, 1, 1, 1], DB060: [1, 2, 3, 4], y: [1, 2, 4, 8] };
    expect(() => run(data, specOf("eu-silc"))).toThrow(/no column "DB050" or "DB040". Join it/);
    expect(() => run(data, { ...specOf("eu-silc"), strata: "DB050" })).toThrow(/no column "DB050". Join it/);
    const { results, warnings } = run({ ...data, DB040: [1, 1, 2, 2] }, specOf("eu-silc"));
    expectClose(results[0].se ** 2, 17, 1e-12);
    expect(warnings).toContainEqual(expect.stringMatching(/"DB040" stands in/));
  });
});
