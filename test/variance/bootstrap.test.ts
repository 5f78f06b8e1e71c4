import { builtIns, compare, defineMeasure, estimate } from "svyineq";
import { describe, expect, test } from "vitest";
import { expectClose, random, readCsv, SURVEY_DESIGN } from "../support/data.ts";

const survey = readCsv("survey.csv");
const WEIGHTED = { type: "weighted", weight: "weight" };
const bootstrap = (data, options, registry) =>
  estimate(data, { y: "income", variance: "bootstrap", ...options }, registry);

/** 60 PSUs in 3 strata. The first stratum is the whole of its population. */
function clustered(n) {
  const { uniform, normal } = random(n);
  const column = (cell) => Array.from({ length: n }, (_, i) => cell(i));
  return {
    id: column((i) => i),
    income: column(() => Math.exp(10 + 0.6 * normal())),
    weight: column(() => Math.exp(0.5 * normal())),
    stratum: column((i) => i % 3),
    psu: column((i) => i % 60),
    count: column((i) => [20, 25, 80][i % 3]),
    sex: column(() => (uniform() < 0.5 ? "F" : "M")),
  };
}
const data = clustered(600);

/** Each replicate's multipliers of the rows' weights, as a measure sees them. */
function multipliers(design, replicates) {
  const seen = [];
  const spy = defineMeasure({
    name: "spy",
    summary: "Records its weights",
    estimate(sample) {
      seen.push(Array.from(sample.weights, (w, row) => w / data.weight[row]));
      return sample.mean();
    },
  });
  bootstrap(data, { y: "id", design, replicates, measures: ["spy"] }, builtIns.with(spy));
  return seen.slice(1);
}

describe("the replicates", () => {
  test("draw n − 1 PSUs in each stratum, rescale by λ, and leave a certainty stratum alone", () => {
    for (const own of multipliers({ ...SURVEY_DESIGN, fpc: ["count"] }, 20)) {
      for (const [row, multiplier] of own.entries()) expectClose(multiplier, row % 3 === 0 ? 1 : own[row % 60], 1e-14);
      const draws = [0, 0, 0];
      for (const psu of data.psu.slice(0, 60).filter((label) => label % 3 > 0)) {
        const lambda = Math.sqrt(1 - 20 / data.count[psu]);
        const k = ((own[psu] - 1 + lambda) / lambda) * (19 / 20);
        expect(k).toBeCloseTo(Math.abs(Math.round(k)), 10);
        draws[psu % 3] += Math.round(k);
      }
      expect(draws).toEqual([0, 19, 19]);
    }
  });

  test.each([
    [SURVEY_DESIGN, survey],
    [{ ...SURVEY_DESIGN, fpc: ["psu_count"] }, survey],
    [{ ...SURVEY_DESIGN, fpc: ["count"] }, data],
    [{ type: "srs", population: 1000 }, data],
  ])("give a total the variance of its design, within simulation error: %j", (design, rows) => {
    const options = { y: "income", design, measures: ["total"], by: "sex", covariance: true };
    const [found, exact] = [bootstrap(rows, { ...options, replicates: 10_000 }), estimate(rows, options)];
    for (const k of [0, 1, 2]) expectClose(found.results[k].se, exact.results[k].se, 0.025);
    expectClose(found.covariance[0][1], exact.covariance[0][1], 0.06);
  });

  test("depend on the seed and their number, and not on the measures, the domains or the order of the file", () => {
    const se = (rows, options) =>
      bootstrap(rows, { design: SURVEY_DESIGN, replicates: 50, measures: ["gini"], ...options }).results[0].se;
    const reversed = Object.fromEntries(Object.entries(survey).map(([name, column]) => [name, column.toReversed()]));
    expect(se(survey, { measures: ["gini", "median"], by: "sex", seed: 1 })).toBe(se(survey));
    expectClose(se(reversed), se(survey), 1e-10);
    expect(se(survey, { seed: 2 })).not.toBe(se(survey));
    expect(multipliers(WEIGHTED, 9).slice(0, 4)).toEqual(multipliers(WEIGHTED, 4));
  });
});

