// sample.mean(g, estimate) finds g's slope from its values alone. Each case is set against blocks that know theirs.
import { builtIns, defineMeasure, estimate, param } from "svyineq";
import { describe, expect, test } from "vitest";
import { expectClose, lognormalGrid, random } from "../support/data.ts";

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

describe("cut-offs in columns that follow one another", () => {
  const both = (y, x, a, b) => y < 0.6 * a && x < 0.6 * b;
  const either = (y, x, a, b) => y < 0.6 * a || x < 0.6 * b;
  const atMedians =
    (g) =>
    (s, { x }) =>
      s.mean(g, x, s.median(), s.of(x).median());
  const three = (s, { x }) => {
    const [a, b] = [s.median(), s.of(x).median()];
    return s.mean((y, v, a, b, c) => both(y, v, a, b) && y + v < 0.6 * c, x, a, b, a.add(b));
  };
  // The poverty rate of a lognormal with σ = 0.7: p = Φ(z) = 0.2328 at z = log(0.6)/σ, and r = φ(z)/φ(0) = 0.7662.
  // Its variance is (p(1 − p) + r²/4 − r·p)/n.
  const se = Math.sqrt((0.2328 * 0.7672 + 0.7662 ** 2 / 4 - 0.7662 * 0.2328) / drawn.length);
  const expectRate = (row) => expect(Math.abs(row.se / se - 1)).toBeLessThan(0.06);

  test.each([
    ["the same", drawn],
    ["a multiple", drawn.map((y) => 1.1 * y)],
    ["nearly the same", drawn.map((y) => y * Math.exp(0.005 * normal()))],
  ])("give the poverty rate's standard error if x is %s", (_, x) => {
    results({ y: drawn, x }, atMedians(both), atMedians(either), three).results.forEach(expectRate);
  });

  test("a row just below the line does not change that", () => {
    const line = 0.6 * drawn.toSorted((a, b) => a - b)[1499];
    const y = drawn.with(
      drawn.findIndex((value) => value < line),
      line * (1 - 1e-7),
    );
    expectRate(results({ y }, atMedians(both)).results[0]);
  });

  test("so do equations", () => {
    const equations = {
      p: (y, { p, a, b, c }, { x }) => (both(y, x, a, b) && y + x < 0.6 * c) - p,
      a: (y, { a }) => (y <= a) - 0.5,
      b: (_, { b }, { x }) => (x <= b) - 0.5,
      c: (y, { c }, { x }) => (y + x <= c) - 0.5,
    };
    const own = defineMeasure({ name: "own", summary: "A test", params: { x: param.column("numbers") }, equations });
    expectRate(estimate({ y: drawn, x: drawn }, { y: "y", measures: ["own(x=x)"] }, builtIns.with([own])).results[0]);
  });

  test("different cut-offs that meet have a reason, not a standard error", () => {
    const fixed = (s, { x }) => s.mean(both, x, s.median(), s.median().value);
    const [row] = results({ y: drawn }, fixed).results;
    expect(row).toMatchObject({ se: null, reason: expect.stringContaining("cut-offs nearly meet") });
  });
});

describe("a function's parameters", () => {
  const y = [1, 2, 6];

  test("must each have an argument", () => {
    expect(() => results({ y }, (s) => s.total((v, a, b) => v < a + b, 1))).toThrow(/2 parameters after y.*1 argument/);
  });

  test.each([
    ["a default", (s) => s.total((v, k = 2) => k * v), 18],
    ["a rest", (s) => s.total((v, ...rest) => v + rest.length), 9],
    ["Math.max", (s) => s.total(Math.max, 3), 12],
    ["Math.hypot", (s) => s.total(Math.hypot), 9],
  ])("may be those of %s", (_, own, expected) => {
    expect(results({ y }, own).results[0].estimate).toBe(expected);
  });
});

test("smoothing does not make a corner out of noise", () => {
  const own = (name, how) => defineMeasure({ name, summary: "A test", estimate: how });
  const measures = [
    own("found", (s) => s.mean((y, a, b) => y > a / 2 && y <= b, s.median(), s.mean())),
    own("known", (s) => s.cdf(s.mean()).sub(s.cdf(s.median().div(2)))),
  ];
  const data = { y: drawn, g: drawn.map((_, i) => i % 6) };
  const options = { y: "y", by: ["g"], measures: ["found", "known"], smooth: 0.01 };
  const rows = estimate(data, options, builtIns.with(measures)).results;
  for (let k = 0; k < rows.length; k += 2) expectClose(rows[k].se, rows[k + 1].se, 0.01);
});
