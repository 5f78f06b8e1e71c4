// Estimated limits and borrowed lines, against repeated sampling. SVYINEQ_FIGURES=1 prints the figures that the docs quote.
import { compare, estimate } from "svyineq";
import { expect, test } from "vitest";
import { random } from "../support/data.ts";

// They know a standard error to 2.2%.
const SAMPLES = 1000;
const common = { y: "y", design: { type: "multistage", weight: "w", clusters: "psu" }, ci: "t" };

/** 1,000 rows in 200 PSUs. Log incomes have a standard deviation of 0.7. */
function draw({ normal, uniform }, shift = 0) {
  const levels = Array.from({ length: 200 }, () => 0.2 * normal() + shift);
  const psu = Array.from({ length: 1000 }, (_, row) => row % 200);
  const size = psu.map(() => 1 + Math.floor(4 * uniform()));
  return {
    psu,
    size,
    w: psu.map((k) => 1 + (k % 3)),
    y: psu.map((k) => Math.exp(levels[k] + Math.sqrt(0.45) * normal())),
  };
}

/** For each result, the root of its mean estimated variance over its actual spread. */
function seRatios(what, run) {
  const draws = random(3);
  const runs = Array.from({ length: SAMPLES }, () => run(draws).results);
  const mean = (pick) => runs.reduce((sum, rows) => sum + pick(rows), 0) / SAMPLES;
  return runs[0].map(({ measure }, k) => {
    const centre = mean((rows) => rows[k].estimate);
    const ratio = Math.sqrt(mean((rows) => rows[k].se ** 2) / mean((rows) => (rows[k].estimate - centre) ** 2));
    if (process.env.SVYINEQ_FIGURES) process.stdout.write(`${what}, ${measure}: ${ratio.toFixed(2)}\n`);
    return ratio;
  });
}

function expectRight(ratios) {
  for (const ratio of ratios) expect(Math.abs(ratio - 1)).toBeLessThan(0.07);
}
const limited = (options) =>
  seRatios(JSON.stringify(options), (draws) =>
    estimate(draw(draws), { ...common, measures: ["mean", "gini"], ...options }),
  );

test.each(["trimAbove", "topCode"])("%s has the right error as a spec, and too small a one when held fixed", (kind) => {
  expectRight(limited({ [kind]: "quantile(p=0.99)" }));
  expect(limited({ [kind]: "p99" })[1]).toBeLessThan(0.93);
});

test("so has trimming at both ends in a domain, and a clamp before the equivalence scale", () => {
  expectRight(limited({ trimBelow: "quantile(p=0.05)", trimAbove: "4 * median", domain: "size > 2" }));
  const fence = (side) => `y=log_fence(side=${side}, times=0.5, size=1)`;
  expectRight(limited({ y: "y / sqrt(size)", size: "size", bottomCode: fence("lower"), topCode: fence("upper") }));
});

test("so have a rate at an anchored line, and its parts", () => {
  const options = { ...common, measures: ["poverty_rate(at=old(0.6 * median))"], decompose: true };
  expectRight(seRatios("independent years", (draws) => compare([draw(draws), draw(draws, 0.2)], options)));
});
