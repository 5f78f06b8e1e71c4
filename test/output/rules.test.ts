import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { readRules } from "../../packages/cli/src/documents/rules-file.ts";
import { render } from "../../packages/report/src/index.ts";
import { svyineq } from "../cli/support.ts";
import { scratch } from "../support/command.ts";
import { body, published, resultOf, row } from "./support.ts";

const verdicts = async (name, rows) =>
  (await published(rows, readRules(name).values)).map(({ flags = [] }) => flags.join());
const mean = (se, more) => row("mean", {}, 100, se, more);
const rate = (p, se, more) => row("rate", {}, p, se, { proportion: true, interval: "korn-graubard", ...more });

test("Eurostat withholds under 20 rows, and flags under 50", async () => {
  const rows = [19, 20, 49, 50].map((n) => mean(1, { n }));
  expect(await verdicts("eurostat", rows)).toEqual(["suppressed", "n-below", "n-below", ""]);
});

test("Statistics Canada withholds over a CV of 33.3%, and flags over 16.6%", async () => {
  const rows = [16.5, 16.7, 33.2, 33.4].map((se) => mean(se));
  expect(await verdicts("statcan", rows)).toEqual(["", "cv-above", "cv-above", "suppressed"]);
});

test.each([
  [mean(14), ""],
  [mean(16), "cv-above"],
  [mean(31), "suppressed"],
  [mean(1, { n: 59 }), "suppressed"],
  [rate(0.5, 0.01, { df: 8 }), "suppressed"],
  // 0.008^(2/3) / 9 = 0.04 / 9 = 0.00444, although the CV is 55%.
  [rate(0.008, 0.0044), ""],
  [rate(0.008, 0.0045), "se-above-curve"],
  [rate(0.992, 0.0045), "se-above-curve"],
])("INE Chile, case %#", async (result, verdict) => {
  expect(await verdicts("ine-chile", [result])).toEqual([verdict]);
});

describe("NCHS", () => {
  test.each([
    // The effective sizes are 0.09 / 0.055² = 29.8 and 0.09 / 0.054² = 30.9.
    [rate(0.1, 0.055, { ci: [0.05, 0.15] }), "suppressed"],
    [rate(0.1, 0.054, { ci: [0.05, 0.15] }), ""],
    [rate(0.5, 0.01, { n: 29 }), "suppressed"],
    [rate(0.5, 0.07, { ci: [0.35, 0.66] }), "suppressed"],
    [rate(0.5, 0.07, { ci: [0.36, 0.64] }), ""],
    [rate(0.04, 0.01, { ci: [0.02, 0.073] }), "suppressed"],
    [rate(0.01, 0.01, { ci: [0, 0.05] }), ""],
    [rate(0.96, 0.01, { ci: [0.927, 0.98] }), "complement-width-above"],
    [rate(0.5, 0.01, { df: 7 }), "df-below"],
    [rate(0, 0, { ci: [0, 0.01] }), "none-or-all"],
    [rate(0.5, null), "suppressed"],
  ])("case %#", async (result, verdict) => {
    expect(await verdicts("nchs", [result])).toEqual([verdict]);
  });

  const rules = readRules("nchs").values;

  test("explains its flags, and says what it has not judged", async () => {
    const text = await body(resultOf([mean(90), rate(0.5, 0.01, { df: 7 })]), { rules });
    expect(text).toContain("[a] Not judged: the rules flag and withhold proportions only.");
    expect(text).toContain("[b] Use with caution: fewer than 8 degrees of freedom.");
  });

  test("refuses another kind of interval, or another level", async () => {
    await expect(render(resultOf([rate(0.5, 0.01, { interval: "t" })]), "csv", { rules })).rejects.toThrow(
      "Use --ci korn-graubard",
    );
    const result = resultOf([rate(0.5, 0.01)]);
    result.settings.level = 0.9;
    await expect(render(result, "csv", { rules })).rejects.toThrow("Use --level 0.95");
  });
});

test("a file of the same name comes first, and an unknown name is refused", () => {
  const folder = scratch({ eurostat: "suppress: { n_below: 3 }" });
  expect(readRules("eurostat", join(folder, "eurostat")).values.suppress.n_below).toBe(3);
  expect(() => readRules("eurostats")).toThrow("one of eurostat, ine-chile, nchs, statcan");
});

test("a set can be printed, and named in a job", async () => {
  const job =
    "version: 1\ndata: d.csv\ndesign: { type: srs }\nrules: eurostat\ntables: { name: t, y: y, measures: mean, outputs: t.csv }";
  const files = { "d.csv": "y\n1\n2\n", "j.yaml": job, "mine.yaml": (await svyineq(["rules", "nchs"])).stdout };
  const { cwd } = await svyineq(["run", "j.yaml"], { files });
  expect(readFileSync(join(cwd, "t.csv"), "utf8")).toContain("Suppressed: fewer than 20 rows.");
  expect(readRules(join(cwd, "mine.yaml")).values).toEqual(readRules("nchs").values);
});
