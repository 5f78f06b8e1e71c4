// u* is the derivative of an estimate in a row's weight. Here it is held against that derivative, taken numerically.
import { builtIns, estimate } from "svyineq";
import { expect, test } from "vitest";
import { lognormalGrid, random } from "../support/data.ts";

const design = { type: "weighted", weight: "w" };

function sample(n, round) {
  const { uniform, normal } = random(11);
  const y = Array.from({ length: n }, () => round(20 * Math.exp(0.7 * normal())));
  return {
    y,
    w: y.map(() => 0.5 + 3 * uniform()),
    x: y.map((value) => Math.round(Math.log(value) * 3 + normal())),
    g: y.map((_, i) => "abc"[i % 3]),
    d: y.map((_, i) => (i % 2 ? "odd" : "even")),
    a: y.map((_, i) => +(i % 5 < 2)),
    b: y.map((_, i) => +(i % 7 < 3)),
  };
}

const DIFFERENTIABLE = [
  "mean",
  "total",
  "cv",
  "cv2(bessel=true)",
  "exponential",
  "gini",
  "gini(ranks=upper)",
  "lorenz(p=0.37)",
  "generalized_lorenz(p=0.81)",
  "qsr",
  "palma",
  "zenga",
  "theil",
  "mld",
  "entropy(alpha=[-1.3, 0.4, 0.6, 2, 3])",
  "atkinson(epsilon=[0.2, 0.5, 1, 2, 2.7])",
  "log_variance",
  "j_divergence",
  "entropy_within(alpha=[0, 1, 2], groups=g)",
  "entropy_between(alpha=0.3, groups=g)",
  "extended_gini(nu=[1.5, 4])",
  "concentration(rank=x, nu=[2, 3])",
  "income_share(of=quantile, from=0.23, to=0.71)",
  "group_mean(of=quantile, from=0.9)",
  "relative_mean(of=value, from=12.2, to=30.2)",
  "population_share(of=value, to=15.2)",
  "poverty_line(of=mean)",
  "poverty_rate(of=value, line=14.2)",
  "prosperity_gap(floor=9)",
  "fgt(alpha=2, at=max(3, 1.3 + 0.5 * mean))",
  "fgt(alpha=[1, 2, 2.5], of=mean, line=0.7)",
  "fgt(alpha=0.5, of=value, line=14.2)",
  "watts(of=mean, line=0.7, reference=domain)",
  "sen_shorrocks_thon(of=mean, line=0.7)",
  "sen(of=value, line=14.2)",
  "tip(p=[0.11, 0.8], of=mean, line=0.7)",
  "bonferroni",
  "kakwani(tax=x)",
  "reynolds_smolensky(tax=x)",
  "gini_source(source=x)",
  "gini_within(groups=g)",
  "gini_between(groups=g)",
  "gini_overlap(groups=g)",
  "alkire_foster(indicators=[a, b], k=0.5)",
  "der(alpha=0.5)",
  "pareto_index(of=value, from=25.2, top=50.2)",
  "pareto_tail(of=value, from=25.2, p=[0.05, 0.6])",
  "ols(on=[x, a])",
  "logit(y=a, on=[x, b])",
  "rif_regression(of=[gini, theil, variance], on=[x, a])",
  "richness(alpha=2, of=mean, line=1.3)",
  "richness(type=fgt, alpha=1.5, of=mean, line=1.3)",
  `gini(y=x) / sqrt(theil(where="g != 'a'")) - log(mean) ^ 2 + exp(-cv) + abs(mld - 1) ^ gini`,
];

test.each([
  ["distinct incomes", (y) => y],
  ["tied incomes", (y) => Math.ceil(y / 4) * 4],
])("with %s, u* is the derivative in each row's weight, for rows outside a domain too", (_, round) => {
  const data = sample(60, round);
  const options = { y: "y", design, by: "d", measures: DIFFERENTIABLE, ci: "t", density: "gaussian(bandwidth=5)" };
  const { results, influence } = estimate(data, { ...options, influence: true });
  const moved = (row, by) => estimate({ ...data, w: data.w.with(row, data.w[row] + by) }, options).results;
  const step = 1e-6;
  for (let row = 0; row < 60; row += 3) {
    const [up, down] = [moved(row, step), moved(row, -step)];
    results.forEach(({ measure, domain }, k) => {
      const slope = (up[k].estimate - down[k].estimate) / (2 * step);
      const scale = Math.max(...influence[k].map(Math.abs));
      expect(Math.abs(influence[k][row] - slope) / scale, `${measure} ${domain.d} row ${row}`).toBeLessThan(2e-6);
    });
  }
});

const NEED_A_DENSITY = [
  "log_fence(side=upper, times=0.5)",
  "median",
  "quantile(p=0.85)",
  "quantile_gap(p=0.2)",
  "relative_quantile(p=0.9)",
  "polarization",
  "polarization_curve(p=[0.15, 0.8])",
  "population_share(of=median, from=0.6, to=1.7)",
  "income_share(of=mean, to=0.7)",
  "group_mean(of=median, from=1.5, reference=population)",
  "income_share(of=quantile, to=0.3, reference=population)",
  "income_gap(side=[lower, upper, both])",
  "compound_polarization(side=[lower, upper, both])",
  "compound_middle",
  "poverty_line",
  "poverty_rate",
  "poor_median",
  "sen",
  "pareto_index(of=[median, mean], from=1.5)",
  "median_poverty_gap",
  "fgt(alpha=[0.5, 1])",
  "richness(type=fgt, alpha=[0, 0.5], line=1.5)",
  "concentration_curve(rank=x, p=0.3)",
];

test("where u* needs a density, it predicts how the estimate moves when a known distribution is tilted", () => {
  const y = lognormalGrid(200_000, 0.6);
  const { uniform } = random(5);
  const d = Array.from(y, (value, i) => ((i * 0.618_033_988_75) % 1 < value / (1 + value) ? "in" : "out"));
  const data = { y, d, x: y.map((value) => value * (0.5 + uniform())), w: y.map(() => 1) };
  const options = { y: "y", design, by: "d", measures: NEED_A_DENSITY, ci: "t" };
  const { results, influence } = estimate(data, { ...options, influence: true });
  const tilt = y.map((value, i) => Math.sin(2 * Math.log(value) + 0.5) * (d[i] === "in" ? 1 : 0.4));
  const [up, down] = [0.05, -0.05].map((by) => estimate({ ...data, w: tilt.map((t) => 1 + by * t) }, options).results);
  results.forEach(({ measure, domain }, k) => {
    const predicted = influence[k].reduce((sum, u, i) => sum + u * tilt[i], 0);
    // By Cauchy and Schwarz, no tilt of this size can move the estimate by more than `most`.
    const most = Math.sqrt(influence[k].reduce((sum, u) => sum + u * u, 0) * tilt.reduce((sum, t) => sum + t * t, 0));
    const slope = (up[k].estimate - down[k].estimate) / 0.1;
    expect(Math.abs(predicted - slope) / most, `${measure} ${domain.d}`).toBeLessThan(0.01);
  });
});

test("these tests leave out no built-in measure", () => {
  const tested = new Set([...DIFFERENTIABLE, ...NEED_A_DENSITY].map((spec) => spec.match(/^\w+/)[0]));
  expect(builtIns.list("measure").filter(({ name }) => !tested.has(name))).toEqual([]);
});
