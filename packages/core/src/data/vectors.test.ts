import { expect, test } from "vitest";
import { Memory } from "./memory.ts";
import { addScaled, fillLine, gather, gatherCodes, sumOf, sumOfProducts } from "./vectors.ts";

test.each([0, 1, 2, 3, 4, 5, 6, 7, 8, 9])("the unrolled loops visit each of %i rows once", (n) => {
  const list = (f, length = n) => Array.from({ length }, (_, i) => f(i));
  const values = Float64Array.from(list((i) => 2 ** i, 12));
  const backwards = Int32Array.from(list((i) => n - 1 - i));
  expect([...gather(values, backwards)]).toEqual(list((i) => 2 ** (n - 1 - i)));
  expect([...gatherCodes(backwards, backwards)]).toEqual(list((i) => i));
  expect(sumOf(values.subarray(0, n))).toBe(2 ** n - 1);
  expect(sumOfProducts(values, 1, values, 2, n)).toBe((8 * (4 ** n - 1)) / 3);
  const u = new Float64Array(12);
  fillLine(u, values, 1, n + 1, 5, 3);
  addScaled(u, 1, values, 0, n, 10);
  expect([...u]).toEqual(list((i) => (i >= 1 && i <= n ? 5 + 3 * 2 ** i + 10 * 2 ** (i - 1) : 0), 12));
});

test("arrays are cut from lent memory without overlap, until it runs out", () => {
  const memory = new ArrayBuffer(4000);
  const source = new Memory();
  source.share({ size: 1, sweep: () => false }, memory, 0);
  const arrays = [source.zeros(Uint8Array, 1025), source.zeros(Float64Array, 200), source.zeros(Int32Array, 400)];
  expect(arrays.map(({ buffer, byteOffset, length }) => [buffer === memory, byteOffset, length])).toEqual([
    [true, 0, 1025],
    [true, 1032, 200],
    [false, 0, 400],
  ]);
});
