import { designs } from "@svyineq/designs";
import { builtIns, clustersOf, createRegistry, defineDesign, estimate, nestedPsus, param, psuCoverage } from "svyineq";
import { expect, test } from "vitest";
import { expectClose, readCsv } from "../support/data.ts";

const data = readCsv("survey.csv");
const calibration = { categorical: ["region", "sex"], numeric: "age", base_weight: "weight" };
const keys = { weight: "calibrated", strata: "stratum", clusters: "psu" };
const options = { y: "income", measures: ["total", "poverty_rate"], by: ["sex"], ci: "t", covariance: true };

/** The textbook variance of PSUs in strata, written as a plugin would. */
const plugin = (style, more = {}) =>
  defineDesign({
    name: "own",
    summary: "A test",
    keys: {
      weight: param.column("numbers"),
      strata: param.column("labels"),
      clusters: param.column("labels"),
      ...more,
    },
    build(source, { weight, strata, clusters }) {
      const psus = nestedPsus(source, { strata, psu: clusters });
      const { groupOf, sizes, units } = psus;
      const multiply = ({ values }) => {
        const means = new Float64Array(sizes.length);
        for (const [i, h] of groupOf.entries()) means[h] += values[i] / sizes[h];
        return Float64Array.from(groupOf, (h, i) => (sizes[h] / (sizes[h] - 1)) * (values[i] - means[h]));
      };
      const covariance = (a, b) => multiply({ values: a }).reduce((sum, value, i) => sum + value * b[i], 0);
      const form = { multiply, variance: ({ values }) => covariance(values, values) };
      const weights = source.numbers(weight.column);
      const replicates = { names: [], scales: [], center: "mean", undefinedRule: "fail", weights: () => weights };
      const styles = { form: { form }, covariance: { covariance }, replicates: { form, replicates } };
      return { weights, units, coverage: psuCoverage(psus), clusters: clustersOf(psus), ...styles[style] };
    },
  });
const run = (registry, design, more = {}) => estimate(data, { ...options, design, ...more }, registry);

test.each(["covariance", "form"])("a plugin's design with %s is calibrated as multistage is", (style) => {
  const expected = run(builtIns, { type: "multistage", ...keys, calibration });
  const found = run(builtIns.with(plugin(style)), { type: "own", ...keys, calibration });
  expect(found.design.description).toBe("own, calibrated");
  for (const [i, row] of expected.results.entries()) {
    expect(found.results[i].df).toBe(row.df);
    for (const [j, value] of expected.covariance[i].entries()) expectClose(found.covariance[i][j], value, 1e-8);
  }
});

test("the helpers give a plugin the jackknife", () => {
  const jackknife = { variance: "jackknife", measures: ["gini"] };
  const { se } = run(builtIns.with(plugin("form")), { type: "own", ...keys }, jackknife).results[0];
  expectClose(se, run(builtIns, { type: "multistage", ...keys }, jackknife).results[0].se, 1e-12);
});

test("a plugin keeps its own key of that name", () => {
  const registry = builtIns.with(plugin("form", { calibration: param.text() }));
  const { se } = run(registry, { type: "own", ...keys, calibration: "none" }).results[0];
  expectClose(se, run(builtIns, { type: "multistage", ...keys }).results[0].se, 1e-10);
});

test("a registry assembled by hand calibrates the built-in designs", () => {
  const registry = createRegistry([...builtIns.list("measure"), ...builtIns.list("density"), ...designs]);
  const { se } = run(registry, { type: "weighted", weight: "calibrated", calibration }).results[0];
  // From reference.R.
  expectClose(se, 105937536.70441, 1e-10);
});

test.each([
  [{ type: "srs" }, /its weights are equal/],
  [{ type: "replicate", weight: "weight", replicates: { columns: ["age", "id"], method: "brr" } }, /their producer/],
  [{ type: "own", ...keys }, /their producer/],
])("calibration is refused for %j", (design, reason) => {
  expect(() => run(builtIns.with(plugin("replicates")), { ...design, calibration })).toThrow(reason);
});
