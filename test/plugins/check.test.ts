import {
  builtIns,
  checkDensity,
  checkDesign,
  checkMeasure,
  checkPreset,
  defineDensity,
  defineDesign,
  defineMeasure,
  definePreset,
  param,
} from "svyineq";
import { describe, expect, test } from "vitest";
import { svyineq } from "../cli/support.ts";

const measure = (estimate, more = {}) => defineMeasure({ name: "own", summary: "A test", estimate, ...more });
const failed = ({ checks }) => checks.filter(({ passed }) => !passed).map(({ name }) => name);

describe("svyineq check", () => {
  test("exits with 1, and says why, if a check fails", async () => {
    const source = `import { defineMeasure } from "svyineq";
      export default defineMeasure({ name: "own", summary: "A", estimate: (s) => s.median().div(s.mean().value) });`;
    const { status, stdout } = await svyineq(["check", "own", "mean", "--plugin", "own.js"], {
      files: { "own.js": source },
    });
    expect(stdout).toMatch(
      /FAIL +measure +own +1 of 7 checks\n +own, u\*: .*the mean is missing.*\n\n1 passed, 1 failed/,
    );
    expect(status).toBe(1);
  });

  test("refuses an unknown name", async () => {
    expect(await svyineq(["check", "ginni"])).toMatchObject({ status: 2, stderr: expect.stringContaining('"gini"?') });
  });
});

