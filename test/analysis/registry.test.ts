import { builtIns, defineMeasure, estimate } from "svyineq";
import { expect, test } from "vitest";

const own = (name) => defineMeasure({ name, summary: "Twice the mean", estimate: (sample) => sample.mean().mul(2) });

test("a plugin keeps a name that a built-in has, with a warning", () => {
  const registry = builtIns.with(own("gini"), "mine.ts");
  const { results, warnings } = estimate({ y: [1, 2, 6] }, { y: "y", measures: ["gini"] }, registry);
  expect(results[0].estimate).toBe(6);
  expect(warnings[0]).toMatch(/"gini" from mine.ts is used in place of the built-in/);
  expect(registry.list("measure").length).toBe(builtIns.list("measure").length);
  expect(() => registry.with(own("Gini"), "yours.ts")).toThrow(/comes from mine.ts/);
});
