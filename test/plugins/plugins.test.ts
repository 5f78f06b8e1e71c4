import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { builtIns, defineMeasure, estimate, param } from "svyineq";
import { describe, expect, test } from "vitest";
import { svyineq } from "../cli/support.ts";
import { dataFile, ROOT, svyineq as spawned } from "../support/command.ts";
import { expectClose, readCsv, SURVEY_DESIGN } from "../support/data.ts";

const example = (name) => join(ROOT, "examples/plugins", name);
const DATA = { "data.csv": "y,w\n1,1\n2,1\n6,2\n" };

function run(plugins, args, files, command = svyineq) {
  const flags = [plugins].flat().flatMap((plugin) => ["--plugin", plugin]);
  return command(["estimate", "data.csv", "--y", "y", "--format", "json", ...flags, ...args], {
    files: { ...DATA, ...files },
  });
}

const IMPORT = 'import { defineMeasure, defineDesign, defineDensity, definePreset, param } from "svyineq";\n';
const REQUIRE = 'const { defineMeasure } = require("svyineq");\n';
const measure = (name, body = "estimate: (sample) => sample.mean().mul(2)") =>
  `defineMeasure({ name: "${name}", summary: "A test", ${body} })`;
const design = (body) => `${IMPORT}export default defineDesign({ name: "odd", summary: "A test", keys: {}, ${body} });`;
const TWICE = measure("twice");

describe("the examples", () => {
  const survey = ["estimate", dataFile("survey.csv"), "--y", "income", "--format", "json"];
  const flags = ["--weight", "weight", "--strata", "stratum", "--psu", "psu"];

  test.each([
    ["hoover", [...flags, "-m", "hoover"], 0.244008916423652, 0.00589099663340176, 1e-3],
    ["expectile", [...flags, "-m", "expectile(tau=0.9)"], 59975.0961375311, 2465.8896742675, 2e-3],
    ["systematic", ["--design", "design.yaml", "-m", "gini"], 0.341606344671431, 0.00457517862232276, 1e-7],
  ])("%s gives its reference figures", async (name, args, value, se, tolerance) => {
    const files = { "design.yaml": "type: systematic\nweight: weight\norder: [age, id]\n" };
    const [row] = (await svyineq([...survey, "--plugin", example(`${name}.ts`), ...args], { files })).json().results;
    expectClose(row.estimate, value, 1e-9);
    expectClose(row.se, se, tolerance);
  });

  test.each(["hoover.ts", "expectile.ts"])("%s is at most 15 lines", (name) => {
    expect(readFileSync(example(name), "utf8").trimEnd().split("\n").length).toBeLessThanOrEqual(15);
  });

  test("a plugin design's keys are validated, with their lines", async () => {
    const files = { "design.yaml": "type: systematic\nweight: w\nordre: y\n" };
    const { status, stderr } = await run(example("systematic.ts"), ["--design", "design.yaml"], files);
    expect(status).toBe(2);
    expect(stderr).toMatch(/line 3.*unknown key "ordre". Did you mean "order"\?/);
  });
});

describe("a plugin loads with no build and no node_modules", () => {
  const helper = { "lib/two.ts": "export const two: number = 2;" };
  const typed = `${IMPORT}import type { Sample } from "svyineq";\nimport { two } from "./two.ts";
    export default ${measure("twice", "estimate: (sample: Sample) => sample.mean().mul(two)")};`;

  test.each([
    ["lib/my plugin.ts", typed, helper],
    ["esm.js", `${IMPORT}export const shape = param.number();\nexport const twice = ${TWICE};`],
    ["esm.mjs", `${IMPORT.replace("svyineq", "@svyineq/core")}await null;\nexport default [${TWICE}];`],
    ["typed.js", `${IMPORT}export default ${TWICE};`, { "package.json": '{ "type": "module" }' }],
    ["common.js", `${REQUIRE}module.exports = ${TWICE};`],
    ["common.cjs", `${REQUIRE}exports.twice = ${TWICE};`],
    ["list.cjs", `${REQUIRE}module.exports = [${TWICE}];`],
    ["windows.ts", `\uFEFF${IMPORT}export default ${TWICE};\n`.replaceAll("\n", "\r\n")],
  ])("%s", (name, source, others = {}) => {
    const result = run([name, `./${name}`], ["-m", "twice"], { [name]: source, ...others }, spawned);
    expect(result.status, result.stderr).toBe(0);
    expect(result.json().results[0].estimate).toBe(6);
  });
});

