import fc from "fast-check";
import { expect, it } from "vitest";
import { applyValueLabels, labelsFrom, numberText } from "./labels.ts";

const named = (values, labels) =>
  applyValueLabels(labelsFrom(Int32Array.from(values.keys()), values), new Map(Object.entries(labels)), "number");

it("tells a label from the unlabelled code that it spells", () => {
  expect(named(["1", "2"], { 1: "2" }).levels).toEqual(["2 (1)", "2"]);
});

it("names a value alike whether or not the value that shares its label occurs", () => {
  expect(named(["8"], { 8: "Other", 9: "Other" }).levels).toEqual(["Other (8)"]);
});

it("makes one level of a label in two Unicode forms, which R's foreign codes twice", () => {
  const { codes, levels } = named(["3", "1", "2"], { 1: "Bi\u0301o", 2: "Maule", 3: "B\u00edo" });
  expect([[...codes], levels]).toEqual([
    [0, 0, 1],
    ["B\u00edo", "Maule"],
  ]);
});

it("never merges two codes otherwise, whatever their labels", () => {
  const values = ["1", "2", "3", "4"];
  const label = fc.constantFrom("", "a", "1", "2", "a (1)", "a (2)", "a (1) (1)", "2 (1)");
  fc.assert(
    fc.property(fc.dictionary(fc.constantFrom(...values), label), (labels) => {
      const { codes, levels } = named(values, labels);
      expect([[...codes], new Set(levels).size]).toEqual([[0, 1, 2, 3], 4]);
    }),
    { seed: 1, numRuns: 1000 },
  );
});

it("writes numbers without needless digits", () => {
  expect([1, -0, 2.5].map((x) => numberText(x))).toEqual(["1", "0", "2.5"]);
  expect([0.1, 16_777_216].map((x) => numberText(Math.fround(x), true))).toEqual(["0.1", "16777216"]);
});
