// Builds each package (dist/), the one-package library (lib/) and the bundled command line. With --cli, only the last.
import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, dirname, join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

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

// The root package must install alone, from a git URL, so it holds them all with their imports made relative.
function assembleLibrary() {
  const lib = join(root, "lib");
  rmSync(lib, { recursive: true, force: true });
  for (const name of PACKAGES) {
    const dist = join(root, "packages", name, "dist");
    for (const file of readdirSync(dist, { recursive: true }).filter((path) => /\.[jt]s$/.test(path))) {
      const target = join(lib, name, file);
      const localize = (_, start, other, entry = "") => {
        const built = manifestOf(other).exports[`.${entry}`].default.replace("./dist/", "");
        return `${start}./${relative(dirname(target), join(lib, other, built)).replaceAll("\\", "/")}"`;
      };
      mkdirSync(dirname(target), { recursive: true });
      writeFileSync(
        target,
        readFileSync(join(dist, file), "utf8").replace(/((?:from |import\()")@svyineq\/(\w+)(\/\w+)?"/g, localize),
      );
    }
  }
}

// The bundle is one flat folder, so `new URL("./x.worker.js", import.meta.url)` resolves in it as it does in dist/.
async function bundleCommandLine() {
  const workers = PACKAGES.flatMap((name) => {
    const source = join(root, "packages", name, "src");
    return readdirSync(source, { recursive: true }).map((file) => join(source, file));
  }).filter((file) => file.endsWith(".worker.ts"));
  const outdir = join(cli, "bundle");
  const { outputFiles } = await build({
    entryPoints: [join(cli, "src/main.ts"), ...workers].map((file) => ({ in: file, out: basename(file, ".ts") })),
    outdir,
    write: false,
    bundle: true,
    format: "cjs",
    platform: "node",
    target: "node20",
    conditions: ["svyineq-source"],
    mainFields: ["module", "main"],
    minifyWhitespace: true,
    minifySyntax: true,
    // A build with SVYINEQ_DEBUG set keeps the names, for profiles and stack traces.
    minifyIdentifiers: !process.env.SVYINEQ_DEBUG,
    legalComments: "eof",
    define: { "import.meta.url": "moduleUrl" },
    // These load their own files at run time, or are large and seldom needed.
    external: ["@e965/xlsx", "jiti", "parquet-wasm", "vega", "vega-lite"],
    logLevel: "warning",
  });
  rmSync(outdir, { recursive: true, force: true });
  mkdirSync(outdir);
  writeFileSync(join(outdir, "package.json"), '{ "type": "commonjs" }\n');
  for (const { path, text } of outputFiles) {
    // Cached bytecode cannot use import(), so bin/load.js lends it one. It reads the file as Latin-1, which is faster.
    const ascii = text.replace(/[^\0-\x7f]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
    const loadable = `(function(module,require,moduleUrl,importModule){${ascii.replace(/(?<![\w.$])import\((?=")/g, "importModule(")}\n})`;
    writeFileSync(path, basename(path) === "main.js" ? loadable : text);
  }
  execFileSync(process.execPath, [join(root, "scripts/save-bytecode.mjs")], { stdio: ["ignore", "ignore", "inherit"] });
}

if (!onlyCommandLine) {
  compileLibraries();
  assembleLibrary();
}
await bundleCommandLine();
