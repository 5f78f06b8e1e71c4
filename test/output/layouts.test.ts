import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { read, utils } from "@e965/xlsx";
import { buildSync } from "esbuild";
import { estimate } from "svyineq";
import { describe, expect, test } from "vitest";
import { runJob } from "../../packages/cli/src/job/run.ts";
import { render, renderWorkbook } from "../../packages/report/src/index.ts";
import { describeMethods } from "../../packages/report/src/wording/methods.ts";
import { ROOT, scratch } from "../support/command.ts";
import { body, csv, NORTH, published, resultOf, row, WALD } from "./support.ts";

const linesOf = (book, name) => utils.sheet_to_json(book.Sheets[name], { header: 1, defval: null });
const bookOf = async (result, options) => read(await renderWorkbook([{ result, options }]), { cellNF: true });

const RESULT = resultOf([
  row("gini", {}, 0.31, 0.01),
  row("rate", {}, 0.25, 0.0125, { proportion: true, details: { line: 900 } }),
  row("gini", NORTH, 0.4, 0.02, { flags: ["few-rows"], n: 80 }),
  row("rate", NORTH, null, null, { reason: "no line", n: 90 }),
]);

test("the package bundles for a browser", () => {
  const entryPoints = [join(ROOT, "packages/report/src/index.ts")];
  const options = { bundle: true, platform: "browser", conditions: ["svyineq-source"], write: false };
  expect(buildSync({ entryPoints, ...options }).errors).toEqual([]);
});

describe("kinds of interval", () => {
  const usual = [row("gini", {}, 0.3, 0.01, { interval: "t" }), row("median", {}, 50, 1, { interval: "woodruff" })];
  const unusual = [
    row("theil", {}, 0.5, 0.1, { interval: "skewed" }),
    row("mld", {}, 0.5, 0.1, { interval: "skewed", notes: ["The tail is heavy."] }),
    row("cv", {}, 2, 0.1, { interval: "mine" }),
  ];

  test.each([
    [undefined, "Student's t"],
    ["bootstrap-t", "bootstrap t"],
  ])("one kind alone, %s, is named and needs no letter", async (interval, name) => {
    const text = await body(resultOf([row("gini", {}, 0.3, 0.01, { interval })]));
    expect(text).not.toContain("[");
    expect(text).toContain(`\nIntervals: ${name}.\n`);
  });

  test("among several, all but t have a letter, and one line names them", async () => {
    const text = await body(resultOf([...usual, ...unusual]));
    expect(text).toMatch(
      /gini .*0\.320 +3\.3.*\nmedian .*\[W\].*\ntheil .*\[S\].*\nmld +0\.50 +\[a\].*\[S\].*\ncv .*\[X\]/,
    );
    expect(text.split("\n\n")[1]).toBe(
      `Intervals: Student's t, except W (Woodruff), S (skewness-corrected), X ("mine").\n[a] The tail is heavy.\n`,
    );
  });

  test("the paragraph on the method describes and cites those that were used, and no other", () => {
    const { paragraph, references } = describeMethods(resultOf([usual[0], ...unusual]));
    expect(paragraph).toContain(
      `Student's t with the design's degrees of freedom; the correction for skewness of Hall (1992); or the method "mine".`,
    );
    expect(references).toEqual([expect.stringMatching(/^Hall, P/)]);
  });

  test.each([false, true])("every format names the kind and gives the note (wide: %s)", async (wide) => {
    const result = resultOf(unusual);
    const formats = ["table", "markdown", "csv", "json", "tex", "html"];
    const texts = await Promise.all(formats.map((format) => render(result, format, { wide })));
    for (const text of [...texts, JSON.stringify((await bookOf(result, { wide })).Sheets.Estimates)]) {
      for (const part of ["skew", "mine", "The tail is heavy."]) expect(text).toContain(part);
    }
  });

  test("a rate of 0 or 1 shows the digits of its interval", async () => {
    const rates = [row("none", {}, 0, 0, { ci: [0, 0.0041] }), row("all", {}, 1, 0, { ci: [0.9959, 1] })];
    expect(await body(resultOf(rates))).toMatch(/0\.0000 to 0\.0041.*\n.*0\.9959 to 1\.0000/);
    expect((await published(rates, { round: { significant: 2 } }))[0].ci).toEqual([0, 0.0041]);
  });

  test("new kinds and notes move no column of a CSV file", async () => {
    const header = async (more) =>
      Object.keys((await csv(resultOf([row("x", {}, 1, 1, { details: { line: 1 }, ...more })])))[0]);
    expect((await header({ interval: "skewed", notes: ["A."] })).slice(10)).toEqual([
      "reason",
      "detail_line",
      "interval",
      "notes",
    ]);
    expect((await header({ interval: "woodruff" })).slice(10)).toEqual(["reason", "interval", "detail_line"]);
  });
});

