// sample.mean(g, estimate) finds g's slope from its values alone. Each case is set against blocks that know theirs.
import { builtIns, defineMeasure, estimate, param } from "svyineq";
import { describe, expect, test } from "vitest";
import { expectClose, lognormalGrid, random } from "./support/data.ts";

const { normal } = random(5);
const drawn = Array.from({ length: 3000 }, () => Math.exp(0.7 * normal()));
const other = drawn.map((y) => Math.sqrt(y) * Math.exp(0.5 * normal()));

function results(data, ...functions) {
  const params = { x: param.column("numbers") };
  const measures = functions.map((own, k) =>
    defineMeasure({ name: `m${k}`, summary: "A test", params, estimate: own }),
  );
  const options = { y: "y", measures: measures.map(({ name }) => `${name}(x=x)`), influence: true };
  return estimate({ x: data.y, ...data }, options, builtIns.with(measures));
}

/** The two u* differ by at most this part of their length. */
function expectSameInfluence(data, found, known, tolerance) {
  const { results: rows, influence } = results(data, found, known);
  expect(rows.map(({ reason }) => reason)).toEqual([undefined, undefined]);
  const length = (u) => Math.sqrt(u.reduce((sum, value) => sum + value * value, 0));
  expect(length(influence[0].map((u, i) => u - influence[1][i])) / length(influence[1])).toBeLessThan(tolerance);
}

const CASES = {
  "a jump at a multiple": [
    (s) => s.mean((y, m) => y < 0.6 * m, s.median()),
    (s) => s.cdf(s.median().mul(0.6), { strict: true }),
  ],
  "two jumps": [
    (s) => s.mean((y, m) => y * (y > m / 2 && y <= 2 * m), s.median()),
    (s) => s.partialMean(s.median().mul(2)).sub(s.partialMean(s.median().div(2))),
  ],
  "a jump far in the tail": [(s) => s.mean((y, m) => y <= 5 * m, s.mean()), (s) => s.cdf(s.mean().mul(5))],
  "a jump at the estimate, on a row": [
    (s) => s.mean((y, m) => y * (y <= m), s.median()),
    (s) => s.partialMean(s.median()),
  ],
  "a jump in two halves": [(s) => s.mean((y, m) => Math.sign(m - y), s.mean()), (s) => s.cdf(s.mean()).mul(2)],
  "a jump on a slope, beside a fixed jump": [
    (s) => s.mean((y, m, c) => (y / m) * (y <= m) + (y <= c), s.mean(), s.quantile(0.55).value),
    (s) =>
      s
        .partialMean(s.mean())
        .div(s.mean())
        .add(s.cdf(s.quantile(0.55).value)),
  ],
  "jumps that coincide and part": [
    (s) =>
      s.mean(
        (y, a, b) => (y <= a) + 2 * (y <= b),
        s.mean(),
        s.mean().map(
          (m) => m,
          () => 3,
        ),
      ),
    (s) =>
      s.cdf(s.mean()).add(
        s
          .cdf(
            s.mean().map(
              (m) => m,
              () => 3,
            ),
          )
          .mul(2),
      ),
  ],
  "an argument of zero": [
    (s) => s.mean((y, d, c) => y <= c + d, s.mean().sub(s.mean().value), s.mean().value),
    (s) => s.cdf(s.mean()),
  ],
  "an argument on another scale": [(s) => s.mean((y, rate) => y * rate <= 1, s.mean().pow(-1)), (s) => s.cdf(s.mean())],
  "a smooth function of an argument of zero": [
    (s) =>
      s.mean(
        (y, d) => y * Math.exp(d * y),
        s
          .mean()
          .sub(s.mean().value)
          .div(s.mean().value ** 2),
      ),
    (s) => s.mean().mul(1 + s.mean((y) => y * y).value / s.mean().value ** 2),
  ],
  "a kink": [(s) => s.mean((y, z) => Math.max(z - y, 0), s.mean().mul(0.6)), (s) => s.shortfall(s.mean().mul(0.6))],
};