describe("checkMeasure", () => {
  /** CV² with the u* of Kovačević and Binder, §3.1, passed through `alter`. */
  const cv2 = (alter) => (sample) => {
    const [mu, N] = [sample.mean().value, sample.size().value];
    const value = sample.variance().value / mu ** 2;
    return sample.linearized(value, (y) => alter((y / mu - 1) ** 2 - value, -2 * (y / mu - 1) * value, N, sample));
  };
  /** The share below 60% of the median, with the density taken at `point` times the median. */
  const rate = (point) => (sample) => {
    const [m, N] = [sample.median().value, sample.size().value];
    const value = sample.cdf(0.6 * m).value;
    const slope = (0.6 * sample.density(point * m)) / sample.density(m);
    return sample.linearized(value, (y) => ((y <= 0.6 * m) - value - slope * ((y <= m) - 0.5)) / N);
  };

  test.each([
    ["a derived u*", cv2((own, nuisance, N) => (own + nuisance) / N)],
    ["a derived u* with densities", rate(0.6)],
    ["a jump and a cusp", (s) => s.mean((y, m) => (y > 2 * m) + Math.sqrt(Math.max(1 - y / m, 0)), s.median())],
    ["a quantile in the tail", (s) => s.quantile(0.99).div(s.quantile(0.02))],
    ["a share of losses, which its usual data lack", (s) => s.cdf(0, { strict: true })],
    ["a line far below its usual incomes", (s) => s.cdf(2.15)],
    ["a count of rows, which has no u*", (s) => s.constant(s.count())],
  ])("passes %s", (_, estimate) => {
    expect(checkMeasure(measure(estimate)).failures).toEqual([]);
  });

  test.each([
    ["a dropped nuisance term", cv2((own, _, N) => own / N), /error of the mean is missing.*nuisance term is dropped/],
    [
      "a term that is 5% off",
      cv2((own, nuisance, N) => (own + 0.95 * nuisance) / N),
      /error of the mean is missing or wrong/,
    ],
    ["a wrong sign", cv2((own, nuisance, N) => -(own + nuisance) / N), /wrong sign/],
    ["a missing 1/N", cv2((own, nuisance) => own + nuisance), /1\/N is missing/],
    ["n for N", cv2((own, nuisance, _, s) => (own + nuisance) / s.values.length), /number of rows/],
    ["a wrong factor", cv2((own, nuisance, N) => (2 * (own + nuisance)) / N), /is 2 times what it should be/],
    ["a u* that is not centred", cv2((own, nuisance, N) => (own + nuisance + 0.3) / N), /error of the size/],
    ["the density at the wrong point", rate(1), /density is taken at the wrong point/],
    ["a cut-off's .value", (s) => s.cdf(0.6 * s.median().value), /error of the median is missing.*\.value/],
    ["only values", (s) => s.constant(s.mean().value), /zero.*\.value/],
    [
      "a line that is fixed only in domains",
      (s) => s.cdf(s === s.population ? s.mean() : s.population.mean().value),
      /in a domain.*whole population's mean/,
    ],
  ])("names %s", (_, estimate, cause) => {
    const { checks, passed } = checkMeasure(measure(estimate));
    expect(checks.find(({ name }) => name === "u*").fault).toMatch(cause);
    expect(passed).toBe(false);
  });

  test.each([
    ["values", (s) => s.values.reverse() && s.mean()],
    ["weights", (s) => s.weights.fill(1) && s.mean()],
  ])("names a change to the %s", (name, estimate) => {
    expect(checkMeasure(measure(estimate)).failures).toEqual([expect.stringContaining(`it changes sample.${name}`)]);
  });

  let latest;
  const stale = (y) => y / latest;
  test.each([
    ["weight scale", (s) => s.total().div(s.size().sub(1))],
    ["row order", (s) => s.mean().add(s.weights[s.values.findIndex((y, i) => y === s.values[i + 1])] / s.size().value)],
    ["split rows", (s) => s.mean().mul(1 + 1 / s.weights.filter(Boolean).length)],
    ["zero weights", (s) => s.mean().sub(s.values[0])],
    [
      "replicates",
      (s) => {
        latest = s.mean().value;
        return s.mean(stale);
      },
    ],
  ])("finds a dependence on %s", (name, estimate) => {
    expect(failed(checkMeasure(measure(estimate)))).toContain(name);
  });

  test("an extensive measure must grow with the weights", () => {
    expect(failed(checkMeasure(measure((s) => s.mean(), { extensive: true })))).toEqual(["weight scale"]);
  });

  test("generated arguments are asymmetric, so a u* that is right only at a half fails", () => {
    const swapped = (s, { p }) => {
      const [q, N] = [s.quantile(p).value, s.size().value];
      return s.linearized(q, (y) => (1 - p - (y <= q)) / (N * s.density(q)));
    };
    const params = { p: param.number({ above: 0, below: 1, default: 0.5 }) };
    const passes = checkMeasure(measure(swapped, { params })).checks.filter(({ name }) => name === "u*");
    expect(passes.map(({ passed }) => passed)).toEqual([true, false, false]);
  });

  test("columns are generated, and an error that lies in another column is found", () => {
    const params = { by: param.column("numbers") };
    const right = (s, { by }) => s.mean((y, x, m) => y * (x <= m), by, s.of(by).median());
    const wrong = (s, { by }) => s.mean((y, x, m) => y * (x <= m), by, s.of(by).median().value);
    expect(checkMeasure(measure(right, { params })).failures).toEqual([]);
    expect(failed(checkMeasure(measure(wrong, { params })))).toEqual(["u*"]);
  });

  test.each([
    ["&&", (y, x, a, b) => y < 0.6 * a && x < 0.6 * b],
    ["||", (y, x, a, b) => y < 0.5 * a || x < 0.7 * b],
  ])("passes cut-offs in two columns, joined by %s", (_, g) => {
    const own = (s, { x }) => s.mean(g, x, s.median(), s.of(x).median());
    expect(checkMeasure(measure(own, { params: { x: param.column("numbers") } })).failures).toEqual([]);
  });

  test.each([
    ["a forgotten argument", (s) => s.mean((y, m) => y < m), /1 parameter after y, but is given 0 arguments/],
    ["a column that is not passed", (s, { x }) => s.mean((y) => y > x), /the column x was used as a value/],
    ["a ratio that cancels", (s) => s.mean().div(s.mean()), /same whatever the data/],
    ["a column's name in of", (s) => s.of("age").mean(), /param\.column/],
    ["a column's name in groups", (s) => s.groups("sex")[0].mean(), /param\.column/],
    ["a column's name as an argument", (s) => s.mean((y, x) => y * x, "age"), /"age".*param\.column/],
  ])("names %s", (_, estimate, cause) => {
    const { failures } = checkMeasure(measure(estimate, { params: { x: param.column("numbers") } }));
    expect(failures).toEqual([expect.stringMatching(cause)]);
  });

  test("a measure may be constant for some of its examples", () => {
    const more = { params: { power: param.number() }, examples: ["power=0", "power=1"] };
    expect(checkMeasure(measure((s, { power }) => s.mean((y) => y ** power), more)).failures).toEqual([]);
  });

  test("asks for examples where it cannot make arguments", () => {
    const report = checkMeasure(measure((s) => s.mean(), { params: { code: param.text() } }));
    expect(report.failures).toEqual([expect.stringMatching(/"code" is missing.*in examples/)]);
  });

  test("simulation finds a standard error that is too small", () => {
    const halved = cv2((own, nuisance, N) => (own + nuisance) / (2 * N));
    expect(failed(checkMeasure(measure(halved), { simulate: true }))).toEqual(["u*", "simulation"]);
  });
});

