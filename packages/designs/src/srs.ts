import { defineDesign, InputError, param } from "@svyineq/core";
import { count } from "@svyineq/core/internal";
import { elementSample } from "./sampling/elements.ts";

const NOT_CALIBRATED =
  '"calibration" does not apply to type srs: its weights are equal. Use type weighted, with the calibrated weight.';

export const srs = defineDesign({
  name: "srs",
  summary: "Simple random sample",
  formula: "(1 − n/N) · n/(n − 1) · Σ(z − z̄)², where z = w·u*",
  keys: {
    population: param.number({
      above: 0,
      optional: true,
      description: "The population size N: weights are N/n, and sampling is without replacement",
    }),
  },
  examples: [{}, { population: 400 }],
  check: (keys) =>
    "calibration" in keys && keys.calibration ? [{ path: ["calibration"], message: NOT_CALIBRATED }] : [],
  build({ name, rows }, { population }) {
    if (population === undefined) {
      return { ...elementSample(new Float64Array(rows).fill(1), 0), description: "simple random sample" };
    }
    if (population < rows) {
      throw new InputError(
        `${name} has ${count(rows, "row")}, more than the population of ${population}. ` +
          'Give the number of units in the population with --population (design key "population").',
      );
    }
    return {
      ...elementSample(new Float64Array(rows).fill(population / rows), rows / population),
      description: `simple random sample from ${count(population, "unit")}`,
    };
  },
});
