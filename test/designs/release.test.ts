import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parse as parseCsv } from "csv-parse/sync";
import { estimate } from "svyineq";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { svyineq } from "../cli/support.ts";
import { dataFile } from "../support/command.ts";
import { expectClose, readCsv, SURVEY_DESIGN } from "../support/data.ts";

const survey = readCsv("survey.csv");
const plain = { ...SURVEY_DESIGN, fpc: "psu_count" };
const calibration = { categorical: ["region", "sex"], numeric: "age", base_weight: "weight" };
const calibrated = { ...plain, weight: "calibrated", calibration };
const bootstrap = ["--replicates", "40", "--seed", "7"];
const jackknife = ["--variance", "jackknife"];

function replicates(design, flags, text) {
  const files = { "design.json": JSON.stringify(design), ...(text && { "t.csv": text }) };
  return svyineq(["replicates", text ? "t.csv" : dataFile("survey.csv"), "--design", "design.json", ...flags], {
    files,
  });
}

/** The design that was written, with its weights as columns. */
function written({ cwd }) {
  const design = parse(readFileSync(join(cwd, "replicates.design.yaml"), "utf8"));
  const [header, ...rows] = parseCsv(readFileSync(join(cwd, design.replicates.file)));
  const file = Object.fromEntries(header.map((name, k) => [name, rows.map((row) => Number(row[k]))]));
  return { ...design, replicates: { ...design.replicates, file } };
}

// From release.R, which reads the files. For the jackknife, R's own replicates and calibration give the same.
test.each([
  ["bootstrap", plain, bootstrap, 39, 541914214.732884, 1071.9241605848],
  ["calibrated bootstrap", calibrated, bootstrap, 39, 276908462.263648, 1111.80535350322],
  ["jackknife", plain, jackknife, 70, 552985821.584759, 1164.93226327261],
  ["calibrated jackknife", calibrated, jackknife, 70, 296696537.75526, 1191.25575414193],
])("the %s weights give R survey's standard errors", async (_, design, flags, df, total, mean) => {
  const run = await replicates(design, ["--id", "id", ...flags]);
  expect([run.status, run.stderr]).toEqual([0, ""]);
  const options = { y: "income", design: written(run), measures: ["total", "mean", "total(y=age)"], ci: "t" };
  const { results } = estimate({ id: survey.id, income: survey.income, age: survey.age }, options);
  expectClose(results[0].se, total, 1e-10);
  expectClose(results[1].se, mean, 1e-10);
  expect(results[0].df).toBe(df);
  // A known total has no error.
  expect((results[2].se ?? 0) < 1e-3).toBe("calibration" in design);
});

test("the design file serves estimate, and gives what the bootstrap with that seed gives", async () => {
  const { cwd } = await replicates(plain, ["--id", "id", "--out", "w.csv", ...bootstrap]);
  const args = ["estimate", dataFile("survey.csv"), "--y", "income", "-m", "gini", "--format", "json"];
  const { results, warnings } = (await svyineq([...args, "--design", "w.design.yaml"], { cwd })).json();
  const options = { y: "income", design: plain, measures: ["gini"], variance: "bootstrap", replicates: 40, seed: 7 };
  expectClose(results[0].se, estimate(survey, options).results[0].se, 1e-10);
  expect(warnings).toEqual([]);
  expect(readFileSync(join(cwd, "w.design.yaml"), "utf8")).toContain("scale = 0.025, rscales = 1, mse = TRUE)");
});

const SMALL = "id,i,h,c,w,N,g,y\n1,1,1,1,2,4,a,3\n2,1,1,2,2,4,a,5\n3,1,2,1,1,2,a,4\n4,1,2,2,1,2,b,9\n";
const small = { type: "multistage", weight: "w", strata: "h", clusters: "c" };

test("each implicate gets its weights, and a stratum taken whole no replicates", async () => {
  const text = `${SMALL}4,2,2,2,1,2,b,9\n3,2,2,1,1,2,a,4\n2,2,1,2,2,4,a,6\n1,2,1,1,2,4,a,3\n1,0,1,1,2,4,a,\n`;
  const implicates = { column: "i", original: 0 };
  const design = written(await replicates({ ...small, fpc: "N", implicates }, ["--id", "id,i", ...jackknife], text));
  expect(design).toMatchObject({ implicates: { column: "i", original: "0" }, replicates: { rscales: 0.25, count: 2 } });
  expect(design.replicates.file.rep_1).toEqual([0, 4, 1, 1, 1, 1, 4, 0, 0]);
});

test("says that a design's steps are not carried over", async () => {
  const said = async (design) => (await replicates(design, ["--id", "id", ...jackknife], SMALL)).stderr;
  expect(await said({ ...small, prepare: { na: { y: 9 } } })).toContain('"prepare" are not in replicates.design.yaml');
  expect(await said(small)).toBe("");
});

test.each([
  [small, [], /--id is missing/],
  [small, ["--id", "h"], /line 3: the identifier "1" is also at line 2/],
  [small, ["--id", "id", "--out", "t.csv"], /it is the input/],
  [small, ["--id", "id", "--seed", "2", ...jackknife], /--seed does not apply/],
  [small, ["--id", "id", "--variance", "linearized"], /cannot be written. Use bootstrap or jackknife/],
  [{ ...small, strata: "g", clusters: "id", lonely: "adjust" }, ["--id", "id"], /follow the rule "adjust"/],
  [{ ...small, calibration: { categorical: "g" } }, ["--id", "id", ...jackknife], /Replicate 4 cannot be calibrated/],
])("refuses %j with %j, and writes nothing", async (design, flags, message) => {
  const { status, stderr, cwd } = await replicates(design, flags, SMALL);
  expect(stderr).toMatch(message);
  expect([status, readdirSync(cwd).sort()]).toEqual([2, ["design.json", "t.csv"]]);
});
