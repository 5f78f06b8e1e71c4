import fc from "fast-check";
import { expect, test } from "vitest";
import { Memory } from "../../data/memory.ts";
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
  ["subnormal values", fc.integer({ min: -99, max: 99 }).map((k) => k * Number.MIN_VALUE)],
  ["values that crowd ever closer", fc.nat(60).map((k) => 1 + 2 ** -k)],
  ["infinite values", fc.constantFrom(-Infinity, -Number.MAX_VALUE, 1, Number.MAX_VALUE, Infinity)],
  ["heaps and both zeros", fc.constantFrom(-0, 0, -5, 5, 1000)],
])("sorts %s as a comparison sort does", (_, value) => {
  fc.assert(fc.property(fc.array(value, { maxLength: 400, size: "max" }), expectSorted), { seed: 1, numRuns: 60 });
});

test.each([
  ["a wide range with ties", (row) => Math.round(100 * Math.sin(row) ** 3 * (row % 1013))],
  ["one cell", (row) => 1e9 + ((row * 7919) % 100_003) / 64],
])("keeps ties in their order over %s, whatever the order in which parts are swept", (_, value) => {
  const values = Float64Array.from({ length: 270_000 }, (_, row) => value(row) + 0);
  const expected = Int32Array.from([...values.keys()].sort((a, b) => values[a] - values[b]));
  const backwards = new Memory();
  const sweep = (loop, n, _stride, args) => {
    for (let part = n; part > 0; part--) loop(part - 1, part, ...args);
    return true;
  };
  backwards.lend({ threads: 3, sweep, zeros() {}, fold() {}, free() {} });
  for (const memory of [new Memory(), backwards]) {
    const rows = Int32Array.from(values.keys());
    const y = sortRows(values, rows, memory);
    expect(rows.findIndex((row, i) => row !== expected[i] || y[i] !== values[row])).toBe(-1);
  }
});
