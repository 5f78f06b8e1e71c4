// Slips that a newcomer makes, each of which must be refused, warned of or harmless.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { compare, estimate } from "svyineq";
import { describe, expect, test } from "vitest";
import { render } from "../../packages/report/src/render.ts";
import { parseRules } from "../../packages/report/src/rules/keys.ts";
import { svyineq } from "./support.ts";

const column = (value, length = 600) => Array.from({ length }, (_, i) => value(i));
const y = column((i) => 10_000 + 53.7 * ((i * 37) % 600));
const data = {
  y,
  w: column(() => 2),
  id: column((i) => i),
  household: column((i) => i >> 1),
  psu: column((i) => Math.floor(i / 20)),
  pair: column((i) => Math.floor(i / 40)),
  // Half-samples from a Hadamard matrix of order 4.
  ...Object.fromEntries(
    [0, 1, 2, 3].map((r) => [`r${r + 1}`, column((i) => ([0, 1, 1, 0][r & (1 + ((i >> 1) % 3))] === i % 2 ? 4 : 0))]),
  ),
};
const clustered = { type: "multistage", weight: "w", clusters: ["psu"] };
const replicated = (method) => ({ type: "replicate", weight: "w", replicates: { columns: "r*", method } });
const run = (measure, options = {}, columns = {}) =>
  estimate({ ...data, ...columns }, { y: "y", measures: [measure], ...options });
const warned = (...args) => run(...args).warnings.join("\n");

describe("digits", () => {
  const doubled = (options) =>
    compare([data, { ...data, y: y.map((value) => 2 * value) }], {
      y: "y",
      measures: ["gini"],
      design: clustered,
      overlap: true,
      ...options,
    });
  // Evenly spaced incomes: the mean difference is step × (n² − 1)/(3n).
  const gini = (53.7 * (600 ** 2 - 1)) / 1800 / (2 * (10_000 + 53.7 * 299.5));

  test.each([false, true])("figures that differ by nothing keep their own digits (ratio: %s)", async (ratio) => {
    expect((await render(doubled({ ratio }), "table")).split(gini.toFixed(5))).toHaveLength(3);
  });

  test("and so they do under a rule of significant digits", async () => {
    const rules = parseRules({ round: { significant: 3 } });
    expect(JSON.parse(await render(doubled(), "json", { rules })).results[0].sides).toEqual([0.206, 0.206]);
  });
});

describe("multiples", () => {
  test("an amount or a percentage is no poverty line", () => {
    expect(() => run("poverty_rate(line=15000)")).toThrow("of=value, line=15000");
    expect(() => run("fgt(alpha=1, line=60)")).toThrow("line=0.6.");
  });

  test.each(["population_share(to=15000)", "income_share(of=mean, from=5)", "richness(alpha=1, line=200)"])(
    "%s warns",
    (spec) => {
      expect(warned(spec)).toMatch(/above every value.*of=value/);
    },
  );

  test("twice the median, and ten times where someone has it, pass", () => {
    expect(warned("population_share(from=2)")).not.toContain("of=value");
    expect(warned("population_share(from=10)", {}, { y: y.with(0, 1e6) })).not.toContain("of=value");
  });
});

describe("designs", () => {
  test.each([
    [["id", "psu"], true],
    [["household", "psu"], true],
    [["psu", "household", "id"], false],
  ])("the stages %j look reversed: %s", (clusters, reversed) => {
    expect(warned("mean", { design: { ...clustered, clusters } }).includes("look reversed")).toBe(reversed);
  });

  test.each(["replicate", "linearized"])("a wrong replicate method is found under %s variance", (variance) => {
    expect(warned("mean", { design: replicated("brr"), variance })).toBe("");
    expect(warned("mean", { design: replicated("sdr"), variance })).toContain("scale check is 4,");
  });

  test("faulty keys get a remedy", () => {
    expect(() => run("mean", { design: "nhanes-exam" })).toThrow("svyineq designs NAME");
    expect(() => run("mean", { design: { ...clustered, clusters: "psu, id" } })).toThrow("[psu, id]");
    expect(() => run("mean", { design: { ...clustered, clusters: [["pair", "psu"]] } })).toThrow("joins their values");
  });
});

