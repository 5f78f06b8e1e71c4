import { expect, test } from "vitest";
import { param } from "./param.ts";
import { faultsOf, validate } from "./validate.ts";

const keys = {
  p: param.number({ above: 0, below: 1 }),
  rule: param.choice(["lower", "midpoint"], { default: "lower" }),
  columns: param.list(param.column("labels"), { optional: true }),
  inner: param.object({ count: param.number({ integer: true }) }, { optional: true }),
};

test("defaults are filled in, and one value stands for a list of one", () => {
  expect(validate(keys, { p: 0.5, columns: "region" }, "x")).toEqual({
    p: 0.5,
    rule: "lower",
    columns: [{ column: "region" }],
  });
});

test("every fault is listed with its path", () => {
  let faults;
  try {
    validate(keys, { rule: "midpont", colums: [], inner: { count: 1.5 } }, "x");
  } catch (error) {
    faults = faultsOf(error);
  }
  expect(faults).toEqual([
    { path: ["colums"], message: 'unknown key "colums". Did you mean "columns"?' },
    { path: ["p"], message: '"p" is missing. Give a number > 0 and < 1.' },
    { path: ["rule"], message: '"rule" is "midpont", but must be one of lower, midpoint. Did you mean "midpoint"?' },
    { path: ["inner", "count"], message: '"inner.count" is 1.5, but must be a whole number.' },
  ]);
});

test.each([[""], ["0,5"], ["0x1"], [Number.NaN], [true], [null], [1]])("%j is not taken for a proportion", (p) => {
  expect(() => validate(keys, { p }, "x")).toThrow(/a number > 0 and < 1/);
});
