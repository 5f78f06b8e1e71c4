// Compiles the files named *.loops.ts to WebAssembly. packages/core/src/data/portable.ts says how they are written.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import asc from "assemblyscript/asc";

const packages = fileURLToPath(new URL("../packages", import.meta.url));
const ENTRIES = ["core/src/analysis/loops.ts", "formats/src/text/packed.loops.ts"];
const FLAGS =
  "-O3 --noAssert --runtime stub --use abort= --enable simd,threads " +
  "--importMemory --sharedMemory --initialMemory 1 --maximumMemory 65536 --outFile loops.wasm";

/** AssemblyScript has no imports of types alone, and names a file without its ending. */
function readFile(name) {
  if (!name.endsWith(".ts")) return null;
  const path = name.replace(/src\/data\/(portable|simd\.loops)\.ts$/, "assembly/$1.ts");
  return readFileSync(join(packages, path), "utf8")
    .replace(/^(import|export) {[^;]+;|^import type [^;]+;/gm, (line) => line.replace(/\btype /g, ""))
    .replace("@svyineq/core/internal", "../../../core/src/data/loops")
    .replaceAll('.ts";', '";');
}

export async function compileLoops() {
  let binary;
  const writeFile = (_, contents) => {
    binary = contents;
  };
  const { error } = await asc.main(
    [...ENTRIES, ...FLAGS.split(" "), ...(process.env.SVYINEQ_DEBUG ? ["--debug"] : [])],
    { readFile, writeFile, stderr: process.stderr },
  );
  if (error) throw error;
  return binary;
}
