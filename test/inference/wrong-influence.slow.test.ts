import { builtIns, createRegistry, defineMeasure, estimate } from "svyineq";
import { describe, expect, test } from "vitest";
import { random } from "../support/data.ts";

function sampleOf(n, seed, step) {
  const { normal, uniform } = random(seed);
  const column = (draw) => Array.from({ length: n }, draw);
  const y = column(() => 25_000 * Math.exp(0.7 * normal())).map((value) =>
    step ? step * Math.ceil(value / step) : value,
  );
  const [x, x2, x3] = [0.3, 0.1, 0.5].map((share) => y.map((value) => share * value * Math.exp(0.5 * normal())));
  const [g, g2, g3] = [3, 2, 4].map((levels) => column(() => Math.floor(levels * uniform())));
  const [d, d2, d3] = [0.4, 0.3, 0.5].map((share) => column(() => +(uniform() < share)));
  return {
    y,
    w: column(() => 50 + 100 * uniform()),
    half: column(() => +(uniform() < 0.5)),
    x,
    x2,
    x3,
    part: x2,
    g,
    g2,
    g3,
    d,
    d2,
    d3,
  };
}

const SAMPLES = { smooth: [3000, 1], heaped: [3000, 2, 5000], small: [60, 3], "small and heaped": [40, 4, 5000] };

function flagged(data, measures, registry) {
  const options = { y: "y", design: { type: "weighted", weight: "w" }, by: "half", ci: "t", measures };
  const { results, warnings } = estimate(data, options, registry);
  const wrong = results.filter(({ flags }) => flags?.includes("wrong-influence")).map(({ measure }) => measure);
  return { wrong: [...new Set(wrong)], warnings };
}
const plugin = (definition) =>
  builtIns.with(defineMeasure({ name: "mine", summary: "On trial", estimate: definition }));

describe.each(Object.entries(SAMPLES))("on a %s sample", (name, shape) => {
  const data = sampleOf(...shape);

  test("no built-in is flagged when it is plugged in", () => {
    const registry = createRegistry(
      ["measure", "design", "density"].flatMap((kind) => builtIns.list(kind)),
      "a plugin",
    );
    const specs = registry
      .list("measure")
      .flatMap(({ name, examples = [""] }) => examples.map((given) => `${name}(${given})`));
    expect(flagged(data, specs, registry).wrong).toEqual([]);
  });

  test.each([
    [
      "a median",
      (s) => {
        const [m, size] = [s.median().value, s.size().value];
        const [p, f] = [s.cdf(m).value, s.density(m)];
        return s.linearized(m, (y) => (p - +(y <= m)) / (size * f));
      },
    ],
    ["a mean", (s) => s.linearized(s.mean().value, (y) => (y - s.mean().value) / s.size().value)],
  ])("nor is %s with a right u* of the author's own", (_, definition) => {
    expect(flagged(data, ["mine"], plugin(definition)).wrong).toEqual([]);
  });

  test.each([
    ["the mean's value", (s) => s.mean((y) => Math.abs(y / s.mean().value - 1)), /\.value/],
    ["the value of the whole", (s) => s.constant(s.mean().value), /it is 0 although/],
    ["the size's value", (s) => s.total().div(s.size().value), /\.value/],
    ["the population's mean", (s) => s.mean().div(s.population.mean().value), /\.value/],
    ["the mean's value beside a quantile", (s) => s.median().div(s.mean().value), /\.value/],
    ["the mean's value in a cut-off", (s) => s.cdf(s.median().mul(20_000 / s.mean().value)), /\.value/],
    ["a density", (s) => s.mean().mul(s.density(20_000)), /density/],
    ["half of u*", (s) => s.linearized(s.mean().value, (y) => (y - s.mean().value) / s.size().value / 2), /0\.5 times/],
    ...(name.includes("heaped") ? [] : [["the median's value", (s) => s.cdf(s.median().value / 2), /\.value/]]),
  ])("a plugin that drops the error of %s is", (_, definition, cause) => {
    const { wrong, warnings } = flagged(data, ["mine", "mean"], plugin(definition));
    expect(wrong).toEqual(["mine"]);
    expect(warnings.find((text) => text.includes("u*"))).toMatch(cause);
  });
});

test("resampling does not use u*, so it is not flagged", () => {
  const registry = plugin((s) => s.total().div(s.size().value));
  const [row] = estimate(sampleOf(60, 5), { y: "y", measures: ["mine"], variance: "jackknife" }, registry).results;
  expect(row.flags ?? []).not.toContain("wrong-influence");
});