describe("the wide layout", () => {
  test.each([
    [0.3, [4, 4]],
    [3e11, [2, 2, 2, 2]],
  ])("shares figures near %d evenly among as many tables as a page needs", async (size, shares) => {
    const rows = Array.from({ length: 8 }, (_, i) => row(`m${i}`, NORTH, size, size / 100));
    const text = await render(resultOf(rows), "tex", { wide: true });
    expect(text.match(/^region &.*/gm).map((heading) => heading.match(/m\d/g).length)).toEqual(shares);
  });

  test("has a domain on each pair of lines", async () => {
    expect(await body(RESULT, { wide: true })).toBe(`Estimates, with standard errors in brackets and 95% intervals below
region            gini                rate             n
------  ------------------  ------------------  --------
All      0.310 (0.010)       0.250 (0.013)         1,204
        0.290 to 0.330      0.225 to 0.275
North    0.400 (0.020) [a]             n/a [b]  80 to 90
        0.360 to 0.440

Intervals: Student's t.
[a] Few rows bear on this result, so its interval may be too short.
[b] no line.
`);
  });

  test("keeps every field in CSV and JSON, and the tests", async () => {
    const result = { ...RESULT, tests: [WALD] };
    const lines = await csv(result, { wide: true });
    expect(Object.keys(lines[0]).slice(0, 5)).toEqual(["region", "gini", "rate", "gini_se", "rate_se"]);
    expect(lines).toMatchObject([
      { region: "", gini: "0.31", rate_ci_upper: "0.275", rate_detail_line: "900" },
      { region: "North", gini_flags: "few-rows", rate: "", rate_reason: "no line", rate_n: "90" },
      { gini: "", test_p: "0.0149" },
    ]);
    const json = JSON.parse(await render(result, "json", { wide: true }));
    expect(json).toMatchObject({ results: RESULT.results, wide: [{ region: null, gini_se: 0.01 }, { rate: null }] });
  });
});

const HOSTILE = [
  "=1+1",
  '[a] *b* 50% & $5 #1 a_b {c} ~ ^ \\input{x} <|> "q" `r` --',
  "_x0041_",
  "007",
  "Zürich α\ufffe",
];
const hostile = resultOf(
  HOSTILE.map((label) => row("gini", { a_b: label }, -0.3, 0.01, { notes: [label] })),
  { warnings: HOSTILE },
);

describe("a workbook", () => {
  test("holds numbers as numbers, percentages by their format, flags, notes and the method", async () => {
    const book = await bookOf(RESULT);
    expect(book.SheetNames).toEqual(["Estimates", "Method"]);
    expect(book.Sheets.Estimates.C3).toMatchObject({ t: "n", v: 0.25, w: "25.0%" });
    expect(utils.sheet_to_json(book.Sheets.Estimates)[2]).toMatchObject({
      region: "North",
      Estimate: 0.4,
      SE: 0.02,
      Flags: "few-rows",
      Notes: expect.stringContaining("Few rows"),
    });
    expect(linesOf(book, "Method").flat().join(" ")).toContain("replicate weights");
  });

  test("keeps labels as text", async () => {
    const sheet = (await bookOf(hostile)).Sheets.Estimates;
    const cells = HOSTILE.map((_, i) => sheet[`A${i + 2}`]);
    expect(cells.map(({ t, v, f }) => [t, v, f])).toEqual(
      HOSTILE.map((label) => ["s", label.replace("\ufffe", "\\ufffe"), undefined]),
    );
  });

  test("takes a sheet from each of a job's tables, and is the same at each run", async () => {
    const table = (name, more) => ({ name, measures: ["mean"], outputs: "all.xlsx", ...more });
    const tables = [
      table("a/b", { by: "g", wide: true, labels: { measure: "mean", title: "Pay" } }),
      table("Method", { presets: "middle-class" }),
    ];
    const job = { version: 1, data: "d.csv", design: { type: "srs" }, defaults: { y: "y" }, tables };
    const folder = scratch({ "d.csv": "y,g\n1,a\n3,a\n5,b\n7,b\n", "j.json": JSON.stringify(job) });
    const written = async () => (await runJob(join(folder, "j.json"), {})) && readFileSync(join(folder, "all.xlsx"));
    const bytes = await written();
    const book = read(bytes);
    expect(book.SheetNames.slice(0, 3)).toEqual(["a b", "Method (2)", "Middle class  0.5 to 1.5 times"]);
    expect(linesOf(book, "a b").map((line) => line.slice(0, 2))).toEqual([
      [null, "Pay"],
      ["g", "Estimate"],
      ["All", 4],
      ["a", 2],
      ["b", 6],
    ]);
    expect((await written()).equals(bytes)).toBe(true);
  });
});

