// The study's tables, in Markdown. Each takes { library, populations, samples, byDefault }.
import { DESIGN, drawSample } from "./population.mjs";
import { censusOf, everySpec, mean, simulate, targetsOf } from "./study.mjs";

const POOR = 0.9;
const REPLICATES = 199;
/** What the warning suggests for the heaped population. */
const BANDWIDTH = 2500;

const percent = (share, digits = 1) => (100 * share).toFixed(digits);
const signed = (share) => `${share < 0 ? "−" : "+"}${percent(Math.abs(share), 0)}`;
const bold = (text, when) => (when ? `**${text}**` : text);
const code = (text) => `\`${text}\``;
const range = (values, format) => `${format(Math.min(...values))} to ${format(Math.max(...values))}`;

function table(header, rows, labels = 1) {
  const rule = header.map((_, k) => (k < labels ? "---" : "---:"));
  return [header, rule, ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

const missesCoverage = ({ coverage }) => coverage < 0.93 || coverage > 0.97;
const missesBias = ({ bias }) => Math.abs(bias) > 0.1;
const isPoor = ({ coverage }) => coverage < POOR;

function summary({ populations, samples, byDefault }) {
  const rows = populations.map((population) => {
    const results = byDefault(population);
    const of = (key, among = results) => among.map((result) => result[key]);
    const poor = results.filter(isPoor);
    return [
      population.name,
      range(of("coverage"), percent),
      results.filter((result) => !missesCoverage(result)).length,
      results.filter((result) => !missesBias(result)).length,
      poor.length,
      poor.filter(({ warned }) => warned > 0.5).length,
      percent(mean(of("warned"))),
    ];
  });
  const header = ["Population", "Coverage, %", "Covering 93–97%", "Bias within ±10%", "Covering under 90%"];
  const count = `${byDefault(populations[0]).length} results, ${samples} samples from each population.`;
  return `${count}\n\n${table([...header, "Of those, warned in most samples", "All results warned, %"], rows)}`;
}

function measures({ populations, byDefault }) {
  const cells = (result, population) => {
    const strict = population.name === "lognormal";
    return [
      bold(signed(result.bias), strict && missesBias(result)) + (result.spec === result.label ? "" : " †"),
      bold(percent(result.coverage), strict ? missesCoverage(result) : isPoor(result)),
      percent(result.warned, 0),
    ];
  };
  return table(
    ["Measure", ...populations.flatMap(({ name }) => [`${name}: bias`, "covers", "warns"])],
    byDefault(populations[0]).map(({ label }, k) => [
      code(label),
      ...populations.flatMap((population) => cells(byDefault(population)[k], population)),
    ]),
  );
}

/** The specs whose standard error changes with the density. */
function needingDensity(library, population) {
  const [data, specs] = [drawSample(population, 0), everySpec(library)];
  const [narrow, wide] = [1000, 5000].map(
    (h) =>
      library.estimate(data, { y: "y", design: DESIGN, measures: specs, density: `gaussian(bandwidth=${h})` }).results,
  );
  return specs.filter((_, k) => Math.abs(narrow[k].se / wide[k].se - 1) > 1e-9);
}

function densities({ library, populations, samples, byDefault }) {
  const specs = needingDensity(library, populations[0]);
  const rows = populations.flatMap((population) => {
    const targets = byDefault(population).filter(({ label }) => specs.includes(label));
    return library.builtIns.list("density").map(({ name }) => {
      const results = simulate(library, population, targets, samples, { density: name, ci: "t" });
      const of = (key) => results.map((result) => result[key]);
      const high = results.find(({ label }) => label === "quantile(p=0.99)");
      const sizes = of("bias")
        .map(Math.abs)
        .sort((a, b) => a - b);
      return [
        population.name,
        code(name),
        percent(sizes[sizes.length >> 1]),
        results.filter(missesBias).length,
        percent(mean(of("coverage"))),
        percent(mean(of("instability"))),
        percent(mean(of("failed"))),
        signed(high.bias),
        percent(high.coverage),
        percent(high.instability, 0),
      ];
    });
  });
  const header = ["Population", "Density", "Median size of bias", "Results beyond ±10%", "Mean coverage", "Mean noise"];
  const caption = `The ${specs.length} results that need a density, with t intervals; ${samples} samples.`;
  return `${caption}\n\n${table([...header, "No standard error", "Q(0.99): bias", "covers", "noise"], rows, 2)}`;
}

function intervals({ library, populations, samples }) {
  const cases = [
    ...[0.1, 0.5, 0.9, 0.99].map((p) => ({ p, rows: "5,000", spec: `quantile(p=${p})` })),
    ...[0.1, 0.5, 0.9, 0.97].map((p) => ({ p, rows: "250", spec: `quantile(p=${p}, where="d == 1")` })),
  ];
  const specs = cases.map(({ spec }) => spec);
  const columns = populations.flatMap((population) => {
    const targets = targetsOf(library, population, specs);
    return ["woodruff", "t"].map((ci) => simulate(library, population, targets, samples, { ci }));
  });
  return table(
    ["Rows", "p", ...populations.flatMap(({ name }) => [`${name}: Woodruff`, "t"])],
    cases.map(({ p, rows }, k) => [rows, p, ...columns.map((results) => percent(results[k].coverage))]),
    2,
  );
}

/** Coverage of some results under several methods. A column has `null` where its method has no value. */
function comparison(caption, results, columns) {
  const shares = Object.values(columns);
  const cell = (share) => (share === null ? "–" : percent(share));
  const rows = results.map(({ label }, k) => [code(label), ...shares.map((column) => cell(column[k]))]);
  const means = ["Mean", ...shares.map((column) => cell(mean(column.filter((share) => share !== null))))];
  return `${caption}\n\n${table(["Measure", ...Object.keys(columns)], [...rows, means])}`;
}

const bootstrap = (ci) => ({ variance: "bootstrap", replicates: REPLICATES, ci });

/** The results that cover poorly in one population, and their coverage with other options in a part of the samples. */
function poorlyCovered({ library, populations, samples, byDefault }, name) {
  const population = populations.find((other) => other.name === name);
  const poor = byDefault(population).filter(isPoor);
  const few = Math.ceil(samples / 4);
  const coverage = (options) => simulate(library, population, poor, few, options).map((result) => result.coverage);
  return { population, poor, few, coverage };
}

function heavy(context) {
  const { poor, few, coverage } = poorlyCovered(context, "heavy");
  return comparison(`Coverage in the first ${few} samples, with ${REPLICATES} replicates.`, poor, {
    Default: coverage({}),
    "Bootstrap, percentile": coverage(bootstrap("percentile")),
    "Bootstrap-t": coverage(bootstrap("bootstrap-t")),
  });
}

function heaped(context) {
  const { population, poor, few, coverage } = poorlyCovered(context, "heaped");
  const fewer = Math.ceil(context.samples / 10);
  const smooth = { smooth: BANDWIDTH };
  const specs = poor.map(({ spec }) => spec);
  const census = censusOf(context.library, population, specs, smooth);
  const targets = poor.map((target, k) => ({ ...target, truth: census[k].estimate }));
  const run = (count, options) => simulate(context.library, population, targets, count, { ...smooth, ...options });
  const [linearized, resampled] = [run(few), run(fewer, bootstrap("t"))];
  const covering = (results, of) =>
    results.map(({ truth, covers }, k) => (truth === null ? null : covers(of[k].truth)));
  const caption = `Coverage in the first ${few} samples (${fewer} for the smoothed bootstrap), with ${REPLICATES} replicates.`;
  return comparison(caption, poor, {
    Default: coverage({}),
    "Bootstrap, t": coverage(bootstrap("t")),
    "Bootstrap, percentile": coverage(bootstrap("percentile")),
    Smoothed: covering(linearized, targets),
    "Smoothed bootstrap": covering(resampled, targets),
    "Smoothed, of the heaped value": covering(linearized, poor),
  });
}

export const SECTIONS = { summary, measures, densities, intervals, heavy, heaped };
