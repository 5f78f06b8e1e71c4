// Random smooth systems with fixed steps and dummies: u* must be −J⁻¹u with the analytic Jacobian.
import { inverse, Matrix } from "ml-matrix";
import { builtIns, defineMeasure, estimate, param } from "svyineq";
import { expect, test } from "vitest";
import { random } from "../support/data.ts";

const logistic = (eta) => 1 / (1 + Math.exp(-eta));
/** A mean function, its derivative, and an outcome that it can fit. */
const LINKS = [
  { mean: logistic, slope: (eta) => logistic(eta) * logistic(-eta), outcome: (poor) => poor },
  { mean: Math.exp, slope: Math.exp, outcome: (poor, y, scale) => poor + y / scale },
  { mean: Math.tanh, slope: (eta) => 1 - Math.tanh(eta) ** 2, outcome: (poor) => poor - 0.5 },
  { mean: (eta) => eta, slope: () => 1, outcome: (poor, y) => y * (1 + poor) },
];
const ROWS = 700;

/** Regressors are dummies, down to a few rows; columns on any scale; and fixed steps in y, which need no column. */
function makeCase(seed) {
  const { uniform, normal } = random(seed);
  const scale = 10 ** Math.floor(12 * uniform() - 4);
  const y = Array.from({ length: ROWS }, () => scale * Math.exp(0.7 * normal()));
  const data = { y, w: y.map(() => 0.5 + 40 * uniform()) };
  const onlyY = seed % 4 === 0;
  const regressors = Array.from({ length: 1 + Math.floor(4 * uniform()) }, (_, j) => {
    if (onlyY) {
      const [from, to] = [y.toSorted((a, b) => b - a)[12 + 60 * j], y.toSorted((a, b) => b - a)[60 * j]];
      return (value) => +(value > from && value <= to);
    }
    const [every, unit] = [Math.round(2 * 30 ** uniform()), 10 ** (8 * uniform() - 3)];
    const isDummy = uniform() < 0.7;
    data[`x${j}`] = y.map((_, i) =>
      isDummy ? +(uniform() < 1 / every || (i > 20 * j && i < 20 * j + 14)) : unit * Math.exp(normal()),
    );
    return (_, x) => x[j];
  });
  // The outcome holds a fixed step in y.
  const line = scale * (0.8 + 0.4 * uniform());
  const link = LINKS[onlyY ? 1 : Math.floor(4 * uniform())];
  const outcome = (value) => link.outcome(+(value < line), value, scale);
  const design = (value, x) => [1, ...regressors.map((regressor) => regressor(value, x))];
  const eta = (row, theta) => row.reduce((sum, value, j) => sum + value * theta[j], 0);
  const scores = (value, theta, x) => {
    const row = design(value, x);
    return row.map((own) => own * (outcome(value) - link.mean(eta(row, theta))));
  };
  const columns = Object.keys(data).slice(2);
  const rowOf = (i) => columns.map((column) => data[column][i]);
  const influence = (theta) => {
    const jacobian = Matrix.zeros(theta.length, theta.length);
    y.forEach((value, i) => {
      const row = Matrix.rowVector(design(value, rowOf(i)));
      jacobian.add(
        row
          .transpose()
          .mmul(row)
          .mul(data.w[i] * link.slope(eta(row.getRow(0), theta))),
      );
    });
    return new Matrix(y.map((value, i) => scores(value, theta, rowOf(i))))
      .mmul(inverse(jacobian))
      .transpose()
      .to2DArray();
  };
  return { data, columns, scores, influence, names: design(0, rowOf(0)).map((_, j) => `b${j}`) };
}

function forms({ names, scores }) {
  const common = {
    summary: "A test",
    outputs: names,
    params: { on: param.list(param.column("numbers"), { default: [] }) },
  };
  const equation =
    (k) =>
    (y, theta, { on }) =>
      scores(
        y,
        names.map((name) => theta[name]),
        on,
      )[k];
  const byName = (values) => Object.fromEntries(names.map((name, k) => [name, values[k]]));
  const zeros = names.map(() => 0);
  return [
    defineMeasure({
      ...common,
      name: "named",
      equations: byName(names.map((_, k) => equation(k))),
      start: () => byName(zeros),
    }),
    defineMeasure({
      ...common,
      name: "vector",
      estimate: (sample, { on }) => byName(sample.solve({ start: zeros, scores }, ...on)),
    }),
  ];
}

const distance = (found, known) => Math.hypot(...known.map((u, i) => u - found[i])) / Math.hypot(...known);
const design = { type: "weighted", weight: "w" };

test.each(Array.from({ length: 24 }, (_, seed) => seed + 1))("system %i", (seed) => {
  const own = makeCase(seed);
  const measure = forms(own)[seed % 3 === 0 ? 0 : 1];
  const spec = own.columns.length > 0 ? `${measure.name}(on=[${own.columns.join(", ")}])` : measure.name;
  const { results, influence } = estimate(
    own.data,
    { y: "y", design, measures: [spec], influence: true },
    builtIns.with(measure),
  );
  expect(results.map(({ reason }) => reason)).toEqual(own.names.map(() => undefined));
  const known = own.influence(results.map((row) => row.estimate));
  known.forEach((u, j) => {
    expect(distance(influence[j], u)).toBeLessThan(1e-6);
    // The scores' totals are zero.
    expect(Math.abs(u.reduce((sum, value, i) => sum + value * own.data.w[i], 0))).toBeLessThan(1e-8 * results[j].se);
  });
});

test.each([2, 15, 300])("a mean that bends in one row of %i has its analytic slope", (every) => {
  const { normal } = random(every);
  const y = Array.from({ length: 3000 }, () => 30_000 * Math.exp(0.7 * normal()));
  const data = { y, w: y.map(() => 1), x: y.map((_, i) => +(i % every === 1)) };
  const top = y.toSorted((a, b) => b - a)[3000 / every];
  const own = (name, how) =>
    defineMeasure({ name, summary: "A test", params: { x: param.column("numbers") }, estimate: how });
  const cv = (sample) => sample.variance().sqrt().div(sample.mean());
  const measures = [
    own("column", (s, { x }) => s.mean((_, d, t) => d * logistic(t), x, cv(s))),
    own("column_known", (s, { x }) => s.of(x).mean().mul(cv(s).neg().exp().add(1).pow(-1))),
    own("step", (s) => s.mean((value, t) => (value > top) * logistic(t), cv(s))),
    own("step_known", (s) => s.cdf(top).subFrom(1).mul(cv(s).neg().exp().add(1).pow(-1))),
  ];
  const options = { y: "y", design, measures: measures.map(({ name }) => `${name}(x=x)`), influence: true };
  const { influence } = estimate(data, options, builtIns.with(measures));
  expect(distance(influence[0], influence[1])).toBeLessThan(1e-7);
  expect(distance(influence[2], influence[3])).toBeLessThan(1e-7);
});
