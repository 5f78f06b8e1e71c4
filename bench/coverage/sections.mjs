// The study's tables, in Markdown. Each takes { library, populations, samples, targetsIn, every }.
import { DESIGN, drawSample } from "./population.mjs";
import { mean, simulate, targetsOf } from "./study.mjs";

const POOR = 0.9;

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

/** Student's t, with Woodruff's for quantiles: what R and Stata give. */
const PLAIN = { ci: "woodruff" };

const of = (results, key) => results.map((result) => result[key]);

function summary({ populations, samples, every }) {
  const rows = populations.flatMap((population) =>
    [{}, PLAIN].map((options) => {
      const results = every(population, options);
      const poor = results.filter(isPoor);
      return [
        population.name,
        code(options.ci ?? "auto"),
        range(of(results, "coverage"), percent),
        percent(mean(of(results, "coverage"))),
        results.filter((result) => !missesCoverage(result)).length,
        poor.length,
        poor.filter(({ warned }) => warned > 0.5).length,
        percent(mean(of(results, "warned"))),
      ];
    }),
  );
  const header = ["Population", "`--ci`", "Coverage, %", "Mean", "Covering 93–97%", "Covering under 90%"];
  const count = `${every(populations[0], {}).length} results, ${samples} samples from each population.`;
  return `${count}\n\n${table([...header, "Of those, flagged in most samples", "All results flagged, %"], rows, 2)}`;
}

function measures({ populations, every }) {
  const cells = (population, k) => {
    const [result, plain] = [{}, PLAIN].map((options) => every(population, options)[k]);
    return [
      signed(result.bias) + (result.spec === result.label ? "" : " †"),
      bold(percent(result.coverage), isPoor(result)),
      percent(plain.coverage),
      percent(result.warned, 0),
    ];
  };
  return table(
    ["Measure", ...populations.flatMap(({ name }) => [`${name}: bias`, "auto", "t", "flagged"])],
    every(populations[0], {}).map(({ label }, k) => [code(label), ...populations.flatMap((own) => cells(own, k))]),
  );
}

const COMMON = ["mean", "median", "gini", "theil", "mld", "qsr", "polarization", "poverty_rate", "fgt(alpha=2)"];
const SMALL = {
  "Two PSUs a stratum, 2,000 rows": { psusDrawn: 2 },
  "A domain of 250 rows": { domain: "lot < 5" },
  "A domain of 50 rows": { domain: "lot == 0" },
};

function small({ library, populations, samples }) {
  const rows = Object.entries(SMALL).flatMap(([name, { psusDrawn, ...within }]) =>
    populations.map((population) => {
      const targets = targetsOf(library, population, COMMON, within);
      const [auto, plain] = [{}, PLAIN].map((options) =>
        simulate(library, { ...population, psusDrawn }, targets, samples, { ...within, ...options }),
      );
      const coverage = [auto, plain].flatMap((results) => [
        percent(mean(of(results, "coverage"))),
        range(of(results, "coverage"), percent),
      ]);
      return [name, population.name, ...coverage, percent(mean(of(auto, "warned")))];
    }),
  );
  const header = ["Sample", "Population", "auto: mean", "range", "t: mean", "range", "Flagged, %"];
  return `Coverage of ${COMMON.map(code).join(", ")}; ${samples} samples.\n\n${table(header, rows, 2)}`;
}

/** Those whose standard error, and not whose estimate, changes with the density. */
function needingDensity(library, population, targets) {
  const [data, measures] = [drawSample(population, 0), of(targets, "spec")];
  const [narrow, wide] = [1000, 5000].map(
    (h) =>
      library.estimate(data, { y: "y", design: DESIGN, measures, density: `gaussian(bandwidth=${h})`, ci: "t" })
        .results,
  );
  return of(targets, "label").filter(
    (_, k) => narrow[k].estimate === wide[k].estimate && Math.abs(narrow[k].se / wide[k].se - 1) > 1e-9,
  );
}

function densities({ library, populations, samples, targetsIn }) {
  const specs = needingDensity(library, populations[0], targetsIn(populations[0]));
  const rows = populations.flatMap((population) => {
    const targets = targetsIn(population).filter(({ label }) => specs.includes(label));
    return library.builtIns.list("density").map(({ name }) => {
      const results = simulate(library, population, targets, samples, { density: name, ci: "t" });
      const high = results.find(({ label }) => label === "quantile(p=0.99)");
      const sizes = of(results, "bias")
        .map(Math.abs)
        .sort((a, b) => a - b);
      return [
        population.name,
        code(name),
        percent(sizes[sizes.length >> 1]),
        results.filter(missesBias).length,
        percent(mean(of(results, "coverage"))),
        percent(mean(of(results, "instability"))),
        percent(mean(of(results, "failed"))),
        signed(high.bias),
        percent(high.coverage),
        percent(high.instability, 0),
      ];
    });
  });
  const header = ["Population", "Density", "Median size of bias", "Results beyond ±10%", "Mean coverage", "Mean noise"];
  const caption = `${specs.length} results that need a density, with t intervals; ${samples} samples.`;
  return `${caption}\n\n${table([...header, "No standard error", "Q(0.99): bias", "covers", "noise"], rows, 2)}`;
}

function intervals({ library, populations, samples }) {
  const cases = [
    ...[0.1, 0.5, 0.9, 0.99].map((p) => ({ p, rows: "5,000", spec: `quantile(p=${p})` })),
    ...[0.1, 0.5, 0.9, 0.97].map((p) => ({ p, rows: "250", spec: `quantile(p=${p}, where="lot < 5")` })),
  ];
  const specs = cases.map(({ spec }) => spec);
  const columns = populations.flatMap((population) => {
    const targets = targetsOf(library, population, specs);
    return ["woodruff", "t"].map((ci) => simulate(library, population, targets, samples, { ci }));
  });
  return (
    `${samples} samples.\n\n` +
    table(
      ["Rows", "p", ...populations.flatMap(({ name }) => [`${name}: Woodruff`, "t"])],
      cases.map(({ p, rows }, k) => [rows, p, ...columns.map((results) => percent(results[k].coverage))]),
      2,
    )
  );
}

export const SECTIONS = { summary, small, measures, densities, intervals };
