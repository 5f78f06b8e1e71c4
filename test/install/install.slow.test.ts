// Installs the project outside the checkout, as a user would. It needs the npm registry.
import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";
import { buildSync } from "esbuild";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { launchBrowser, noBrowser } from "../support/browser.ts";
import { dataFile, ROOT } from "../support/command.ts";
import { expectClose } from "../support/data.ts";

const PACKAGES = ["core", "measures", "designs", "formats", "report", "cli"];
const manifest = (folder) => JSON.parse(readFileSync(join(ROOT, folder, "package.json"), "utf8"));
const PNPM = manifest(".").scripts.setup.match(/pnpm@[\d.]+/)[0];
const top = mkdtempSync(join(tmpdir(), "svyineq-install-"));
afterAll(() => rmSync(top, { recursive: true, force: true }));

const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(npm_(package|lifecycle|config_local)|NODE_(PATH|ENV))/.test(name)),
);
const run = (cwd, command, ...args) => execFileSync(command, args, { cwd, env, encoding: "utf8", stdio: "pipe" });

function tarballs() {
  const folder = join(top, "tarballs");
  for (const name of PACKAGES)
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

test("the root package depends on all that the four packages depend on", () => {
  const needed = PACKAGES.flatMap((name) => Object.entries(manifest(`packages/${name}`).dependencies));
  expect(manifest(".").dependencies).toEqual(
    Object.fromEntries(needed.filter(([name]) => !name.startsWith("@svyineq/"))),
  );
});

describe.each([
  ["packed tarballs", "@svyineq/cli", tarballs],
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
    run(project, "npm", "install", "--no-audit", "--no-fund", "--prefer-offline", ...sources());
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
