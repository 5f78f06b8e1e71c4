// Installs the project outside the checkout, as a user would. It needs the npm registry.
import { execFileSync, spawnSync } from "node:child_process";
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { launchBrowser, noBrowser } from "../support/browser.ts";
import { BIN, dataFile, ROOT } from "../support/command.ts";
import { expectClose } from "../support/data.ts";

const PACKAGES = ["core", "measures", "designs", "formats", "report", "cli"];
const manifest = (folder) => JSON.parse(readFileSync(join(ROOT, folder, "package.json"), "utf8"));
const PNPM = manifest(".").scripts.setup.match(/pnpm@[\d.]+/)[0];
const QUICKLY = ["--no-audit", "--no-fund", "--prefer-offline"];
const top = mkdtempSync(join(tmpdir(), "svyineq-install-"));
afterAll(() => rmSync(top, { recursive: true, force: true }));

const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(npm_(package|lifecycle|config_local)|NODE_(PATH|ENV))/.test(name)),
);
const run = (cwd, command, ...args) => execFileSync(command, args, { cwd, env, encoding: "utf8", stdio: "pipe" });

/** The oldest Node of each supported line, and the newest of the latest. */
const NODES = [...manifest(".").engines.node.match(/\d+\.\d+\.\d+/g), "24"];

/** A file of each format. */
const FILES = [
  "clean.csv",
  "excel-unicode.txt",
  "duckdb.parquet",
  "polars.arrow",
  "workbook.xlsx",
  "stata12.dta",
  "stata15.dta",
  "spss.sav",
  "spss.zsav",
  "formats/haven.sas7bdat",
  "formats/haven-8.xpt",
];
let packed;

function installNode(version) {
  const folder = join(top, `node-${version}`);
  if (!existsSync(folder)) {
    mkdirSync(folder);
    writeFileSync(join(folder, "package.json"), '{ "private": true }');
    run(folder, "npm", "install", ...QUICKLY, `node@${version}`);
  }
  return join(folder, "node_modules/node/bin/node");
}

function oneTarball() {
  const file = join(top, "svyineq.tgz");
  run(ROOT, "npx", "--yes", PNPM, "pack", "--out", file);
  return [file];
}

function tarballs() {
  const folder = join(top, "tarballs");
  for (const name of ["core", "measures", "designs", "cli"])
    run(join(ROOT, "packages", name), "npx", "--yes", PNPM, "pack", "--pack-destination", folder);
  return readdirSync(folder).map((file) => join(folder, file));
}

function gitUrl() {
  const folder = join(top, "repository");
  const isSource = (path) => !["node_modules", ".git", "dist", "lib", "bundle"].includes(basename(path));
  cpSync(ROOT, folder, { recursive: true, filter: isSource });
  const git = (...args) =>
    run(folder, "git", "-c", "user.name=svyineq", "-c", "user.email=svyineq@example.invalid", ...args);
  git("init", "--quiet");
  git("add", ".");
  git("commit", "--quiet", "--no-verify", "--no-gpg-sign", "--message", "Snapshot");
  return [`git+${pathToFileURL(folder).href}`];
}

test("the root package depends on all that the others depend on, and names the same Nodes", () => {
  const others = PACKAGES.map((name) => manifest(`packages/${name}`));
  const needed = others.flatMap(({ dependencies }) => Object.entries(dependencies));
  expect(manifest(".").dependencies).toEqual(
    Object.fromEntries(needed.filter(([name]) => !name.startsWith("@svyineq/"))),
  );
  for (const { engines } of others) expect(engines).toEqual(manifest(".").engines);
});

test("the command line's package, which holds the readers, depends on all that they do", () => {
  expect(manifest("packages/cli").dependencies).toMatchObject(manifest("packages/formats").dependencies);
});

describe.each(NODES)("a packed build on Node %s", (version) => {
  const project = join(top, `on-${version}`);
  const bin = join(project, "node_modules/svyineq/packages/cli/bin/svyineq.js");
  let node;
  let installing;
  const on = (program, ...args) => {
    const { status, stdout, stderr } = spawnSync(node, [program, ...args], { cwd: project, env, encoding: "utf8" });
    expect(stderr).not.toMatch(/\(node:\d+\)/);
    expect(status, stderr).toBe(0);
    return stdout;
  };

  beforeAll(() => {
    node = installNode(version);
    packed ??= oneTarball();
    mkdirSync(project);
    writeFileSync(join(project, "package.json"), '{ "private": true }');
    const npm = realpathSync(run(top, "which", "npm").trim());
    installing = spawnSync(node, [npm, "install", ...QUICKLY, ...packed], { cwd: project, env, encoding: "utf8" });
  });

  test("installs without an engine warning", () => {
    expect(installing.status, installing.stderr).toBe(0);
    expect(installing.stderr).not.toContain("EBADENGINE");
  });

  test.each(FILES)("reads %s as the checkout does", (file) => {
    const args = ["estimate", dataFile(file), "--y", "income", "-m", "mean", "-m", "median", "--format", "csv"];
    expect(on(bin, ...args)).toBe(run(project, process.execPath, BIN, ...args));
  });

  test("parses a long file, plain and compressed, on two threads", () => {
    const values = Array.from({ length: 4_000_000 }, (_, i) => 100_000 + (i % 1000));
    const text = `y\n${values.join("\n")}\n`;
    writeFileSync(join(project, "long.csv"), text);
    writeFileSync(join(project, "long.csv.gz"), gzipSync(text, { level: 1 }));
    for (const file of ["long.csv", "long.csv.gz"]) {
      const args = ["--y", "y", "-m", "mean", "--threads", "2", "--format", "json"];
      expectClose(JSON.parse(on(bin, "estimate", file, ...args)).results[0].estimate, 100_499.5, 1e-12);
    }
  });

  test("runs a job with a TypeScript plugin, and writes every format", () => {
    cpSync(join(ROOT, "examples/plugins/hoover.ts"), join(project, "hoover.ts"));
    const outputs = ["txt", "json", "csv", "md", "html", "tex", "xlsx"].map((extension) => `out/t.${extension}`);
    const tables = [{ name: "t", y: "income", measures: ["hoover"], outputs, influence: "out/u.parquet" }];
    const job = {
      version: 1,
      data: dataFile("clean.csv"),
      design: { type: "srs" },
      plugins: ["hoover.ts"],
      rules: "eurostat",
      tables,
    };
    writeFileSync(join(project, "job.json"), JSON.stringify(job));
    on(bin, "run", "job.json");
    expect(readdirSync(join(project, "out"))).toHaveLength(outputs.length + 1);
  });

  test("serves as a library", () => {
    const source = `
      import { estimate } from "svyineq";
      import { readColumns } from "svyineq/readers";
      const data = await readColumns("four.csv", { numbers: ["y"] });
      process.stdout.write(String(estimate(data, { y: "y", measures: ["mean"] }).results[0].estimate));`;
    writeFileSync(join(project, "four.csv"), "y\n1\n2\n3\n4\n");
    writeFileSync(join(project, "main.mjs"), source);
    expect(on("main.mjs")).toBe("2.5");
  });
});

