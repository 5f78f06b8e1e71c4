// From a file of each format to a download, in Chromium with the network off.
import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { svyineq } from "../cli/support.ts";
import { noBrowser } from "../support/browser.ts";
import { dataFile, scratch } from "../support/command.ts";
import { expectClose } from "../support/data.ts";
import { download, estimate, openFile, pages, wordsOf } from "./support.ts";

const SURVEYS = [
  "clean.csv",
  "excel-europe.csv",
  "stata14.dta",
  "spss.sav",
  "spss.zsav",
  "workbook.xlsx",
  "duckdb.parquet",
  "polars.arrow",
];
const FRAMES = ["haven.sas7bdat", "haven-8.xpt", "frame-xz.rds"];

describe.skipIf(noBrowser)("the page", () => {
  const newPage = pages();

  test.each([
    ...SURVEYS.map((name) => [name, true, readFileSync(dataFile(name))]),
    ["clean.csv.gz", true, gzipSync(readFileSync(dataFile("clean.csv")))],
    ...FRAMES.map((name) => [name, false, readFileSync(dataFile(`formats/${name}`))]),
  ])("estimates from %s what the command line does", async (name, hasDesign, bytes) => {
    const [page, cwd] = [await newPage(), scratch({ [name]: bytes })];
    await openFile(page, join(cwd, basename(name)));
    await (hasDesign ? page.selectOption("#by", "region") : page.selectOption("#kind", "srs"));
    await page.fill("#y", "income");
    await estimate(page);
    const ours = JSON.parse((await download(page, "JSON")).bytes);
    const theirs = (
      await svyineq([...wordsOf(await page.textContent("#command")), "--format", "json"], { cwd })
    ).json();
    expect(ours.design.type).toBe(hasDesign ? "multistage" : "srs");
    expect(ours.results[0].se).toBeGreaterThan(0);
    const parts = ({ data, design, results }) => [
      data,
      design,
      results.map(({ measure, domain, n }) => [measure, domain, n]),
    ];
    expect(parts(ours)).toEqual(parts(theirs));
    const figures = ({ results }) =>
      results.flatMap(({ estimate, se, ci }) => [estimate, se, ...(ci ?? [])]).map(Number);
    for (const [k, figure] of figures(ours).entries()) expectClose(figure, figures(theirs)[k], 1e-12);
  });
});
