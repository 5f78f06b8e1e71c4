import fc from "fast-check";
import { expect, test } from "vitest";
import { sortRows } from "./sort.ts";

function expectSorted(numbers) {
  const values = Float64Array.from(numbers);
  const rows = Int32Array.from(values.keys());
  const y = sortRows(values, rows);
  expect([...y].map((x) => x + 0)).toEqual(numbers.toSorted((a, b) => a - b).map((x) => x + 0));
  expect([...rows].map((row) => values[row])).toEqual([...y]);
  expect(new Set(rows).size).toBe(numbers.length);
}

test.each([
  ["any finite floats", fc.double({ noNaN: true, noDefaultInfinity: true })],
  ["values that differ only in their low words", fc.integer({ min: 0, max: 999 }).map((k) => 1e9 + k / 1000)],
  ["negative values that differ only in their low words", fc.integer({ min: 0, max: 999 }).map((k) => -1e9 - k / 1000)],
  ["heaps and both zeros", fc.constantFrom(-0, 0, -5, 5, 1000)],
])("sorts %s as a comparison sort does", (_, value) => {
  fc.assert(fc.property(fc.array(value, { maxLength: 400, size: "max" }), expectSorted), { seed: 1, numRuns: 60 });
});
