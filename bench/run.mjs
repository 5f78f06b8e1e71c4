// Usage: npm run bench [-- JOB...]. The jobs with a baseline need R with data.table.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { deliveryFiles } from "./delivery.mjs";
import { alternate, timed } from "./process.mjs";
import { FOLDER, surveyFile } from "./survey.mjs";

const at = (path) => fileURLToPath(new URL(path, import.meta.url));
const node = (script, ...args) => [process.execPath, at(script), ...args];
const estimate = (file, flags, measures) =>
  node(
    "../packages/cli/bin/svyineq.js",
    "estimate",
    file,
    "--y",
    "income",
    ...flags,
    ...measures.flatMap((m) => ["-m", m]),
  );

const FAY = join(FOLDER, "fay.yaml");
const STAGED = ["--weight", "weight", "--strata", "stratum", "--psu", "psu", "--by", "region", "--format", "json"];
const REPLICATED = ["--design", FAY, "--format", "json"];
const TEN =
  "gini theil mld atkinson(epsilon=1) atkinson(epsilon=2) qsr median poverty_rate fgt(alpha=1) lorenz(p=0.4)".split(
    " ",
  );
const SEVEN = ["mean", "median", "cv2", "cv", "gini", "exponential", "polarization"];
const FIVE = ["gini", "theil", "median", "poverty_rate", "qsr"];
const AMONG_HEAPS = [...FIVE, "fgt(alpha=2)", "polarization"];
const WEIGHTED = { type: "weighted", weight: "weight" };
const CLUSTERED = { type: "multistage", weight: "weight", strata: "stratum", clusters: ["psu"] };
const HOUSEHOLDS = { ...CLUSTERED, strata: "block", clusters: ["household"] };

const cost = ({ seconds, processor, megabytes }) =>
  `${seconds.toFixed(2)} s${processor ? ` (processor ${processor.toFixed(2)} s)` : ""}, ${megabytes.toFixed(0)} MB`;
const reading = ({ printed }) => `reading alone ${printed.toFixed(2)} s`;
const ratios = (a, b) =>
  `${(a.seconds / b.seconds).toFixed(2)} of its time, ${(a.megabytes / b.megabytes).toFixed(2)} of its memory`;

/** Estimates to 1e-8; standard errors to 10%, since the density estimators differ. */
function agree(ours, theirs, measures) {
  const { results } = JSON.parse(ours);
  const lines = theirs.trim().split("\n").slice(1);
  return lines.every((line, i) => {
    const cells = line.split(",");
    const region = cells.length > 3 && cells[0] !== "all" ? cells[0] : undefined;
    const row = results.find(
      ({ measure, domain }) => measure === measures[i % measures.length] && domain.region === region,
    );
    return Math.abs(row.estimate / cells.at(-2) - 1) < 1e-8 && Math.abs(row.se / cells.at(-1) - 1) < 0.1;
  });
}

async function besideBaseline(name, shape, flags, measures) {
  const file = await surveyFile(shape);
  const [ours, theirs, read] = alternate(
    [estimate(file, flags, measures), ["Rscript", at("baseline.R"), name, file], node("read.mjs", file)],
    7,
  );
  if (!agree(ours.stdout, theirs.stdout, measures)) throw new Error(`${name}: the results differ from the baseline's`);
  const speed = (theirs.seconds / ours.seconds).toFixed(1);
  return `${cost(ours)}; ${reading(read)}; baseline ${cost(theirs)}: ${speed}× its speed, ${ratios(ours, theirs)}`;
}

async function besideTable(shape) {
  const [file, usual] = [await surveyFile(shape), await surveyFile({ rows: 1e6 })];
  const [ours, table, read] = alternate(
    [estimate(file, STAGED, TEN), estimate(usual, STAGED, TEN), node("read.mjs", file)],
    5,
  );
  return `${cost(ours)}; ${reading(read)}; table job ${cost(table)}: ${ratios(ours, table)}`;
}

async function alone(shape, flags, measures, runs) {
  const file = await surveyFile(shape);
  const [ours, read] = alternate([estimate(file, flags, measures), node("read.mjs", file)], runs);
  return `${cost(ours)}; ${reading(read)}`;
}

