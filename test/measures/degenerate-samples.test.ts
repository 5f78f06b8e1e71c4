// Samples in which a careless variance is 0, or noise, and looks like a figure.
import { estimate } from "svyineq";
import { expect, test } from "vitest";
import { expectClose, random } from "../support/data.ts";

const { uniform } = random(9);
const y = Array.from({ length: 300 }, (_, i) => (i < 297 ? 1000 + 9000 * uniform() : 99_000 + 10 * i));
const w = y.map(() => 0.1 + uniform());
const weighted = { type: "weighted", weight: "w" };
const replicated = (keys) => ({
  type: "replicate",
  weight: "w",
  replicates: { columns: "r*", method: "brr", ...keys },
});
const run = (data, design, measures, options) => estimate(data, { y: "y", design, measures, ...options }).results;

test("a top group that a replicate leaves empty is found to be empty, however the sums round", () => {
  const [group, domain] = run({ y, w }, weighted, ["group_mean(of=value, from=50000)", 'mean(where="y > 50000")'], {
    variance: "bootstrap",
  });
  expectClose(group.se, domain.se, 1e-6);
  expect(group.flags).toContain("replicates-left-out");
});

test.each(["linearized", "jackknife", "bootstrap"])(
  "the mean of a group of one row has no standard error: %s",
  (variance) => {
    const [row] = run({ y, w }, weighted, ["group_mean(of=value, from=101985)"], { variance });
    expectClose(row.estimate, 101_990, 1e-9);
    expect(row).toMatchObject({ se: null, reason: expect.stringMatching(/single PSU/) });
  },
);

test("nor has a domain that all replicates scale alike; with rounded weights it is flagged", () => {
  const data = { y: [10, 30, 5, 8], w: [1, 3, 1, 1], r1: [1.5, 4.5, 0.5, 1.5], r2: [0.5, 1.5, 1.5, 0.5] };
  const inPsu = (columns) => run(columns, replicated(), ["mean"], { where: "y >= 10" })[0];
  expect(inPsu(data)).toMatchObject({ estimate: 25, se: null, reason: expect.stringMatching(/one PSU/) });
  expect(inPsu({ ...data, r1: [1.5, 4.51, 0.5, 1.5] }).flags).toContain("few-rows");
});

test("nor has a domain made of strata with one PSU, under the average rule", () => {
  const data = { y: [1, 2, 3, 5, 8, 13], w: [1, 1, 1, 1, 1, 1], h: [1, 1, 2, 2, 3, 3], c: [1, 2, 1, 1, 1, 1] };
  const design = { type: "multistage", weight: "w", strata: "h", clusters: "c", lonely: "average" };
  expect(run(data, design, ["mean"], { where: "h > 1" })[0]).toMatchObject({ estimate: 7.25, se: null });
});

test("nor has a ratio whose quantile lies on a top code", () => {
  const [row] = run({ y, w }, weighted, ["quantile(p=0.9) / median"], {
    topCode: "p80",
    variance: "bootstrap",
    replicates: 50,
  });
  expect(row).toMatchObject({ se: null, reason: expect.stringMatching(/top-coded/) });
});

test("a census keeps its standard error of 0", () => {
  expect(run({ y }, { type: "srs", population: 300 }, ["mean"])[0].se).toBe(0);
});

test("replicate weight on rows of no full weight counts when recomputing, and is refused by linearization", () => {
  const data = { y: [1, 2, 100], w: [1, 1, 0], r1: [1, 1, 1], r2: [1, 1, 0] };
  expectClose(run(data, replicated(), ["total"])[0].se, 100 / Math.SQRT2, 1e-12);
  expect(() => run(data, replicated(), ["total"], { variance: "linearized" })).toThrow(/full weight of 0/);
});

test("rank measures follow the Gini when the richest row's replicate weight is negative", () => {
  const data = { y: [1, 2, 4, 9], w: [1, 1, 1, 1], r1: [2, 2, 1, -0.5], r2: [-0.25, 1, 2, 1] };
  const [gini, ...others] = run(data, replicated(), ["gini", "extended_gini(nu=2)", "concentration(rank=y)"]);
  for (const { se } of others) expectClose(se, gini.se, 1e-12);
});

test("a tie whose replicate weights cancel keeps its income", () => {
  const data = (weight) => ({
    y: [1, 2, 6, 9],
    x: [1, 2, 2, 3],
    w: [1, 1, 1, 1],
    r1: [1, weight, 0.5, 3],
    r2: [1, 1, 1, 1],
  });
  const [exact, near] = [-0.5, -0.499_999].map(
    (weight) => run(data(weight), replicated(), ["concentration(rank=x)"])[0].se,
  );
  expectClose(exact, near, 1e-4);
});
