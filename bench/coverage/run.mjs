// The coverage study of docs/coverage-tables.md. Build first.
// node bench/coverage/run.mjs [--samples 1000] [--seed 1] [--write] [SECTION...]
import { readFileSync, writeFileSync } from "node:fs";
import { parseArgs } from "node:util";
import * as library from "../../packages/cli/dist/index.js";
import { makePopulation, POPULATIONS } from "./population.mjs";
import { SECTIONS } from "./sections.mjs";
import { everySpec, simulate, targetsOf } from "./study.mjs";

const PAGE = "docs/coverage-tables.md";

function readArguments() {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      samples: { type: "string", default: "1000" },
      seed: { type: "string", default: "1" },
      write: { type: "boolean", default: false },
    },
  });
  const [samples, seed] = [Number(values.samples), Number(values.seed)];
  if (!Number.isInteger(samples) || samples < 10) throw new Error("--samples must be a whole number, 10 or more.");
  if (!Number.isInteger(seed)) throw new Error("--seed must be a whole number.");
  const known = Object.keys(SECTIONS);
  const unknown = positionals.find((name) => !known.includes(name));
  if (unknown) throw new Error(`There is no section "${unknown}". Choose from: ${known.join(", ")}.`);
  return { samples, seed, write: values.write, names: positionals.length > 0 ? positionals : known };
}

function replaceSection(name, text) {
  const path = new URL(`../../${PAGE}`, import.meta.url);
  const page = readFileSync(path, "utf8");
  const [open, close] = [`<!-- ${name} -->`, `<!-- /${name} -->`];
  const [start, end] = [page.indexOf(open), page.indexOf(close)];
  if (start < 0 || end < start) throw new Error(`${PAGE} lacks the markers ${open} and ${close}.`);
  writeFileSync(path, `${page.slice(0, start)}${open}\n\n${text}\n\n${page.slice(end)}`);
}

function study({ samples, seed, write, names }) {
  const populations = POPULATIONS.map((name) => makePopulation(name, seed));
  const done = new Map();
  const once = (key, make) => done.get(key) ?? done.set(key, make()).get(key);
  const targetsIn = (population) => once(population.name, () => targetsOf(library, population, everySpec(library)));
  const every = (population, options) =>
    once(`${population.name} ${options.ci}`, () =>
      simulate(library, population, targetsIn(population), samples, options),
    );
  for (const name of names) {
    const started = performance.now();
    const text = SECTIONS[name]({ library, populations, samples, targetsIn, every });
    console.log(`## ${name}\n\n${text}\n`);
    console.error(`${name}: ${Math.round((performance.now() - started) / 1000)} s`);
    if (write) replaceSection(name, text);
  }
}

try {
  study(readArguments());
} catch (error) {
  console.error(error.message);
  process.exitCode = 2;
}