function timesOf(rows, runs, options) {
  return JSON.parse(timed(node("in-memory.mjs", JSON.stringify({ rows, runs, options }))).stdout);
}

function inMemory(rows, runs, options) {
  const times = [WEIGHTED, CLUSTERED].map((design) => {
    const { first, median } = timesOf(rows, runs, { design, ...options });
    return `${design.type} ${median.toFixed(3)} s (first call ${first.toFixed(3)} s)`;
  });
  return times.join("; ");
}

function besideLinearized(options) {
  const designs = { weighted: WEIGHTED, clustered: CLUSTERED, "79,000 PSUs": HOUSEHOLDS };
  const times = Object.entries(designs).map(([name, design]) => {
    const linearized = timesOf(238_356, 9, { design, presets: options.presets }).median;
    const { median } = timesOf(238_356, 3, { design, ...options });
    return `${name} ${median.toFixed(2)} s, ${(median / linearized).toFixed(1)} linearized runs`;
  });
  return times.join("; ");
}

function preparing(persons) {
  const { stdout, megabytes } = timed(node("prepare.mjs", ...deliveryFiles(persons)));
  const { all, reading } = JSON.parse(stdout);
  const beside = (k) => `reading alone ${reading[k].toFixed(2)} s: ${(all[k] / reading[k]).toFixed(2)} of its time`;
  return `${cost({ seconds: all[0], megabytes })}; ${beside(0)}; processor time ${all[1].toFixed(2)} s, ${beside(1)}`;
}

const BOOTSTRAP = { presets: ["beach-davidson"], variance: "bootstrap", replicates: 999 };
const JOBS = {
  table: () => besideBaseline("table", { rows: 1e6 }, STAGED, TEN),
  large: () => besideBaseline("table", { rows: 5e6 }, STAGED, TEN),
  replicates: () => besideBaseline("replicates", { rows: 2e5, replicates: 160 }, REPLICATED, FIVE),
  "kovacevic-binder": () => alone({ rows: 1e6 }, STAGED, SEVEN, 5),
  "ten-million": () => besideTable({ rows: 1e7 }),
  domains: () => besideTable({ rows: 1e6, domains: 3000 }),
  census: () =>
    alone({ rows: 16e6, replicates: 80, domains: 51, format: "parquet" }, [...REPLICATED, "--by", "region"], FIVE, 3),
  "join-tenth": () => preparing(5e5),
  join: () => preparing(5e6),
  "start-up"() {
    const example = estimate(at("../examples/survey.csv"), STAGED.slice(0, 6), [
      "gini",
      "poverty_rate",
      "income_share(of=median, from=0.5, to=2)",
    ]);
    const [ours, bare] = alternate([example, [process.execPath, "-e", ""]], 21);
    return `${cost(ours)}: ${(ours.seconds - bare.seconds).toFixed(3)} s over bare node`;
  },
  "beach-davidson": () => inMemory(238_356, 9, { presets: ["beach-davidson"] }),
  jackknife: () => inMemory(1e6, 3, { presets: ["karoly-schroeder"], measures: ["gini"], variance: "jackknife" }),
  bootstrap: () => besideLinearized(BOOTSTRAP),
  "bootstrap-t": () => besideLinearized({ ...BOOTSTRAP, ci: "bootstrap-t" }),
  heaped: () => inMemory(2e5, 3, { y: "rounded", by: "area", measures: AMONG_HEAPS }),
  blocks: () =>
    ["logit", "own-logit", "logit-jackknife", "own-logit-jackknife", "quantile-regression", "der"]
      .map((job) => `${job} ${timed(node("blocks.mjs", job)).stdout.trim()} s`)
      .join("; "),
};

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(JOBS);
if (names.some((name) => !Object.hasOwn(JOBS, name))) {
  console.error(`Choose from: ${Object.keys(JOBS).join(", ")}`);
  process.exit(2);
}
mkdirSync(FOLDER, { recursive: true });
writeFileSync(FAY, "type: replicate\nweight: weight\nreplicates:\n  columns: 'rep*'\n  method: fay\n  rho: 0.5\n");
for (const name of names) console.log(`${name}: ${await JOBS[name]()}`);
