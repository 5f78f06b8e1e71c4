// Runs the usual jobs once, so that the functions they need are compiled, and saves the bundle's bytecode.
import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import loaded from "../packages/cli/bin/load.js";

const { cacheFile, main, script } = loaded;

const example = (name) => fileURLToPath(new URL(`../examples/${name}`, import.meta.url));
const job = ["estimate", example("survey.csv"), "--y", "income", "--design", example("design.yaml")];
for (const flags of [
  [],
  ["--by", "region", "--preset", "eu-silc", "--preset", "karoly-schroeder", "--format", "json"],
]) {
  if ((await main([...job, ...flags])) !== 0) throw new Error("The bundled command line fails on the example.");
}
writeFileSync(cacheFile, script.createCachedData());
