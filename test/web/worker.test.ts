// The page's worker, without a browser.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { READY_MADE } from "@svyineq/designs/internal";
import { describe, expect, test } from "vitest";
import { answer } from "../../packages/web/src/worker/tasks.ts";
import { csvOf, svyineq } from "../cli/support.ts";
import { dataFile } from "../support/command.ts";
import { wordsOf } from "./support.ts";

const COLUMNS = {
  stratum: (i) => i % 4,
  psu: (i) => i % 3,
  weight: (i) => 10 + (i % 7),
  sex: (i) => (i % 5 < 2 ? "F" : "M"),
  size: (i) => 1 + (i % 4),
  income: (i) => 1000 + ((i * 7919) % 5003),
};
const survey = (more = {}) => ({ "s.csv": csvOf(120, { ...COLUMNS, ...more }) });
const at = (row, value, column) => ({ [column]: (i) => (i === row ? value : COLUMNS[column](i)) });
const replicates = (stem, count, factor) =>
  Object.fromEntries(
    Array.from({ length: count }, (_, r) => [stem + (r + 1), (i) => COLUMNS.weight(i) * factor(i, r)]),
  );
const FAY = replicates("rep", 8, (i, r) => (((i % 13) * (r + 3)) % 7 < 3 ? 0.5 : 1.5));
const ACS = {
  PWGTP: COLUMNS.weight,
  ...replicates("PWGTP", 80, (i, r) => [0.3, 1, 1, 1.7][(i + r * (1 + (i % 2) * 2)) % 4]),
};
const WHAT = { y: "income", measures: "mean\ngini" };
const STAGED = { kind: "multistage", weight: "weight", strata: "stratum", psu: "psu", ...WHAT };
const REPLICATED = { kind: "replicate", weight: "weight", columns: "rep*", method: "fay", rho: "0.5", ...WHAT };
const written = (text) => ({ kind: "written", written: text, ...WHAT });
const SECOND_FILE =
  "type: replicate\nweight: weight\nreplicates: { file: r.csv, key: id, columns: 'rep*', method: fay, rho: 0.5 }\n";

function ask(task, form, files = survey()) {
  const given = Object.entries(files).map(([name, content]) => new File([content], name));
  const filled = Object.entries({ file: given[0].name, ...form }).filter(([, value]) => value !== "");
  return answer(task, { form: Object.fromEntries(filled), files: given }, () => {});
}

describe("the suggested form", () => {
  const suggested = async (files) => (await ask("open", {}, files)).value.suggested;

  test.each([
    ["strata and clusters", {}, { kind: "multistage", weight: "weight", strata: "stratum", psu: "psu", y: "income" }],
    ["replicates", FAY, { kind: "replicate", weight: "weight", columns: "rep[1-9]*", method: "fay", rho: "0.5" }],
    ["a ready-made design", ACS, { kind: "ready-made:acs-person", written: READY_MADE["acs-person"] }],
  ])("has %s", async (_, more, form) => {
    expect(await suggested(survey(more))).toMatchObject(form);
  });

  test("writes the design out where it has implicates", async () => {
    const csv = csvOf(100, {
      implicate: (i) => 1 + (i % 5),
      weight: (i) => 5 + Math.floor(i / 5),
      income: COLUMNS.income,
    });
    expect(await suggested({ "s.csv": csv })).toMatchObject({
      kind: "written",
      written: expect.stringContaining("column: implicate"),
    });
  });

  test("asks for the code where a replicate holds text, and is given once it has it", async () => {
    const files = survey({ ...FAY, rep2: (i) => (i === 3 ? "x" : 5), wgt: () => "none" });
    expect((await ask("open", {}, files)).faults).toMatchObject([{ field: "na" }]);
    expect((await ask("open", { na: "x" }, files)).value.suggested).toMatchObject({ kind: "multistage" });
  });

  test("is given though a column cannot be read", async () => {
    const { value } = await ask("open", {}, { "s.rds": readFileSync(dataFile("formats/frame-gzip.rds")) });
    expect(value.suggested.y).toBe("income");
    expect(value.notes).toContainEqual(expect.stringContaining('column "matrix" holds a matrix'));
  });

  test("has no design where none is found", async () => {
    expect((await suggested({ "s.csv": csvOf(30, { income: COLUMNS.income }) })).kind).toBeUndefined();
  });

  test("offers a suspect code, and does not apply it", async () => {
    const { value } = await ask("open", {}, survey({ income: (i) => (i < 4 ? 9999999 : COLUMNS.income(i)) }));
    expect(value.suspects).toEqual([{ column: "income", code: 9999999, rows: 4, entry: "income=9999999" }]);
    expect(value.suggested.na).toBeUndefined();
  });
});

