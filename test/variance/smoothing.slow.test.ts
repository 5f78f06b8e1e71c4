import { builtIns, defineMeasure, estimate } from "svyineq";
import { expect, test } from "vitest";
import { expectClose, lognormalGrid, random, readCsv, SURVEY_DESIGN } from "../support/data.ts";
import { closedForm, H, SHARES, smooth } from "./smoothed.ts";

const survey = readCsv("survey.csv");

test("linearization agrees with the bootstrap", () => {
  const options = { design: SURVEY_DESIGN, measures: ["median", "poverty_rate", "gini", "qsr", ...SHARES] };
  const drawn = smooth(survey, { ...options, variance: "bootstrap" }).results;
  for (const [k, row] of smooth(survey, options).results.entries()) expectClose(row.se, drawn[k].se, 0.12, row.measure);
});

test("on rounded incomes the plain bootstrap is bimodal, and the smoothed one is not (Davidson, §3.3)", () => {
  // The median lies on the edge of its heap, so replicates put it at 36,000 or at 37,000.
  const earnings = lognormalGrid(50_000, 0.7).map((y) => 1000 * Math.round(36.47 * y));
  const replicatesOf = (options) => {
    const shares = [];
    const spy = defineMeasure({
      name: "spy",
      summary: "Records the middle class's share",
      estimate(sample) {
        const share = sample.cdf(sample.median().mul(1.5)).sub(sample.cdf(sample.median().mul(0.5)));
        shares.push(share.value);
        return share;
      },
    });
    const [row] = estimate(
      { earnings },
      { y: "earnings", measures: ["spy"], variance: "bootstrap", ...options },
      builtIns.with(spy),
    ).results;
    return { row, shares: shares.slice(1).map((share) => (share - row.estimate) / row.se) };
  };
  const modes = ({ shares }) => {
    const density = (x) => shares.reduce((sum, share) => sum + Math.exp(-0.5 * ((x - share) / 0.25) ** 2), 0);
    const heights = Array.from({ length: 81 }, (_, k) => density((k - 40) / 10));
    return heights.filter((h, k) => h > heights[k - 1] && h > heights[k + 1] && h > 0.15 * Math.max(...heights)).length;
  };
  const [plain, smoothed] = [replicatesOf({ ci: "t" }), replicatesOf({ smooth: H, ci: "percentile" })];
  expect([modes(plain), modes(smoothed)]).toEqual([2, 1]);
  expect(plain.row.flags).toContain("heaped");
  expect(smoothed.row.flags).toBeUndefined();
  const [lower, upper] = smoothed.row.ci;
  expect(Math.abs((lower + upper) / 2 - smoothed.row.estimate)).toBeLessThan(0.3 * smoothed.row.se);
});

test("linearized 90% intervals cover the smoothed population's values", () => {
  const { normal } = random(5);
  const round = (y) => 1000 * Math.round(12 * y);
  const population = Array.from(lognormalGrid(20_000, 0.6), round);
  const truths = closedForm(
    population,
    population.map(() => 1),
  ).slice(1);
  const hits = [0, 0, 0];
  const samples = 300;
  for (let k = 0; k < samples; k++) {
    const earnings = Float64Array.from({ length: 400 }, () => round(Math.exp(0.6 * normal())));
    smooth({ earnings }, { measures: ["median", ...SHARES], level: 0.9 }).results.forEach(({ ci }, j) => {
      hits[j] += +(ci[0] <= truths[j] && truths[j] <= ci[1]);
    });
  }
  // Three standard errors of the simulation.
  for (const count of hits) expect(Math.abs(count / samples - 0.9)).toBeLessThan(0.052);
});