describe("warnings", () => {
  test.each([
    ["group_mean(of=quantile, from=0.9)", true],
    ["qsr", true],
    ["palma", true],
    ["group_mean(of=quantile, to=0.5)", false],
    ["median", false],
    ["poverty_rate", false],
  ])("with a quarter of the rows top-coded, %s is flagged: %s", (spec, flagged) => {
    const [{ flags = [] }] = run(spec, {}, { y: y.map((value) => Math.min(value, 34_000)) }).results;
    expect(flags.includes("top-coded")).toBe(flagged);
  });

  const bootstrap = { variance: "bootstrap", replicates: 39 };
  test.each([
    { design: clustered },
    { design: clustered, ...bootstrap },
    { design: clustered, ...bootstrap, ci: "bootstrap-t" },
    { design: { ...clustered, strata: "pair" } },
    { design: { ...clustered, calibration: { numeric: "id" } } },
    { design: replicated("brr") },
    { design: replicated("brr"), variance: "linearized" },
  ])("advice fits %j, and can be followed", (options) => {
    const advice = (text) => text.match(/--(variance|ci) [\w-]+/g) ?? [];
    const heaps = { y: y.map((value) => 4000 * Math.round(value / 4000)) };
    const twoRows = { y: y.with(0, 1e6).with(300, 1e6) };
    for (const [measure, columns, problem] of [
      ["median", heaps, "heaped"],
      ["mean", twoRows, "few rows"],
    ]) {
      const before = warned(measure, { ci: "t", ...options }, columns);
      expect([before, advice(before)]).toEqual([expect.stringContaining(problem), ["--ci auto"]]);
      const { results, warnings } = run(measure, { ...options, ci: "auto" }, columns);
      expect([...(results[0].notes ?? []), ...warnings].join("\n")).toContain(problem);
      expect(advice(warnings.join("\n"))).toEqual([]);
    }
    // No kind of interval makes up for one row.
    const oneRow = warned("mean", options, { y: y.with(0, 1e8) });
    expect([oneRow, advice(oneRow)]).toEqual([expect.stringContaining("One row"), []]);
  });

  test("trimming says when variables lose different rows", () => {
    expect(warned("gini(y=id) - gini", { trimAbove: "p99" })).toContain("different rows");
    expect(warned("gini", { trimAbove: "p99" })).not.toContain("different rows");
  });

  test("an amount does not recode every variable, the constant of a head count included", () => {
    expect(() => warned("total / total(y=1)", { bottomCode: 1000 })).toThrow(
      /--bottom-code 1000 would apply to each of/,
    );
  });

  test("the heading names a density that was chosen under resampling", async () => {
    expect(await render(run("median", { ...bootstrap, density: "gamma" }), "table")).toContain("gamma density");
    expect(await render(run("median", bootstrap), "table")).not.toContain("density");
  });
});

test("a line in the details is as coarse as the override for poverty_line", async () => {
  const rules = parseRules({ round: { decimals: 3, overrides: { measures: "poverty_line", decimals: -2 } } });
  // 0.6 × (10,000 + 299 × 53.7) = 15,633.78
  expect(JSON.parse(await render(run("poverty_rate"), "json", { rules })).results[0].details).toEqual({ line: 15_600 });
});

describe("the command line", () => {
  const csv = "y,a,b\n1,1,1\n2,1,1\n4,1,1\n8,1,1\n";
  const files = { "d.csv": csv, "r.yaml": "round: {overrides: {measures: meen, decimals: 0}}" };
  const job = (text) =>
    svyineq(["run", "j.yaml"], {
      files: { "d.csv": csv, "j.yaml": `version: 1\ndata: d.csv\ndesign: {type: srs}\n${text}` },
    });

  test.each([
    ["estimate d.csv --y y --rules r.yaml", 'unknown measure, "meen". Did you mean "mean"?'],
    ["estimate d.csv --y y --sheet A", "does not apply to d.csv"],
    ["estimate d.csv --y y --input-format parquet --skip 1", "--skip"],
    ["compare d.csv d.csv --y y --sheet A", "does not apply to d.csv"],
    ["estimate d.csv --y y --out o.ods", "cannot be written as .ods"],
    ["describe d.csv --out o.csv", "cannot be written as .csv"],
  ])("refuses %s", async (line, message) => {
    const { status, stderr } = await svyineq(line.split(" "), { files });
    expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
  });

  test("takes a flag that one of two files uses, and any name with --format", async () => {
    const parquet = await svyineq("estimate d.csv --y y -m mean --influence u.parquet".split(" "), {
      files: { "d.csv": csv, "u.csv": "row\n1\n3\n" },
    });
    const line = "compare u.csv u.parquet --y row -m mean --delimiter , --out o.xlsx --format csv";
    const { status, cwd } = await svyineq(line.split(" "), { cwd: parquet.cwd });
    expect([status, existsSync(join(cwd, "o.xlsx"))]).toEqual([0, true]);
  });

  test.each([
    ["measures: [gini, fgt(alpha=1, line=0.5)], outputs: o.csv", 'quotes around it: "fgt(alpha=1, line=0.5)"'],
    ['measures: "gini, mean", outputs: o.csv', "[a, b]"],
    ['by: "a,b", outputs: o.csv', "[a, b]"],
    ["outputs: o.pdf", "line 4: o.pdf cannot be written"],
  ])("a job with %s gets a remedy", async (keys, message) => {
    const { status, stderr } = await job(`tables: [{name: t, y: y, ${keys}}]`);
    expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
  });

  test("a table with its own method does not inherit another's options", async () => {
    const { status, cwd } =
      await job(`defaults: {y: y, measures: mean, variance: bootstrap, replicates: 50, ci: percentile}
tables: [{name: a, outputs: a.json}, {name: b, variance: linearized, outputs: b.json}]`);
    const settings = (name) => JSON.parse(readFileSync(join(cwd, name), "utf8")).settings;
    expect([status, settings("a.json").replicates, settings("b.json").variance]).toEqual([0, 50, "linearized"]);
  });
});
