import { estimate } from "svyineq";
import { expect, test } from "vitest";
import { expectClose } from "../support/data.ts";
import { largeSample, PSUS_PER_STRATUM, ROWS, ROWS_PER_PSU } from "../support/large-sample.mjs";

// From accuracy-reference.mjs, whose sums are exact.
const REFERENCE = {
  mean: [1_000_064_445.701_793, 24.869_575_231_681_61],
  cv: [4.397_630_098_011_045e-5, 1.104_010_139_715_721e-8],
  gini: [2.418_729_443_147_835e-5, 6.376_412_929_155_204e-9],
};

test("ten million incomes near 1e9 give the mean, CV, Gini and their standard errors to 1e-10", () => {
  const { ticks, weight } = largeSample();
  const numbers = { income: ticks.map((tick) => tick / 128), weight };
  const labels = (size) => ({
    codes: new Int32Array(ROWS).map((_, row) => row / size),
    levels: Array.from({ length: ROWS / size }, (_, code) => String(code)),
  });
  const data = {
    name: "a large sample",
    rows: ROWS,
    columns: ["income", "weight", "stratum", "psu"],
    numbers: (column) => numbers[column],
    labels: (column) => labels(column === "psu" ? ROWS_PER_PSU : ROWS_PER_PSU * PSUS_PER_STRATUM),
    locate: String,
  };
  const design = { type: "multistage", weight: "weight", strata: "stratum", clusters: ["psu"] };
  const { results } = estimate(data, { y: "income", design, measures: Object.keys(REFERENCE) });
  expect(results).toHaveLength(3);
  for (const { measure, estimate: value, se } of results) {
    expectClose(value, REFERENCE[measure][0], 1e-10, measure);
    expectClose(se, REFERENCE[measure][1], 1e-10, `${measure} se`);
  }
});