describe.each([
  ["rows", WEIGHTED, data.id, 600],
  ["rows within strata", { ...SURVEY_DESIGN, clusters: [] }, data.id, 200],
  ["PSUs", SURVEY_DESIGN, data.psu, 20],
])("intervals equal those from copies of the drawn %s", (_, design, psuOf, n) => {
  const B = 79;
  const copies = multipliers(design, B).map((own) => {
    const drawn = data.id.flatMap((row) =>
      Array.from({ length: Math.round((own[row] * (n - 1)) / n) }, (_, copy) => [row, copy]),
    );
    const copied = Object.fromEntries(
      Object.entries(data).map(([name, column]) => [name, drawn.map(([row]) => column[row])]),
    );
    return {
      ...copied,
      weight: copied.weight.map((w) => (w * n) / (n - 1)),
      psu: drawn.map(([row, copy]) => `${psuOf[row]} ${copy}`),
    };
  });
  const measures = ["total", "mean", "lorenz(p=0.3)", "palma", "gini", "zenga", "mean / mean(where=\"sex == 'F'\")"];
  const between = { column: "sex", values: ["F", "M"] };
  test.each([
    ["domains", estimate, { measures: [...measures.slice(0, -1), "fgt(alpha=1, of=mean)"], by: "sex" }],
    ["expressions", estimate, { measures: measures.slice(-1) }],
    ["contrasts", compare, { measures: measures.slice(0, -2), between }],
  ])("in %s", (_kind, run, given) => {
    const options = { y: "income", design, level: 0.9, ci: "t", ...given };
    const full = run(data, options).results;
    const stars = copies.map((copy) => run(copy, options).results);
    const [percentile, studentized] = ["percentile", "bootstrap-t"].map(
      (ci) => run(data, { ...options, variance: "bootstrap", replicates: B, ci }).results,
    );
    full.forEach(({ measure, estimate: theta, se }, k) => {
      const thetas = stars.map((rows) => rows[k].estimate).sort((a, b) => a - b);
      const taus = stars.map((rows) => (rows[k].estimate - theta) / rows[k].se).sort((a, b) => a - b);
      expectClose(
        percentile[k].se,
        Math.sqrt(thetas.reduce((sum, star) => sum + (star - theta) ** 2, 0) / B),
        1e-9,
        measure,
      );
      // α(B + 1)/2 = 4.
      expectClose(percentile[k].ci[0], thetas[3], 1e-9, measure);
      expectClose(percentile[k].ci[1], thetas[B - 4], 1e-9, measure);
      expectClose(studentized[k].ci[0], theta - se * taus[B - 4], 1e-8, measure);
      expectClose(studentized[k].ci[1], theta - se * taus[3], 1e-8, measure);
      expect([percentile[k].interval, studentized[k].interval]).toEqual(["percentile", "bootstrap-t"]);
      if (run !== compare) return;
      const p = (beyond) => Math.min((2 * (Math.min(beyond, B - beyond) + 1)) / (B + 1), 1);
      expect(percentile[k].p).toBe(p(thetas.filter((star) => star < 0).length));
      expect(studentized[k].p).toBe(p(taus.filter((tau) => tau > theta / se).length));
    });
  });
});

describe("replicates with no estimate", () => {
  const income = Array.from({ length: 40 }, (_, i) => i + 1);
  test("are left out and counted", () => {
    const { results, warnings } = bootstrap(
      { income },
      { measures: ["group_mean(of=value, from=38)"], ci: "percentile" },
    );
    expect(results[0].ci).toEqual([expect.closeTo(39, 9), expect.closeTo(40, 9)]);
    expect(results[0].flags).toContain("replicates-left-out");
    expect(warnings.join()).toMatch(/\d+ replicates of 999 .* gave no estimate/);
  });

  test("leave no standard error when they are the majority", () => {
    const measures = ["1 / population_share(of=value, from=39) - 1 / population_share(of=value, to=1)"];
    expect(bootstrap({ income }, { measures }).results[0]).toMatchObject({
      se: null,
      reason: expect.stringMatching(/no estimate in/),
    });
  });

  test("and those with no variance leave a t interval, which says so", () => {
    const [row] = bootstrap(
      { income },
      { measures: ["population_share(of=value, from=39)"], ci: "bootstrap-t" },
    ).results;
    expect(row.interval).toBe("t");
    expect(row.flags).toContain("t-interval");
  });
});

test.each([
  [{ variance: "linearized", ci: "t", seed: 3 }, /--seed applies only to the bootstrap/],
  [{ variance: undefined, replicates: 99 }, /--replicates applies only to the bootstrap/],
  [{ variance: "jackknife", ci: "percentile" }, /--ci percentile applies only to the bootstrap/],
  [{ ci: "percentile", replicates: 38 }, /at least 39 replicates/],
  [{ ci: "bootstrap-t", design: { ...WEIGHTED, implicates: { column: "stratum" } } }, /implicates/],
  [{ ci: "bootstrap-t", design: { ...SURVEY_DESIGN, clusters: ["sex"] } }, /needs three PSUs.*3 strata/],
  [{ design: { ...WEIGHTED, calibration: { categorical: ["sex"] } } }, /the weights are calibrated/],
])("refuses %j", (options, message) => {
  expect(() => bootstrap(data, { measures: ["mean"], ...options })).toThrow(message);
});

test("in a large sample, totals that are carried from replicate to replicate give the limits of a pass over the rows", () => {
  const { normal } = random(8);
  const y = Float64Array.from({ length: 20_000 }, () => Math.exp(normal()));
  const large = {
    y,
    weight: y.map((_, i) => 1 + (i % 3)),
    psu: y.map((_, i) => i % 90),
    stratum: y.map((_, i) => i % 9),
  };
  const share = "income_share(from=0.5, to=2)";
  // The Gini's u* is not made of steps, so any multiple of it takes the pass.
  const [carried, passed] = [share, `${share} + 1e-100 * gini`].map(
    (spec) =>
      estimate(large, {
        y: "y",
        design: SURVEY_DESIGN,
        measures: [spec],
        variance: "bootstrap",
        replicates: 39,
        ci: "bootstrap-t",
      }).results[0].ci,
  );
  for (const k of [0, 1]) expectClose(carried[k], passed[k], 1e-11);
});
