// Makes the page: one HTML file that holds its style, its script, the worker's script and the example.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const at = (path) => fileURLToPath(new URL(path, import.meta.url));
const read = (path) => readFileSync(at(path), "utf8");

async function bundle(entry) {
  const { outputFiles } = await build({
    entryPoints: [at(entry)],
    write: false,
    bundle: true,
    platform: "browser",
    target: "es2023",
    conditions: ["svyineq-source"],
    minify: true,
    legalComments: "eof",
    logLevel: "warning",
  });
  return outputFiles[0].text;
}

/** Text that nothing in it can end its element early. */
const inert = (text) => JSON.stringify(text).replaceAll("<", "\\u003c");

/** No address is allowed, and no script but the page's own. The worker, made from a blob, inherits this policy. */
function policyFor(script) {
  return [
    "default-src 'none'",
    `script-src 'sha256-${createHash("sha256").update(script).digest("base64")}' 'wasm-unsafe-eval'`,
    "worker-src blob:",
    "style-src 'unsafe-inline'",
    "img-src data:",
    "form-action 'none'",
    "base-uri 'none'",
  ].join("; ");
}

export async function buildPage() {
  const [script, worker] = await Promise.all([bundle("src/page/main.ts"), bundle("src/worker/main.ts")]);
  const parts = {
    policy: policyFor(script),
    version: JSON.parse(read("../../package.json")).version,
    style: `<style>${read("src/page/style.css")}</style>`,
    scripts: [
      `<script id="worker-source" type="application/json">${inert(worker)}</script>`,
      `<script id="example-source" type="application/json">${inert(read("../../examples/survey.csv"))}</script>`,
      `<script>${script}</script>`,
    ].join("\n"),
  };
  return read("src/page/page.html").replace(
    /\{\{(\w+)\}\}|<!-- (\w+) -->/g,
    (_, text, markup) => parts[text ?? markup],
  );
}
