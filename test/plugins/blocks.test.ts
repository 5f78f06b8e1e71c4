// The blocks that estimate something for each row, and what a definition may declare.
import { builtIns, checkMeasure, defineMeasure, estimate, param } from "svyineq";
import { describe, expect, test } from "vitest";
import { svyineq } from "../support/command.ts";
import { expectClose, random } from "../support/data.ts";
import { typeCheck } from "../support/types.ts";

const { uniform, normal } = random(8);
const y = Array.from({ length: 400 }, () => Math.ceil(40 * Math.exp(0.6 * normal())));
const data = { y, w: y.map(() => 0.5 + uniform()), g: y.map((_, i) => "abc"[i % 3]), half: y.map((_, i) => i % 2) };
const measure = (how, more) => defineMeasure({ name: "own", summary: "A test", estimate: how, ...more });
const options = { y: "y", design: { type: "weighted", weight: "w" }, ci: "t", density: "gaussian(bandwidth=8)" };
const KERNEL = `mean(y="exp(-0.5 * ((y - 30) / 8) ^ 2)") / ${8 * Math.sqrt(2 * Math.PI)}`;

test.each([
  ["ranks", "gini", (s) => s.mean((y, r) => y * (2 * r - 1), s.ranks()).div(s.mean())],
  ["distances", "gini", (s) => s.mean((_, a) => a / 2, s.distances()).div(s.mean())],
  [
    "a rank weight alone",
    "extended_gini(nu=3)",
    (s) => s.rankMean({ weight: (p) => 1 - 3 * (1 - p) ** 2 }).div(s.mean()),
  ],
  [
    "groups' means",
    "entropy_between(alpha=0, groups=g)",
    (s, { g }) =>
      s.mean(
        (_, own, all) => Math.log(all / own),
        s.perGroup(g, (group) => group.mean()),
        s.mean(),
      ),
  ],
  [
    "a group's label",
    `mean(where="g == 'b'")`,
    (s, { g }) =>
      s
        .groups(g)
        .find(({ label }) => label === "b")
        .mean(),
  ],
  [
    "u* as a column",
    "(cv * mean) ^ 2",
    (s) =>
      s
        .mean(
          (_, u) => u * u,
          s.influence((rows) => rows.mean()),
        )
        .mul(s.size().pow(2)),
  ],
  ["the density", KERNEL, (s) => s.densityAt(30)],
  ["min, max and sum", "mean + 2 * median", (s) => s.sum([s.mean().max(1), s.median().min(1e9), s.median()])],
])("%s give the estimate and the standard error of %s", (_, known, how) => {
  const registry = builtIns.with(measure(how, { params: { g: param.column("labels") } }));
  const { results } = estimate(data, { ...options, by: "half", measures: ["own(g=g)", known] }, registry);
  const [own, other] = ["own(g=g)", known].map((spec) => results.filter((row) => row.measure === spec));
  own.forEach((row, k) => {
    expectClose(row.estimate, other[k].estimate, 1e-9);
    expectClose(row.se, other[k].se, 1e-6);
    expect(row.flags ?? []).not.toContain("wrong-influence");
  });
});

test("a plugin keeps its own parameters named size, at and top", () => {
  const params = { size: param.number(), at: param.number(), top: param.number() };
  const registry = builtIns.with(measure((s, { size, at, top }) => s.mean().mul(size * at * top), { params }));
  const [own, mean] = estimate(data, { ...options, measures: ["own(size=2, at=3, top=5)", "mean"] }, registry).results;
  expectClose(own.estimate, 30 * mean.estimate, 1e-12);
});

describe("check", () => {
  const numbers = param.column("numbers");
  const slopeOf = (link) => (sample, columns) => {
    const on = Object.values(columns).flat();
    const scores = (y, theta, x) => {
      const r = link(y) - x.reduce((sum, value, j) => sum + value * theta[j + 1], theta[0]);
      return [r, ...x.map((value) => r * value)];
    };
    return sample.solve({ start: [0, ...on.map(() => 0)], scores }, ...on)[1];
  };

  test.each([
    ["four columns, none of them collinear", slopeOf(Math.log), { a: numbers, b: numbers, c: numbers, d: numbers }],
    ["a column of 0 and 1", (s, { a }) => s.mean((y, d) => y * (d === 1), a), { a: numbers }],
    ["a y of 0 and 1", (s) => s.mean((y) => y === 1), {}],
  ])("generates %s", (_, how, params) => {
    expect(checkMeasure(measure(how, { params })).failures).toEqual([]);
  });

  test("--data tries specs on the user's rows", () => {
    const files = {
      "rows.csv": `income,w\n${y.map((value, i) => `${value},${data.w[i]}`).join("\n")}\n`,
      "own.js": `import { defineMeasure } from "svyineq";
        export default defineMeasure({ name: "own", summary: "A", estimate: (s) => s.median().div(s.mean().value) });`,
    };
    const flags = "--plugin own.js --data rows.csv --y income --weight w --simulate -m own -m total -m theil".split(
      " ",
    );
    const { status, stdout } = svyineq(["check", ...flags], { files });
    expect(stdout).toMatch(
      /FAIL +measure +own .*\n +own, u\*: .*\.value.*ok +measure +total +5 checks.*2 passed, 1 failed/s,
    );
    expect(status).toBe(1);
    expect(svyineq(["check", "--y", "income"])).toMatchObject({ status: 2, stderr: expect.stringContaining("--data") });
  });
});

test("a missing output, and labels used as numbers, are type errors", () => {
  const program = `import { defineMeasure, param } from "svyineq";
    const about = { name: "own", summary: "A test", params: { x: param.column("numbers"), g: param.column("labels") } };
    defineMeasure({ ...about, outputs: ["a", "b"], estimate: (s) => ({ a: s.mean(), b: () => s.median() }) });
    defineMeasure({ ...about, outputs: ({ x }) => [x.column], estimate: (s, { x }) => ({ [x.column]: s.of(x).mean() }) });
    defineMeasure({ ...about, estimate: (s, { x, g }) => s.groups(g)[0].groups(x)[0].mean((y, v) => y * v, x) });
    // @ts-expect-error
    defineMeasure({ ...about, outputs: ["a", "b"], estimate: (s) => ({ a: s.mean() }) });
    // @ts-expect-error
    defineMeasure({ ...about, outputs: ({ x }) => (x.column ? ["a"] : ["a", "b"]), estimate: (s) => ({ b: s.mean() }) });
    // @ts-expect-error
    defineMeasure({ ...about, estimate: (s, { g }) => s.of(g).mean() });
    // @ts-expect-error
    defineMeasure({ ...about, estimate: (s, { g }) => s.mean((y, v) => y * v, g) });`;
  expect(typeCheck({ "program.ts": program })).toEqual([0, ""]);
});
