// Comparisons across years. Figures are from years.R, or worked by hand.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { builtIns, compare, estimate } from "svyineq";
import { describe, expect, test } from "vitest";
import { render } from "../../packages/report/src/render.ts";
import { csvOf, svyineq } from "../cli/support.ts";
import { dataFile } from "../support/command.ts";
import { SURVEY_DESIGN as design, expectClose, readCsv } from "../support/data.ts";

const old = readCsv("households.csv");
const next = { ...old, income: old.income.map((y, row) => y * (1.15 + 0.4 * Math.sin(old.hh[row])) + 500) };
const stack = (...files) => ({
  ...Object.fromEntries(Object.keys(old).map((column) => [column, files.flatMap((file) => file[column])])),
  part: files.flatMap((file, k) => file.hh.map(() => k)),
});
const common = { y: "income", design, ci: "t" };
const ANCHORED = "fgt(alpha=2, at=old(0.6 * mean))";
const between = { column: "part", values: [0, 1] };

/** Each way to compare, and which of R's standard errors it must give. */
const WAYS = [
  ["independent files", (options) => compare([old, next], { ...common, ...options }), 1],
  ["overlapping files", (options) => compare([old, next], { ...common, overlap: true, ...options }), 2],
  ["one file", (options) => compare(stack(old, next), { ...common, between, ...options }), 2],
];
const SPLIT = [
  [-0.0147213341417, 0.0134687301, 0.00299442992],
  [-0.0202929947263, 0.0106770845, 0.00308963358],
  [0.00557166058466, 0.0139291214, 0.00432779167],
];

describe("an anchored line, and growth and redistribution", () => {
  test.each(WAYS)("are R's in a domain of %s", (_, run, which) => {
    const { results, covariance } = run({ measures: [ANCHORED], by: "area", decompose: true, covariance: true });
    const places = [...results.keys()].filter((k) => results[k].domain.area === "rural");
    expect(places.map((k) => results[k].measure)).toEqual([
      ANCHORED,
      `growth(${ANCHORED})`,
      `redistribution(${ANCHORED})`,
    ]);
    for (const [part, k] of places.entries()) {
      expectClose(results[k].estimate, SPLIT[part][0], 1e-10);
      expectClose(results[k].se, SPLIT[part][which], 1e-5);
    }
    const [whole, a, b] = places;
    expectClose(covariance[a][a] + covariance[b][b] + 2 * covariance[a][b], covariance[whole][whole], 1e-9);
    expect(results[a].sides).toEqual([null, null]);
  });

  test("are within 2% of that under the jackknife, and in a subgroup", () => {
    const options = { measures: [ANCHORED], domain: "area == 'rural'", decompose: true, variance: "jackknife" };
    for (const [part, { se }] of WAYS[0][1](options).results.entries()) expectClose(se, SPLIT[part][1], 0.02);
  });

  test.each([
    "poverty_rate(at=old(poverty_line))",
    "median_poverty_gap(at=new(0.6 * median), reference=domain)",
    "poverty_rate(at=0.3 * (old(median) + new(median(size=members))))",
  ])("%s has the same ratio in two overlapping files as in one", (spec) => {
    const options = { measures: [spec], by: "area", ratio: true, density: "gaussian(bandwidth=3000)" };
    const [two, one] = [WAYS[1], WAYS[2]].map(([, run]) => run(options).results);
    for (const [k, row] of two.entries()) {
      expectClose(row.estimate, one[k].estimate, 1e-12);
      expectClose(row.se, one[k].se, 1e-7);
    }
  });

  test("is paired with the implicates of overlapping waves", () => {
    const imputed = (file) =>
      stack(file, { ...file, income: file.income.map((y, row) => y * (1 + 0.2 * Math.cos(row))) });
    const options = { ...common, design: { ...design, implicates: { column: "part" } }, measures: [ANCHORED] };
    const [first, second] = [imputed(old), imputed(next)];
    const both = Object.fromEntries(
      Object.keys(first).map((column) => [column, [...first[column], ...second[column]]]),
    );
    const year = both.hh.map((_, row) => +(row >= first.hh.length));
    const [two] = compare([first, second], { ...options, overlap: true }).results;
    const [one] = compare({ ...both, year }, { ...options, between: { column: "year", values: [0, 1] } }).results;
    expectClose(two.estimate, one.estimate, 1e-12);
    expectClose(two.se, one.se, 1e-7);
    expectClose(compare([first, second], options).results[0].estimate, one.estimate, 0.02);
  });

  test("put a rise of all incomes in proportion down to growth alone", async () => {
    const options = { ...common, newY: "income * 1.25", measures: ["poverty_rate(of=value, line=20000)", "gini"] };
    const result = compare([old, old], { ...options, decompose: true });
    const [whole, growth, redistribution, gini] = result.results;
    expectClose(growth.estimate, whole.estimate, 1e-12);
    expect([whole.estimate < 0, redistribution.estimate, gini.measure]).toEqual([true, 0, "gini"]);
    expect(await render(result, "html", { registry: builtIns })).toContain("due to redistribution");
  });

  test("say why a domain that the other file lacks has no line", () => {
    const moved = { ...next, area: next.area.map((area) => (area === "rural" ? "remote" : area)) };
    const { results } = compare([old, moved], { ...common, by: "area", measures: [ANCHORED] });
    expect(results.map(({ reason }) => reason)).toEqual([
      undefined,
      "the new sample has no rows in this domain",
      undefined,
      "the old sample has no rows in this domain",
    ]);
  });
});