describe("checkDesign", () => {
  const sum = (a, term) => a.reduce((total, _, i) => total + term(i), 0);
  const products = (a, b) => sum(a, (i) => a[i] * b[i]);
  const design = (build) =>
    defineDesign({
      name: "own",
      summary: "A test",
      keys: { weight: param.column("numbers"), strata: param.column("labels") },
      build: (data, { weight, strata }) => ({
        weights: data.numbers(weight.column),
        ...build(data.labels(strata.column).codes, data.numbers(weight.column)),
      }),
    });

  test("passes a sound design, with keys of its own making", () => {
    const report = checkDesign(design(() => ({ covariance: products })));
    expect(report.failures).toEqual([]);
    expect(report.checks[0].subject).toBe('own {"weight":"w","strata":"stratum"}');
  });

  test.each([
    ["symmetry", () => ({ covariance: (a, b) => products(a, b) + a[0] * b[1] })],
    [
      "positive semi-definiteness",
      () => ({ covariance: (a, b) => products(a, b) - sum(a, (i) => a[i]) * sum(b, (i) => b[i]) }),
    ],
    ["scaling", () => ({ covariance: (a, b) => Math.sqrt(Math.abs(products(a, b))) })],
    ["relabelling", (codes) => ({ covariance: (a, b) => sum(a, (i) => (codes[i] > 0) * a[i] * b[i]) })],
    ["row order", (codes) => ({ covariance: (a, b) => sum(a, (i) => (codes[i] === codes[i + 1]) * a[i] * b[i]) })],
    [
      "form",
      () => ({ form: { variance: ({ values }) => 2 * products(values, values), multiply: ({ values }) => values } }),
    ],
    ["inputs", (_, weights) => ({ covariance: products, weights: weights.sort() })],
    ["inputs", () => ({ covariance: (a, b) => products(a.reverse(), b) })],
  ])("finds a fault of %s", (name, build) => {
    expect(failed(checkDesign(design(build)))).toContain(name);
  });
});

test("checkDensity finds a kernel that is not divided by the weights' sum", () => {
  const at = (d, x) => d.size * ((d.cdf(x + 900) - d.cdf(x - 900)) / 1800);
  expect(failed(checkDensity(defineDensity({ name: "own", summary: "A test", at })))).toEqual([
    "accuracy",
    "weight scale",
  ]);
});

test("checkPreset finds a spec that is not valid, and lets the user's columns through", () => {
  const measures = ["gini(y=net) - gini(y=gross)", `mean(where="sex == 'F'")`, "quantile(p=2)"];
  const { failures } = checkPreset(definePreset({ name: "own", summary: "A test", measures }), builtIns);
  expect(failures).toEqual([expect.stringMatching(/^quantile\(p=2\), spec: .*must be a number > 0 and < 1/)]);
});
