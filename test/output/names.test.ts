import { join } from "node:path";
import { builtIns, defineMeasure, param } from "svyineq";
import { expect, test } from "vitest";
import { runJob } from "../../packages/cli/src/job/run.ts";
import { render } from "../../packages/report/src/index.ts";
import { readableNames } from "../../packages/report/src/wording/names.ts";
import { scratch } from "../support/command.ts";
import { resultOf, row } from "./support.ts";

const estimate = (sample) => sample.mean();
const registry = builtIns.with([
  defineMeasure({ name: "hoover", summary: "The Hoover index: what would have to move", estimate }),
  defineMeasure({ name: "wordy", summary: "Very ".repeat(20), params: { k: param.number() }, estimate }),
  defineMeasure({ name: "pair", title: "Pair", summary: "Two", outputs: ["a", "b"], percent: ["a"], estimate }),
]);
const namesOf = (specs, labels) =>
  specs.map(readableNames(resultOf(specs.map((spec) => row(spec, {}, 1, 1))), labels, registry));

test.each([
  ["income_share(of=quantile, from=0.9)", "Share of the top 10%", "percent"],
  ["group_mean(of=quantile, from=0.2, to=0.8)", "Mean of the middle 60%"],
  ["population_share(of=value, to=12500.5)", "Population share of those up to 12,500.5", "percent"],
  ["quantile(p=0.11) / quantile(p=0.01)", "11th percentile / 1st percentile"],
  ["poverty_rate(line=1/2, reference=domain)", "Poverty rate (50% of the median; reference = domain)", "percent"],
  ["gini(y=net)-gini(y=gross)", "Gini coefficient (net) − Gini coefficient (gross)"],
  ["log(mean(where=\"sex == 'F'\") / (mean + 1))", "log(Mean (sex == 'F') / (Mean + 1))"],
  ["1 - lorenz(p=0.5)", "1 − Share of the bottom 50%", "percent"],
  ["lorenz(p=0.5) - lorenz(p=0.1)", "Share of the bottom 50% − Share of the bottom 10%", "points"],
  ["100 * lorenz(p=0.5)", "100 × Share of the bottom 50%"],
  ["lorenz(p=0.5) / lorenz(p=0.1)", "Share of the bottom 50% / Share of the bottom 10%"],
  ["hoover", "Hoover index"],
  ["wordy(k=2)", "wordy (k = 2)"],
  ["pair.a", "Pair: a", "percent"],
  ["pair().b", "Pair: b"],
  ["unknown", "unknown"],
])("%s is called %s", (spec, title, unit) => {
  expect(namesOf([spec])).toEqual([{ title, unit, chosen: false }]);
});

test("two specs never share a title", () => {
  expect(namesOf(["quantile(p=0.9)", "quantile(p=0.90000001)"]).map(({ title }) => title)).toEqual([
    "90th percentile",
    "90th percentile [quantile(p=0.90000001)]",
  ]);
});

test("a label replaces a title, or the choice of a percentage", () => {
  const labels = [
    { measure: "lorenz( p = 0.5 )", percent: false },
    { measure: "gini", title: "Gini", percent: true },
  ];
  expect(namesOf(["lorenz(p=0.5)", "gini"], labels)).toMatchObject([
    { title: "Share of the bottom 50%", unit: undefined },
    { title: "Gini", unit: "percent" },
  ]);
});

test("a difference of percentages is in points, and their ratio is a plain number", async () => {
  const line = async (...figures) => render(resultOf([row("lorenz(p=0.5)", {}, ...figures)]), "tex", { registry });
  expect(await line(0.05, 0.01, { sides: [0.2, 0.25], comparison: "difference" })).toContain(
    String.raw`20.0\% & 25.0\% & 5.0 pp & 1.0 & 3.0 to 7.0`,
  );
  expect(await line(1.25, 0.1, { sides: [0.2, 0.25], comparison: "ratio" })).toContain(
    String.raw`20.0\% & 25.0\% & 1.25 & 0.10 & 1.05 to 1.45`,
  );
});

test("a job's label that fits no result is refused, with its line", async () => {
  const job = `version: 1
data: d.csv
design: { type: srs }
labels:
  - { measure: meen, title: Pay }
tables: { name: t, y: y, measures: mean, outputs: t.md }`;
  const folder = scratch({ "d.csv": "y\n1\n2\n", "j.yaml": job });
  await expect(runJob(join(folder, "j.yaml"), {})).rejects.toThrow(
    /line 5: no result has the spec "meen". Did you mean "mean"/,
  );
});
