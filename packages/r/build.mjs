// Builds the R package's tarball in dist/: its R sources, with the library and the examples.
import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { bundle } from "./bundle.mjs";

const root = fileURLToPath(new URL("../..", import.meta.url));
const dist = join(root, "packages/r/dist");
const inst = join(dist, "svyineq/inst");
const { version } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));

rmSync(dist, { recursive: true, force: true });
cpSync(join(root, "packages/r/svyineq"), join(dist, "svyineq"), { recursive: true });
const description = join(dist, "svyineq/DESCRIPTION");
writeFileSync(description, readFileSync(description, "utf8").replace(/^Version: .*/m, `Version: ${version}`));

const { script, notices } = await bundle();
mkdirSync(inst);
writeFileSync(join(inst, "svyineq.js"), script);
writeFileSync(join(inst, "COPYRIGHTS"), `svyineq.js includes these packages, under their own licences.\n\n${notices}`);
for (const file of ["survey.csv", "design.yaml", "plugins"])
  cpSync(join(root, "examples", file), join(inst, "extdata", file), { recursive: true });

const { status, error } = spawnSync("R", ["CMD", "build", "svyineq"], {
  cwd: dist,
  stdio: ["ignore", "ignore", "inherit"],
});
if (status !== 0) {
  console.error(error ? "R was not found. Install it, or put it on the PATH." : "R CMD build failed.");
  process.exit(1);
}
console.log(join(dist, `svyineq_${version}.tar.gz`));
