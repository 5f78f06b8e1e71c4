// The part of the lint that holds docs/architecture.md: imports run one way, type imports included.
// node scripts/layers.mjs [ROOT]
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";

const LAYERS = ["contracts", "data", "sample", "registry", "variance", "inference", "analysis", "check"];
const LIBRARY = ["core", "measures", "designs", "formats", "report"];
const MAY_IMPORT = {
  core: [],
  measures: ["core"],
  designs: ["core"],
  formats: ["core"],
  report: ["core"],
  web: LIBRARY,
  r: LIBRARY,
  cli: [...LIBRARY, "web"],
};
const NODE_ENTRIES = ["cli/src/", "formats/src/node/"];

const packages = join(process.argv[2] ?? ".", "packages");
const files = readdirSync(packages)
  .filter((name) => existsSync(join(packages, name, "src")))
  .flatMap((name) =>
    readdirSync(join(packages, name, "src"), { recursive: true, encoding: "utf8" }).map((path) =>
      `${name}/src/${path}`.replaceAll("\\", "/"),
    ),
  )
  .filter((path) => path.endsWith(".ts") && !path.endsWith(".test.ts"));

const imports = files.flatMap((file) =>
  [...readFileSync(join(packages, file), "utf8").matchAll(/(?:\bfrom |^import |\bimport\()"([^"]+)"/gm)].map(
    ([, name]) => ({
      file,
      name,
      target: name.startsWith(".") ? posix.join(posix.dirname(file), name) : undefined,
    }),
  ),
);

const layerOf = (path) => (path.split("/").length > 3 ? LAYERS.indexOf(path.split("/")[2]) : LAYERS.length);

function faultOf({ file, name, target }) {
  const [own] = file.split("/");
  const other = /^@svyineq\/([^/]+)/.exec(name)?.[1];
  if (name.startsWith("node:") && !NODE_ENTRIES.some((entry) => file.startsWith(entry)))
    return `only ${NODE_ENTRIES.join(" and ")} may use Node's modules`;
  if (other && !MAY_IMPORT[own]?.includes(other)) return `${own} may not depend on ${other}`;
  if (target && !target.startsWith(`${own}/`)) return "another package is imported by its name";
  if (own !== "core" || !target) return undefined;
  if (layerOf(file) < 0 || layerOf(target) < 0) return `core's folders are ${LAYERS.join(", ")}`;
  return layerOf(target) > layerOf(file) ? "that is a later layer" : undefined;
}

/** The circles that a depth-first search closes, when each import is seen as running between `placesOf` its two files. */
function circles(placesOf) {
  const edges = new Map();
  for (const { file, target } of imports.filter(({ target }) => target)) {
    const [from, to] = placesOf(file, target);
    if (from !== to) edges.set(from, (edges.get(from) ?? new Map()).set(to, `${file} imports ${target}`));
  }
  const [found, done] = [[], new Set()];
  const visit = (path) => {
    for (const to of edges.get(path.at(-1))?.keys() ?? []) {
      const circle = [...path.slice(path.indexOf(to)), to];
      if (path.includes(to)) found.push(circle.slice(1).map((next, k) => edges.get(circle[k]).get(next)));
      else if (!done.has(to)) visit([...path, to]);
    }
    done.add(path.at(-1));
  };
  for (const start of edges.keys()) if (!done.has(start)) visit([start]);
  // One wrong import closes many circles, and the shortest show it best.
  return found
    .toSorted((a, b) => a.length - b.length)
    .slice(0, 5)
    .map((steps) => `A circle:\n  ${steps.join("\n  ")}`);
}

/** A package's entries stand above its folders. */
const folderOf = (path) => (/\/src\/(index|internal)\.ts$/.test(path) ? path : posix.dirname(path));

/** The files or folders that hold them, just inside the last folder that holds both. */
function siblings(file, target) {
  const depth = file.split("/").findIndex((part, k) => part !== target.split("/")[k]);
  return [file, target].map((path) =>
    path
      .split("/")
      .slice(0, depth + 1)
      .join("/"),
  );
}

const faults = new Set([
  ...imports.filter(faultOf).map((own) => `${own.file} imports ${own.name}: ${faultOf(own)}.`),
  ...circles(siblings),
  ...circles((file, target) => [folderOf(file), folderOf(target)]),
]);
for (const fault of faults) console.error(fault);
process.exitCode = faults.size > 0 ? 1 : 0;
