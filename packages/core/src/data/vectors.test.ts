import { expect, test } from "vitest";
import { addProducts, addScaled, fillLine } from "./simd.loops.ts";
import { gather, gatherCodes, sumOf } from "./vectors.ts";

test.each([0, 1, 2, 3, 4, 5, 6, 7, 8, 9])("the unrolled loops visit each of %i rows once", (n) => {
  const list = (f, length = n) => Array.from({ length }, (_, i) => f(i));
  const values = Float64Array.from(list((i) => 2 ** i, 12));
  const backwards = Int32Array.from(list((i) => n - 1 - i));
  expect([...gather(values, backwards)]).toEqual(list((i) => 2 ** (n - 1 - i)));
  expect([...gatherCodes(backwards, backwards)]).toEqual(list((i) => i));
  expect(sumOf(values.subarray(0, n))).toBe(2 ** n - 1);
  expect(addProducts(1, n + 1, 0, values, values.subarray(1))).toBe((8 * (4 ** n - 1)) / 3);
  const u = new Float64Array(12);
  fillLine(0, n, 1, u, values, 5, 3);
  addScaled(0, n, u.subarray(1), values, 10);
  expect([...u]).toEqual(list((i) => (i >= 1 && i <= n ? 5 + 3 * 2 ** i + 10 * 2 ** (i - 1) : 0), 12));
});
