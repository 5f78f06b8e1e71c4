import { readFileSync } from "node:fs";
import normalQuantile from "@stdlib/stats-base-dists-normal-quantile";
import { expect } from "vitest";
import { dataFile } from "./command.ts";

/** A plain CSV file of test/data as arrays: numbers where every cell is one, with null for a blank. */
export function readCsv(name) {
  const [header, ...rows] = readFileSync(dataFile(name), "utf8")
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(","));
  const column = (k) => {
    const cells = rows.map((row) => row[k]);
    const numeric = cells.every((cell) => !Number.isNaN(Number(cell)));
    return cells.map((cell) => (cell === "" ? null : numeric ? Number(cell) : cell));
  };
  return Object.fromEntries(header.map((title, k) => [title, column(k)]));
}

/** The design of test/data/survey.csv. */
export const SURVEY_DESIGN = { type: "multistage", weight: "weight", strata: "stratum", clusters: ["psu"] };

/** Seeded uniform and normal draws. */
export function random(seed) {
  let state = seed >>> 0;
  const uniform = () => {
    state = (state + 0x9e3779b9) >>> 0;
    let z = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    z = Math.imul(z ^ (z >>> 15), 0x735a2d97);
    return (((z ^ (z >>> 15)) >>> 0) + 0.5) / 2 ** 32;
  };
  const normal = () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
  return { uniform, normal };
}

/** A lognormal's quantiles at the middles of n equal slices: the distribution itself, without simulation. */
export function lognormalGrid(n, sigma = 1) {
  return Float64Array.from({ length: n }, (_, i) => Math.exp(sigma * normalQuantile((i + 0.5) / n, 0, 1)));
}

/** Within a relative tolerance. */
export function expectClose(actual, expected, tolerance, what = "") {
  expect(typeof actual, what).toBe("number");
  expect(Math.abs(actual - expected), `${what}: ${actual} against ${expected}`).toBeLessThanOrEqual(
    tolerance * Math.abs(expected),
  );
}
