import fc from "fast-check";
import { expect, test } from "vitest";
import { NOT_WHOLE, PackedColumns, pack } from "./packed.ts";

const decimal = (digits) =>
  fc.tuple(fc.integer({ min: -(10 ** digits), max: 10 ** digits }), fc.nat(7)).map(([m, k]) => Number(`${m}e-${k}`));
const cents = fc.integer({ min: 0, max: 70_000 }).map((m) => m / 100);
const block = fc.oneof(
  ...[cents, decimal(3), decimal(10), fc.double(), fc.constantFrom(2 ** 31, -(2 ** 31), 2 ** 31 - 1, 0)].map((value) =>
    fc.array(value),
  ),
);

test("packed columns give back every value exactly", () => {
  const roundTrip = (blocks) => {
    const held = new PackedColumns();
    for (const values of blocks) {
      const columns = [values, values.toReversed()].map((cells) => ({
        wholes: new Int32Array(cells.length).fill(NOT_WHOLE),
        decimals: 0,
        floats: Float64Array.from(cells),
      }));
      const out = new Uint16Array(8 * values.length);
      const { packings, bytes } = pack(columns, out);
      held.add(new Uint8Array(out.buffer, 0, bytes), values.length, packings);
    }
    for (const [column, expected] of [blocks.flat(), blocks.flatMap((values) => values.toReversed())].entries()) {
      const found = held.unpack(column, new Float64Array(expected.length));
      expect([...found].map((value) => value + 0)).toEqual(expected.map((value) => value + 0));
    }
  };
  fc.assert(fc.property(fc.array(block), roundTrip), { seed: 4, numRuns: 1000 });
});

test.each([
  [[100_000, 165_535], 2],
  [[100_000, 165_536], 4],
])("wholes %j take %i bytes each", (wholes, bytes) => {
  const { packings } = pack([{ wholes: Int32Array.from(wholes), decimals: 2 }], new Uint16Array(8));
  expect(packings[1]).toBe(bytes);
});

test.each([0, 1, 2, 3, 4, 5, 6])("wholes with %i decimals come back as a division gives them", (decimals) => {
  const n = 200_000;
  const narrow = new Int32Array(n).map((_, i) => 7 + (i % 65_536));
  const high = narrow.map((whole) => whole + 2_000_000_000);
  const wide = new Int32Array(n).map((_, i) => Math.imul(i + 1, 0x9e3779b1));
  const [held, out] = [new PackedColumns(), new Uint16Array(6 * n)];
  const { packings, bytes } = pack(
    [narrow, high, wide].map((wholes) => ({ wholes, decimals })),
    out,
  );
  held.add(new Uint8Array(out.buffer, 0, bytes), n, packings);
  for (const [column, wholes] of [narrow, high, wide].entries()) {
    const found = held.unpack(column, new Float64Array(n));
    expect(wholes.findIndex((whole, i) => found[i] !== whole / 10 ** decimals)).toBe(-1);
  }
});
