import { readFileSync } from "node:fs";
import { join } from "node:path";
import { compare } from "svyineq";
import { expect, test } from "vitest";
import { svyineq } from "../cli/support.ts";
import { svyineq as built, dataFile } from "../support/command.ts";
import { expectClose, readCsv, SURVEY_DESIGN } from "../support/data.ts";

const [survey, next] = ["survey.csv", "survey_next.csv"].map(dataFile);
const FLAGS = ["--y", "income", "--weight", "weight", "--strata", "stratum", "--psu", "psu", "-m", "gini"];
const JSON_OUT = ["--format", "json"];

// Expected values are from R survey 4.5.
test.each([
  ["two domains", [survey, "--between", "sex=F,M"], 0.00449422580804537, 0.0109543571925568],
  ["two waves", [survey, next, "--overlap"], 0.00187802251428892, 0.00153537900475448],
  ["independent samples", [survey, next], 0.00187802251428892, 0.0104851043867064],
])("compares %s", async (_, args, change, se) => {
  const run = await svyineq(["compare", ...args, ...FLAGS, ...JSON_OUT]);
  expect(run.status).toBe(0);
  expectClose(run.json().results[0].estimate, change, 1e-9);
  expectClose(run.json().results[0].se, se, 1e-7);
});

test("a value with a comma is quoted, and u* can be saved", async () => {
  const files = { "a.csv": 'g,y\n"x, z",1\n"x, z",3\nq,6\nq,10\n' };
  const args = ["compare", "a.csv", "--y", "y", "-m", "mean", "--between", "g='x, z', q", "--influence", "u.csv"];
  const run = await svyineq([...args, ...JSON_OUT], { files });
  expect(run.json().results[0]).toMatchObject({ estimate: 6, sides: [2, 8] });
  expect(readFileSync(join(run.cwd, "u.csv"), "utf8")).toBe("row,mean\n1,0.5\n2,-0.5\n3,-1\n4,1\n");
});

test("the second file may have a design of its own", async () => {
  const files = { "a.csv": "y,w\n1,1\n3,1\n", "b.csv": "y,v\n2,3\n6,1\n", "b.yaml": "type: weighted\nweight: v\n" };
  const args = ["compare", "a.csv", "b.csv", "--y", "y", "--weight", "w", "-m", "mean", ...JSON_OUT];
  expect(await svyineq(args, { files })).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/b.csv has no column "w"/),
  });
  expect((await svyineq([...args, "--new-design", "b.yaml"], { files })).json().results[0].sides).toEqual([2, 3]);
});

test("the table shows the sides and the tests", async () => {
  const { stdout } = await svyineq(["compare", survey, "--between", "sex=F,M", "--dominance", "--joint", ...FLAGS]);
  expect(stdout).toMatch(/sex: M minus F.*Wald test.*Dominance/s);
});

test("on a file long enough for compiled loops, the built command gives what the library gives", () => {
  const options = { y: "income", design: SURVEY_DESIGN, measures: ["gini", "theil", "poverty_rate"] };
  const flags = [...FLAGS, "-m", "theil", "-m", "poverty_rate", ...JSON_OUT];
  const [before, after] = ["survey.csv", "survey_next.csv"].map(readCsv);
  expect(built(["compare", survey, "--between", "sex=F,M", "--by", "region", ...flags]).json().results).toEqual(
    compare(before, { ...options, by: "region", between: { column: "sex", values: ["F", "M"] } }).results,
  );
  // The details name the samples.
  expect(built(["compare", survey, next, "--variance", "jackknife", ...flags]).json().results).toMatchObject(
    compare([before, after], { ...options, variance: "jackknife" }).results.map((row) =>
      Object.fromEntries(Object.entries(row).filter(([key]) => key !== "details")),
    ),
  );
});
