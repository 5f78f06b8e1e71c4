// The quick version of bench/coverage. Margins are the targets plus Z Monte Carlo standard errors.
import * as library from "svyineq";
import { describe, expect, test } from "vitest";
import { drawSample, makePopulation } from "../../bench/coverage/population.mjs";
import { everySpec, mean, simulate, targetsOf } from "../../bench/coverage/study.mjs";

const SAMPLES = 200;
/** Among some 250 comparisons, chance alone exceeds this in about one run in ten at most. */
const Z = 3.5;
const margin = (share) => Z * Math.sqrt((share * (1 - share)) / SAMPLES);
const specs = everySpec(library);

function study(name, options) {
  const population = makePopulation(name, 1);
  return simulate(library, population, targetsOf(library, population, specs), SAMPLES, options);
}

test("the study leaves out no measure", () => {
  const studied = new Set(specs.map((spec) => spec.split("(")[0]));
  expect([...studied]).toEqual(library.builtIns.list("measure").map(({ name }) => name));
});

test("the samples' weights are unequal, and estimate the population's total without bias", () => {
  const population = makePopulation("lognormal", 1);
  const totals = Array.from({ length: SAMPLES }, (_, index) => {
    const { y, weight } = drawSample(population, index);
    return y.reduce((sum, value, i) => sum + value * weight[i], 0);
  });
  const centre = mean(totals);
  const error = Math.sqrt(mean(totals.map((total) => (total - centre) ** 2)) / SAMPLES);
  expect(Math.abs(centre - population.columns.y.reduce((sum, y) => sum + y))).toBeLessThan(Z * error);
  const { weight } = drawSample(population, 0);
  expect(Math.max(...weight) / Math.min(...weight)).toBeGreaterThan(3);
});

test("lognormal: every measure covers 93–97%, with a variance within 10%, and seldom warns", () => {
  const results = study("lognormal");
  for (const { label, coverage, bias, biasError, warned } of results) {
    expect(coverage, label).toBeGreaterThan(0.93 - margin(0.93));
    expect(Math.abs(bias), label).toBeLessThan(0.1 + Z * biasError);
    expect(warned, label).toBeLessThan(0.1 + margin(0.1));
  }
  expect(Math.abs(mean(results.map(({ coverage }) => coverage)) - 0.95)).toBeLessThan(0.02);
});

// Where Student's t is known to fail. The default interval must cover, or else be flagged.
test.each([
  ["heavy", ["theil", "j_divergence", "income_share(of=quantile, from=0.99)"]],
  ["heaped", ["quantile_gap(p=0.8)", "polarization_curve(p=0.2)", "compound_middle", "richness(alpha=2)"]],
])("%s: the default covers where t does not", (name, measures) => {
  const population = makePopulation(name, 1);
  const targets = targetsOf(library, population, measures);
  const [auto, plain] = ["auto", "t"].map((ci) => simulate(library, population, targets, SAMPLES, { ci }));
  expect(mean(plain.map(({ coverage }) => coverage))).toBeLessThan(0.91);
  expect(mean(auto.map(({ coverage }) => coverage))).toBeGreaterThan(0.92);
  for (const { label, coverage } of auto) expect(coverage, label).toBeGreaterThan(0.93 - margin(0.93));
});

test.each([
  ["two PSUs a stratum", { psusDrawn: 2 }, {}],
  ["a domain of 250 rows", {}, { domain: "lot < 5" }],
])("lognormal incomes are covered with %s", (_, design, options) => {
  const population = { ...makePopulation("lognormal", 1), ...design };
  const targets = targetsOf(library, population, ["mean", "median", "gini", "theil", "poverty_rate"], options);
  for (const { label, coverage } of simulate(library, population, targets, SAMPLES, options))
    expect(coverage, label).toBeGreaterThan(0.93 - margin(0.93));
});

describe.each([
  ["heavy", "cv"],
  ["heaped", "quantile_gap(p=0.8)"],
])("%s, under Student's t", (name, known) => {
  test("every measure that covers under 90% warns in most samples", () => {
    const poor = study(name, { ci: "woodruff" }).filter(({ coverage }) => coverage < 0.9 - margin(0.9));
    expect(poor.map(({ label }) => label)).toContain(known);
    for (const { label, warned } of poor) expect(warned, label).toBeGreaterThan(0.5);
  });
});
