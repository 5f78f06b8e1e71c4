// Builds each package (dist/), the one-package library (lib/) and the bundled command line with its page. With --cli, only the last.
import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, dirname, join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { build, transform } from "esbuild";
import { buildPage } from "../packages/web/build.mjs";
import { compileLoops } from "./loops.mjs";

const PACKAGES = ["core", "measures", "designs", "formats", "report", "cli"];
const root = fileURLToPath(new URL("..", import.meta.url));
const cli = join(root, "packages/cli");
const manifestOf = (name) => JSON.parse(readFileSync(join(root, "packages", name, "package.json"), "utf8"));
const onlyCommandLine = process.argv.includes("--cli");

function compileLibraries() {
  const tsc = join(dirname(createRequire(import.meta.url).resolve("typescript/package.json")), "bin/tsc");
  for (const name of PACKAGES) {
    const folder = join(root, "packages", name);
    rmSync(join(folder, "dist"), { recursive: true, force: true });
    execFileSync(process.execPath, [tsc, "-p", join(folder, "tsconfig.build.json")], { stdio: "inherit" });
  }
}

/** Copies a built package to its place. Its imports of the other packages in `places` become relative. */
function copyBuilt(name, places) {
  const dist = join(root, "packages", name, "dist");
  for (const file of readdirSync(dist, { recursive: true }).filter((path) => /\.[jt]s$/.test(path))) {
    const target = join(places[name], file);
    const localize = (whole, start, other, entry = "") => {
      if (!places[other]) return whole;
      const built = manifestOf(other).exports[`.${entry}`].default.replace("./dist/", "");
      return `${start}./${relative(dirname(target), join(places[other], built)).replaceAll("\\", "/")}"`;
    };
    mkdirSync(dirname(target), { recursive: true });
    writeFileSync(
      target,
      readFileSync(join(dist, file), "utf8").replace(/((?:from |import\()")@svyineq\/(\w+)(\/\w+)?"/g, localize),
    );
  }
}

function assemble(places) {
  for (const name of Object.keys(places)) copyBuilt(name, places);
}

/** Large, and needed by only some runs, but from functions that cannot await. Each is loaded when it is first used. */
const ON_DEMAND = ["yaml", "ml-matrix"];

const BUNDLING = {
  bundle: true,
  write: false,
  platform: "node",
  target: "node20",
  conditions: ["svyineq-source"],
  mainFields: ["module", "main"],
  logLevel: "warning",
};
const MINIFYING = {
  minifyWhitespace: true,
  minifySyntax: true,
  // A build with SVYINEQ_DEBUG set keeps the names, for profiles and stack traces.
  minifyIdentifiers: !process.env.SVYINEQ_DEBUG,
  legalComments: "eof",
};

/** Node loads CommonJS in far less time than modules, but esbuild can split only modules. */
async function toCommonJs(text) {
  const { code } = await transform(text, {
    ...MINIFYING,
    format: "cjs",
    platform: "neutral",
    target: "node20",
    define: { "import.meta.url": "moduleUrl" },
    banner: `"use strict";${text.includes("import.meta.url") ? 'const moduleUrl=require("node:url").pathToFileURL(__filename).href;' : ""}`,
  });
  const onFirstUse = (whole, name) =>
    ON_DEMAND.includes(name) ? `((own)=>new Proxy({},{get:(_,key)=>(own??=require("./${name}.js"))[key]}))()` : whole;
  return code
    .replace(/\bimport\(("\.\/[\w.-]+\.js")\)/g, "Promise.resolve().then(()=>require($1))")
    .replace(/\brequire\("([\w-]+)"\)/g, onFirstUse);
}

// The bundle is one flat folder, so `new URL("./x.worker.js", import.meta.url)` resolves in it as it does in dist/.
async function bundleCommandLine() {
  const workers = PACKAGES.flatMap((name) => {
    const source = join(root, "packages", name, "src");
    return readdirSync(source, { recursive: true }).map((file) => join(source, file));
  }).filter((file) => file.endsWith(".worker.ts"));
  const outdir = join(cli, "bundle");
  // What the source loads with import() becomes a file of its own, which most runs never parse.
  async function split(files) {
    const { outputFiles } = await build({
      ...BUNDLING,
      ...MINIFYING,
      entryPoints: files.map((file) => ({ in: file, out: basename(file, ".ts") })),
      outdir,
      splitting: true,
      format: "esm",
      // These load their own files at run time, or are large and seldom needed.
      external: ["@e965/xlsx", "jiti", "parquet-wasm", "vega", "vega-interpreter", "vega-lite", ...ON_DEMAND],
    });
    return Promise.all(outputFiles.map(async ({ path, text }) => ({ path, text: await toCommonJs(text) })));
  }
  async function whole(name) {
    const owner = PACKAGES.find((own) => manifestOf(own).dependencies?.[name]);
    const stdin = { contents: `module.exports = require("${name}");`, resolveDir: join(root, "packages", owner) };
    return (await build({ ...BUNDLING, ...MINIFYING, stdin, outfile: join(outdir, `${name}.js`), format: "cjs" }))
      .outputFiles;
  }
  const built = await Promise.all([
    split([join(cli, "src/commands/main.ts")]),
    split(workers),
    ...ON_DEMAND.map(whole),
  ]);
  rmSync(outdir, { recursive: true, force: true });
  mkdirSync(outdir);
  writeFileSync(join(outdir, "package.json"), '{ "type": "commonjs" }\n');
  for (const { path, text } of built.flat()) writeFileSync(path, text);
}

if (!onlyCommandLine) {
  compileLibraries();
  // The root package must install alone, from a git URL, so it holds all the others.
  rmSync(join(root, "lib"), { recursive: true, force: true });
  assemble(Object.fromEntries(PACKAGES.map((name) => [name, join(root, "lib", name)])));
  // The command line's package must install with core, measures and designs alone, so it holds the readers.
  assemble({ cli: join(cli, "dist"), formats: join(cli, "dist/formats") });
}
const [page, loops] = await Promise.all([buildPage(), compileLoops(), bundleCommandLine()]);
writeFileSync(join(cli, "bundle/loops.wasm"), loops);
writeFileSync(join(cli, "bundle/svyineq.html"), page);