describe.each([
  ["ordinary incomes", (y) => 30_000 * y],
  ["incomes near 1e-6", (y) => 1e-6 * y],
  ["incomes near 1e9", (y) => 1e9 * y],
  ["heaped incomes", (y) => 1000 * Math.ceil(20 * y) + 500 * Math.floor(y)],
])("%s", (_, change) => {
  test.each(Object.keys(CASES))("%s", (name) => {
    expectSameInfluence({ y: drawn.map(change) }, ...CASES[name], 1e-3);
  });
});

test("incomes that differ only in their last digits", () => {
  expectSameInfluence({ y: drawn.map((y) => 1e9 + y) }, ...CASES["a jump in two halves"], 0.01);
});

test("a cut-off below every income has the density there", () => {
  const y = drawn.map((value) => 3 + value);
  const [found] = results({ y }, (s) => s.mean((v, m) => v < m / 10, s.median())).results;
  expect(found).toMatchObject({ estimate: 0, se: 0 });
});

describe("breaks that no density in y describes are averaged over a window", () => {
  const grid = { y: lognormalGrid(20_000, 0.7) };

  test("a jump in another column", () => {
    expectSameInfluence(
      { y: drawn, x: other },
      (s, { x }) => s.mean((_, value, m) => value <= 0.7 * m, x, s.of(x).median()),
      (s, { x }) => s.of(x).cdf(s.of(x).median().mul(0.7)),
      0.1,
    );
  });

  test("a jump in a heaped column", () => {
    expectSameInfluence(
      { y: drawn, x: other.map((x) => Math.round(10 * x)) },
      (s, { x }) => s.mean((_, value, m) => value <= m, x, s.of(x).mean()),
      (s, { x }) => s.of(x).cdf(s.of(x).mean()),
      0.15,
    );
  });

  test("the order of tied rows does not matter", () => {
    const own = (s, { x }) => s.mean((y, value, m) => y * (value <= m), x, s.of(x).mean());
    const y = drawn.map(Math.ceil);
    const [first, second] = [results({ y, x: other }, own), results({ y: y.toReversed(), x: other.toReversed() }, own)];
    expectClose(first.results[0].se, second.results[0].se, 1e-9);
  });

  test("a cusp on a row", () => {
    const gap = (y, z) => Math.max(z - y, 0) ** 0.2;
    // Integration by parts moves the slope onto the lognormal's density, which is known.
    const slope = grid.y.reduce((sum, y) => sum - (gap(y, 1) * (1 + Math.log(y) / 0.49)) / y, 0) / grid.y.length;
    const known = (s) => s.mean(gap, s.median().value).add(s.median().mul(slope));
    expectSameInfluence(grid, (s) => s.mean(gap, s.median()), known, 0.05);
  });

  test("a cut-off that is rounded", () => {
    const rounded = (s) => s.mean((y, m) => y <= Math.round(600 * m) / 1000, s.median());
    expectSameInfluence(grid, rounded, (s) => s.cdf(s.median().mul(0.6)), 0.05);
  });

  test("a staircase of many jumps", () => {
    const stairs = (s) => s.mean((y, m) => Math.floor((500 * y) / m) / 500, s.median());
    expectSameInfluence(grid, stairs, (s) => s.mean().div(s.median()), 0.05);
  });

  test("a narrow band", () => {
    const band = (s) => s.mean((y, m) => y > 0.4 * m && y <= 0.401 * m, s.median());
    expectSameInfluence(grid, band, (s) => s.cdf(s.median().mul(0.401)).sub(s.cdf(s.median().mul(0.4))), 0.05);
  });
});

test("a function with no value beside the estimate has a reason, not a standard error", () => {
  const [row] = results({ y: drawn }, (s) => s.mean((y, d) => y + Math.sqrt(d), s.mean().sub(s.mean().value))).results;
  expect(row).toMatchObject({ se: null, reason: expect.stringContaining("cannot be measured") });
});
