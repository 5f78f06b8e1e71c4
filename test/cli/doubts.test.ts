// A design that the file holds and the command does not name.
import { guessDesign } from "@svyineq/core/internal";
import { describe, expect, test } from "vitest";
import { csvOf, svyineq } from "./support.ts";

const numbered = (stem, count, from = 1) => Array.from({ length: count }, (_, k) => `${stem}${k + from}`);
const income = (i) => 10_000 + 53.7 * ((i * 37) % 601);
const weight = (i) => 10 + ((i * 7) % 13);
const SURVEY = { stratum: (i) => i % 4, psu: (i) => i % 48, weight, y: income };
const warnings = async (columns, line, files = {}) => {
  const { status, stdout, stderr } = await svyineq(line, { files: { "t.csv": csvOf(600, columns), ...files } });
  expect(status, stderr).toBe(0);
  return line.startsWith("describe") ? stdout : stderr;
};
const estimated = (columns, flags = "") => warnings(columns, `estimate t.csv --y y -m mean ${flags}`.trim());

describe("guesses from names", () => {
  test.each([
    ["weights", "hh_weight FinalWgt sampling.weight WGTP PERWT ASECWTH WTMEC2YR RB050 _LLCPWT fexp PONDERA hpopwgt"],
    ["strata", "Stratum strata_id VARSTRAT SDMVSTRA DB050 _STSTR estrato"],
    ["psus", "PSU psu_id cluster SDMVPSU DB060 varunit UPM"],
    ["implicates", "implicate _mi_m .imp _Imputation_ IM0100"],
  ])("%s", (role, names) => {
    for (const name of names.split(" ")) expect(guessDesign(["id", name])[role]).toEqual([name]);
  });

  test.each([
    [["WGTP", ...numbered("wgtp", 80)], "wgtp[1-9]*", 80],
    [numbered("pwwgt", 161, 0), "pwwgt[1-9]*", 160],
    [["WTBS_001", "WTBS_002", "WTBS_003", "WTBS_004"], "WTBS_[0-9]*", 4],
    [numbered("repwt_", 8), "repwt_[1-9]*", 8],
  ])("replicates %#", (columns, glob, length) => {
    expect(guessDesign(columns).replicates).toMatchObject([{ glob, columns: { length } }]);
  });

  test("passes over names that only resemble a design's", () => {
    const columns = "height weight birth_weight weight_kg psu_count strategy imports w h c v005 v021".split(" ");
    const series = [
      ...numbered("q", 40),
      ...numbered("weight", 20, 2001),
      ...numbered("wgt", 5),
      ...numbered("report", 9),
    ];
    expect(Object.values(guessDesign([...columns, ...series])).flat()).toEqual([]);
  });
});

describe("design columns that no flag names", () => {
  const job = (design) => ({
    "j.yaml": `version: 1\ndata: t.csv\n${design}\ntables: {name: a, y: y, measures: mean, outputs: a.csv}`,
  });

  test.each([
    "estimate t.csv --y y -m mean",
    "compare t.csv t.csv --y y -m mean",
    "compare t.csv --between stratum=0,1 --y y -m mean",
    "describe t.csv",
  ])("%s suggests the flags, unless srs is meant", async (line) => {
    expect(await warnings(SURVEY, line)).toContain("Give --weight weight --strata stratum --psu psu");
    expect(await warnings(SURVEY, `${line} --design srs`)).not.toContain("Warning");
  });

  test("so does a job", async () => {
    expect(await warnings(SURVEY, "run j.yaml", job(""))).toContain("--psu psu");
    expect(await warnings(SURVEY, "run j.yaml", job("design: srs"))).toBe("");
  });

  test("a weight alone overlooks the PSUs", async () => {
    expect(await estimated(SURVEY, "--weight weight")).toContain("Give --strata stratum --psu psu");
  });

  test("replicates and a ready-made design are named", async () => {
    const replicates = (stem) => Object.fromEntries(numbered(stem, 80).map((name) => [name, weight]));
    expect(await estimated({ y: income, ...replicates("bsw") })).toContain('"columns" are "bsw[1-9]*"');
    expect(await estimated({ y: income, PWGTP: weight, ...replicates("PWGTP") })).toContain("--design acs-person");
  });

  test.each([
    [SURVEY, "--weight weight --strata stratum --psu psu"],
    [SURVEY, "--population 9000"],
    [SURVEY, "--design srs --population 9000"],
    [{ y: income, weight }, "--weight weight"],
    [{ y: income, age: weight }, ""],
  ])("good use is quiet: %#", async (columns, flags) => {
    expect(await estimated(columns, flags)).toBe("");
  });
});

describe("stacked implicates", () => {
  const stacked = (name, unit, copy) => ({
    [name]: copy,
    w: (i) => weight(unit(i)),
    y: (i) => income(unit(i)) + (unit(i) % 4 === 0 ? copy(i) : 0),
  });
  const inBlocks = (name) =>
    stacked(
      name,
      (i) => i % 120,
      (i) => 1 + Math.floor(i / 120),
    );
  const inRuns = (name) =>
    stacked(
      name,
      (i) => Math.floor(i / 5),
      (i) => 1 + (i % 5),
    );

  test("are found by their column's name, or by the rows that repeat", async () => {
    expect(await estimated(inBlocks("imp"), "--weight w")).toContain('5 implicates, numbered by "imp"');
    expect(await warnings(inRuns("implicate"), "describe t.csv --weight w")).toContain("5 implicates");
    expect(await estimated(inBlocks("k"), "--weight w")).toContain("each row 5 times");
    expect(await estimated(inRuns("k"), "--weight w")).toContain("each row 5 times");
  });

  test("are told from the members of households that all have one size", async () => {
    const hh = (i) => Math.floor(i / 2);
    const couples = { hh, area: (i) => hh(i) % 30, w: (i) => weight(hh(i)), y: (i) => income(hh(i)) };
    for (const psu of ["hh", "area"]) expect(await estimated(couples, `--weight w --psu ${psu}`)).toBe("");
    expect(await estimated(couples, "--weight w")).toContain("If they are a household's members, name it with --psu");
    const imputed = { ...couples, y: (i) => income(hh(i)) + (i % 14 === 1) };
    expect(await estimated(imputed, "--weight w --psu area")).toContain("each row 2 times");
  });

  test.each([
    [inBlocks("imp"), "--weight w --where imp==1"],
    [inRuns("k"), "--weight w --by k"],
    [{ imp: (i) => Number(i % 7 === 0), y: income }, ""],
    [{ w: (i) => weight(Math.floor(i / 10)), y: income }, "--weight w"],
    [{ y: (i) => Math.floor(i / 7) }, ""],
  ])("are not seen where there are none, or one is chosen: %#", async (columns, flags) => {
    expect(await estimated(columns, flags)).not.toContain("implicate");
  });
});

test.each([
  ["state,unit", true],
  ["state,psu", true],
  ["psu,unit", false],
  ["state,household", false],
  ["state,unit --fpc states", false],
])("--psu %s is doubted: %s", async (flags, doubted) => {
  const stages = { state: (i) => i % 6, unit: (i) => i % 5, household: (i) => i, states: () => 50 };
  const text = await estimated({ ...SURVEY, ...stages }, `--weight weight --psu ${flags}`);
  expect(text.includes("is read as 2 stages")).toBe(doubted);
});