describe("an error belongs to the field", () => {
  const idOf = { id: (i) => i };
  test.each([
    ["file", STAGED, /is empty/, { "s.csv": "" }],
    ["file", STAGED, /line 122/, { "s.csv": `${survey()["s.csv"]}1,2,3,4,5,6,7,8\n1,1,1,F,1,1\n` }],
    ["sheet", { ...STAGED, sheet: "Wave 9" }, /Wave 9/, { "w.xlsx": readFileSync(dataFile("workbook.xlsx")) }],
    ["sheet", { ...STAGED, sheet: "1" }, /“Worksheet” does not apply/],
    ["skip", { ...STAGED, skip: "two" }, /"two"/],
    ["encoding", { ...STAGED, encoding: "klingon" }, /klingon/],
    ["member", { ...STAGED, member: "a.csv" }, /not a zip/],
    ["na", { ...STAGED, na: "wage=-9" }, /no column "wage"/],
    ["na", { ...STAGED, na: "-9, -8" }, /several codes/],
    ["na", { ...STAGED, na: "income=98 99" }, /several codes/],
    ["kind", WHAT, /Choose/],
    ["weight", { kind: "weighted", ...WHAT }, /missing/],
    ["weight", STAGED, /line 7.*-3/, survey(at(5, -3, "weight"))],
    ["weight", { ...STAGED, weight: "sex" }, /line 2/],
    ["strata", STAGED, /line 7/, survey(at(5, "", "stratum"))],
    ["psu", STAGED, /line 7/, survey(at(5, "", "psu"))],
    ["fpc", { ...STAGED, fpc: "size" }, /size/],
    ["lonely", STAGED, /only one PSU/, survey(at(5, 9, "stratum"))],
    ["population", { kind: "srs", population: "50", ...WHAT }, /more than the population/],
    ["population", { kind: "srs", population: "1,000", ...WHAT }, /1,000/],
    ["columns", { ...REPLICATED, columns: "bsw*" }, /bsw/, survey(FAY)],
    ["columns", { ...REPLICATED, columns: "" }, /missing/, survey(FAY)],
    ["columns", REPLICATED, /rep2/, survey({ ...FAY, rep2: (i) => (i === 3 ? "" : 5) })],
    ["method", { ...REPLICATED, method: "", rho: "" }, /missing/, survey(FAY)],
    ["rho", { ...REPLICATED, rho: "2" }, /rho/, survey(FAY)],
    ["written", written("type: weighted\nwieght: weight\n"), /line 2.*wieght/s],
    ["written", written(""), /empty/],
    [
      "written",
      written("type: multistage\nweight: weight\nstrata: stratum\nclusters: psu\n"),
      /only one PSU.*key "lonely"/,
      survey(at(5, 9, "stratum")),
    ],
    ["others", written(SECOND_FILE), /r\.csv/, survey(idOf)],
    [
      "written",
      written(SECOND_FILE),
      /r\.csv.*line 2/,
      { ...survey(idOf), "r.csv": csvOf(120, { ...idOf, ...FAY, rep1: () => "x" }) },
    ],
    ["y", { ...STAGED, y: "" }, /Name the variable/],
    ["y", { ...STAGED, y: "incme" }, /Did you mean "income"/],
    ["y", { ...STAGED, y: "income /" }, /income \//],
    ["y", STAGED, /line 7.*add refused to “Missing codes”/, survey(at(5, "refused", "income"))],
    ["measures", { ...STAGED, measures: "" }, /at least one/],
    ["specs", { ...STAGED, specs: "theil\natkinson(epsilon=-1)" }, /^In atkinson\(epsilon=-1\): "epsilon"/],
    ["specs", { ...STAGED, specs: "mean(y=sex)" }, /line 2/],
    ["crossed", { ...STAGED, by: "sex", crossed: "sex" }, /twice/],
    ["where", { ...STAGED, where: "age > 3" }, /no column "age"/],
    ["where", { ...STAGED, where: "sex > 3" }, /"sex"/],
    ["domain", { ...STAGED, domain: "size >" }, /expected/],
    ["size", { ...STAGED, size: "size" }, /line 7/, survey(at(5, -1, "size"))],
    ["variance", { ...STAGED, variance: "replicate" }, /replicate/],
    ["replicates", { ...STAGED, variance: "bootstrap", replicates: "1" }, /replicates/],
    ["seed", { ...STAGED, variance: "bootstrap", seed: "x" }, /seed/],
    ["ci", { ...STAGED, ci: "percentile" }, /percentile/],
  ])("%s (%#)", async (field, form, message, files = survey()) => {
    const { faults } = await ask("estimate", form, files);
    expect([...new Set(faults.map((fault) => fault.field))]).toEqual([field]);
    expect(faults.map((fault) => fault.message).join("\n")).toMatch(message);
  });

  test("and several fields get theirs at once", async () => {
    const { faults } = await ask("estimate", { ...STAGED, y: "wage", where: "age > 3", specs: "ginni" });
    expect(faults.map(({ field }) => field)).toEqual(["y", "where", "specs"]);
  });
});

describe("the job and the command give the page's results", () => {
  const odd = csvOf(120, {
    '"w, final"': COLUMNS.weight,
    '"h,1"': COLUMNS.stratum,
    "it's $HOME": COLUMNS.income,
    true: COLUMNS.sex,
  });
  test.each([
    [
      "crossed domains, a population and a size",
      { ...STAGED, by: "sex", crossed: "size", where: "sex != 'X'", size: "size", level: "0.9" },
    ],
    [
      "a preset, further measures and a subgroup",
      { ...STAGED, preset: "eu-silc", specs: 'mean(where="size > 1")', domain: "size < 4" },
    ],
    [
      "missing codes",
      { ...STAGED, na: "-9; income=1000; size=4", y: "income / sqrt(size)" },
      survey(at(5, -9, "income")),
    ],
    ["the bootstrap", { ...STAGED, variance: "bootstrap", replicates: "39", seed: "7", ci: "percentile" }],
    ["a simple random sample", { kind: "srs", population: "500", ...WHAT }],
    ["stages with only a weight", { kind: "multistage", weight: "weight", ...WHAT }],
    [
      "single PSUs and an fpc",
      { ...STAGED, lonely: "adjust", fpc: "n" },
      survey({ ...at(5, 9, "stratum"), n: () => 8 }),
    ],
    ["replicates", { ...REPLICATED, center: "mean" }, survey(FAY)],
    ["a ready-made design", { ...written(READY_MADE["acs-person"]), kind: "ready-made:acs-person" }, survey(ACS)],
    ["a ready-made design that was changed", written(`${READY_MADE["acs-person"]}  center: mean\n`), survey(ACS)],
    [
      "a second file",
      written(SECOND_FILE),
      { ...survey({ id: (i) => i }), "r.csv": csvOf(120, { id: (i) => i, ...FAY }) },
    ],
    ["a design that derives", { ...written("type: srs\nprepare:\n  derive: { eq: income / size }\n"), y: "eq" }],
    [
      "ways of reading",
      { ...STAGED, skip: "1", delimiter: "tab", decimal: ",", encoding: "latin1" },
      { "s.txt": `Title\n${survey()["s.csv"].replaceAll(",", "\t")}` },
    ],
    [
      "a layout",
      { kind: "srs", layout: "l.sas", ...WHAT },
      { "s.dat": "x125\nx030\nx777\n", "l.sas": "input income 2-4 .1;" },
    ],
    [
      "odd names",
      { kind: "multistage", weight: "w, final", strata: "h,1", y: "`it's $HOME`", measures: "mean", by: "true" },
      { "my (2).csv": odd },
    ],
    ["a comma in a domain's name", { kind: "srs", y: "`it's $HOME`", measures: "mean", by: "h,1" }, { "s.csv": odd }],
  ])("with %s", async (_, form, files = survey()) => {
    const { value, faults } = await ask("estimate", form, files);
    expect(faults).toBeUndefined();
    const { job, design = job, command, report, stem } = value;
    const folder = { files: { ...files, [job.name]: job.content, [design.name]: design.content } };
    const { cwd, stderr } = await svyineq(["run", job.name], folder);
    expect(stderr).not.toContain("svyineq:");
    expect(readFileSync(join(cwd, `results/${stem}-estimates.html`), "utf8")).toBe(report);
    if (command === `svyineq run ${job.name}`) return;
    const { results } = (await svyineq([...wordsOf(command), "--format", "json"], folder)).json();
    expect(results).toEqual(JSON.parse(JSON.stringify(value.result.results)));
  });
});