describe("growth a year", () => {
  const YEARLY = [0.0143500225678, 0.0115864515, 0.00197750661];

  test.each(WAYS.slice(0, 2))("is R's for %s, the second deflated", (_, run, which) => {
    const options = { measures: ["mean"], newY: "income / 1.08" };
    const { results, settings, covariance } = run({ ...options, years: 5, covariance: true });
    const [[row], [ratio]] = [results, run({ ...options, ratio: true }).results];
    expectClose(row.estimate, YEARLY[0], 1e-10);
    expectClose(row.se, YEARLY[which], 1e-5);
    expectClose(covariance[0][0], YEARLY[which] ** 2, 1e-4);
    expectClose((1 + row.ci[0]) ** 5, ratio.ci[0], 1e-12);
    expect([row.p, row.comparison, settings.newY]).toEqual([ratio.p, "growth", "income / 1.08"]);
  });

  test("is the same at every point of the incidence curve if all incomes grow alike", () => {
    const { results } = compare([old, old], { ...common, newY: "income * 1.21", years: 2, presets: ["growth"] });
    expect(results.map(({ estimate }) => Math.abs(estimate).toFixed(12))).toEqual(
      [0.1, 0.1, 0, ...Array(19).fill(0.1)].map((rate) => rate.toFixed(12)),
    );
  });

  test("has no value for a figure that is not positive", () => {
    const [row] = compare([old, next], { ...common, years: 2, measures: ["-mean"] }).results;
    expect([row.estimate, row.se, row.reason]).toEqual([null, null, expect.stringContaining("not positive")]);
  });
});

test("a deflator says which variables it does not reach", () => {
  const warned = (spec) => compare([old, next], { ...common, newY: "income / 2", measures: [spec] }).warnings.join();
  expect(warned("poverty_rate(y=transfers, at=poverty_line)")).toContain("--new-y does not change transfers");
  expect(warned("poverty_rate(of=value, line=line)")).toContain("--new-y does not change line");
  expect(warned("poverty_rate")).not.toContain("--new-y");
});

test.each([
  [{ decompose: true, measures: ["poverty_rate", "poverty_line(at=9000)"] }, "the same on both sides"],
  [{ years: 2, ratio: true }, "Keep one"],
  [{ years: 0 }, "years"],
  [{ newY: ["income", "transfers"] }, "as many of each"],
  [{ y: ["income", "transfers"], dominance: true }, "one variable"],
  [{ measures: ["poverty_rate(at=old(new(median)))"] }, "Keep one of them"],
  [{ topCode: "poverty_line(at=old(median))" }, "old() and new()"],
])("%j is refused", (options, words) => {
  expect(() => compare([old, next], { ...common, ...options })).toThrow(words);
});

describe("--between", () => {
  const run = (values) =>
    svyineq([
      "compare",
      dataFile("stata14.dta"),
      "--between",
      `region=${values}`,
      ..."--y income --weight weight -m mean --format json".split(" "),
    ]);

  test.each([
    ["2,4", "North,West"],
    ["1,West,2.0", "East,West,North"],
  ])("takes the codes %s for %s", async (codes, labels) => {
    expect((await run(codes)).json()).toEqual((await run(labels)).json());
  });

  test("refuses a code beside its own label, and lists the codes", async () => {
    expect((await run("2,North")).stderr).toContain("different values");
    expect((await run("2,7")).stderr).toContain('"North" (2)');
  });
});

