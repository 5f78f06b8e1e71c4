// Builds each package (dist/), the one-package library (lib/) and the bundled command line with its page. With --cli, only the last.
import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, dirname, join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { buildPage } from "../packages/web/build.mjs";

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

// The bundle is one flat folder, so `new URL("./x.worker.js", import.meta.url)` resolves in it as it does in dist/.
async function bundleCommandLine() {
  const workers = PACKAGES.flatMap((name) => {
    const source = join(root, "packages", name, "src");
    return readdirSync(source, { recursive: true }).map((file) => join(source, file));
  }).filter((file) => file.endsWith(".worker.ts"));
  const outdir = join(cli, "bundle");
  const bundle = (files) =>
    build({
      entryPoints: files.map((file) => ({ in: file, out: basename(file, ".ts") })),
      outdir,
      write: false,
      bundle: true,
      splitting: true,
      format: "esm",
      platform: "node",
      target: "node20",
      conditions: ["svyineq-source"],
      mainFields: ["module", "main"],
      minifyWhitespace: true,
      minifySyntax: true,
      // A build with SVYINEQ_DEBUG set keeps the names, for profiles and stack traces.
      minifyIdentifiers: !process.env.SVYINEQ_DEBUG,
      legalComments: "eof",
      // Dependencies that are CommonJS require Node's own modules.
      banner: {
        js: 'import{createRequire as requireFrom}from"node:module";const require=requireFrom(import.meta.url);',
      },
      // These load their own files at run time, or are large and seldom needed.
      external: ["@e965/xlsx", "jiti", "parquet-wasm", "vega", "vega-interpreter", "vega-lite"],
      logLevel: "warning",
    });
  // What the source loads with import() becomes a file of its own, which most runs never parse.
  const built = await Promise.all([bundle([join(cli, "src/commands/main.ts")]), bundle(workers)]);
  rmSync(outdir, { recursive: true, force: true });
  mkdirSync(outdir);
  for (const { path, contents } of built.flatMap(({ outputFiles }) => outputFiles)) writeFileSync(path, contents);
}

if (!onlyCommandLine) {
  compileLibraries();
  // The root package must install alone, from a git URL, so it holds all the others.
  rmSync(join(root, "lib"), { recursive: true, force: true });
  assemble(Object.fromEntries(PACKAGES.map((name) => [name, join(root, "lib", name)])));
  // The command line's package must install with core, measures and designs alone, so it holds the readers.
  assemble({ cli: join(cli, "dist"), formats: join(cli, "dist/formats") });
}
const [page] = await Promise.all([buildPage(), bundleCommandLine()]);
writeFileSync(join(cli, "bundle/svyineq.html"), page);
