// The first look at a file: `describe`'s columns, and `init`.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { summarizeNumbers } from "@svyineq/core/internal";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { dataFile } from "../support/command.ts";
import { random } from "../support/data.ts";
import { csvOf, svyineq } from "./support.ts";

const income = (i) => 10_000 + 53.7 * ((i * 37) % 601);
const weight = (i) => 10 + ((i * 7) % 13);
const SURVEY = { id: (i) => i, stratum: (i) => i % 4, psu: (i) => i % 48, weight, income };

describe("svyineq describe", () => {
  test("lists the columns with their ranges, however the numbers are written", async () => {
    const files = { "t.csv": "g;y;n\nb;1.234,5;NA\na;-2,25;1\nb;;01\n" };
    const { columns, warnings } = (
      await svyineq("describe t.csv --design srs --derive z=2*n --format json", { files })
    ).json();
    expect(columns).toEqual([
      { name: "g", kind: "text", missing: 0, distinct: 2, examples: ["a", "b"] },
      { name: "y", kind: "numbers", missing: 1, distinct: 2, min: -2.25, max: 1234.5 },
      { name: "n", kind: "numbers", missing: 1, distinct: 1, min: 1, max: 1 },
      { name: "z", kind: "numbers", missing: 1, distinct: 1, min: 2, max: 2 },
    ]);
    expect(warnings).toEqual([]);
  });

  test("shows variable labels", async () => {
    const { stdout } = await svyineq(["describe", dataFile("labelled.dta")]);
    expect(stdout).toMatch(/^Column +Missing +Distinct +Values +Label\nincome +1 +2 +10 to 30 +Net income, yearly$/m);
  });

  test("reports suspect codes until they are declared", async () => {
    const files = { "t.csv": csvOf(200, { y: (i) => (i < 3 ? 999_999_999 : income(i)) }) };
    expect((await svyineq("describe t.csv", { files })).stdout).toContain(
      "999999999 in 3 rows. If that means missing, give --na y=999999999.",
    );
    const { stdout } = await svyineq("describe t.csv --design srs --na y=999999999", { files });
    expect(stdout).toContain("Nothing looks wrong.");
  });

  test.each([
    [{ income }, "No design is declared"],
    [SURVEY, "--weight weight --strata stratum --psu psu"],
  ])("does not pass a file whose design is undeclared", async (columns, advice) => {
    const { warnings } = (
      await svyineq("describe t.csv --format json", { files: { "t.csv": csvOf(96, columns) } })
    ).json();
    expect(warnings).toEqual([expect.stringContaining(advice)]);
  });

  test.each([
    [
      [-9, -8, 0, 1500, 30_000],
      [-9, -8],
    ],
    [[-1, 0, 1500], [-1]],
    [
      [1, 2, 3, 77, 99],
      [77, 99],
    ],
    [[10, 40, 60, 77, 99], [99]],
    [[-1, 0, 1, 45, 80], []],
    [[-2, -1, 0, 1, 2], []],
    [[-250.5, -9, 0, 1500], []],
    [[0, 45, 96, 99], []],
    [[5, 50, 99, 100], []],
  ])("among %j the codes are %j", (values, codes) => {
    expect((summarizeNumbers(Float64Array.from(values)).suspect_codes ?? []).map(({ code }) => code)).toEqual(codes);
  });
});

describe("init", () => {
  /** Writes the job in another folder than the data's, and runs it without its report. */
  async function started(columns, flags = "", others = {}) {
    const files = { "t.csv": csvOf(480, columns), "jobs/keep": "", ...others };
    const { cwd, stderr } = await svyineq(`init t.csv --out jobs/job.yaml ${flags}`.trim(), { files });
    expect(stderr).toBe("");
    const text = readFileSync(join(cwd, "jobs/job.yaml"), "utf8");
    async function run(job) {
      writeFileSync(join(cwd, "jobs/job.yaml"), job.replace("t.html", "t.json"));
      const outcome = await svyineq("run jobs/job.yaml", { cwd });
      expect(outcome.status, outcome.stderr).toBe(0);
      return JSON.parse(readFileSync(join(cwd, "jobs/results/t.json"), "utf8"));
    }
    return { text, job: parse(text), result: await run(text), run };
  }
  const replicates = (stem, length, change) => {
    const { uniform } = random(1);
    return Object.fromEntries(
      Array.from({ length }, (_, r) => [stem + (r + 1), (i) => weight(i) * (1 + (uniform() < 0.5 ? -change : change))]),
    );
  };

  test("finds strata, PSUs and the variable, and marks each as a guess", async () => {
    const { text, job, result } = await started(SURVEY);
    expect(job.design).toEqual({ type: "multistage", weight: "weight", strata: "stratum", clusters: ["psu"] });
    expect(text.match(/^ +(weight|strata|clusters|y): .* # guess/gm)).toHaveLength(4);
    expect([result.settings.y, result.results[0].df]).toEqual(["income", 44]);
  });

  test.each([
    [
      { income, wgt: weight, ...replicates("bsw", 20, 1) },
      { replicates: { columns: "bsw[1-9]*", method: "bootstrap" } },
    ],
    [{ income, wgt: weight, ...replicates("repw", 20, 0.5) }, { replicates: { method: "fay", rho: 0.5 } }],
    [{ income, wgt: weight, ...replicates("repw", 20, 0.1) }, { type: "weighted" }],
    [{ ...SURVEY, stratum: (i) => Math.min(i % 48, 2) }, { lonely: "adjust" }],
    [
      { ...SURVEY, psu: (i) => (i === 0 ? null : i % 48) },
      { type: "multistage", strata: "stratum" },
    ],
    [
      { weight: () => "heavy", hhwt: weight, income },
      { type: "weighted", weight: "hhwt" },
    ],
    [{ imp: (i) => i % 4, wgt: weight, income }, { implicates: { column: "imp", original: 0 } }],
  ])("tries its guesses on the rows: %#", async (columns, design) => {
    expect((await started(columns)).job.design).toMatchObject(design);
  });

  test("names a ready-made design that fits", async () => {
    expect((await started({ HINCP: income, WGTP: weight, ...replicates("WGTP", 80, 0.5) })).job.design).toBe(
      "acs-household",
    );
  });

  test("leaves out a design that it does not find, and quotes odd names", async () => {
    const { job, result } = await started({ "pay: net #1": income, sex: (i) => "FM"[i % 2] });
    expect([job.design, result.settings.y]).toEqual([undefined, "pay: net #1"]);
  });

  test("keeps the steps that it was given, and offers suspect codes as comments", async () => {
    const persons = { hh: (i) => i >> 1, age: (i) => i % 90, income: (i) => (i < 5 ? -9 : income(i)) };
    const households = { "h.csv": csvOf(240, { hh: (i) => i, weight }) };
    const { text, result, run } = await started(persons, "--join h.csv --key hh --na age=0", households);
    expect([result.design.keys.weight, result.results[0].n]).toEqual(["weight", 480]);
    expect((await run(text.replace(/^# ( +income)/m, "$1"))).results[0].n).toBe(475);
  });

  test("prints the job without --out, and replaces no file", async () => {
    const files = { "t.csv": csvOf(100, SURVEY), "job.yaml": "mine" };
    expect(parse((await svyineq("init t.csv --decimal .", { files })).stdout).data).toEqual({
      file: "t.csv",
      decimal: ".",
    });
    expect(await svyineq("init t.csv --out job.yaml", { files })).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("there already"),
    });
  });
});