describe("a job", () => {
  const file = ({ hh, ...columns }) =>
    csvOf(hh.length, Object.fromEntries(Object.entries(columns).map(([name, cells]) => [name, (row) => cells[row]])));
  const { income, weight, ...rest } = next;
  const files = { "old.csv": file(old), "new.csv": file({ ...rest, pay: income, w: weight }) };
  const designOf = (column) => `{ type: multistage, weight: ${column}, strata: stratum, clusters: psu }`;
  const run = (head, ...tables) =>
    svyineq("run job.yaml", {
      files: {
        ...files,
        "job.yaml": `version: 1\n${head}\ntables:\n${tables.map((table, k) => `  - { name: t${k}, outputs: t${k}.json, ${table} }\n`).join("")}`,
      },
    });
  const read = (cwd, name) => JSON.parse(readFileSync(join(cwd, name), "utf8"));
  const OLD = `data: old.csv\ndesign: ${designOf("weight")}\ndefaults: { y: income, ci: t }`;

  test("compares domains and files, and keeps the other file out of its other tables", async () => {
    const { status, stderr, cwd } = await run(
      OLD,
      `measures: "${ANCHORED}", domain: "area == 'rural'", compare: { new: new.csv, design: ${designOf("w")}, prepare: { derive: { income: pay } }, overlap: true }`,
      "measures: mean, compare: { between: 'area=rural,urban', ratio: true }",
      "measures: mean, by: area",
    );
    expect(status, stderr).toBe(0);
    const [files, domains, plain] = [0, 1, 2].map((k) => read(cwd, `t${k}.json`));
    expectClose(files.results[0].se, SPLIT[0][2], 1e-5);
    expectClose(domains.results[0].estimate, plain.results[2].estimate / plain.results[1].estimate, 1e-12);
    expect([files.settings.newPrepare, plain.settings.newPrepare]).toEqual([{ derive: ["income = pay"] }, undefined]);
    const manifest = read(cwd, "job.manifest.json");
    expect(manifest.inputs.map(({ path }) => path)).toEqual(["job.yaml", "old.csv", "new.csv"]);
    expect(manifest.design).toEqual(plain.design);
  });

  test("sets its data against an earlier file", async () => {
    const { status, stderr, cwd } = await run(
      `data: new.csv\ndesign: ${designOf("w")}`,
      `y: income, measures: mean, compare: { old: old.csv, design: ${designOf("weight")}, new_y: pay / 1.08, years: 5 }`,
    );
    expect(status, stderr).toBe(0);
    expectClose(read(cwd, "t0.json").results[0].estimate, 0.0143500225678, 1e-10);
  });

  test.each([
    ["compare: { ratio: true }", 'just one of "between"'],
    ["compare: { new: absent.csv }", "absent.csv"],
    ["compare: { new: new.csv }", 'no column "weight"'],
    ["compare: { between: area, design: srs }", "Leave them out"],
    ["compare: { between: 'area=rural,urban', new_y: pay }", "two files"],
  ])("locates the fault in %s", async (table, words) => {
    const { status, stderr } = await run(OLD, table);
    expect([status, stderr]).toEqual([2, expect.stringMatching(/job.yaml, line \d/)]);
    expect(stderr).toContain(words);
  });
});

describe("an estimated limit", () => {
  const LIMITS = [{ trimAbove: "quantile(p=0.95)" }, { topCode: "2 * median", variance: "jackknife" }];

  test.each(LIMITS)("%j is the whole population's, for both domains that are compared", (limit) => {
    const options = { ...common, ...limit, measures: ["gini"] };
    const [row] = compare(old, { ...options, between: { column: "area", values: ["rural", "urban"] } }).results;
    const { results, covariance: v } = estimate(old, { ...options, by: "area", covariance: true });
    expectClose(row.estimate, results[2].estimate - results[1].estimate, 1e-12);
    expectClose(row.se, Math.sqrt(v[1][1] + v[2][2] - 2 * v[1][2]), 1e-6);
  });

  test("leaves a borrowed line as it is", () => {
    // An anchored line that is a known amount must serve as that amount does.
    const measures = ["fgt(alpha=1, at=old(mean(y=line)))", "fgt(alpha=1, of=value, line=20000)"];
    const files = [old, next].map((file, k) => ({ ...file, line: file.hh.map(() => 20_000 * (1 + k)) }));
    const [anchored, fixed] = compare(files, { ...common, trimBelow: "income=quantile(p=0.1)", measures }).results;
    expectClose(anchored.estimate, fixed.estimate, 1e-9);
    expectClose(anchored.se, fixed.se, 1e-6);
  });
});

test("overlapping replicate weights warn of a borrowed line, which one stacked file counts exactly", () => {
  const factors = [1, 2, 3, 4].map((r) => [`r${r}`, old.weight.map((w, row) => w * (1 + Math.sin(r * old.hh[row])))]);
  const replicated = (file, times) => ({
    ...file,
    ...Object.fromEntries(factors.map(([name, weights]) => [name, Array(times).fill(weights).flat()])),
  });
  const options = {
    y: "income",
    design: {
      type: "replicate",
      weight: "weight",
      replicates: { columns: ["r1", "r2", "r3", "r4"], method: "bootstrap" },
    },
    measures: ["poverty_rate(at=old(0.6 * median))"],
  };
  const wave = replicated(old, 1);
  expect(compare([wave, wave], { ...options, overlap: true }).warnings.join()).toMatch(/--stack with --between/);
  expect(compare(replicated(stack(old, old), 2), { ...options, between }).results[0].se).toBeCloseTo(0, 12);
});