describe.each([
  ["four tarballs", "@svyineq/cli", tarballs],
  ["a git URL", "svyineq", gitUrl],
])("installed from %s", (_, library, sources) => {
  const project = join(top, `uses-${library.replace(/\W/g, "")}`);
  const svyineq = (...args) =>
    JSON.parse(run(project, join(project, "node_modules/.bin/svyineq"), ...args, "--format", "json"));
  const survey = [
    "estimate",
    dataFile("survey.csv"),
    "--y",
    "income",
    "--weight",
    "weight",
    "--strata",
    "stratum",
    "--psu",
    "psu",
  ];

  beforeAll(() => {
    mkdirSync(project);
    writeFileSync(join(project, "package.json"), '{ "private": true, "type": "module" }');
    run(project, "npm", "install", ...QUICKLY, ...sources());
  });

  test("it runs the main job, with R survey's standard error", () => {
    expectClose(svyineq(...survey, "-m", "gini").results[0].se, 0.007_625_670_501_827_63, 1e-9);
  });

  test("it loads a TypeScript plugin", () => {
    cpSync(join(ROOT, "examples/plugins/hoover.ts"), join(project, "hoover.ts"));
    expectClose(
      svyineq(...survey, "--plugin", "hoover.ts", "-m", "hoover").results[0].estimate,
      0.244_008_916_423_652,
      1e-9,
    );
  });

  test("it reads Parquet", () => {
    const [parquet, text] = ["duckdb.parquet", "clean.csv"].map((file) =>
      svyineq("estimate", dataFile(file), "--y", "income"),
    );
    expect(parquet.results).toEqual(text.results);
  });

  test("it has its ready-made designs, and draws the report's plots", () => {
    expect(svyineq("designs").map(({ name }) => name)).toContain("acs-person");
    expect(run(project, join(project, "node_modules/.bin/svyineq"), ...survey, "--format", "html")).toContain("<svg");
  });

  test("it has the page", () => {
    run(project, join(project, "node_modules/.bin/svyineq"), "ui", "--out", "page.html");
    expect(readFileSync(join(project, "page.html"), "utf8").slice(0, 500)).toContain("Content-Security-Policy");
  });

  test("a TypeScript project imports the library and the readers, with their types", () => {
    const source = `
      import { builtIns, defineMeasure, estimate, param, type Result } from "${library}";
      import { readColumns } from "${library}/readers";
      export const scaled = defineMeasure({
        name: "scaled",
        summary: "A multiple of the mean",
        params: { by: param.number() },
        estimate: (sample, { by }) => sample.mean().mul(by),
      });
      const data = await readColumns("four.csv", { numbers: ["y"] });
      const result: Result = estimate(data, { y: "y", measures: ["scaled(by=2)"] }, builtIns.with(scaled));
      // @ts-expect-error: there is no such option
      export const wrong = () => estimate(data, { mesures: [] });
      // @ts-expect-error: an estimate may be null
      export const value: number = result.results[0].estimate;
      console.log(value);`;
    writeFileSync(join(project, "main.ts"), source);
    writeFileSync(join(project, "four.csv"), "y\n1\n2\n3\n4\n");
    const options = ["--strict", "--declaration", "--skipLibCheck", "--module", "nodenext", "--target", "es2022"];
    run(project, process.execPath, join(ROOT, "node_modules/typescript/bin/tsc"), ...options, "main.ts");
    expect(run(project, process.execPath, "main.js").replace(/\D\[\d+m/g, "")).toBe("5\n");
  });

  test.skipIf(noBrowser)("core, the measures and the designs run in a browser", async () => {
    const contents = `
      import { estimate } from "${library}";
      globalThis.rows = estimate({ y: [1, 2, 3, 4] }, { y: "y", measures: ["mean", "gini"] }).results;`;
    const { outputFiles } = buildSync({
      stdin: { contents, resolveDir: project },
      bundle: true,
      platform: "browser",
      write: false,
    });
    const browser = await launchBrowser();
    try {
      const page = await browser.newPage();
      await page.addScriptTag({ content: outputFiles[0].text });
      const [mean, gini] = await page.evaluate("globalThis.rows");
      expectClose(mean.se, Math.sqrt(5 / 12), 1e-12);
      expectClose(gini.estimate, 0.25, 1e-12);
    } finally {
      await browser.close();
    }
  });
});
