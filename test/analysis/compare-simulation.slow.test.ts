import { compare, estimate } from "svyineq";
import { expect, test } from "vitest";
import { lognormalGrid, random } from "../support/data.ts";

const design = { type: "multistage", weight: "w", strata: "h", clusters: "psu" };
const ROWS = 5;
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const columns = (rows) => Object.fromEntries(Object.keys(rows[0]).map((key) => [key, rows.map((row) => row[key])]));
const times = (n, make) => Array.from({ length: n }, (_, i) => make(i));
const rate = (what, outcomes) => report(what, mean(outcomes.map(Number)));

/** With SVYINEQ_FIGURES=1, prints the figures that docs/comparisons.md quotes. */
function report(what, value) {
  if (process.env.SVYINEQ_FIGURES) process.stdout.write(`${what}: ${value.toFixed(3)}\n`);
  return value;
}

/** A PSU's rows in two waves. Log incomes have the variance 0.25, and persist from one wave to the next. */
function drawPsu({ normal }, h, psu) {
  const level = 0.2 * normal();
  const rows = times(ROWS, () => {
    const lasting = level + Math.sqrt(0.19) * normal();
    return times(2, () => ({ h, psu, w: 1 + (h % 3), y: Math.exp(lasting + Math.sqrt(0.02) * normal()) }));
  });
  return times(2, (wave) => rows.map((pair) => pair[wave]));
}

/** Of 20 PSUs in each stratum, the first wave has 1 to 16 and the second 5 to 20. */
const rotate = (strata, extra = {}) =>
  [0, 1].map((wave) =>
    columns(
      strata.flatMap((psus) =>
        psus.slice(4 * wave, 4 * wave + 16).flatMap((psu) => psu[wave].map((row) => ({ ...row, ...extra }))),
      ),
    ),
  );

/** The root of the mean estimated variance, over the estimates' actual spread. */
function seRatio(what, rows) {
  const centre = mean(rows.map((row) => row.estimate));
  return report(
    what,
    Math.sqrt(mean(rows.map(({ se }) => se * se)) / mean(rows.map((row) => (row.estimate - centre) ** 2))),
  );
}

// 2,000 samples know a standard error to 1.6%, and a rate of 5% to half a point.
const SAMPLES = 2000;

test("a rotating panel with 75% overlap gets the right standard error, and independence does not", () => {
  const draws = random(1);
  const options = { y: "y", design, measures: ["mean", "gini"] };
  const runs = times(SAMPLES, (run) => {
    const waves = rotate(times(6, (h) => times(20, (psu) => drawPsu(draws, h, psu))));
    return {
      related: compare(waves, { ...options, overlap: true }).results,
      apart: run < 400 && compare(waves, options).results,
    };
  });
  for (const [i, measure] of options.measures.entries()) {
    const rows = runs.map(({ related }) => related[i]);
    expect(Math.abs(seRatio(`panel, ${measure}, SE ratio`, rows) - 1)).toBeLessThan(0.05);
    expect(
      Math.abs(
        rate(
          `panel, ${measure}, rejected`,
          rows.map(({ p }) => p < 0.05),
        ) - 0.05,
      ),
    ).toBeLessThan(0.015);
    const wrong = rows.map((row, run) => ({ estimate: row.estimate, se: runs[run % 400].apart[i].se }));
    expect(seRatio(`panel as independent, ${measure}, SE ratio`, wrong)).toBeGreaterThan(1.4);
  }
});

test("so does a panel that samples half of the PSUs without replacement", () => {
  const draws = random(2);
  const population = times(4, (h) => times(32, (psu) => drawPsu(draws, h, psu)));
  const shuffled = (psus) =>
    psus
      .map((psu) => [draws.uniform(), psu])
      .toSorted((a, b) => a[0] - b[0])
      .map(([, psu]) => psu);
  const options = { y: "y", design: { ...design, fpc: "N" }, measures: ["total"], overlap: true };
  const rows = times(SAMPLES, () => compare(rotate(population.map(shuffled), { N: 32 }), options).results[0]);
  expect(Math.abs(seRatio("panel without replacement, total, SE ratio", rows) - 1)).toBeLessThan(0.05);
});

test("Wald tests, dominance and bands keep their level", () => {
  const draws = random(3);
  const samples = process.env.SVYINEQ_FIGURES ? 4000 : 400;
  const grid = "lorenz(p=[0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9])";
  const truth = estimate({ y: lognormalGrid(200_000, 0.5) }, { y: "y", measures: [grid] }).results;
  const runs = times(samples, () => {
    const psus = times(4, (h) => times(20, (psu) => times(4, () => drawPsu(draws, h, psu)[0]).flat())).flat(2);
    const data = columns(psus.map((row, i) => ({ ...row, side: i % 2 })));
    const options = { y: "y", design, measures: ["mean", "gini", "lorenz(p=0.4)"] };
    const [joint, dominance] = compare(data, {
      ...options,
      between: { column: "side", values: [0, 1] },
      joint: true,
      dominance: true,
    }).tests;
    const [equality] = compare(data, { ...options, measures: ["gini"], between: { column: "h" } }).tests;
    const curve = estimate(data, { ...options, measures: [grid], bands: true }).results;
    const missed = (key) => curve.some((row, i) => truth[i].estimate < row[key][0] || truth[i].estimate > row[key][1]);
    return {
      joint: joint.p < 0.05,
      equality: equality.p < 0.05,
      dominance: dominance.verdict !== "no evidence",
      band: missed("band"),
      ci: missed("ci"),
    };
  });
  // With 80 PSUs of skewed incomes the tests run a little over their level; the rest is the simulation's own error.
  const allowed = 0.015 + 2.5 * Math.sqrt((0.05 * 0.95) / samples);
  for (const key of ["joint", "equality", "dominance", "band"]) {
    expect(
      Math.abs(
        rate(
          key,
          runs.map((run) => run[key]),
        ) - 0.05,
      ),
      key,
    ).toBeLessThan(allowed);
  }
  expect(
    rate(
      "pointwise intervals",
      runs.map(({ ci }) => ci),
    ),
  ).toBeGreaterThan(0.1);
});
