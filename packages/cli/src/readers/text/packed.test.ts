import fc from "fast-check";
import { expect, test } from "vitest";
import { PackedColumn, pack, Slabs } from "./packed.ts";

const decimal = (digits) =>
  fc.tuple(fc.integer({ min: -(10 ** digits), max: 10 ** digits }), fc.nat(7)).map(([m, k]) => Number(`${m}e-${k}`));
const cents = fc.integer({ min: 0, max: 70_000 }).map((m) => m / 100);
const block = fc.oneof(
  ...[cents, decimal(3), decimal(10), fc.double(), fc.constantFrom(2 ** 31, -(2 ** 31), 2 ** 31 - 1, 0)].map((value) =>
    fc.array(value),
  ),
);

test("a packed column gives back every value exactly", () => {
  const slabs = new Slabs();
  const roundTrip = (blocks) => {
    const column = new PackedColumn(slabs);
    for (const values of blocks.map((list) => Float64Array.from(list))) column.add(values, pack(values));
    const expected = blocks.flat().map((value) => value + 0);
    expect([...column.unpack(new Float64Array(expected.length))]).toEqual(expected);
  };
  fc.assert(fc.property(fc.array(block), roundTrip), { seed: 4, numRuns: 1000 });
});
