// The library as one script for a bare V8.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parse } from "acorn";
import { build } from "esbuild";
import rewritePattern from "regexpu-core";

const here = fileURLToPath(new URL(".", import.meta.url));

/** The V8 package is often built without ICU, and then lacks \p{…}. Those classes are spelt out. */
function withoutProperties(script) {
  const tokens = [];
  parse(script, { ecmaVersion: "latest", onToken: tokens });
  let [spelt, done] = ["", 0];
  for (const { value, start, end } of tokens.filter((token) => /\\[pP]\{/.test(token.value?.pattern))) {
    const pattern = rewritePattern(value.pattern, value.flags, { unicodePropertyEscapes: "transform" });
    spelt += `${script.slice(done, start)}/${pattern}/${value.flags}`;
    done = end;
  }
  spelt += script.slice(done);
  // V8 10 has no flag v either.
  const left = spelt.search(/\\[pP]\{[A-Z]|,"g?v"\)/);
  if (left >= 0) {
    const near = spelt.slice(left - 60, left + 60);
    throw new Error(`Write this pattern as a literal with the flag u, so that R can run it: ${near}`);
  }
  return spelt;
}

/** The licence of each npm package that went into the script. */
function noticesOf(inputs) {
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []));
  const holders = new Map();
  for (const folder of [...folders].map((path) => join(here, path))) {
    const { name, license } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
    const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
    const text = file ? readFileSync(join(folder, file), "utf8").trim() : license;
    holders.set(text, new Set(holders.get(text)).add(name));
  }
  return [...holders].map(([text, names]) => `## ${[...names].join(", ")}\n\n${text}\n`).join("\n");
}

export async function bundle() {
  const { outputFiles, metafile } = await build({
    absWorkingDir: here,
    entryPoints: ["src/bridge.ts"],
    write: false,
    metafile: true,
    bundle: true,
    format: "iife",
    globalName: "svyineq",
    platform: "browser",
    // V8 10.2, which Debian 12 has.
    target: "chrome102",
    supported: { "regexp-unicode-property-escapes": true },
    minify: true,
    conditions: ["svyineq-source"],
    // R draws its own plots, and writes no workbook.
    external: ["vega", "vega-lite", "@e965/xlsx"],
    legalComments: "none",
    logLevel: "warning",
  });
  const [{ inputs }] = Object.values(metafile.outputs);
  return { script: withoutProperties(outputFiles[0].text), notices: noticesOf(Object.keys(inputs)) };
}