describe("LaTeX", () => {
  test("escapes labels, and uses booktabs' rules", async () => {
    const text = await render(hostile, "tex");
    expect(text).toContain(
      String.raw`{[}a] {*}b{*} 50\% \& \$5 \#1 a\_b \{c\} \textasciitilde{} \textasciicircum{} \textbackslash{}input\{x\}`,
    );
    expect(text).toMatch(/\\toprule\na\\_b & Measure & Estimate.*\n\\midrule\n=1\+1 & gini & \$-\$0\.300/);
  });

  test.skipIf(spawnSync("pdflatex", ["--version"]).error)(
    "compiles alone and within a document, however long",
    async () => {
      const long = Array.from({ length: 1200 }, (_, i) => row(`m${i % 6}`, { g: `${Math.floor(i / 6)}` }, i, 1));
      const cwd = scratch({
        "alone.tex": await render(hostile, "tex"),
        "long.tex": await render(resultOf(long), "tex", { wide: true }),
        "paper.tex": String.raw`\documentclass{article}\usepackage{booktabs,graphicx}\begin{document}\input{long}\typeout{AFTER}\end{document}`,
      });
      const compile = (file) =>
        spawnSync("pdflatex", ["-halt-on-error", "-interaction=nonstopmode", file], { cwd, encoding: "utf8" }).stdout;
      expect(compile("alone.tex")).toContain("Output written");
      const log = compile("paper.tex");
      expect(log).toMatch(/AFTER.*Output written/s);
      expect(log).not.toContain("Float too large");
    },
  );
});

describe("the paragraph on the method", () => {
  const y = Array.from({ length: 400 }, (_, i) => 1000 * (1 + ((i * i) % 23)));
  const paragraphOf = (options) => describeMethods(estimate({ y, id: y.map((_, i) => i % 2) }, options)).paragraph;

  test("says when a standard error is not the linearized one", () => {
    const options = { y: "y", measures: ["poverty_rate"] };
    expect(paragraphOf(options)).toMatch(/the standard error is a bootstrap's instead.*from the seed 1\./);
    expect(paragraphOf({ ...options, ci: "t" })).not.toMatch(/bootstrap|seed/);
  });

  test("agrees with the heading, which says so too", async () => {
    const tableOf = (options) => render(estimate({ y }, { y: "y", measures: ["poverty_rate"], ...options }), "table");
    expect(await tableOf({})).toMatch(
      /; linearized variance, but the bootstrap's where noted;.*\[\w\] Its standard error is the bootstrap's/s,
    );
    for (const options of [{ ci: "t" }, { measures: ["mean"] }]) {
      expect(await tableOf(options)).toContain("; linearized variance;");
      expect(await tableOf(options)).not.toContain("bootstrap");
    }
  });

  test("tells what was done to the data", () => {
    const join = { file: { id: [0, 1], size: [1, 4] }, key: "id" };
    const prepare = { join, na: { y: [1000] }, derive: { z: "y / size" } };
    const text = paragraphOf({ y: "z", measures: ["mean"], prepare, trimBelow: "600", topCode: "p99" });
    expect(text).toContain(
      "were matched by id. These codes were taken as missing: 1000 in y. These variables were derived: z = y / size. " +
        "Values below 600 are left out. Values above percentile 99 are lowered to it.",
    );
    expect(text).not.toContain("Other settings");
  });
});