test("an installed package may bring its own copy of core", async () => {
  const [core] = buildSync({
    entryPoints: [join(ROOT, "packages/core/src/index.ts")],
    bundle: true,
    format: "esm",
    write: false,
  }).outputFiles;
  const manifest = (name) => JSON.stringify({ name, type: "module", exports: { import: "./index.js" } });
  const files = {
    "node_modules/@lab/measures/package.json": manifest("@lab/measures"),
    "node_modules/@lab/measures/index.js": `import { defineMeasure, UndefinedError } from "own-core";
      export default [
        ${TWICE},
        ${measure("solved", "equations: { t: (y, { t }) => 2 * y - t }")},
        ${measure("never", 'estimate() { throw new UndefinedError("it never is"); }')},
      ];`,
    "node_modules/own-core/package.json": manifest("own-core"),
    "node_modules/own-core/index.js": core.text,
  };
  const result = run("@lab/measures", ["-m", "twice", "-m", "solved", "-m", "never"], files, spawned);
  expect(result.status, result.stderr).toBe(3);
  const [twice, solved, never] = result.json().results;
  expectClose(solved.estimate, 6, 1e-12);
  expectClose(solved.se, twice.se, 1e-9);
  expect(never.reason).toBe("it never is");
  expect((await svyineq(["check", "twice", "solved", "--plugin", "@lab/measures"], { files })).status).toBe(0);
});

describe("a faulty plugin is named, with exit code 2 and no stack trace", () => {
  const exported = (definition) => `${IMPORT}export default ${definition};`;
  const odd = ["--design", "design.yaml"];
  const fails = '() { throw new Error("oops"); }';
  const built = (more) => `build: () => ({ weights: new Float64Array(3).fill(1), covariance: () => 1, ${more} })`;

  test.each([
    ["a syntax error", `${IMPORT}export default {{;`, [], /failed to load: .*Unexpected token.*bad\.ts:2:\d+/s],
    ["UTF-16", Buffer.from(`\uFEFF${exported(TWICE)}`, "utf16le"), [], /Save it as UTF-8/],
    ["a missing import", 'import "absent";', [], /failed to load: Cannot find module 'absent'/],
    ["a throw at load", 'throw new Error("oops");', [], /failed to load: oops/],
    ["no definition", "export const a = 1;", [], /exports no definition/],
    ["a plain object", 'export default { name: "a" };', [], /not made by defineMeasure/],
    ["a throw in estimate", exported(measure("a", `estimate${fails}`)), ["-m", "a"], /measure "a" .* failed: oops/],
    ["a throw in an equation", exported(measure("a", `equations: { t${fails} }`)), ["-m", "a"], /failed: oops/],
    ["a throw in check", exported(measure("a", `estimate() {}, check${fails}`)), ["-m", "a"], /failed: oops/],
    ["a plain number", exported(measure("a", "estimate: () => 1")), ["-m", "a"], /a plain number has no u\*/],
    ["a throw in build", design(`build${fails}`), odd, /design "odd" .* failed: oops/],
    ["a throw in reads", design(`${built("")}, reads${fails}`), odd, /failed: oops/],
    ["a throw in coverage", design(built(`coverage${fails}`)), odd, /failed: oops/],
  ])("%s", async (_, source, args, message) => {
    const { status, stdout, stderr } = await run("bad.ts", args, { "bad.ts": source, "design.yaml": "type: odd" });
    expect(stderr).toMatch(message);
    expect(stderr).toContain("plugin bad.ts");
    expect(stderr).not.toMatch(/\n\s+at /);
    expect([status, stdout]).toEqual([2, ""]);
  });

  test("a clash between plugins names both", async () => {
    const { stderr } = await run(["a.ts", "b.ts"], [], { "a.ts": exported(TWICE), "b.ts": exported(TWICE) });
    expect(stderr).toMatch(/In the plugin b\.ts, "twice" is refused: .* comes from the plugin a\.ts/);
  });

  test("a plugin that is not there", async () => {
    expect(await run("absent.ts", [])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("plugin absent.ts"),
    });
  });
});

