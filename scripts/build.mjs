// Builds each package (dist/), the one-package library (lib/) and the bundled command line. With --cli, only the last.
import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, dirname, join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const PACKAGES = ["core", "measures", "designs", "cli"];
const root = fileURLToPath(new URL("..", import.meta.url));
const cli = join(root, "packages/cli");
const onlyCommandLine = process.argv.includes("--cli");

function compileLibraries() {
  const tsc = join(dirname(createRequire(import.meta.url).resolve("typescript/package.json")), "bin/tsc");
  for (const name of PACKAGES) {
    const folder = join(root, "packages", name);
    rmSync(join(folder, "dist"), { recursive: true, force: true });
    execFileSync(process.execPath, [tsc, "-p", join(folder, "tsconfig.build.json")], { stdio: "inherit" });
  }
}

// The root package must install alone, from a git URL, so it holds all four with their imports made relative.
function assembleLibrary() {
  const lib = join(root, "lib");
  rmSync(lib, { recursive: true, force: true });
  for (const name of PACKAGES) {
    const dist = join(root, "packages", name, "dist");
    for (const file of readdirSync(dist, { recursive: true }).filter((path) => /\.[jt]s$/.test(path))) {
      const target = join(lib, name, file);
      const localize = (_, start, other, entry = "index") =>
        `${start}./${relative(dirname(target), join(lib, other, `${entry}.js`)).replaceAll("\\", "/")}"`;
      mkdirSync(dirname(target), { recursive: true });
      writeFileSync(
        target,
        readFileSync(join(dist, file), "utf8").replace(/((?:from |import\()")@svyineq\/(\w+)(?:\/(\w+))?"/g, localize),
      );
    }
  }
}

// The bundle is one flat folder, so `new URL("./x.worker.js", import.meta.url)` resolves in it as it does in dist/.
async function bundleCommandLine() {
  const workers = readdirSync(join(cli, "src"), { recursive: true }).filter((file) => file.endsWith(".worker.ts"));
  const outdir = join(cli, "bundle");
  if (!onlyCommandLine) rmSync(outdir, { recursive: true, force: true });
  await build({
    entryPoints: ["main.ts", ...workers].map((file) => ({ in: join(cli, "src", file), out: basename(file, ".ts") })),
    outdir,
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "node",
    target: "node20",
    conditions: ["svyineq-source"],
    mainFields: ["module", "main"],
    minifyWhitespace: true,
    // These load their own files at run time, or are large and seldom needed.
    external: ["@e965/xlsx", "jiti", "parquet-wasm", "vega", "vega-lite"],
    banner: {
      js: 'import{createRequire as __requireFrom}from"node:module";const require=__requireFrom(import.meta.url);',
    },
    logLevel: "warning",
  });
}

if (!onlyCommandLine) {
  compileLibraries();
  assembleLibrary();
}
await bundleCommandLine();
