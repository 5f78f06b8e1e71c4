// The papers' figures for lognormal incomes. A grid of quantiles stands for the distribution, so n·variance is exact.
import { estimate } from "svyineq";
import { describe, expect, test } from "vitest";
import { expectClose, lognormalGrid } from "../support/data.ts";

const N = 400_000;
const standard = { y: lognormalGrid(N) };
const STATISTICS = ["population_share", "income_share", "group_mean"];

function figures(data, spec) {
  const [{ estimate: value, se, n }] = estimate(data, { y: "y", measures: [spec] }).results;
  return { value, variance: n * se * se };
}

/** Within 0.5%, or the rounding of a figure printed to four places. */
function expectPrinted(actual, printed, what) {
  expect(Math.abs(actual - printed), `${what}: ${actual}`).toBeLessThan(Math.max(0.005 * printed, 0.000_051));
}

describe("Beach and Davidson, Tables A1 and A2", () => {
  test.each([
    ["to=0.5", [0.2441, 0.1472], [0.0452, 0.0104], [0.3054, 0.1551]],
    ["from=0.5, to=2", [0.5118, 0.2499], [0.3343, 0.4282], [1.0768, 2.4579]],
    ["from=2", [0.2441, 0.1472], [0.6205, 0.4938], [4.191, 52.644]],
  ])("the group %s", (limits, ...printed) => {
    STATISTICS.forEach((name, k) => {
      const { value, variance } = figures(standard, `${name}(of=median, ${limits})`);
      expect(Math.abs(value - printed[k][0]), name).toBeLessThan(0.000_15);
      expectPrinted(variance, printed[k][1], name);
    });
  });
});

describe("Davidson, Tables 1 to 3", () => {
  const rows = [
    ["population_share(of=median, from=0.5, to=1.5)", 0.413_324, 0.2338],
    ["income_share(of=median, from=0.5, to=1.5)", 0.230_863, 0.2184],
    ["population_share(of=mean, from=0.4, to=1.6)", 0.495_379, 0.2933],
    ["income_share(of=mean, from=0.4, to=1.6)", 0.409_69, 0.2711],
    ["income_share(of=quantile, from=0.2, to=0.8)", 0.4043, 0.1578],
  ];

  test.each(rows)("%s has the printed value and the limiting variance", (spec, printed, limit) => {
    const { value, variance } = figures(standard, spec);
    expect(Math.abs(value - printed)).toBeLessThan(0.000_1);
    expectPrinted(variance, limit, spec);
  });
});

describe("where the papers' printed variances are wrong, ours are those that simulation confirms", () => {
  const data = { y: lognormalGrid(N, 0.6) };

  test.each([
    ["group_mean(of=quantile, to=0.1)", 0.397],
    ["group_mean(of=quantile, from=0.2, to=0.8)", 0.672],
    ["group_mean(of=quantile, from=0.9)", 3.734],
    ["income_share(of=quantile, from=0.9)", 0.216],
    ["relative_quantile(p=0.9)", 1.242],
    ["relative_mean(of=median, from=2)", 1.785],
  ])("%s", (spec, expected) => {
    expectClose(Math.sqrt(figures(data, spec).variance), expected, 0.005, spec);
  });

  test.each([
    ["group_mean(to=0.5)", 0.203],
    ["group_mean(from=2)", 1.368],
    ["population_share(from=2)", -0.150_23],
  ])("the covariance of the middle group's mean with %s", (spec, expected) => {
    const { covariance } = estimate(data, { y: "y", measures: ["group_mean(from=0.5, to=2)", spec], covariance: true });
    expectClose(N * covariance[0][1], expected, 0.005, spec);
  });
});

test("a lognormal's indices have their closed forms", () => {
  // With σ = 0.6: Gini 2Φ(σ/√2) − 1, both entropies σ²/2, Atkinson 1 − exp(−εσ²/2), L(p) = Φ(Φ⁻¹(p) − σ).
  const expected = {
    gini: 0.328_626_8,
    "extended_gini(nu=2)": 0.328_626_8,
    theil: 0.18,
    mld: 0.18,
    j_divergence: 0.36,
    log_variance: 0.36,
    "atkinson(epsilon=2)": 1 - Math.exp(-0.36),
    cv2: Math.exp(0.36) - 1,
    "lorenz(p=0.5)": 0.274_253_1,
    polarization: (1 - 2 * 0.274_253_1 - 0.328_626_8) * Math.exp(0.18),
  };
  const { results } = estimate({ y: lognormalGrid(N, 0.6) }, { y: "y", measures: Object.keys(expected) });
  for (const row of results) expectClose(row.estimate, expected[row.measure], 5e-4, row.measure);
});