test("every fault of a definition is listed", () => {
  const faulty = defineMeasure({
    name: "2nd",
    example: ["p=1"],
    params: { y: param.number(), p: 0.5, by: param.column("labels") },
    outputs: ["other"],
    equations: { t: 3 },
  });
  const faults = [
    "its name",
    "a summary",
    'mean "examples"',
    "params.y",
    "params.p",
    "params.by",
    "other",
    "equations.t",
  ];
  for (const fault of faults) expect(() => builtIns.with(faulty)).toThrow(fault);
  const both = defineMeasure({ name: "a", summary: "A", estimate: async () => {}, equations: { t: () => 0 } });
  expect(() => builtIns.with(both)).toThrow(/must not be async.*both estimate and equations/s);
});

test.each([
  ["a key of a design file", ["--design", "design.yaml"], "type: srs\nplugins: [./mark.js]\nplugin: ./mark.js\n"],
  ["a design's type", ["--design", "design.yaml"], "type: ./mark.js\n"],
  ["a script given as the design", ["--design", "mark.js"], ""],
  [
    "a script given as a design's second file",
    ["--design", "design.yaml"],
    "type: replicate\nweight: w\nreplicates: { columns: 'r*', method: brr, key: y, file: mark.js }\n",
  ],
])("%s runs no code", async (_, args, text) => {
  const mark = 'require("node:fs").writeFileSync("marked", "");';
  const { status, cwd } = await run([], args, { "design.yaml": text, "mark.js": mark });
  expect([status, existsSync(join(cwd, "marked"))]).toEqual([2, false]);
  await svyineq(["estimate", "mark.js", "--y", "y"], { cwd });
  expect(existsSync(join(cwd, "marked"))).toBe(false);
  await svyineq(["measures", "--plugin", "mark.js"], { cwd });
  expect(existsSync(join(cwd, "marked"))).toBe(true);
});

test("densities and presets plug in", async () => {
  const source = `${IMPORT}
    export const flat = defineDensity({ name: "flat", summary: "A test", params: { f: param.number() }, at: (d, x, { f }) => f });
    export const mine = definePreset({ name: "mine", summary: "A test", measures: ["median"] });`;
  const [row] = (await run("more.ts", ["--preset", "mine", "--density", "flat(f=0.1)"], { "more.ts": source })).json()
    .results;
  // F(2) = 2/3, whose standard error is 1/3.
  expect(row.measure).toBe("median");
  expectClose(row.se, 1 / 3 / 0.1, 1e-12);
});

describe("a measure with several columns and outputs", () => {
  const survey = readCsv("survey.csv");
  const replicates = [1, 2, 3, 5].map((k) => [
    `r${k}`,
    survey.weight.map((w, i) => w * (1 + Math.sin(k * survey.psu[i]) / 2)),
  ]);
  const data = { ...survey, ...Object.fromEntries(replicates) };
  const ratios = defineMeasure({
    name: "ratios",
    summary: "The mean of y over the means of two other columns",
    params: { a: param.column("numbers"), b: param.column("numbers") },
    outputs: ["first", "second"],
    equations: { first: (y, { first }, { a }) => y - first * a, second: (y, { second }, { b }) => y - second * b },
  });
  const [call, first, second] = ["ratios(a=age, b=size)", "mean / mean(y=age)", "mean / mean(y=size)"];

  test.each([
    { type: "srs" },
    { type: "weighted", weight: "calibrated", calibration: { categorical: "region" } },
    SURVEY_DESIGN,
    { type: "replicate", weight: "weight", replicates: { columns: "r?", method: "brr" } },
  ])("gets domains, expressions and covariances under the design $type", (design) => {
    const options = { y: "income", where: "income > 0", by: "sex", design, covariance: true };
    const own = estimate(
      data,
      { ...options, measures: [call, `${call}.first / ${call}.second`] },
      builtIns.with(ratios),
    );
    const known = estimate(data, { ...options, measures: [first, second, "mean(y=size) / mean(y=age)"] });
    expect(own.results.map(({ measure }) => measure).slice(0, 2)).toEqual([`${call}.first`, `${call}.second`]);
    expect(own.results).toHaveLength(9);
    own.results.forEach((row, i) => {
      expectClose(row.estimate, known.results[i].estimate, 1e-10);
      own.covariance[i].forEach((value, j) => {
        expect((value - known.covariance[i][j]) / (known.results[i].se * known.results[j].se)).toBeCloseTo(0, 6);
      });
    });
  });
});
